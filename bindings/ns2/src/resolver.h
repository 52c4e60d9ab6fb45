// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_RESOLVER_H
#define MANET_NS2_RESOLVER_H

#include "ns2.h"

namespace manet
{

/**
 * Matches neighbours with their link addresses, around ns-2's ARP.
 *
 * That ARP keeps one packet for each neighbour and has no timer: it asks again, and gives up, only
 * when further packets come. So packets wait here, and ARP sees only those that it can send at
 * once.
 */
class Resolver
{
  public:
    using Sink = std::function<void(Packet*)>;

    /// With a `queueLength` of 0, ARP is left to itself.
    Resolver(nsaddr_t self, LL& ll, size_t queueLength, Sink resolved, Sink unanswered);

    /// Passes a packet to one of the sinks, now or later, by its next hop.
    void Resolve(Packet* packet);
    /// ARP has just read a packet from this neighbour.
    void NoteArp(int linkAddress, nsaddr_t neighbour);
    /// A neighbour has named itself in a frame. With `tellArp`, ARP need not ask for it.
    void Learn(int linkAddress, nsaddr_t neighbour, bool tellArp);
    /// \return the IP address of the neighbour with this link address, or 0
    uint32_t Identify(int linkAddress) const;
    /// Drops the waiting packets, as ARP does when its node is reset.
    void Reset();
    /// Drops a packet in ARP's name.
    void Drop(Packet* packet, const char* reason);

  private:
    struct Query
    {
        std::vector<Packet*> packets;
        int requests = 0;
        double due = 0;
    };

    void Ask(nsaddr_t neighbour, Query& query);
    void Expire();

    nsaddr_t m_self;
    LL& m_ll;
    ARPTable& m_arp;
    size_t m_queueLength;
    Sink m_resolved;
    Sink m_unanswered;
    std::map<int, nsaddr_t> m_neighbours;
    std::set<nsaddr_t> m_knownToArp;
    std::map<nsaddr_t, Query> m_queries;
    Timer m_timer{[this] { Expire(); }};
};

} // namespace manet

#endif
