// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_WIFI_SNIFFER_H
#define RUST_MANET_WIFI_SNIFFER_H

#include "rust-manet-compat.h"
#include "rust-manet-link.h"

#include "ns3/ampdu-subframe-header.h"
#include "ns3/llc-snap-header.h"

#include <map>
#include <utility>

namespace ns3
{
namespace rustmanet
{

/**
 * Overhears at the PHY, for a MAC with QoS.
 *
 * Such frames are numbered for each receiver. A promiscuous MAC remembers one last number for each
 * sender, so it would take a retry for itself for a copy of a frame that it has overheard. It would
 * then acknowledge that frame and discard it.
 */
class WifiSniffer
{
  public:
    /// The device has this address.
    WifiSniffer(Link& link, Mac48Address own)
        : m_link(link),
          m_own(own)
    {
    }

    WifiSniffer(const WifiSniffer&) = delete;

    /// \return what to connect to one of the device's PHYs
    compat::Listener ListenTo(Ptr<WifiPhy> phy)
    {
        return compat::ListenForFrames(phy, [this](const Packet& frame, MpduInfo info, double) {
            Take(frame.Copy(), info.type != NORMAL_MPDU);
        });
    }

  private:
    void Take(Ptr<Packet> frame, bool isSubframe)
    {
        if (AmpduSubframeHeader delimiter; isSubframe)
        {
            frame->RemoveHeader(delimiter);
        }
        WifiMacHeader header;
        frame->RemoveHeader(header);
        const Mac48Address from = header.GetAddr2();
        const Mac48Address to = header.GetAddr1();
        if (!header.HasData() || to == m_own || to.IsGroup() || header.IsMoreFragments() ||
            header.GetFragmentNumber() > 0 || (header.IsQosData() && header.IsQosAmsdu()))
        {
            return;
        }
        const auto name = std::make_pair(to, header.GetSequenceNumber());
        LlcSnapHeader llc;
        frame->RemoveHeader(llc);
        if ((std::exchange(m_last[from], name) != name || !header.IsRetry()) &&
            llc.GetType() == Ipv4L3Protocol::PROT_NUMBER)
        {
            m_link.Report(OverheardFrame{frame, from, to});
        }
    }

    Link& m_link;
    Mac48Address m_own;
    /// The receiver and the number of each sender's last frame.
    std::map<Mac48Address, std::pair<Mac48Address, uint16_t>> m_last;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_WIFI_SNIFFER_H */
