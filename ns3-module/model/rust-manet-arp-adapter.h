// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_ARP_ADAPTER_H
#define RUST_MANET_ARP_ADAPTER_H

#include "rust-manet-link.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"

namespace ns3
{
namespace rustmanet
{

/// Keeps ns-3's ARP from losing packets unnoticed on one interface.
class ArpAdapter
{
  public:
    /// Attaches to the cache of the link, whose interface has this index.
    ArpAdapter(Link& link, uint32_t index, const LinkOptions& options);
    ArpAdapter(const ArpAdapter&) = delete;
    ~ArpAdapter();

    /// Enters a neighbour's address, and sends the packets that waited for it.
    void Resolve(Ipv4Address neighbour, const Address& address);

    /// \return the neighbour with a link-layer address, or 0.0.0.0 if that is unknown
    Ipv4Address Identify(const Address& address) const;

    /// \return whether ARP may drop a packet for a neighbour, which its trace would not name
    bool NeedsMark(Ipv4Address neighbour) const;

    /// Removes a dead entry, which would discard the neighbour's packets for 100 s.
    void Forgive(Ipv4Address neighbour);

  private:
    void Dropped(Ptr<const Packet> packet);

    Link& m_link;
    uint32_t m_node;
    uint32_t m_index;
    Ptr<ArpCache> m_cache;
    Ptr<ArpL3Protocol> m_arp; ///< Null without feedback.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_ARP_ADAPTER_H */
