// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-substitution.h"

namespace ns3
{
namespace rustmanet
{

/// Sets an attribute of ns-3's class, and carries it over even if that is the value which it had.
class StandIn::Attribute : public AttributeAccessor
{
  public:
    explicit Attribute(TypeId::AttributeInformation original)
        : m_original(std::move(original))
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        if (!m_original.accessor->Set(object, value))
        {
            return false;
        }
        auto& standIn = dynamic_cast<StandIn&>(*object);
        const std::string& name = m_original.name;
        standIn.Carry(name, standIn.m_seen[name] = standIn.Read()[name]);
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return m_original.accessor->Get(object, value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    TypeId::AttributeInformation m_original;
};

/// A trace source of ns-3's class that will never fire.
class StandIn::Source : public TraceSourceAccessor
{
  public:
    explicit Source(std::string name)
        : m_name(std::move(name))
    {
    }

    bool ConnectWithoutContext(ObjectBase* object, const CallbackBase&) const override
    {
        dynamic_cast<StandIn&>(*object).WarnIgnored(m_name + ", a trace source,");
        return true;
    }

    bool Connect(ObjectBase* object, std::string, const CallbackBase& callback) const override
    {
        return ConnectWithoutContext(object, callback);
    }

    bool DisconnectWithoutContext(ObjectBase*, const CallbackBase&) const override
    {
        return true;
    }

    bool Disconnect(ObjectBase*, std::string, const CallbackBase&) const override
    {
        return true;
    }

  private:
    std::string m_name;
};

TypeId
StandIn::Derive(TypeId original, const Sources& sources)
{
    std::string name = "ns3::rustmanet::StandIn<" + original.GetName() + ">";
    // ns-3 refuses a name that a parent has, so the true parent comes last.
    TypeId tid = TypeId(name.c_str()).SetParent<Object>().SetGroupName("RustManet");
    for (size_t i = 0; i < original.GetAttributeN(); i++)
    {
        TypeId::AttributeInformation info = original.GetAttribute(i);
        tid.AddAttribute(info.name,
                         info.help,
                         TypeId::ATTR_GET | TypeId::ATTR_SET,
                         *info.originalInitialValue,
                         Create<Attribute>(info),
                         info.checker);
    }
    for (size_t i = 0; i < original.GetTraceSourceN(); i++)
    {
        TypeId::TraceSourceInformation info = original.GetTraceSource(i);
        Ptr<const TraceSourceAccessor> accessor = Create<Source>(info.name);
        if (auto served = sources.find(info.name); served != sources.end())
        {
            accessor = served->second;
        }
        tid.AddTraceSource(info.name, info.help, accessor, info.callback);
    }
    return tid.SetParent(original);
}

} // namespace rustmanet
} // namespace ns3
