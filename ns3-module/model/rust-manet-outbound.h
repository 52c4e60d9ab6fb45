// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_OUTBOUND_H
#define RUST_MANET_OUTBOUND_H

#include "rust-manet-data-plane.h"

namespace ns3
{
namespace rustmanet
{

/**
 * Routes a node's own packets. RouteOutput cannot wait and does not see the complete packet, so
 * one that the protocol cannot answer at once goes round by the loopback.
 */
class Outbound
{
  public:
    /// Until Start, every packet goes by the loopback.
    Outbound(Ptr<Ipv4L3Protocol> ipv4, const Interfaces& interfaces);

    /// The protocol has started.
    void Start(StateMachine& machine, DataPlane& data);

    /// See Ipv4RoutingProtocol::RouteOutput.
    Ptr<Ipv4Route> Route(Ptr<Packet> packet, const Ipv4Header& header, Ptr<NetDevice> device);

    /// Routes a packet that has come back by the loopback.
    void Resume(Ptr<const Packet> packet, const Ipv4Header& header);

  private:
    void Disguise(Ptr<Ipv4Route> route, Ptr<NetDevice> device);
    bool IsInList() const;
    bool StaysOnLink(Ipv4Address destination, bool bound) const;
    Ptr<Ipv4Route> RouteAtOnce(Ptr<Packet> packet,
                               Ipv4Header header,
                               const ManetLookup& lookup,
                               int32_t bound);

    Ptr<Ipv4L3Protocol> m_ipv4;
    uint32_t m_node;
    const Interfaces& m_interfaces;
    StateMachine* m_machine{nullptr};
    DataPlane* m_data{nullptr};
    std::shared_ptr<std::function<void()>> m_undisguise; ///< Shared with IP's trace source.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_OUTBOUND_H */
