// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_TEST_TRAITS_H
#define RUST_MANET_TEST_TRAITS_H

#include <cstdint>
#include <string>
#include <vector>

namespace ns3
{
namespace rustmanet
{

/// How a protocol differs from the others, for the tests that run on several.
struct Traits
{
    /// \return the traits of a protocol, which are the defaults if the table does not list it
    static Traits Of(const std::string& protocol);

    /// It sends Hellos for ever, and uses only links that they have crossed.
    bool greets{false};
    /// It sends data in broadcast frames.
    bool broadcastsData{false};
    /// A relay that meets a break drops the packet, unless LocalRepair is turned on.
    bool repairsOnRequest{false};
    /// One of its parameters that is a time.
    std::string timeParameter{"MaxJitter"};
    /// That parameter's default, in milliseconds.
    uint32_t timeDefault{10};
    /// Parts of the ASCII trace of a datagram that crosses a relay.
    std::vector<std::string> printed;

    // Only the protocols in Cases::searching need the rest.
    std::string typeName;                         ///< Of its routing objects.
    uint16_t port{0};                             ///< Of its control messages.
    std::vector<std::string> frameLossParameters; ///< How many failed frames are no break yet.
    std::vector<std::string> greetingCounters;    ///< Of the messages that an idle node sends.
    std::string repairCounter;                    ///< It goes up in a relay that repairs a route.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_TEST_TRAITS_H */
