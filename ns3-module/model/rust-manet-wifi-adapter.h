// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_WIFI_ADAPTER_H
#define RUST_MANET_WIFI_ADAPTER_H

#include "rust-manet-compat.h"
#include "rust-manet-link.h"

#include "ns3/wifi-net-device.h"

namespace ns3
{
namespace rustmanet
{

/// Tells a link what its Wi-Fi device knows: which frames failed, and how strong others were.
class WifiAdapter
{
  public:
    /// Attaches to the device of the link.
    WifiAdapter(Link& link, Ptr<WifiNetDevice> device, const LinkOptions& options);
    WifiAdapter(const WifiAdapter&) = delete;
    ~WifiAdapter();

    /**
     * Through an access point an acknowledgment says nothing about the neighbour, and under a block
     * ack agreement (802.11n and later) frames to a lost neighbour merely expire.
     * \return whether a neighbour that is gone always shows as a frame with no answer
     */
    bool ReportsEveryBreak() const;

    /// Takes the frames that are queued behind those with no answer, and reports them as well.
    void Reclaim();

  private:
    void Connect(const compat::Listener& listener);
    void Dropped(Ptr<const compat::Mpdu> mpdu, bool unanswered);
    void RtsFailed(Mac48Address receiver);
    void GiveUp(Mac48Address receiver);
    void Offered(Ptr<const Packet> msdu);
    void Accounted(Ptr<const compat::Mpdu> mpdu);
    void CheckOffer();
    void Report(const compat::Mpdu& mpdu, bool congestion);

    Link& m_link;
    Ptr<WifiNetDevice> m_device;
    Ptr<WifiMac> m_mac;
    LinkOptions m_options;
    std::vector<compat::Listener> m_listeners;
    std::vector<Mac48Address> m_unanswered;         ///< Since the last Reclaim.
    std::map<Mac48Address, uint32_t> m_rtsFailures; ///< In a row, for each device on the channel.
    Ptr<const Packet> m_offered; ///< Given to the MAC, and neither queued nor dropped yet.
    EventId m_offerCheck;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_WIFI_ADAPTER_H */
