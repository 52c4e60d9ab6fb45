// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_ROUTING_PROTOCOL_H
#define RUST_MANET_ROUTING_PROTOCOL_H

#include "rust-manet-compat.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace manet
{
struct Setting;
} // namespace manet

namespace ns3
{
namespace rustmanet
{

class Host;
class StandIn;

/// Names the class of the header at an offset in a control message, or nothing if it knows none.
using MessageLayout = const char* (*)(const uint8_t* message, size_t offset);

/**
 * \defgroup rust-manet MANET routing protocols in Rust
 */

/**
 * \ingroup rust-manet
 * \brief Routes IPv4 by any of the Rust protocols.
 *
 * Each protocol has a TypeId below this one, such as ns3::rustmanet::Aodv, whose attributes are its
 * parameters. All attributes are fixed once the protocol starts. Use RustManetHelper to install it.
 */
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    /**
     * A control message, which prints its content if packet printing is enabled.
     * \param message the message, without UDP and IP headers
     * \param interface the interface that it passed
     * \param peer the neighbour that sent it or is to receive it, or 255.255.255.255
     */
    typedef void (*ControlTracedCallback)(Ptr<const Packet> message,
                                          uint32_t interface,
                                          Ipv4Address peer);

    /**
     * The route in use for a destination appeared, changed or went.
     * \param destination where it leads
     * \param mask the destination's mask
     * \param gateway the next hop, or 0.0.0.0 if the route is gone
     * \param interface the interface of the next hop
     * \param metric the route's cost
     */
    typedef void (*RouteTracedCallback)(Ipv4Address destination,
                                        Ipv4Mask mask,
                                        Ipv4Address gateway,
                                        uint32_t interface,
                                        uint32_t metric);

    /**
     * A data packet was lost at this node.
     * \param packet the packet, without its IP header
     * \param header its IP header
     * \param reason why, such as "no-route"
     */
    typedef void (*DropTracedCallback)(Ptr<const Packet> packet,
                                       const Ipv4Header& header,
                                       const std::string& reason);

    /// \return the TypeId that holds the attributes and trace sources of every protocol
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    // From Ipv4RoutingProtocol
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteInputArgument<UnicastForwardCallback> ucb,
                    compat::RouteInputArgument<MulticastForwardCallback> mcb,
                    compat::RouteInputArgument<LocalDeliverCallback> lcb,
                    compat::RouteInputArgument<ErrorCallback> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

    /**
     * Fixes the stream from which the protocol's seed is drawn when the simulation starts.
     * \param stream the first stream to use
     * \return the number of streams used
     */
    int64_t AssignStreams(int64_t stream);

    /**
     * Receives a multicast group's packets, if the protocol routes multicast.
     * \param group the group's address
     */
    void JoinGroup(Ipv4Address group);

    /**
     * Stops receiving a multicast group's packets.
     * \param group the group's address
     */
    void LeaveGroup(Ipv4Address group);

    /// \return the protocol's counters by name, or none before the simulation starts
    std::map<std::string, uint64_t> GetCounters() const;

    /**
     * \param message a message from the ControlTx or ControlRx trace source
     * \return its content as one line that starts with its kind, such as "RREQ"
     */
    std::string Describe(Ptr<const Packet> message) const;

  protected:
    void DoDispose() override;

  private:
    friend class FixedAccessor;
    friend class Host;
    friend class ParameterAccessor;
    friend class StandIn;

    /// Starts the protocol, unless it has started or been disposed of.
    void Start();

    /// \return the parameters that are given, as a preset decides on the others
    std::vector<manet::Setting> GetSettings() const;

    /**
     * \param help an attribute that helps the protocol
     * \return whether its value holds, and HostHelp does not turn it off
     */
    bool Allows(const std::string& help) const;

    /// \return what a radio with an offset of its own measures of a power in dBm; null if the truth
    std::function<double(double)> MakeGauge() const;

    /// Takes note of a change in the node's interfaces or addresses.
    void Synchronize();

    /**
     * \param group a multicast address
     * \param member whether the node is in that group from now on
     */
    void SetMembership(Ipv4Address group, bool member);

    std::unique_ptr<Host> m_host;                          ///< Exists from SetIpv4 on.
    std::map<std::string, Ptr<AttributeValue>> m_settings; ///< The protocol's parameters.
    std::map<std::string, bool> m_given;                   ///< Whether each attribute is given.
    Ptr<UniformRandomVariable> m_random;                   ///< The source of the seed.

    bool m_hostHelp;                 ///< See the attribute HostHelp.
    bool m_learnLinkAddresses;       ///< See the attribute LearnLinkAddresses.
    bool m_linkFeedback;             ///< See the attribute LinkFeedback.
    bool m_reclaimQueuedFrames;      ///< See the attribute ReclaimQueuedFrames.
    bool m_limitedBroadcast;         ///< See the attribute LimitedBroadcast.
    uint32_t m_arpQueueLength;       ///< See the attribute ArpQueueLength.
    double m_signalError;            ///< See the attribute SignalError.
    std::string m_record;            ///< See the attribute Record.
    bool m_hideFromFlowMonitor;      ///< See the attribute HideFromFlowMonitor.
    MessageLayout m_layout{nullptr}; ///< Set if a script expects ns-3's header classes.

    /// A control message was sent.
    TracedCallback<Ptr<const Packet>, uint32_t, Ipv4Address> m_controlTxTrace;
    /// A control message was received.
    TracedCallback<Ptr<const Packet>, uint32_t, Ipv4Address> m_controlRxTrace;
    /// A route changed.
    TracedCallback<Ipv4Address, Ipv4Mask, Ipv4Address, uint32_t, uint32_t> m_routeTrace;
    /// A data packet was lost.
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, const std::string&> m_dropTrace;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_ROUTING_PROTOCOL_H */
