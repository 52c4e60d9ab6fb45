// SPDX-License-Identifier: GPL-2.0-only

// DSR, whose control messages travel in routing headers and under other nodes' addresses.

#include "rust-manet-test-network.h"

#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/uinteger.h"

#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace
{

class HeaderTraceTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("NonPropRequestTimeout", TimeValue(Seconds(0)));
        MakeLine(3);
        std::ostringstream log;
        for (std::string source : {"ControlTx", "ControlRx"})
        {
            auto record = compat::ToCallback<Ptr<const Packet>, uint32_t, Ipv4Address>(
                [this, &log, source](Ptr<const Packet> message, uint32_t, Ipv4Address peer) {
                    log << source << " " << GetRouting(1)->Describe(message).substr(0, 4) << " "
                        << peer << "; ";
                });
            GetRouting(1)->TraceConnectWithoutContext(source, record);
        }
        Send(0, 2);
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(log.str(),
                              "ControlRx RREQ 10.1.1.1; ControlTx RREQ 255.255.255.255; "
                              "ControlRx RREP 10.1.1.3; ControlTx RREP 10.1.1.1; ",
                              "The relay passes on a request and a reply");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(1, "control-received"), 2, "The counter agrees");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(1, "control-sent"), 2, "The counter agrees");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(1, "data-forwarded"), 1, "Only the datagram is data");

        GetIp(0)->Send(Create<Packet>(1), GetAddress(0), Ipv4Address::GetBroadcast(), 48, nullptr);
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(GetCounter(1, "control-malformed"), 1, "Nonsense is counted");
    }
};

/// Node 2 gets a request from node 1 that has node 0's address, and answers nothing.
class TransmitterTest : public NetworkTest
{
  public:
    TransmitterTest(const std::string& behaviour, const Stack& stack, bool learn)
        : NetworkTest(behaviour, stack),
          m_learn(learn)
    {
    }

  private:
    void DoRun() override
    {
        m_routing->Set("LearnLinkAddresses", BooleanValue(m_learn));
        MakeLine(3);
        Send(MakeSocket(0), "10.1.1.99");
        RunFor(0.4);
        Ptr<ArpCache> cache = GetIp(2)->GetInterface(1)->GetArpCache();
        ArpCache::Entry* relay = cache->Lookup(GetAddress(1));
        NS_TEST_EXPECT_MSG_EQ(bool(cache->Lookup(GetAddress(0))), false, "The source is far");
        NS_TEST_ASSERT_MSG_EQ(bool(relay), m_learn, "The attribute decides on the relay");
        if (m_learn)
        {
            NS_TEST_EXPECT_MSG_EQ(relay->GetMacAddress(),
                                  GetIp(1)->GetNetDevice(1)->GetAddress(),
                                  "The link address is the relay's");
        }
    }

    bool m_learn;
};

/// Node 1 overhears the spare node's own flow, and so knows a way around node 2.
class SalvageTest : public NetworkTest
{
  public:
    SalvageTest(const std::string& behaviour, const Stack& stack, bool feedback)
        : NetworkTest(behaviour, stack),
          m_feedback(feedback)
    {
    }

  private:
    void DoRun() override
    {
        m_routing->Set("LinkFeedback", BooleanValue(m_feedback));
        MakeLineWithSpare();
        FlowMonitorHelper monitor;
        monitor.Install(m_nodes);
        SetInRange(3, 4);
        Send(0, 3, 8, 0.5);
        RunFor(0.3);
        Send(4, 3, 2, 1);
        RunFor(0.8);
        Bypass();
        Send(MakeSocket(4), "10.1.1.99"); // Its requests make it known to node 1.
        RunFor(4);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(3), 10, "No datagram is lost");
        NS_TEST_EXPECT_MSG_GT(GetCounter(1, "salvages"), 0, "The relay finds another way");
        uint32_t received = 0;
        for (const auto& [id, flow] : monitor.GetMonitor()->GetFlowStats())
        {
            received += flow.rxPackets;
        }
        NS_TEST_EXPECT_MSG_EQ(received, 10, "FlowMonitor follows each across the break");
    }

    bool m_feedback;
};

/// Fragments cannot be salvaged, but their source must hear of the break.
class FragmentBreakTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLineWithSpare();
        Send(0, 3, 3, 5, 5000);
        RunFor(2);
        Bypass();
        RunFor(10);
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), 2, "Only the datagram that met the break is lost");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[3][1].number, 2, "The next takes the new route");
        NS_TEST_EXPECT_MSG_EQ(ListVanished(), "", "The loss is traced");
    }
};

class PiggybackTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("MaxPiggybackLen", UintegerValue(100));
        MakeLine(4);
        Send(0, 3);
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), 1, "The target gets it");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(1) + CountArrivals(2), 0, "Relays deliver nothing");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(0, "control-sent"), 0, "The request has no own packet");
    }
};

/// A line of cables. The route is short, but its nodes have numbers and addresses beyond a byte.
class ManyNodesTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(260);
        SimpleNetDeviceHelper wire;
        Ipv4AddressHelper addresses("10.9.0.0", "255.255.255.252");
        for (uint32_t node = 1; node < m_nodes.GetN(); node++)
        {
            addresses.Assign(wire.Install(NodeContainer(m_nodes.Get(node - 1), m_nodes.Get(node))));
            addresses.NewNetwork();
        }
        Send(252, 259, 3, 0.5);
        Send(259, 252, 3, 0.5);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(259), 3, "Each datagram arrives once");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(252), 3, "The same holds for the way back");
    }
};

} // namespace

void
AddDsrTests(Cases& cases)
{
    cases.Add<HeaderTraceTest>("Control in a routing header is traced and counted", cases.dsr);
    cases.Add<TransmitterTest>("A routing header names its transmitter", cases.dsr, true);
    cases.Add<TransmitterTest>("Link addresses need not be learned from it", {cases.dsr[0]}, false);
    cases.Add<SalvageTest>("A datagram is salvaged", cases.dsr, true);
    cases.Add<SalvageTest>("A datagram is salvaged without feedback", cases.dsr, false);
    cases.Add<FragmentBreakTest>("Fragments meet a break", cases.dsr);
    cases.Add<PiggybackTest>("A datagram rides on a request", cases.dsr);
    cases.Add<ManyNodesTest>("A network has more than 255 nodes", {cases.dsr[0]});
}

} // namespace rustmanet
} // namespace ns3
