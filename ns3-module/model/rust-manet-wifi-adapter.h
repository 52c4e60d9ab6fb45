// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_WIFI_ADAPTER_H
#define RUST_MANET_WIFI_ADAPTER_H

#include "rust-manet-block-ack.h"
#include "rust-manet-link.h"
#include "rust-manet-wifi-receipts.h"
#include "rust-manet-wifi-sniffer.h"
#include "rust-manet-wifi-survey.h"

#include "ns3/wifi-net-device.h"

#include <optional>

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
     * Through an access point an acknowledgment says nothing about the neighbour.
     * \return whether a neighbour that is gone always shows as a frame with no answer
     */
    bool ReportsEveryBreak() const;

    /// \return whether it reports the frames between others, so the device must not be promiscuous
    bool Overhears() const;

    /// \return whether it is one of ns-3's own MACs, and gives up on a frame before that expires
    bool IsTested() const;

    /// Reports the frames that were dropped, and takes back those queued behind any with no answer.
    void Collect();

  private:
    /// A frame that the MAC has let go of.
    struct Loss
    {
        Ptr<const compat::Mpdu> mpdu;
        FailedFrame::Cause cause;
    };

    void Connect(const compat::Listener& listener);
    void ListenForLosses(Ptr<WifiMac> mac);
    void ListenForSilence(Ptr<WifiMac> mac);
    void ListenForReceipts();
    void Dropped(Ptr<const compat::Mpdu> mpdu, bool unanswered);
    void Flushed(Ptr<const compat::Mpdu> mpdu);
    void Note(Ptr<const compat::Mpdu> mpdu, FailedFrame::Cause cause);
    void Missed(Mac48Address receiver);
    bool IsSilent(Mac48Address receiver) const;
    bool IsOff() const;
    void Reclaim(WifiMac& mac, Mac48Address receiver);
    void Offered(Ptr<const Packet> msdu);
    void Accounted(Ptr<const compat::Mpdu> mpdu);
    void CheckOffer();
    void Report(const Loss& loss);

    Link& m_link;
    std::vector<Ptr<WifiMac>> m_macs; ///< A WAVE device has one for each channel.
    std::vector<Ptr<WifiPhy>> m_phys; ///< It may have several of these too.
    LinkOptions m_options;
    bool m_blockAck; ///< It is 802.11n or later.
    bool m_reportsEveryBreak;
    uint32_t m_retryLimit;
    std::optional<BlockAckRecipient> m_recipient;
    WifiReceipts m_receipts;
    WifiSniffer m_sniffer;
    std::optional<WifiSurvey> m_survey;
    std::vector<compat::Listener> m_listeners;
    std::vector<Loss> m_losses;                ///< Since the last Collect.
    std::vector<Mac48Address> m_unanswered;    ///< Likewise.
    std::map<Mac48Address, uint32_t> m_missed; ///< Responses in a row that did not come.
    Ptr<const Packet> m_offered; ///< Given to the MAC, and neither queued nor dropped yet.
    EventId m_offerCheck;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_WIFI_ADAPTER_H */
