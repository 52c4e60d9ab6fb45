// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_INTERFACES_H
#define RUST_MANET_INTERFACES_H

#include "rust-manet-addresses.h"
#include "rust-manet-link.h"
#include "rust-manet-state-machine.h"

#include <optional>
#include <set>

namespace ns3
{
namespace rustmanet
{

/// The interfaces on which a protocol runs: all that are up and have an address, but the loopback.
class Interfaces
{
  public:
    /// Makes the link of an interface that comes up for the first time.
    using LinkFactory = std::function<std::unique_ptr<Link>(uint32_t)>;

    /// No interface is up until the first Synchronize.
    explicit Interfaces(Ptr<Ipv4L3Protocol> ipv4);

    /// The node's addresses may have changed.
    void ForgetAddresses();

    /// Tells the protocol how the node's interfaces and addresses have changed.
    void Synchronize(StateMachine& machine, const LinkFactory& makeLink);

    /// A frame is about to come.
    void Expect() const;

    /// \return the link of an interface, or null unless the protocol runs on it now
    Link* Find(int32_t index) const;

    /// \return the link of a device, or null unless the protocol runs on it now
    Link* Find(const Ptr<const NetDevice>& device) const;

    /// \return the index of a device's interface, or -1
    int32_t GetIndex(const Ptr<const NetDevice>& device) const;

    /// \return whether an interface is the loopback
    bool IsLoopback(uint32_t index) const;

    /// \return whether an address is one of this node's, or a loopback address
    bool IsLocal(Ipv4Address address) const;

    /// \return whether an address is neither a group's nor a broadcast
    bool IsUnicast(Ipv4Address address) const;

    /// \return whether an address is 255.255.255.255 or the broadcast of one of the node's subnets
    bool IsBroadcast(Ipv4Address address) const;

    /// \return the interface to assume for a destination with no known route, or -1 if none is up
    int32_t Guess(Ipv4Address destination) const;

    /// \return a route that brings a packet back to this node's RouteInput, complete
    Ptr<Ipv4Route> Loopback(Ipv4Address source, Ipv4Address destination) const;

  private:
    struct Entry
    {
        std::unique_ptr<Link> link; ///< Frames still fail on a link that is down.
        bool up{false};             ///< As the protocol was last told.
    };

    bool IsUsable(uint32_t index) const;
    const Addresses& GetAddresses() const;

    Ptr<Ipv4L3Protocol> m_ipv4;
    mutable std::optional<Addresses> m_addresses; ///< Read when they are first needed.
    std::vector<Entry> m_entries;                 ///< By index.
    std::set<Ipv4Address> m_aliases;              ///< The addresses that are no interface's first.
    int32_t m_loopback;
    const Link* m_latest{nullptr}; ///< The link that was made last. Most nodes have no other.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_INTERFACES_H */
