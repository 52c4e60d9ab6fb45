// SPDX-License-Identifier: GPL-2.0-only

// What only dv and beacon have: link costs, and designated destinations.

#include "rust-manet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// Four nodes on five cables. Node 0's first cable leads to node 1, and its second to node 2.
class MetricTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(4);
        NetDeviceContainer changing = AddCable(0, 1);
        SetMetric(AddCable(0, 2), 3);
        SetMetric(AddCable(0, 3), 7);
        SetMetric(AddCable(1, 2), 1);
        SetMetric(AddCable(2, 3), 2);
        std::map<Ipv4Address, uint32_t> costs;
        GetRouting(0)->TraceConnectWithoutContext(
            "RouteChanged",
            compat::ToCallback<Ipv4Address, Ipv4Mask, Ipv4Address, uint32_t, uint32_t>(
                [&](Ipv4Address to, Ipv4Mask, Ipv4Address, uint32_t, uint32_t cost) {
                    costs[to] = cost;
                }));
        auto expect = [&](const std::vector<uint32_t>& expected, uint32_t relays) {
            RunFor(6);
            for (uint32_t node : {1, 2, 3})
            {
                NS_TEST_EXPECT_MSG_EQ(costs[GetAddress(node)], expected[node - 1], "To " << node);
            }
            m_arrivals.clear();
            Send(0, 3);
            RunFor(1);
            NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), 1, "The datagram arrives");
            NS_TEST_EXPECT_MSG_EQ(m_arrivals[3][0].ttl, 64 - relays, "It takes the cheapest path");
        };
        expect({1, 2, 4}, 2);
        SetMetric(changing, 20);
        expect({4, 3, 5}, 1);
        SetMetric(changing, 1);
        expect({1, 2, 4}, 2);
    }

    static void SetMetric(const NetDeviceContainer& cable, uint16_t metric)
    {
        for (uint32_t end : {0, 1})
        {
            auto ip = cable.Get(end)->GetNode()->GetObject<Ipv4>();
            ip->SetMetric(ip->GetInterfaceForDevice(cable.Get(end)), metric);
        }
    }
};

/// The line 0-1-2-3, in which only node 3 is a destination.
class AnswerTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        const uint32_t bytes = 10000;
        m_routing->Set("Destination", BooleanValue(false));
        MakeLine(4);
        GetRouting(3)->SetAttribute("Destination", BooleanValue(true));
        Settle();
        uint32_t replies = 0;
        compat::InstallPing(m_nodes.Get(0), GetAddress(3), replies).Stop(Seconds(2.5));
        BulkSendHelper source("ns3::TcpSocketFactory", InetSocketAddress(GetAddress(3), PORT));
        source.SetAttribute("MaxBytes", UintegerValue(bytes));
        source.Install(m_nodes.Get(1));
        PacketSinkHelper sink("ns3::TcpSocketFactory",
                              InetSocketAddress(Ipv4Address::GetAny(), PORT));
        auto received = DynamicCast<PacketSink>(sink.Install(m_nodes.Get(3)).Get(0));
        Send(0, 2);
        RunFor(11);
        NS_TEST_EXPECT_MSG_EQ(replies, 3, "Each ping is answered");
        NS_TEST_EXPECT_MSG_EQ(received->GetTotalRx(), bytes, "The whole transfer arrives");
        NS_TEST_EXPECT_MSG_EQ(CountLosses("unknown-destination"), 1, "Node 2 cannot be reached");
    }
};

/// A grid of 10 by 5, in which a radio reaches two steps. All others send to three destinations.
class CrowdTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        const int count = 50;
        const uint32_t datagrams = 12;
        const std::vector<uint32_t> destinations{0, 24, 49};
        m_routing->Set("Destination", BooleanValue(false));
        MakeLine(count);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                SetInRange(a, b, std::hypot(a % 10 - b % 10, a / 10 - b / 10) <= 2);
            }
        }
        for (uint32_t node : destinations)
        {
            GetRouting(node)->SetAttribute("Destination", BooleanValue(true));
        }
        Settle();
        uint32_t sent = 0;
        for (uint32_t node = 1; node < count - 1; node++)
        {
            if (node != destinations[1])
            {
                Send(node, destinations[node % 3], datagrams, 1);
                sent += datagrams;
                RunFor(0.02);
            }
        }
        RunFor(datagrams + 4);
        uint32_t arrived = 0;
        for (uint32_t node : destinations)
        {
            arrived += CountDistinct(node);
        }
        NS_TEST_EXPECT_MSG_GT_OR_EQ(100 * arrived, 98 * sent, arrived << " of " << sent << " came");
    }
};

} // namespace

void
AddVectorTests(Cases& cases)
{
    const std::vector<Stack> beacon{{"beacon", false, 1}};
    cases.Add<MetricTest>("Routes follow the metrics as they change", {{"dv", false}});
    cases.Add<AnswerTest>("A destination answers, and no other node is reached", beacon);
    cases.AddExtensive<CrowdTest>("Fifty nodes deliver 98% to three destinations", beacon);
}

} // namespace rustmanet
} // namespace ns3
