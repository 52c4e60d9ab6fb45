// SPDX-License-Identifier: GPL-2.0-only

#include "resolver.h"

#include "addresses.h"

namespace manet
{

namespace
{

/// Seconds between requests: time for one, and for its reply, to cross a busy queue.
constexpr double REQUEST_INTERVAL = 0.1;

struct DropTarget : Connector
{
    static NsObject& Of(Connector& connector)
    {
        return *(connector.*&DropTarget::drop_);
    }
};

} // namespace

Resolver::Resolver(nsaddr_t self, LL& ll, size_t queueLength, Sink resolved, Sink unanswered)
    : m_self(self),
      m_ll(ll),
      m_arp(*ll.arp_table()),
      m_queueLength(queueLength),
      m_resolved(std::move(resolved)),
      m_unanswered(std::move(unanswered))
{
}

void
Resolver::Resolve(Packet* packet)
{
    nsaddr_t neighbour = HDR_CMN(packet)->next_hop();
    if (m_queueLength == 0 || ToIp(neighbour) == MANET_BROADCAST || m_knownToArp.count(neighbour))
    {
        return m_resolved(packet);
    }
    Query& query = m_queries[neighbour];
    if (query.packets.size() == m_queueLength)
    {
        return Drop(packet, DROP_IFQ_ARP_FULL);
    }
    query.packets.push_back(packet);
    if (query.requests == 0)
    {
        Ask(neighbour, query);
        if (m_timer.status() != TimerHandler::TIMER_PENDING)
        {
            m_timer.resched(REQUEST_INTERVAL);
        }
    }
}

void
Resolver::Ask(nsaddr_t neighbour, Query& query)
{
    query.requests++;
    query.due = NOW + REQUEST_INTERVAL;
    m_arp.arprequest(m_self, neighbour, &m_ll);
}

void
Resolver::Expire()
{
    std::vector<Packet*> failed;
    double next = HUGE_VAL;
    for (auto entry = m_queries.begin(); entry != m_queries.end();)
    {
        Query& query = entry->second;
        if (query.due <= NOW && query.requests == ARP_MAX_REQUEST_COUNT)
        {
            failed.insert(failed.end(), query.packets.begin(), query.packets.end());
            entry = m_queries.erase(entry);
            continue;
        }
        if (query.due <= NOW)
        {
            Ask(entry->first, query);
        }
        next = std::min(next, query.due);
        ++entry;
    }
    if (!m_queries.empty())
    {
        m_timer.resched(next - NOW);
    }
    std::for_each(failed.begin(), failed.end(), m_unanswered);
}

void
Resolver::NoteArp(int linkAddress, nsaddr_t neighbour)
{
    m_neighbours[linkAddress] = neighbour;
    m_knownToArp.insert(neighbour);
    auto query = m_queries.find(neighbour);
    if (query != m_queries.end())
    {
        std::vector<Packet*> packets = std::move(query->second.packets);
        m_queries.erase(query);
        std::for_each(packets.begin(), packets.end(), m_resolved);
    }
}

void
Resolver::Learn(int linkAddress, nsaddr_t neighbour, bool tellArp)
{
    m_neighbours[linkAddress] = neighbour;
    if (tellArp && !m_knownToArp.count(neighbour))
    {
        // A reply is the only way into ARP's table. This one was never on the air.
        Packet* reply = Packet::alloc();
        HDR_CMN(reply)->ptype() = PT_ARP;
        hdr_arp& arp = *HDR_ARP(reply);
        arp.arp_op = ARPOP_REPLY;
        arp.arp_sha = linkAddress;
        arp.arp_spa = neighbour;
        m_arp.arpinput(reply, &m_ll);
        NoteArp(linkAddress, neighbour);
    }
}

uint32_t
Resolver::Identify(int linkAddress) const
{
    auto known = m_neighbours.find(linkAddress);
    return known == m_neighbours.end() ? 0 : ToIp(known->second);
}

void
Resolver::Reset()
{
    for (auto& entry : std::exchange(m_queries, {}))
    {
        for (Packet* packet : entry.second.packets)
        {
            Drop(packet, DROP_END_OF_SIMULATION);
        }
    }
}

void
Resolver::Drop(Packet* packet, const char* reason)
{
    DropTarget::Of(m_arp).recv(packet, reason);
}

} // namespace manet
