// SPDX-License-Identifier: GPL-2.0-only

// The tests' part of rust-manet-compat.h, which needs modules that a script may not have.

#ifndef RUST_MANET_TEST_COMPAT_H
#define RUST_MANET_TEST_COMPAT_H

#include "ns3/application-container.h"
#include "ns3/rust-manet-compat.h"
#include "ns3/string.h"
#include "ns3/test.h"
#include "ns3/yans-wifi-helper.h"

#if RUST_MANET_NS3 >= 38
#include "ns3/ping-helper.h"
#else
#include "ns3/v4ping-helper.h"
#endif

namespace ns3
{
namespace rustmanet
{
namespace compat
{

#if RUST_MANET_NS3 >= 42
using TestDuration = TestCase::Duration;
#else
using TestDuration = TestCase::TestDuration;
#endif

#if RUST_MANET_NS3 >= 36
constexpr auto STANDARD_N = WIFI_STANDARD_80211n;
constexpr auto STANDARD_AX = WIFI_STANDARD_80211ax;
#elif RUST_MANET_NS3 >= 32
constexpr auto STANDARD_N = WIFI_STANDARD_80211n_5GHZ;
constexpr auto STANDARD_AX = WIFI_STANDARD_80211ax_5GHZ;
#else
constexpr auto STANDARD_N = WIFI_PHY_STANDARD_80211n_5GHZ;
constexpr auto STANDARD_AX = WIFI_PHY_STANDARD_80211ax_5GHZ;
#endif
using Standard = std::remove_const_t<decltype(STANDARD_N)>;

/// Whether Wi-Fi can do without flow control.
constexpr bool HAS_OPTIONAL_FLOW_CONTROL = RUST_MANET_NS3 >= 36;

/// Whether traffic control traces what it drops before a full device with no queue disc.
constexpr bool HAS_TC_DROP = RUST_MANET_NS3 >= 36;

/// Whether a frame can expire in the queue while it is on the air, and so be lost and arrive.
constexpr bool EXPIRES_ON_AIR = RUST_MANET_NS3 == 35 || RUST_MANET_NS3 == 36;

/// Needs HAS_OPTIONAL_FLOW_CONTROL.
inline void
DisableFlowControl([[maybe_unused]] WifiHelper& wifi)
{
#if RUST_MANET_NS3 >= 36
    wifi.DisableFlowControl();
#endif
}

/// \return a helper for PHYs with the release's default error model
inline YansWifiPhyHelper
MakePhyHelper()
{
#if RUST_MANET_NS3 >= 33
    return {};
#else
    return YansWifiPhyHelper::Default();
#endif
}

/// \return an application that pings an address every second, and counts the replies
inline ApplicationContainer
InstallPing(Ptr<Node> node, Ipv4Address target, uint32_t& replies)
{
#if RUST_MANET_NS3 >= 38
    PingHelper helper(target);
    // Without a count, it sizes a table by the stop time, which it mistakes for an absolute one.
    helper.SetAttribute("Count", UintegerValue(100));
    helper.SetAttribute("VerboseMode", StringValue("Silent"));
    auto count = ToCallback<uint16_t, Time>([&replies](uint16_t, Time) { replies++; });
#else
    V4PingHelper helper(target);
    auto count = ToCallback<Time>([&replies](Time) { replies++; });
#endif
    ApplicationContainer ping = helper.Install(node);
    ping.Get(0)->TraceConnectWithoutContext("Rtt", count);
    return ping;
}

} // namespace compat
} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_TEST_COMPAT_H */
