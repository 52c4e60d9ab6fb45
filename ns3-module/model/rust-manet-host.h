// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_HOST_H
#define RUST_MANET_HOST_H

#include "rust-manet-control-plane.h"
#include "rust-manet-data-plane.h"
#include "rust-manet-header-receiver.h"
#include "rust-manet-outbound.h"
#include "rust-manet-reassembler.h"

namespace ns3
{
namespace rustmanet
{

class RoutingProtocol;

/// Joins one state machine to one node: sorts what the stack delivers, and what the machine asks.
class Host
{
  public:
    /// Attaches to the stack. The protocol does not run until Start.
    Host(RoutingProtocol& owner, Ptr<Ipv4L3Protocol> ipv4);
    Host(const Host&) = delete;

    /// Starts the protocol with these parameters.
    void Start(const std::vector<manet::Setting>& settings, uint64_t seed);

    /// Ends the protocol for good, and lets go of the node.
    void Stop();

    /// \return whether the protocol has yet to start
    bool IsWaiting() const;

    /// \return whether the protocol has started and not stopped
    bool IsRunning() const;

    /// Tells the running protocol about the node's interfaces and addresses.
    void Synchronize();

    /// Tells the running protocol that the node has joined or left a multicast group.
    void SetMembership(Ipv4Address group, bool member);

    /// See Ipv4RoutingProtocol::RouteOutput.
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet, const Ipv4Header& header, Ptr<NetDevice> device);

    /// See Ipv4RoutingProtocol::RouteInput.
    bool RouteInput(const Ptr<const Packet>& packet,
                    const Ipv4Header& header,
                    const Ptr<const NetDevice>& device,
                    const IpCallbacks& callbacks);

    /// Prints the protocol's tables.
    void Print(std::ostream& os, Time::Unit unit);

    /// \return the protocol's counters, or none unless it is running
    std::map<std::string, uint64_t> GetCounters();

  private:
    bool Relay(const Ptr<const Packet>& packet, const Ipv4Header& header, const Link& link);

    void Execute(const ManetAction& action);
    std::unique_ptr<Link> MakeLink(uint32_t index);
    void NoteFrame(Ptr<NetDevice> device,
                   Ptr<const Packet> frame,
                   uint16_t,
                   const Address& from,
                   const Address&,
                   NetDevice::PacketType);
    void Sniff(Ptr<NetDevice> device,
               Ptr<const Packet> frame,
               uint16_t,
               const Address& from,
               const Address& to,
               NetDevice::PacketType type);
    void Overhear(uint32_t interface, const OverheardFrame& overheard);
    void NoteDelivery(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t interface);
    void Recover(uint32_t interface, const FailedFrame& frame);
    void Acknowledge(uint32_t interface, const Receipt& receipt);
    void Give(const char* input, uint32_t interface, std::vector<double> numbers);

    RoutingProtocol& m_owner;
    const ProtocolType& m_type;
    Ptr<Ipv4L3Protocol> m_ipv4; ///< Null once stopped.
    Ptr<Node> m_node;
    uint32_t m_olderInterfaces; ///< How many the node had before this host.
    std::optional<Interfaces> m_interfaces;
    std::optional<StateMachine> m_machine;
    std::optional<ControlPlane> m_control;
    std::optional<DataPlane> m_data;
    std::optional<Outbound> m_outbound;
    Reassembler m_reassembler;
    Address m_sender; ///< Of the last frame that the protocol was shown; invalid if unknown.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_HOST_H */
