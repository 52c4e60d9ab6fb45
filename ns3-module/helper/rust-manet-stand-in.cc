// SPDX-License-Identifier: GPL-2.0-only

#include "../model/rust-manet-registry.h"
#include "rust-manet-helper.h"
#include "rust-manet-substitution.h"

#include "ns3/integer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <utility>

namespace ns3
{
namespace rustmanet
{

namespace
{

/// Far above the streams that scripts assign.
constexpr int64_t FIRST_STREAM = int64_t{1} << 62;

/// \return whether Config::SetDefault, the command line or the environment has set an attribute
bool
HasNewDefault(TypeId tid, const TypeId::AttributeInformation& info)
{
    const char* variable = std::getenv("NS_ATTRIBUTE_DEFAULT");
    std::string defaults = std::string(";") + (variable ? variable : "");
    return info.initialValue != info.originalInitialValue ||
           defaults.find(";" + tid.GetName() + "::" + info.name + "=") != std::string::npos;
}

/// The stand-in has taken as many automatic streams as ns-3's protocol does. One more would shift
/// those that the script takes later, and so change its movements and its traffic.
Ptr<RoutingProtocol>
CreateWithFixedStream(const std::string& protocol, Ptr<Node> node)
{
    TypeId variable = RandomVariableStream::GetTypeId();
    size_t index = 0;
    while (variable.GetAttribute(index).name != "Stream")
    {
        index++;
    }
    Ptr<const AttributeValue> usual = variable.GetAttribute(index).initialValue;
    variable.SetAttributeInitialValue(index, Create<IntegerValue>(FIRST_STREAM + node->GetId()));
    Ptr<Ipv4RoutingProtocol> routing = RustManetHelper(protocol).Create(node);
    variable.SetAttributeInitialValue(index, usual);
    return DynamicCast<RoutingProtocol>(routing);
}

} // namespace

void
StandIn::Install(Ptr<Node> node, const Settings& settings)
{
    std::string protocol = Substitution::Choose(m_original);
    node->AggregateObject(&m_self);
    if (!node->GetObject<RoutingProtocol>(ProtocolType::Named(protocol).routingTid))
    {
        m_rust = CreateWithFixedStream(protocol, node);
    }
    m_seen = Read();
    TypeId original = GetOriginalType();
    for (size_t i = 0; i < original.GetAttributeN(); i++)
    {
        TypeId::AttributeInformation info = original.GetAttribute(i);
        if (HasNewDefault(original, info) && !settings.count(info.name))
        {
            Carry(info.name, m_seen[info.name]);
        }
    }
    for (const auto& [name, value] : settings)
    {
        m_self.SetAttribute(name, *value);
    }
    // The protocol's own start is scheduled later, when it is given its stack.
    Simulator::ScheduleWithContext(node->GetId(), Seconds(0), &StandIn::Start, this);
}

StandIn::StandIn(Object& self, std::string original)
    : m_self(self),
      m_original(std::move(original))
{
}

Ptr<RoutingProtocol>
StandIn::GetRust() const
{
    return m_rust;
}

TypeId
StandIn::GetOriginalType() const
{
    return m_self.GetInstanceTypeId().GetParent();
}

std::map<std::string, std::string>
StandIn::Collect() const
{
    return {};
}

std::string
StandIn::Name(const std::string& setting) const
{
    return setting;
}

void
StandIn::NotifyStarting()
{
}

void
StandIn::NotifyCarried(const std::string&)
{
}

std::map<std::string, std::string>
StandIn::Read() const
{
    std::map<std::string, std::string> settings = Collect();
    TypeId original = GetOriginalType();
    for (size_t i = 0; i < original.GetAttributeN(); i++)
    {
        TypeId::AttributeInformation info = original.GetAttribute(i);
        Ptr<AttributeValue> value = info.checker->Create();
        info.accessor->Get(&m_self, *value);
        // ns-3's own text for these two loses digits.
        std::string type = info.checker->GetValueTypeName();
        bool rounded = type == "ns3::TimeValue" || type == "ns3::DoubleValue";
        settings[info.name] = rounded ? ToText(*value) : value->SerializeToString(info.checker);
    }
    return settings;
}

void
StandIn::Review()
{
    for (const auto& [name, value] : Read())
    {
        if (std::exchange(m_seen[name], value) != value)
        {
            Carry(name, value);
        }
    }
}

void
StandIn::Start()
{
    Review();
    if (m_rust)
    {
        NotifyStarting();
    }
    m_started = true;
}

void
StandIn::Finish()
{
    Review();
    m_rust = nullptr;
}

void
StandIn::Carry(const std::string& name, const std::string& value)
{
    if (!m_rust)
    {
        return;
    }
    const ProtocolType& type = ProtocolType::Of(m_rust->GetInstanceTypeId());
    std::string warning =
        "warning: " + GetOriginalType().GetName() + "::" + Name(name) + " is ignored";
    TypeId::AttributeInformation info;
    if (!type.routingTid.LookupAttributeByName(name, &info))
    {
        return WarnIgnored(Name(name));
    }
    if (HasNewDefault(type.routingTid, info))
    {
        return Substitution::Say(warning + ", because " + type.routingTid.GetName() + "::" + name +
                                 " is set");
    }
    if (m_started)
    {
        return Substitution::Say(warning + " when it changes after the simulation has started");
    }
    try
    {
        manet::check_setting(type.number, name, value);
    }
    catch (const rust::Error& error)
    {
        return Substitution::Say(warning + ": " + error.what());
    }
    m_rust->SetAttribute(name, StringValue(value));
    NotifyCarried(name);
}

void
StandIn::Imply(const std::string& name, const std::string& value)
{
    TypeId::AttributeInformation info;
    if (m_rust && m_rust->GetInstanceTypeId().LookupAttributeByName(name, &info) &&
        !HasNewDefault(m_rust->GetInstanceTypeId(), info))
    {
        m_rust->SetAttribute(name, StringValue(value));
    }
}

void
StandIn::WarnIgnored(const std::string& what) const
{
    Substitution::Say("warning: " + GetOriginalType().GetName() + "::" + what +
                      " has no counterpart in Rust " + Substitution::Choose(m_original) +
                      ", and has no effect");
}

/// Such a call cannot be intercepted, but the program's symbols name what it takes from ns-3.
bool
StandIn::IsCalled(const std::string& method) const
{
    std::string symbol;
    std::istringstream scopes(GetOriginalType().GetName() + "::" + method);
    for (std::string scope; std::getline(scopes, scope, ':');)
    {
        symbol += scope.empty() ? "" : std::to_string(scope.size()) + scope;
    }
    static std::map<std::string, bool> known;
    if (!known.count(symbol))
    {
        std::ostringstream program;
        program << std::ifstream("/proc/self/exe").rdbuf();
        known[symbol] = program.str().find(symbol) != std::string::npos;
    }
    return known[symbol];
}

} // namespace rustmanet
} // namespace ns3
