// SPDX-License-Identifier: GPL-2.0-only

// Broken links, ARP and full queues: the protocol hears of every packet that they lose.

#include "rust-manet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

/// A link that breaks under a burst, with a MAC that reports every unanswered frame.
class BreakTest : public NetworkTest
{
  public:
    enum Mac
    {
        PLAIN,
        RTS_CTS,
        QOS
    };

    BreakTest(const std::string& behaviour, const Stack& stack, Mac mac)
        : NetworkTest(behaviour, stack),
          m_kind(mac)
    {
    }

  private:
    void DoRun() override
    {
        Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
        AllowNoFrameLoss();
        if (m_kind == RTS_CTS)
        {
            Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
        }
        m_mac->SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(m_kind == QOS));
        MakeLineWithSpare();
        Settle();
        Send(1, 3);
        RunFor(1);
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), 1, "The first route works");

        uint32_t unanswered = 0;
        auto count = [&](Ptr<const compat::Mpdu> mpdu, bool) {
            unanswered += mpdu->GetHeader().GetAddr1() == GetIp(2)->GetNetDevice(1)->GetAddress();
        };
        Ptr<WifiMac> mac = DynamicCast<WifiNetDevice>(GetIp(1)->GetNetDevice(1))->GetMac();
        for (const auto& [source, name, callback] : compat::ListenForDrops(mac, count))
        {
            source->TraceConnectWithoutContext(name, callback);
        }
        Bypass();
        Send(1, 3, 10, 0);
        RunFor(3);
        Settle();
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(3), 11, "The failed frame and those behind it arrive");
        NS_TEST_EXPECT_MSG_LT(unanswered, 2, "The MAC does not try each frame on the broken link");
        NS_TEST_EXPECT_MSG_EQ(m_losses.size(), 0, "Nothing is dropped");
    }

    Mac m_kind;
};

class RepairTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLineWithSpare();
        if (m_traits.greets)
        {
            SetInRange(1, 4);
            SetInRange(3, 4);
            Settle();
        }
        Send(0, 3, 20);
        RunFor(1.05);
        NS_TEST_EXPECT_MSG_EQ(GetCounter(4, "data-forwarded"), 0, "The spare is not in use");
        Bypass();
        RunFor(5);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(3), 20, "Every datagram arrives");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(1, m_traits.repairCounter),
                              1,
                              "The relay before the break repairs the route");
    }
};

class ArpBurstTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("LearnLinkAddresses", BooleanValue(false));
        MakeLine(3);
        Send(0, 2, 30, 0);
        RunFor(3);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(2), 30, "The whole burst waits for ARP");

        Reset();
        m_routing->Set("LearnLinkAddresses", BooleanValue(false));
        m_routing->Set("ArpQueueLength", UintegerValue(0));
        MakeLine(3);
        Send(0, 2, 30, 0);
        RunFor(3);
        NS_TEST_EXPECT_MSG_GT(CountLosses("congestion"), 0, "ARP's own queue is too short for it");
        NS_TEST_EXPECT_MSG_EQ(ListVanished(), "", "What does not fit is traced");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(0, "link-breaks"), 0, "That is no break");
    }
};

/// Node 0 has a route to node 1, from its request or Hello, before it has its link-layer address.
class ArpFailureTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("LearnLinkAddresses", BooleanValue(false));
        AllowNoFrameLoss();
        MakeLine(2);
        Send(MakeSocket(1), "10.1.1.99");
        RunFor(m_traits.greets ? 1 : 0.1);
        SetInRange(0, 1, false);
        Send(0, 1, 5, 0.5);
        RunFor(4.5);
        NS_TEST_EXPECT_MSG_EQ(GetCounter(0, "frames-failed"),
                              5,
                              "The protocol gets back all that waited for ARP");
        NS_TEST_EXPECT_MSG_GT(GetCounter(0, "link-breaks"), 0, "It takes that for a break");
        SetInRange(0, 1);
        RunFor(10);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(1), 5, "They arrive soon after the neighbour is back");
    }
};

/// The second try that a link gets by default takes ARP another four seconds.
class ArpRetryTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("LearnLinkAddresses", BooleanValue(false));
        MakeLine(2);
        Send(MakeSocket(1), "10.1.1.99");
        RunFor(0.1);
        SetInRange(0, 1, false);
        Send(0, 1, 20, 0.5);
        RunFor(9);
        NS_TEST_EXPECT_MSG_GT(GetCounter(0, "link-breaks"), 0, "The second failure is a break");
    }
};

/// A burst that is too much for one of the queues below IP.
class CongestionTest : public NetworkTest
{
  public:
    enum Limit
    {
        MAC_SIZE,
        MAC_DELAY,
        QUEUE_DISC,
        NO_QUEUE_DISC,
        LATE_QUEUE_DISC
    };

    CongestionTest(const std::string& behaviour, const Stack& stack, Limit limit)
        : NetworkTest(behaviour, stack),
          m_limit(limit)
    {
    }

  private:
    void DoRun() override
    {
        // A protocol that paces would keep the burst from the queues.
        Config::SetDefaultFailSafe("ns3::rustmanet::Aodv::Pacing", StringValue("false"));
        Config::SetDefaultFailSafe("ns3::rustmanet::Orp::Pacing", StringValue("false"));
        if (m_limit == MAC_DELAY)
        {
            Config::SetDefault("ns3::WifiMacQueue::MaxDelay", StringValue("20ms"));
        }
        else
        {
            Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("5p"));
            Config::SetDefault("ns3::FqCoDelQueueDisc::MaxSize", StringValue("5p"));
        }
        if (m_limit == MAC_SIZE)
        {
            compat::DisableFlowControl(*m_wifi);
        }
        if (m_limit == LATE_QUEUE_DISC)
        {
            AddNodes(2);
            RunFor(1);
        }
        MakeLine(2);
        if (m_limit == NO_QUEUE_DISC)
        {
            TrafficControlHelper().Uninstall(GetIp(0)->GetNetDevice(1));
        }
        for (uint32_t node = 0; m_limit == LATE_QUEUE_DISC && node < 2; node++)
        {
            auto layer = m_nodes.Get(node)->GetObject<TrafficControlLayer>();
            layer->ScanDevices();
            layer->GetRootQueueDiscOnDevice(GetIp(node)->GetNetDevice(1))->Initialize();
        }
        Send(0, 1);
        RunFor(1);
        Send(0, 1, 40, 0, 1000);
        RunFor(1);
        Send(0, 1);
        RunFor(1);
        NS_TEST_EXPECT_MSG_LT(CountArrivals(1), 42, "The burst is too much");
        NS_TEST_EXPECT_MSG_EQ(ListVanished(), "", "The rest is traced");
        const uint32_t onAir = m_limit == MAC_DELAY && compat::EXPIRES_ON_AIR ? 1 : 0;
        NS_TEST_EXPECT_MSG_EQ_TOL(CountArrivals(1) + CountLosses("congestion"),
                                  42,
                                  onAir,
                                  "It is traced once, as congestion");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(0, "link-breaks"), 0, "That is no break");
        NS_TEST_EXPECT_MSG_EQ(GetCounter(0, "searches"), 1, "The route stays");
    }

    Limit m_limit;
};

/// Links of a ring with chords come and go under three flows.
class AccountingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        const uint32_t size = 8;
        MakeLine(size);
        for (uint32_t from : {0, 2, 7})
        {
            Send(from, (from + 4) % size, 200, 0.1, 500);
        }
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(1);
        for (uint32_t step = 0; step < 100; step++)
        {
            uint32_t node = random->GetInteger(0, size - 1);
            uint32_t other = (node + random->GetInteger(1, 2)) % size;
            SetInRange(node, other, random->GetValue() < 0.5);
            RunFor(0.2);
        }
        for (uint32_t node = 0; node < size; node++)
        {
            SetInRange(node, (node + 1) % size, false);
            SetInRange(node, (node + 2) % size, false);
        }
        Send(0, 4, 5);
        RunFor(60);
        NS_TEST_EXPECT_MSG_GT(CountDistinct(4) + CountDistinct(6) + CountDistinct(3),
                              100,
                              "Some datagrams arrive");
        NS_TEST_EXPECT_MSG_GT(m_losses.size(), 4, "Some are lost");
        NS_TEST_EXPECT_MSG_EQ(ListVanished(), "", "Each does one or the other");
    }
};

class OverhearingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        std::map<bool, uint64_t> checks;
        for (bool passive : {false, true})
        {
            Reset();
            m_routing->Set("LinkFeedback", BooleanValue(false));
            m_routing->Set("PassiveAck", BooleanValue(passive));
            MakeLine(3);
            Send(0, 2, 60, 0.25);
            RunFor(16);
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 60, "Each datagram arrives once");
            checks[passive] = GetCounter(0, "link-checks");
        }
        NS_TEST_EXPECT_MSG_LT(checks[true], checks[false], "Hearing the relay saves checks");
    }
};

class NoFeedbackTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("LinkFeedback", BooleanValue(false));
        MakeLineWithSpare();
        Send(0, 3, 40, 0.25);
        RunFor(2.1);
        Bypass();
        RunFor(10);
        NS_TEST_EXPECT_MSG_EQ(GetCounter(1, "frames-failed"), 0, "The link layer reports nothing");
        NS_TEST_EXPECT_MSG_GT(GetCounter(1, "link-breaks"), 0, "The protocol notices by itself");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[3].back().number, 39, "The flow resumes");
    }
};

} // namespace

void
AddLinkTests(Cases& cases)
{
    cases.Add<BreakTest>("Queued frames take another path", cases.searching, BreakTest::PLAIN);
    cases.Add<BreakTest>("An unanswered RTS is a break", cases.searchingAlone, BreakTest::RTS_CTS);
    cases.Add<BreakTest>("Queued QoS frames take another path",
                         cases.searchingAlone,
                         BreakTest::QOS);
    cases.Add<RepairTest>("A relay repairs a route", cases.searching);
    cases.Add<ArpBurstTest>("A burst goes to a neighbour that is not resolved", cases.searching);
    cases.Add<ArpRetryTest>("ARP giving up twice is a break by default", cases.aodv);
    cases.Add<ArpFailureTest>("ARP gives up on a neighbour", cases.searching);
    if (compat::HAS_OPTIONAL_FLOW_CONTROL)
    {
        cases.Add<CongestionTest>("The MAC queue overflows",
                                  cases.searchingAlone,
                                  CongestionTest::MAC_SIZE);
    }
    cases.Add<CongestionTest>("Frames expire in the MAC",
                              cases.searchingAlone,
                              CongestionTest::MAC_DELAY);
    cases.Add<CongestionTest>("The queue disc overflows",
                              cases.searching,
                              CongestionTest::QUEUE_DISC);
    if (compat::HAS_TC_DROP)
    {
        cases.Add<CongestionTest>("A full device has no queue disc",
                                  cases.searchingAlone,
                                  CongestionTest::NO_QUEUE_DISC);
    }
    cases.Add<CongestionTest>("The queue disc of a new device overflows",
                              cases.searchingAlone,
                              CongestionTest::LATE_QUEUE_DISC);
    cases.AddExtensive<AccountingTest>("Every datagram arrives or is traced", cases.searching);
    cases.AddExtensive<OverhearingTest>("Overhearing replaces link checks", cases.aodvAlone);
    cases.Add<NoFeedbackTest>("A break is found without feedback", cases.searchingAlone);
}

} // namespace rustmanet
} // namespace ns3
