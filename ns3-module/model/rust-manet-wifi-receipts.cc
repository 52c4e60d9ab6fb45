// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-wifi-receipts.h"

#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

namespace
{

/// An RTS, a CTS or any kind of acknowledgment is shorter than a frame with an IP packet.
constexpr uint32_t SHORTEST_DATA_FRAME = 24 + 8 + 20 + 4;

} // namespace

WifiReceipts::WifiReceipts(Link& link)
    : m_link(link)
{
}

std::vector<compat::Listener>
WifiReceipts::ListenTo(Ptr<WifiMac> mac)
{
    std::vector<compat::Listener> listeners{
        {mac, "AckedMpdu", MakeCallback(&WifiReceipts::Acknowledged, this)}};
    for (const Ptr<WifiMacQueue>& queue : compat::GetQueues(*mac))
    {
        m_queues.push_back(queue);
        listeners.push_back({queue, "Enqueue", MakeCallback(&WifiReceipts::Queued, this)});
    }
    return listeners;
}

compat::Listener
WifiReceipts::ListenTo(Ptr<WifiPhy> phy)
{
    return compat::ListenForTransmissions(phy, [this](const Packet& frame, double mbps) {
        if (auto known = m_efforts.find(frame.GetUid()); known != m_efforts.end())
        {
            known->second.tries += known->second.tries < UINT16_MAX;
        }
        m_mbps = frame.GetSize() >= SHORTEST_DATA_FRAME ? mbps : m_mbps;
    });
}

void
WifiReceipts::Queued(Ptr<const compat::Mpdu> mpdu)
{
    uint32_t queued = 0;
    for (const Ptr<WifiMacQueue>& queue : m_queues)
    {
        queued += queue->GetNPackets();
    }
    // Frames that were given up leave their entries behind.
    if (queued <= 1)
    {
        m_efforts.clear();
    }
    if (mpdu->GetHeader().HasData() && !mpdu->GetHeader().GetAddr1().IsGroup())
    {
        m_efforts[mpdu->GetPacket()->GetUid()] = {Simulator::Now(), 0};
    }
}

void
WifiReceipts::Acknowledged(Ptr<const compat::Mpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    if (!header.HasData() || header.GetFragmentNumber() > 0)
    {
        return;
    }
    const bool isAggregate = header.IsQosData() && header.IsQosAmsdu();
    for (const Ptr<const Packet>& msdu :
         isAggregate ? compat::GetMsdus(*mpdu) : std::vector{mpdu->GetPacket()})
    {
        auto known = m_efforts.extract(msdu->GetUid());
        const Effort effort = known ? known.mapped() : Effort{Simulator::Now(), 1};
        Ptr<Packet> packet = msdu->Copy();
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        if (llc.GetType() != Ipv4L3Protocol::PROT_NUMBER)
        {
            continue;
        }
        Receipt receipt;
        packet->RemoveHeader(receipt.header);
        receipt.payload = packet;
        receipt.neighbour = m_link.Identify(header.GetAddr1());
        receipt.tries = std::max<uint16_t>(effort.tries, 1);
        receipt.mbps = m_mbps;
        receipt.delay = Simulator::Now() - effort.queued;
        for (const Ptr<WifiMacQueue>& queue : m_queues)
        {
            receipt.queued += queue->GetNPackets();
        }
        receipt.queued -= receipt.queued > 0 && compat::IsQueued(*mpdu);
        m_link.Report(receipt);
    }
}

} // namespace rustmanet
} // namespace ns3
