// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_WIFI_RECEIPTS_H
#define RUST_MANET_WIFI_RECEIPTS_H

#include "rust-manet-compat.h"
#include "rust-manet-link.h"

#include <map>

namespace ns3
{
namespace rustmanet
{

/// Follows a Wi-Fi device's frames from its queues to their acknowledgments, and tells the link.
class WifiReceipts
{
  public:
    explicit WifiReceipts(Link& link);
    WifiReceipts(const WifiReceipts&) = delete;

    /// \return what to connect to one of the device's MACs
    std::vector<compat::Listener> ListenTo(Ptr<WifiMac> mac);

    /// \return what to connect to one of its PHYs
    compat::Listener ListenTo(Ptr<WifiPhy> phy);

  private:
    /// What is known of a packet in the MAC.
    struct Effort
    {
        Time queued;
        uint16_t tries;
    };

    void Queued(Ptr<const compat::Mpdu> mpdu);
    void Acknowledged(Ptr<const compat::Mpdu> mpdu);

    Link& m_link;
    std::vector<Ptr<WifiMacQueue>> m_queues;
    std::map<uint64_t, Effort> m_efforts; ///< By the packet's UID.
    double m_mbps{0};                     ///< That of the last frame that held a packet.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_WIFI_RECEIPTS_H */
