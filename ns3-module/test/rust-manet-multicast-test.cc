// SPDX-License-Identifier: GPL-2.0-only

// Groups: what an ordinary UDP socket sends to one reaches the nodes that have joined it.

#include "rust-manet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

const char* const GROUP = "239.1.2.3";

class MembershipTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
        MakeLine(4);
        RustManetHelper::JoinGroup(NodeContainer(m_nodes.Get(1), m_nodes.Get(3)), GROUP);
        Settle();
        Send(MakeSocket(0), GROUP, 2, 0.1, 3000);
        RunFor(2);
        RustManetHelper::LeaveGroup(m_nodes.Get(1), GROUP);
        Send(MakeSocket(0), GROUP);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(1), 2, "A member gets each once until it leaves");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 0, "A relay that is no member gets none");
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), 3, "A member three hops away gets each once");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[3][2].source, GetAddress(0), "The source is the sender");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[3][2].ttl, 62, "Only the two relays take from the TTL");
    }
};

class LostRelayTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLineWithSpare();
        RustManetHelper::JoinGroup(NodeContainer(m_nodes.Get(1), m_nodes.Get(3)), GROUP);
        Settle();
        Send(MakeSocket(0), GROUP, 20, 0.25);
        RunFor(2.1);
        Bypass();
        RunFor(8);
        for (uint32_t member : {1, 3})
        {
            NS_TEST_EXPECT_MSG_EQ(CountDistinct(member), 20, "Each arrives at node " << member);
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(member), 20, "None does so twice");
        }
    }
};

} // namespace

void
AddMulticastTests(Cases& cases)
{
    // MAODV's members search for ten seconds before they found a tree.
    const std::vector<Stack> maodv{{"maodv", false, 20}, {"maodv", true, 20}};
    for (const auto& stacks : {cases.flood, maodv})
    {
        cases.Add<MembershipTest>("Multicast reaches the members", stacks);
        cases.Add<LostRelayTest>("Multicast gets past a relay that has gone", stacks);
    }
}

} // namespace rustmanet
} // namespace ns3
