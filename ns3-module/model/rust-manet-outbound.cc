// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-outbound.h"

#include "rust-manet-compat.h"
#include "rust-manet-hop-tag.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/node.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{

Outbound::Outbound(Ptr<Ipv4L3Protocol> ipv4, const Interfaces& interfaces)
    : m_ipv4(ipv4),
      m_node(ipv4->GetObject<Node>()->GetId()),
      m_interfaces(interfaces)
{
}

void
Outbound::Start(StateMachine& machine, DataPlane& data)
{
    m_machine = &machine;
    m_data = &data;
}

bool
Outbound::IsInList() const
{
    return bool(DynamicCast<Ipv4ListRouting>(m_ipv4->GetRoutingProtocol()));
}

Ptr<Ipv4Route>
Outbound::Route(Ptr<Packet> packet, const Ipv4Header& header, Ptr<NetDevice> device)
{
    Ipv4Address destination = header.GetDestination();
    if (m_interfaces.IsLocal(destination))
    {
        return m_interfaces.Loopback(destination, destination);
    }
    int32_t bound = device ? m_ipv4->GetInterfaceForDevice(device) : -1;
    int32_t guess = -1;
    if (m_machine && !StaysOnLink(destination, bound >= 0))
    {
        ManetLookup lookup = m_machine->Ask(&manet::Node::lookup, destination.Get());
        // IP hands over its callbacks only in RouteInput. They must be here if a packet comes back.
        bool detour = packet && lookup.kind == MANET_LOOKUP_KIND_VIA && !m_data->HasCallbacks();
        if (detour)
        {
            guess = lookup.hop.iface;
        }
        else if (lookup.kind != MANET_LOOKUP_KIND_ASK)
        {
            return RouteAtOnce(packet, header, lookup, bound);
        }
    }
    int32_t interface = bound >= 0 ? bound : guess >= 0 ? guess : m_interfaces.Guess(destination);
    if (interface < 0 || m_ipv4->GetNAddresses(interface) == 0)
    {
        return nullptr;
    }
    Ptr<Ipv4Route> route =
        m_interfaces.Loopback(m_ipv4->SourceAddressSelection(interface, destination), destination);
    if (StaysOnLink(destination, bound >= 0))
    {
        route->SetGateway(Ipv4Address::GetAny());
        route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    }
    else if (packet)
    {
        HopTag tag(m_node, bound);
        packet->ReplacePacketTag(tag);
    }
    if (compat::LIST_CHECKS_DEVICE && device && IsInList() && route->GetOutputDevice() != device)
    {
        Disguise(route, device);
    }
    return route;
}

/// The route shows the list the socket's device, and has its own back just before IP uses it.
void
Outbound::Disguise(Ptr<Ipv4Route> route, Ptr<NetDevice> device)
{
    if (!m_undisguise)
    {
        m_undisguise = std::make_shared<std::function<void()>>();
        auto sending = [undo = m_undisguise](const Ipv4Header&, Ptr<const Packet>, uint32_t) {
            if (auto once = std::exchange(*undo, nullptr))
            {
                once();
            }
        };
        m_ipv4->TraceConnectWithoutContext(
            "SendOutgoing",
            compat::ToCallback<const Ipv4Header&, Ptr<const Packet>, uint32_t>(sending));
    }
    *m_undisguise = [route, own = route->GetOutputDevice()] { route->SetOutputDevice(own); };
    route->SetOutputDevice(device);
}

/// A list would deliver a broadcast that came back by the loopback, and never show it to us.
bool
Outbound::StaysOnLink(Ipv4Address destination, bool bound) const
{
    return destination.IsLocalMulticast() ||
           ((bound || IsInList()) && m_interfaces.IsBroadcast(destination));
}

Ptr<Ipv4Route>
Outbound::RouteAtOnce(Ptr<Packet> packet,
                      Ipv4Header header,
                      const ManetLookup& lookup,
                      int32_t bound)
{
    std::optional<ManetHop> hop;
    Link* link =
        lookup.kind == MANET_LOOKUP_KIND_VIA ? m_interfaces.Find(lookup.hop.iface) : nullptr;
    if (link)
    {
        hop = lookup.hop;
    }
    // With no packet, TCP only wants to know its source address.
    if (packet)
    {
        if (link && !m_interfaces.IsLocal(header.GetSource()))
        {
            header.SetSource(link->GetInterface()->GetAddress(0).GetLocal());
        }
        hop = m_data->Decide(packet, header);
        link = hop ? m_interfaces.Find(hop->iface) : nullptr;
    }
    if (!link || (bound >= 0 && uint32_t(bound) != hop->iface))
    {
        return nullptr;
    }
    return link->Route(packet, header.GetDestination(), Ipv4Address(hop->neighbour));
}

void
Outbound::Resume(Ptr<const Packet> packet, const Ipv4Header& header)
{
    Ptr<Packet> copy = packet->Copy();
    HopTag tag;
    bool ours = copy->RemovePacketTag(tag) && tag.node == m_node;
    m_data->Send(copy, header, ours ? int32_t(tag.interface) : -1);
}

} // namespace rustmanet
} // namespace ns3
