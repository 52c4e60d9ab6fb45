// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-wifi-adapter.h"

#include "rust-manet-wifi-repairs.h"

#include "ns3/ht-configuration.h"
#include "ns3/llc-snap-header.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/object-ptr-container.h"
#include "ns3/qos-utils.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3
{
namespace rustmanet
{

namespace
{

constexpr int LATEST_TESTED_RELEASE = 48;
/// With the longest backoff of 802.11b, so many tries end within a queue's usual half second.
constexpr uint32_t MOST_TRIES = 32;

/// \return the IP packet in an MSDU, or null if it holds something else
Ptr<Packet>
Unwrap(const Packet& msdu)
{
    Ptr<Packet> packet = msdu.Copy();
    LlcSnapHeader llc;
    packet->RemoveHeader(llc);
    return llc.GetType() == Ipv4L3Protocol::PROT_NUMBER ? packet : nullptr;
}

/// \return the MACs or PHYs that a WAVE device lists in an attribute, or else a device's only one
template <typename Part, typename Getter>
std::vector<Ptr<Part>>
GetParts(const WifiNetDevice& device, const char* attribute, Getter getOnly)
{
    ObjectPtrContainerValue listed;
    if (!device.GetAttributeFailSafe(attribute, listed))
    {
        return {getOnly()};
    }
    std::vector<Ptr<Part>> parts;
    for (auto part = listed.Begin(); part != listed.End(); ++part)
    {
        parts.push_back(DynamicCast<Part>(part->second));
    }
    return parts;
}

} // namespace

WifiAdapter::WifiAdapter(Link& link, Ptr<WifiNetDevice> device, const LinkOptions& options)
    : m_link(link),
      m_macs(GetParts<WifiMac>(*device, "MacEntities", [&] { return device->GetMac(); })),
      m_phys(GetParts<WifiPhy>(*device, "PhyEntities", [&] { return device->GetPhy(); })),
      m_options(options),
      m_blockAck(device->GetHtConfiguration()),
      m_reportsEveryBreak(options.feedback && compat::IsAdhoc(m_macs[0]) &&
                          (options.fullFeedback
                               ? (!m_blockAck || FOLLOWS_BLOCK_ACK) &&
                                     std::all_of(m_macs.begin(), m_macs.end(), &RepairOcb)
                               : !m_blockAck && !NeedsOcbRepair(*m_macs[0]))),
      m_retryLimit(compat::GetRetryLimit(*m_macs[0])),
      m_receipts(link),
      m_sniffer(link, m_macs[0]->GetAddress())
{
    for (const Ptr<WifiPhy>& phy : m_phys)
    {
        DeferDepletion(*phy);
        if (options.signal)
        {
            auto measure = [&link](const Packet&, MpduInfo, double dbm) { link.NoteSignal(dbm); };
            Connect(compat::ListenForFrames(phy, measure));
        }
        if (options.overhearing && Overhears())
        {
            Connect(m_sniffer.ListenTo(phy));
        }
    }
    if (options.load)
    {
        m_survey.emplace([&link](double busy) { link.ReportLoad(busy); });
        Connect(m_survey->ListenTo(m_phys[0]));
    }
    if (!options.feedback)
    {
        return;
    }
    for (const Ptr<WifiMac>& mac : m_macs)
    {
        ListenForLosses(mac);
        if (m_reportsEveryBreak && options.fullFeedback)
        {
            ListenForSilence(mac);
        }
        // With flow control, the device is never offered a frame that it has no room for.
        if (!device->GetObject<NetDeviceQueueInterface>())
        {
            Connect({mac, "MacTx", MakeCallback(&WifiAdapter::Offered, this)});
            for (const Ptr<WifiMacQueue>& queue : compat::GetQueues(*mac))
            {
                Connect({queue, "Enqueue", MakeCallback(&WifiAdapter::Accounted, this)});
            }
        }
    }
    if (m_reportsEveryBreak && m_blockAck)
    {
        m_recipient.emplace(m_macs[0], m_phys[0]);
    }
    if (m_reportsEveryBreak && options.receipts && compat::SHOWS_ACKNOWLEDGED)
    {
        ListenForReceipts();
    }
}

WifiAdapter::~WifiAdapter()
{
    m_offerCheck.Cancel();
    for (const auto& [source, name, callback] : m_listeners)
    {
        source->TraceDisconnectWithoutContext(name, callback);
    }
}

void
WifiAdapter::Connect(const compat::Listener& listener)
{
    const auto& [source, name, callback] = listener;
    bool connected = source->TraceConnectWithoutContext(name, callback);
    NS_ABORT_MSG_IF(!connected, "rust-manet: this ns-3's Wi-Fi has no trace source " << name);
    m_listeners.push_back(listener);
}

void
WifiAdapter::ListenForLosses(Ptr<WifiMac> mac)
{
    auto dropped = [this](auto mpdu, bool unanswered) { Dropped(mpdu, unanswered); };
    for (const auto& listener : compat::ListenForDrops(mac, dropped))
    {
        Connect(listener);
    }
    for (const Ptr<WifiMacQueue>& queue : compat::GetQueues(*mac))
    {
        Connect({queue, "Drop", MakeCallback(&WifiAdapter::Flushed, this)});
    }
}

/// ns-3 has no retry limit under a block ack agreement, nor for an RTS before 3.44: it tries until
/// the frames expire. So the responses that do not come are counted here.
void
WifiAdapter::ListenForSilence(Ptr<WifiMac> mac)
{
    if (m_blockAck)
    {
        for (const auto& listener : ListenForTimeouts(mac, [this](auto to) { Missed(to); }))
        {
            Connect(listener);
        }
        auto refused = [this](Ptr<const compat::Mpdu> mpdu) {
            m_missed.erase(mpdu->GetHeader().GetAddr1());
        };
        Connect({mac, "NAckedMpdu", compat::ToCallback<Ptr<const compat::Mpdu>>(refused)});
    }
    else if (compat::GetRtsLimit() > 0)
    {
        Connect({mac->GetWifiRemoteStationManager(),
                 "MacTxRtsFailed",
                 MakeCallback(&WifiAdapter::Missed, this)});
    }
    Connect(compat::ListenForAcks(mac, [this](const WifiMacHeader& header) {
        m_missed.erase(header.GetAddr1());
    }));
}

void
WifiAdapter::ListenForReceipts()
{
    for (const Ptr<WifiMac>& mac : m_macs)
    {
        for (const compat::Listener& listener : m_receipts.ListenTo(mac))
        {
            Connect(listener);
        }
    }
    for (const Ptr<WifiPhy>& phy : m_phys)
    {
        Connect(m_receipts.ListenTo(phy));
    }
}

bool
WifiAdapter::ReportsEveryBreak() const
{
    return m_reportsEveryBreak;
}

bool
WifiAdapter::Overhears() const
{
    return compat::HasQos(*m_macs[0]) && compat::IsAdhoc(m_macs[0]);
}

bool
WifiAdapter::IsTested() const
{
    const std::string type = m_macs[0]->GetInstanceTypeId().GetName();
    return (type == "ns3::AdhocWifiMac" || type == "ns3::OcbWifiMac") && m_options.fullFeedback &&
           RUST_MANET_NS3 <= LATEST_TESTED_RELEASE && m_retryLimit <= MOST_TRIES;
}

bool
WifiAdapter::IsOff() const
{
    return m_phys[0]->IsStateOff();
}

void
WifiAdapter::Dropped(Ptr<const compat::Mpdu> mpdu, bool unanswered)
{
    const Mac48Address receiver = mpdu->GetHeader().GetAddr1();
    if (!mpdu->GetHeader().HasData() || IsOff())
    {
        return;
    }
    Note(mpdu, unanswered || IsSilent(receiver) ? FailedFrame::NO_ANSWER : FailedFrame::CONGESTION);
    if (unanswered && m_reportsEveryBreak)
    {
        m_unanswered.push_back(receiver);
    }
}

/// A radio that is switched off empties its queues, and only they say so.
void
WifiAdapter::Flushed(Ptr<const compat::Mpdu> mpdu)
{
    if (mpdu->GetHeader().HasData() && IsOff())
    {
        Note(mpdu, FailedFrame::RADIO_OFF);
    }
}

/// Under a block ack agreement a frame is dropped twice: for its cause, and for being too old.
void
WifiAdapter::Note(Ptr<const compat::Mpdu> mpdu, FailedFrame::Cause cause)
{
    Accounted(mpdu);
    auto known = std::find_if(m_losses.begin(), m_losses.end(), [&](const Loss& loss) {
        return loss.mpdu == mpdu;
    });
    if (known == m_losses.end())
    {
        m_losses.push_back({mpdu, cause});
        m_link.ScheduleFlush();
    }
    else if (cause != FailedFrame::CONGESTION)
    {
        known->cause = cause;
    }
}

void
WifiAdapter::Missed(Mac48Address receiver)
{
    if (!IsOff() && ++m_missed[receiver] % m_retryLimit == 0)
    {
        m_unanswered.push_back(receiver);
        m_link.ScheduleFlush();
    }
}

bool
WifiAdapter::IsSilent(Mac48Address receiver) const
{
    auto missed = m_missed.find(receiver);
    return missed != m_missed.end() && missed->second >= m_retryLimit;
}

void
WifiAdapter::Collect()
{
    for (Mac48Address receiver : std::exchange(m_unanswered, {}))
    {
        for (size_t i = 0; m_options.reclaimFrames && i < m_macs.size(); i++)
        {
            Reclaim(*m_macs[i], receiver);
            m_missed.erase(receiver);
        }
        if (std::none_of(m_losses.begin(), m_losses.end(), [&](const Loss& loss) {
                return loss.mpdu->GetHeader().GetAddr1() == receiver &&
                       loss.cause == FailedFrame::NO_ANSWER;
            }))
        {
            m_link.Report({m_link.Identify(receiver), FailedFrame::NO_ANSWER, nullptr});
        }
    }
    for (const Loss& loss : std::exchange(m_losses, {}))
    {
        Report(loss);
    }
}

void
WifiAdapter::Reclaim(WifiMac& mac, Mac48Address receiver)
{
    const bool qos = compat::HasQos(mac);
    Ptr<const compat::Mpdu> tried;
    auto leave = [&](Ptr<const compat::Mpdu> mpdu) {
        Note(mpdu, FailedFrame::NO_ANSWER);
        if (m_blockAck)
        {
            tried = mpdu->GetHeader().IsRetry() ? mpdu : tried;
            SkipFrame(mac, mpdu);
        }
    };
    // A queue holds the frames for one receiver and one traffic identifier.
    for (uint8_t tid = 0; tid < (qos ? 8 : 1); tid++)
    {
        WifiMacHeader header;
        header.SetType(qos ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
        header.SetAddr1(receiver);
        header.SetQosTid(tid);
        Ptr<WifiMacQueue> queue = compat::GetQueue(mac, qos ? QosUtilsMapTidToAc(tid) : AC_BE_NQOS);
        while (compat::TakeFrame(queue, header, leave))
        {
        }
    }
    if (tried)
    {
        GiveUpRate(mac, tried);
    }
}

/// A full queue refuses a frame without any trace, so each is watched until it is queued.
void
WifiAdapter::Offered(Ptr<const Packet> msdu)
{
    CheckOffer();
    m_offered = msdu;
    if (m_offerCheck.IsExpired())
    {
        m_offerCheck = Simulator::ScheduleNow(&WifiAdapter::CheckOffer, this);
    }
}

void
WifiAdapter::Accounted(Ptr<const compat::Mpdu> mpdu)
{
    if (mpdu->GetPacket() == m_offered)
    {
        m_offered = nullptr;
    }
}

void
WifiAdapter::CheckOffer()
{
    if (Ptr<const Packet> refused = std::exchange(m_offered, nullptr))
    {
        m_link.Report({Ipv4Address::GetAny(), FailedFrame::CONGESTION, Unwrap(*refused)});
    }
}

void
WifiAdapter::Report(const Loss& loss)
{
    const WifiMacHeader& header = loss.mpdu->GetHeader();
    Ipv4Address neighbour =
        m_link.Identify(header.IsToDs() ? header.GetAddr3() : header.GetAddr1());
    if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const Ptr<const Packet>& msdu : compat::GetMsdus(*loss.mpdu))
        {
            m_link.Report({neighbour, loss.cause, Unwrap(*msdu)});
        }
        return;
    }
    // The MAC does not keep the rest of a packet that it has cut into fragments.
    bool fragment = header.IsMoreFragments() || header.GetFragmentNumber() > 0;
    m_link.Report({neighbour, loss.cause, fragment ? nullptr : Unwrap(*loss.mpdu->GetPacket())});
}

} // namespace rustmanet
} // namespace ns3
