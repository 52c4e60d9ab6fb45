// SPDX-License-Identifier: GPL-2.0-only

#include "link.h"

#include "addresses.h"
#include "envelope.h"

namespace manet
{

namespace
{

char*
MacHeader(const Packet* frame)
{
    return reinterpret_cast<char*>(HDR_MAC(frame));
}

} // namespace

Link::Link(nsaddr_t self, const LinkParts& parts, const LinkOptions& options, FailureHandler failed)
    : m_parts(parts),
      m_options(options),
      m_failed(std::move(failed)),
      m_queue(parts.queue, options.prioritise),
      m_resolver(
          self,
          parts.ll,
          options.arpQueueLength,
          [this](Packet* packet) { m_parts.beforeLl.Pass(packet); },
          [this](Packet* packet) {
              m_options.feedback ? Fail(packet) : m_resolver.Drop(packet, DROP_IFQ_ARP_FULL);
          })
{
    parts.beforeLl.onPacket = [this](Packet* packet) { m_resolver.Resolve(packet); };
    parts.beforeQueue.onPacket = [this](Packet* packet) { m_queue.Enqueue(packet); };
    parts.afterMac.onPacket = [this](Packet* frame) { Receive(frame); };
}

void
Link::Listen(Listener listener)
{
    if (m_options.overhearing)
    {
        m_listener = std::move(listener);
        m_parts.mac.installTap(this);
    }
}

void
Link::Address(Packet* packet, uint32_t neighbour)
{
    FailureCallback fail = [](Packet* lost, void* link) { static_cast<Link*>(link)->Fail(lost); };
    hdr_cmn& common = *HDR_CMN(packet);
    common.direction() = hdr_cmn::DOWN;
    common.addr_type() = NS_AF_INET;
    common.next_hop() = ToNs(neighbour);
    common.xmit_failure_ = m_options.feedback && neighbour != MANET_BROADCAST ? fail : nullptr;
    common.xmit_failure_data_ = this;
}

ManetArrival
Link::Arrive(const Packet* frame)
{
    m_lastSender = m_parts.mac.hdr_src(MacHeader(frame));
    ManetArrival arrival{IFACE, m_resolver.Identify(m_lastSender), 0, false};
    double watts = frame->txinfo_.RxPr;
    if (m_options.signal && watts > 0)
    {
        arrival.signal_dbm = 10 * std::log10(watts) + 30;
        arrival.has_signal = true;
    }
    return arrival;
}

void
Link::Learn(uint32_t neighbour)
{
    m_resolver.Learn(m_lastSender, ToNs(neighbour), m_options.learnAddresses);
}

void
Link::Reset()
{
    m_resolver.Reset();
}

void
Link::tap(const Packet* frame)
{
    int receiver = m_parts.mac.hdr_dst(MacHeader(frame));
    if (receiver != BCAST_ADDR && receiver != m_parts.mac.addr())
    {
        m_listener(frame, m_resolver.Identify(receiver));
    }
}

void
Link::Receive(Packet* frame)
{
    if (HDR_CMN(frame)->ptype() != PT_ARP)
    {
        return m_parts.afterMac.Pass(frame);
    }
    hdr_arp arp = *HDR_ARP(frame);
    m_parts.afterMac.Pass(frame);
    m_resolver.NoteArp(arp.arp_sha, arp.arp_spa);
}

void
Link::Fail(Packet* packet)
{
    // Some MACs still hold the packet that they report, and some leave their header on its size.
    std::vector<Packet*> packets{packet->copy()};
    Packet::free(packet);
    hdr_cmn& common = *HDR_CMN(packets[0]);
    common.size() = Envelope::Of(packets[0])->length;

    ManetHop hop{IFACE, ToIp(common.next_hop())};
    if (m_options.reclaim)
    {
        std::vector<Packet*> queued = m_queue.Reclaim(common.next_hop());
        packets.insert(packets.end(), queued.begin(), queued.end());
    }
    for (Packet* lost : packets)
    {
        m_failed(lost, hop);
    }
}

} // namespace manet
