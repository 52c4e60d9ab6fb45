// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-helper.h"

#include "../model/rust-manet-registry.h"

#include "ns3/string.h"

namespace ns3
{

using rustmanet::ProtocolType;

namespace
{

Ptr<rustmanet::RoutingProtocol>
GetInstalled(const Node& node)
{
    auto routing = node.GetObject<rustmanet::RoutingProtocol>();
    NS_ABORT_MSG_IF(!routing,
                    "rust-manet: node " << node.GetId()
                                        << " has no Rust protocol, and so no groups");
    return routing;
}

} // namespace

RustManetHelper::RustManetHelper(const std::string& protocol)
{
    m_factory.SetTypeId(ProtocolType::Named(protocol).routingTid);
}

RustManetHelper*
RustManetHelper::Copy() const
{
    return new RustManetHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
RustManetHelper::Create(Ptr<Node> node) const
{
    auto routing = m_factory.Create<rustmanet::RoutingProtocol>();
    node->AggregateObject(routing);
    return routing;
}

void
RustManetHelper::Set(const std::string& name, const AttributeValue& value)
{
    TypeId::AttributeInformation info;
    if (!rustmanet::RoutingProtocol::GetTypeId().LookupAttributeByName(name, &info))
    {
        // Rust's message names the valid choices, which ns-3's would not.
        ProtocolType::Of(m_factory.GetTypeId()).Check(name, value);
        m_factory.GetTypeId().LookupAttributeByName(name, &info);
    }
    NS_ABORT_MSG_IF(!info.checker->CreateValidValue(value),
                    "rust-manet: " << name << " cannot be " << rustmanet::ToText(value)
                                   << ": it must be given as an "
                                   << info.checker->GetValueTypeName());
    m_factory.Set(name, value);
}

int64_t
RustManetHelper::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        for (const ProtocolType& type : ProtocolType::All())
        {
            if (auto routing = (*node)->GetObject<rustmanet::RoutingProtocol>(type.routingTid))
            {
                used += routing->AssignStreams(stream + used);
            }
        }
    }
    return used;
}

void
RustManetHelper::JoinGroup(NodeContainer nodes, Ipv4Address group)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        GetInstalled(**node)->JoinGroup(group);
    }
}

void
RustManetHelper::LeaveGroup(NodeContainer nodes, Ipv4Address group)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        GetInstalled(**node)->LeaveGroup(group);
    }
}

} // namespace ns3
