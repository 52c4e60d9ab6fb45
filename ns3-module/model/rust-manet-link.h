// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_LINK_H
#define RUST_MANET_LINK_H

#include "manet.h"
#include "rust-manet-neighbours.h"

#include "ns3/event-id.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

namespace ns3
{
namespace rustmanet
{

class ArpAdapter;
class QueueAdapter;
class WifiAdapter;

/// The attributes of RoutingProtocol that concern the link layer, and what the protocol wants.
struct LinkOptions
{
    bool learnAddresses;
    bool feedback;     ///< Of the frames that the MAC itself reports.
    bool fullFeedback; ///< Also of those in ARP and queue discs, and where the MAC reports none.
    bool reclaimFrames;
    uint32_t arpQueueLength;
    bool signal;
    std::function<double(double)> gauge; ///< What the radio measures, of a frame's power in dBm.
    bool overhearing;
    bool receipts;
    bool load;
};

/// A frame between two other nodes.
struct OverheardFrame
{
    Ptr<const Packet> packet; ///< The IP packet in it, with its header.
    Address from;
    Address to;
};

/// An IP packet that a neighbour has acknowledged.
struct Receipt
{
    Ipv4Address neighbour;
    Ipv4Header header;
    Ptr<const Packet> payload;
    uint16_t tries{1};
    double mbps{0};        ///< The rate of the last try.
    Time delay;            ///< How long the MAC had it.
    uint32_t queued{0};    ///< The frames that the MAC still holds.
    double signalDbm{NAN}; ///< That of the acknowledgment, if it was measured.
};

/// A frame that the layers below IP gave up on.
struct FailedFrame
{
    enum Cause
    {
        NO_ANSWER,  ///< The neighbour did not respond.
        CONGESTION, ///< A queue overflowed, or it waited too long.
        RADIO_OFF,  ///< This node's radio is switched off.
    };

    Ipv4Address neighbour; ///< Where it was going; 255.255.255.255 if to all, or if unknown.
    Cause cause;           ///< Why it failed.
    Ptr<Packet> packet;    ///< The IP packet in it, with its header; null if it held none.
    bool counted{false};   ///< FlowMonitor has seen the loss already.
};

/// All that is below IP on one interface: who the neighbours are, and which frames fail.
class Link
{
  public:
    /// Each is called in an event of its own, with the number of the interface.
    struct Handlers
    {
        std::function<void(uint32_t, const FailedFrame&)> failure;
        std::function<void(uint32_t, const Receipt&)> receipt;
        std::function<void(uint32_t, double)> load;
        std::function<void(uint32_t, const OverheardFrame&)> overheard;
    };

    /// Attaches to the ARP cache, the queue disc and the device of an interface.
    Link(Ptr<Ipv4L3Protocol> ipv4, uint32_t index, const LinkOptions& options, Handlers handlers);
    Link(const Link&) = delete;
    ~Link();

    /// \return the interface as the protocol sees it, which must have an address
    ManetInterface Describe();

    /// \return whether its feedback is so certain that the protocol need not check next hops
    bool HasProvedFeedback() const;

    /// \return whether it overhears by itself, so that its device must not be promiscuous
    bool Overhears() const;

    /// \return whether the interface's metric has changed since it was last described
    bool HasNewMetric() const;

    /// \return the interface
    Ptr<Ipv4Interface> GetInterface() const;

    /// \return whether this is the link of a device
    bool IsOn(const NetDevice& device) const
    {
        return PeekPointer(m_device) == &device;
    }

    /// \return whether IP may relay what arrives here
    bool IsForwarding() const;

    /// \return whether an address is in the subnet of the interface's first address
    bool IsOnSubnet(Ipv4Address address) const;

    /// A frame from this link-layer address is about to go up to IP.
    void NoteFrame(const Packet& frame, const Address& from);

    /// \return the link-layer address that sent this packet, if it was the last to be noted
    const Address& GetSender(const Packet& packet) const;

    /// \return what is known of how this packet arrived
    ManetArrival GetArrival(const Packet& packet) const;

    /// A neighbour seems to have this link-layer address. Only certainty overrides what is known.
    void Learn(const Address& sender, Ipv4Address neighbour, bool certain);

    /// \return the neighbour with a link-layer address, or 0.0.0.0 if that is unknown
    Ipv4Address Identify(const Address& address) const;

    /// \return a route to a neighbour for this packet, which is marked if its loss would be unclear
    Ptr<Ipv4Route> Route(Ptr<Packet> packet, Ipv4Address destination, Ipv4Address neighbour) const;

    /// \return whether that would mark a packet for this neighbour
    bool NeedsMark(Ipv4Address neighbour) const;

    /// \return a route to a neighbour, for a packet that needs no mark
    Ptr<Ipv4Route> Route(Ipv4Address destination, Ipv4Address neighbour) const;

    /// Passes on a failure. It waits for an event of its own, as the layers below are in mid-step.
    void Report(FailedFrame frame);

    /// Passes on an acknowledgment in the same way.
    void Report(Receipt receipt);

    /// Passes on an overheard frame in the same way.
    void Report(OverheardFrame frame);

    /// Passes on for what share of the time the channel has been busy.
    void ReportLoad(double busy);

    /// Schedules that event, in which the Wi-Fi adapter reports what it has gathered.
    void ScheduleFlush();

    /// The Wi-Fi PHY has received a frame at this power.
    void NoteSignal(double dbm);

  private:
    bool HasFeedback() const;
    void Flush();

    uint32_t m_index;
    Ptr<Ipv4Interface> m_interface;
    Ptr<NetDevice> m_device;
    Ipv4Address m_address;          ///< The interface's first, as it was last described.
    uint32_t m_mask{0};             ///< The mask of that address.
    mutable Ptr<Ipv4Route> m_route; ///< The latest, to use again once nobody else has it.
    LinkOptions m_options;
    Handlers m_handlers;
    std::unique_ptr<ArpAdapter> m_arp;     ///< Null if the device needs no ARP.
    std::unique_ptr<WifiAdapter> m_wifi;   ///< Null if the device is not Wi-Fi.
    std::unique_ptr<QueueAdapter> m_queue; ///< Null without feedback.

    Neighbours m_neighbours;
    uint64_t m_lastUid{0};
    Address m_lastSender;
    const Address m_nobody;
    ManetArrival m_lastSignal{};

    std::vector<FailedFrame> m_failed;
    std::vector<Receipt> m_receipts;
    std::vector<OverheardFrame> m_overheard;
    EventId m_flush;
    bool m_flushDue{false};
    uint16_t m_describedMetric{0};
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_LINK_H */
