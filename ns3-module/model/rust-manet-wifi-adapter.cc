// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-wifi-adapter.h"

#include "ns3/ht-configuration.h"
#include "ns3/llc-snap-header.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/qos-utils.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{

namespace
{

/// \return the IP packet in an MSDU, or null if it holds something else
Ptr<Packet>
Unwrap(const Packet& msdu)
{
    Ptr<Packet> packet = msdu.Copy();
    LlcSnapHeader llc;
    packet->RemoveHeader(llc);
    return llc.GetType() == Ipv4L3Protocol::PROT_NUMBER ? packet : nullptr;
}

} // namespace

WifiAdapter::WifiAdapter(Link& link, Ptr<WifiNetDevice> device, const LinkOptions& options)
    : m_link(link),
      m_device(device),
      m_mac(device->GetMac()),
      m_options(options)
{
    if (options.feedback)
    {
        auto dropped = [this](auto mpdu, bool unanswered) { Dropped(mpdu, unanswered); };
        for (const auto& listener : compat::ListenForDrops(m_mac, dropped))
        {
            Connect(listener);
        }
    }
    if (options.feedback && ReportsEveryBreak() && compat::GetRtsLimit() > 0)
    {
        Ptr<WifiRemoteStationManager> manager = device->GetRemoteStationManager();
        Connect({manager, "MacTxRtsFailed", MakeCallback(&WifiAdapter::RtsFailed, this)});
        Connect(compat::ListenForAcks(m_mac, [this](const WifiMacHeader& header) {
            m_rtsFailures.erase(header.GetAddr1());
        }));
    }
    // With flow control, the device is never offered a frame that it has no room for.
    if (options.feedback && !device->GetObject<NetDeviceQueueInterface>())
    {
        Connect({m_mac, "MacTx", MakeCallback(&WifiAdapter::Offered, this)});
        for (const Ptr<WifiMacQueue>& queue : compat::GetQueues(*m_mac))
        {
            Connect({queue, "Enqueue", MakeCallback(&WifiAdapter::Accounted, this)});
        }
    }
    if (options.signal)
    {
        Connect(compat::ListenForSignal(device->GetPhy(),
                                        [&link](double dbm) { link.NoteSignal(dbm); }));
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

bool
WifiAdapter::ReportsEveryBreak() const
{
    return compat::IsAdhoc(m_mac) && !m_device->GetHtConfiguration();
}

void
WifiAdapter::Dropped(Ptr<const compat::Mpdu> mpdu, bool unanswered)
{
    if (!mpdu->GetHeader().HasData())
    {
        return;
    }
    Accounted(mpdu);
    Report(*mpdu, !unanswered);
    if (unanswered && ReportsEveryBreak())
    {
        GiveUp(mpdu->GetHeader().GetAddr1());
    }
}

void
WifiAdapter::RtsFailed(Mac48Address receiver)
{
    if (++m_rtsFailures[receiver] >= compat::GetRtsLimit())
    {
        m_link.Report({m_link.Identify(receiver), false, nullptr});
        GiveUp(receiver);
    }
}

void
WifiAdapter::GiveUp(Mac48Address receiver)
{
    m_rtsFailures.erase(receiver);
    if (m_options.reclaimFrames)
    {
        m_unanswered.push_back(receiver);
    }
}

void
WifiAdapter::Reclaim()
{
    for (Mac48Address receiver : std::exchange(m_unanswered, {}))
    {
        const bool qos = compat::HasQos(*m_mac);
        // A queue holds the frames for one receiver and one traffic identifier.
        for (uint8_t tid = 0; tid < (qos ? 8 : 1); tid++)
        {
            WifiMacHeader header;
            header.SetType(qos ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
            header.SetAddr1(receiver);
            header.SetQosTid(tid);
            Ptr<WifiMacQueue> queue =
                compat::GetQueue(*m_mac, qos ? QosUtilsMapTidToAc(tid) : AC_BE_NQOS);
            while (Ptr<const compat::Mpdu> next = compat::TakeFrame(queue, header))
            {
                Report(*next, false);
            }
        }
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
        m_link.Report({Ipv4Address::GetAny(), true, Unwrap(*refused)});
    }
}

void
WifiAdapter::Report(const compat::Mpdu& mpdu, bool congestion)
{
    const WifiMacHeader& header = mpdu.GetHeader();
    Ipv4Address neighbour =
        m_link.Identify(header.IsToDs() ? header.GetAddr3() : header.GetAddr1());
    if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const Ptr<const Packet>& msdu : compat::GetMsdus(mpdu))
        {
            m_link.Report({neighbour, congestion, Unwrap(*msdu)});
        }
        return;
    }
    // The MAC does not keep the rest of a packet that it has cut into fragments.
    bool fragment = header.IsMoreFragments() || header.GetFragmentNumber() > 0;
    m_link.Report({neighbour, congestion, fragment ? nullptr : Unwrap(*mpdu.GetPacket())});
}

} // namespace rustmanet
} // namespace ns3
