// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-link.h"

#include "rust-manet-arp-adapter.h"
#include "rust-manet-hop-tag.h"
#include "rust-manet-notice.h"
#include "rust-manet-queue-adapter.h"
#include "rust-manet-wifi-adapter.h"

#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("RustManetLink");

namespace rustmanet
{

Link::Link(Ptr<Ipv4L3Protocol> ipv4, uint32_t index, const LinkOptions& options, Handlers handlers)
    : m_index(index),
      m_interface(ipv4->GetInterface(index)),
      m_device(m_interface->GetDevice()),
      m_options(options),
      m_handlers(std::move(handlers))
{
    if (m_interface->GetArpCache())
    {
        m_arp = std::make_unique<ArpAdapter>(*this, index, options);
    }
    if (auto wifi = DynamicCast<WifiNetDevice>(m_device))
    {
        m_wifi = std::make_unique<WifiAdapter>(*this, wifi, options);
    }
    if (options.fullFeedback)
    {
        m_queue = std::make_unique<QueueAdapter>(*this, index);
    }
    if (options.feedback && !(m_wifi && m_wifi->ReportsEveryBreak()))
    {
        SayOnce("note: " + m_device->GetInstanceTypeId().GetName() +
                (m_wifi ? " in this mode" : "") +
                " gives no link-layer feedback, so the protocol finds broken links by its own "
                "messages, which is slower");
    }
}

Link::~Link()
{
    m_flush.Cancel();
}

ManetInterface
Link::Describe()
{
    m_describedMetric = m_interface->GetMetric();
    Ipv4InterfaceAddress address = m_interface->GetAddress(0);
    m_address = address.GetLocal();
    m_mask = address.GetMask().Get();
    return {m_index,
            m_address.Get(),
            m_describedMetric,
            m_device->GetMtu(),
            uint8_t(address.GetMask().GetPrefixLength()),
            HasFeedback()};
}

/// The MAC's reports alone are no promise: it never sees the frames for a neighbour that ARP cannot
/// find, and a protocol that relied on it would keep such a route for ever.
bool
Link::HasFeedback() const
{
    return m_options.fullFeedback && m_wifi && m_wifi->ReportsEveryBreak();
}

bool
Link::HasProvedFeedback() const
{
    return HasFeedback() && m_wifi->IsTested();
}

bool
Link::Overhears() const
{
    return m_wifi && m_wifi->Overhears();
}

bool
Link::HasNewMetric() const
{
    return m_interface->GetMetric() != m_describedMetric;
}

Ptr<Ipv4Interface>
Link::GetInterface() const
{
    return m_interface;
}

bool
Link::IsForwarding() const
{
    return m_interface->IsForwarding();
}

bool
Link::IsOnSubnet(Ipv4Address address) const
{
    return ((m_address.Get() ^ address.Get()) & m_mask) == 0;
}

void
Link::NoteFrame(const Packet& frame, const Address& from)
{
    m_lastUid = frame.GetUid();
    m_lastSender = from;
    m_neighbours.Expect(from);
    if (m_arp)
    {
        Prefetch(*m_arp);
    }
}

void
Link::NoteSignal(double dbm)
{
    m_lastSignal.signal_dbm = m_options.gauge ? m_options.gauge(dbm) : dbm;
    m_lastSignal.has_signal = true;
}

const Address&
Link::GetSender(const Packet& packet) const
{
    return packet.GetUid() == m_lastUid ? m_lastSender : m_nobody;
}

ManetArrival
Link::GetArrival(const Packet& packet) const
{
    ManetArrival arrival = m_lastSignal;
    arrival.iface = m_index;
    arrival.neighbour = Identify(GetSender(packet)).Get();
    return arrival;
}

void
Link::Learn(const Address& sender, Ipv4Address neighbour, bool certain)
{
    if (sender.IsInvalid())
    {
        return;
    }
    Ipv4Address& known = m_neighbours.Add(sender, neighbour);
    if (certain)
    {
        known = neighbour;
    }
    if (known == neighbour && m_arp && m_options.learnAddresses)
    {
        m_arp->Resolve(neighbour, sender);
    }
}

Ipv4Address
Link::Identify(const Address& address) const
{
    if (const Ipv4Address* known = m_neighbours.Find(address))
    {
        return *known;
    }
    return m_arp && !address.IsInvalid() ? m_arp->Identify(address) : Ipv4Address::GetAny();
}

Ptr<Ipv4Route>
Link::Route(Ptr<Packet> packet, Ipv4Address destination, Ipv4Address neighbour) const
{
    if (packet && NeedsMark(neighbour))
    {
        HopTag tag(m_device->GetNode()->GetId(), m_index, neighbour);
        packet->ReplacePacketTag(tag);
    }
    return Route(destination, neighbour);
}

bool
Link::NeedsMark(Ipv4Address neighbour) const
{
    return (m_queue && m_queue->NeedsMark()) || (m_arp && m_arp->NeedsMark(neighbour));
}

Ptr<Ipv4Route>
Link::Route(Ipv4Address destination, Ipv4Address neighbour) const
{
    if (!m_route || m_route->GetReferenceCount() > 1)
    {
        m_route = Create<Ipv4Route>();
    }
    m_route->SetDestination(destination);
    m_route->SetGateway(neighbour);
    m_route->SetSource(m_address);
    m_route->SetOutputDevice(m_device);
    return m_route;
}

void
Link::Report(FailedFrame frame)
{
    if (frame.neighbour.IsAny() || frame.neighbour.IsBroadcast())
    {
        frame.neighbour = Ipv4Address::GetBroadcast();
        frame.cause = frame.cause == FailedFrame::NO_ANSWER ? FailedFrame::CONGESTION : frame.cause;
    }
    NS_LOG_INFO("A frame for " << frame.neighbour << " on interface " << m_index
                               << (frame.cause == FailedFrame::NO_ANSWER ? " got no answer"
                                                                         : " was lost in a queue"));
    m_failed.push_back(std::move(frame));
    ScheduleFlush();
}

void
Link::Report(Receipt receipt)
{
    if (!receipt.neighbour.IsAny())
    {
        receipt.signalDbm = m_lastSignal.has_signal ? m_lastSignal.signal_dbm : NAN;
        m_receipts.push_back(std::move(receipt));
        ScheduleFlush();
    }
}

void
Link::Report(OverheardFrame frame)
{
    m_overheard.push_back(std::move(frame));
    ScheduleFlush();
}

void
Link::ReportLoad(double busy)
{
    m_handlers.load(m_index, busy);
}

void
Link::ScheduleFlush()
{
    if (!std::exchange(m_flushDue, true))
    {
        m_flush = Simulator::ScheduleNow(&Link::Flush, this);
    }
}

void
Link::Flush()
{
    if (m_wifi)
    {
        m_wifi->Collect();
    }
    m_flushDue = false;
    for (const OverheardFrame& frame : std::exchange(m_overheard, {}))
    {
        m_handlers.overheard(m_index, frame);
    }
    for (const Receipt& receipt : std::exchange(m_receipts, {}))
    {
        m_handlers.receipt(m_index, receipt);
    }
    for (const FailedFrame& frame : std::exchange(m_failed, {}))
    {
        if (m_arp && m_options.fullFeedback)
        {
            m_arp->Forgive(frame.neighbour);
        }
        m_handlers.failure(m_index, frame);
    }
}

} // namespace rustmanet
} // namespace ns3
