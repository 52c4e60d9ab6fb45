// SPDX-License-Identifier: GPL-2.0-only

// Wired and several interfaces, and interfaces, addresses and nodes that come and go.

#include "rust-manet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

class MixedPathTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        AddNodes(4);
        AddCable(2, 3);
        AddLan({3, 4, 5});
        AddCable(5, 6);
        Send(0, 6, 3, 1);
        RunFor(5);
        Send(6, 0, 3, 1);
        RunFor(5);
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(6), 3, "Datagrams cross radios, cables and a LAN");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[6][0].ttl, 60, "They take the five hops that there are");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(0), 3, "They cross the other way");
        Send(MakeSocket(0), GetAddress(3, 2));
        RunFor(5);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), 1, "The address on a node's far side is reached");
    }
};

class BoundDeviceTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(3);
        AddCable(1, 0);
        AddCable(1, 2);
        for (uint32_t interface : {1, 2})
        {
            Ptr<Socket> socket = MakeSocket(1);
            socket->BindToNetDevice(GetIp(1)->GetNetDevice(interface));
            Send(socket, GetAddress(interface == 1 ? 0 : 2));
            RunFor(1);
        }
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(0), 1, "A datagram leaves by the first device");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "A datagram leaves by the second device");
        NS_TEST_EXPECT_MSG_EQ(CountLosses("no-route"), 0, "Neither is reported as lost");

        Ptr<Socket> socket = MakeSocket(1);
        socket->BindToNetDevice(GetIp(1)->GetNetDevice(1));
        Send(socket, GetAddress(2));
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "No datagram leaves by the other device");
    }
};

class SeveralCopiesTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(4);
        AddCable(0, 1);
        AddCable(1, 2);
        AddCable(1, 3);
        Ptr<Socket> socket = MakeSocket(0);
        socket->SetIpTtl(1);
        Send(socket, GetAddress(3));
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountLosses("ttl-expired"),
                              1,
                              "A relay with three interfaces loses one packet");
    }
};

class DownAndUpTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        Settle();
        for (uint32_t node = 0; node < 3; node++)
        {
            m_arrivals.clear();
            Send(0, 2);
            RunFor(1);
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(2),
                                  1,
                                  "The path works before node " << node << " goes down");
            GetIp(node)->SetDown(1);
            Send(0, 2);
            RunFor(40);
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(2),
                                  1,
                                  "Nothing passes while node " << node << " is down");
            GetIp(node)->SetUp(1);
            Settle();
        }
        Send(0, 2);
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 2, "The path works again");
    }
};

class DownWhileHoldingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(2);
        Send(MakeSocket(0), "10.1.1.99", 3, 0);
        RunFor(0.5);
        GetIp(0)->SetDown(1);
        NS_TEST_EXPECT_MSG_EQ(CountLosses("interface-down"), 3, "The held datagrams are traced");
        Ptr<Socket> socket = MakeSocket(0);
        int sent = socket->SendTo(MakeDatagram(), 0, InetSocketAddress(GetAddress(1), PORT));
        NS_TEST_EXPECT_MSG_EQ(sent, -1, "A further one is refused");
        NS_TEST_EXPECT_MSG_EQ(socket->GetErrno(),
                              Socket::ERROR_NOROUTETOHOST,
                              "The socket says why");
    }
};

class SecondInterfaceTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        if (m_traits.repairsOnRequest)
        {
            m_routing->Set("LocalRepair", BooleanValue(true));
        }
        MakeLine(3);
        AddCable(1, 2);
        GetIp(1)->SetDown(2);
        Send(0, 2, 40, 0.25);
        RunFor(2.1);
        GetIp(1)->SetUp(2);
        SetInRange(1, 2, false);
        RunFor(10);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(2), 40, "The flow moves to the cable");
    }
};

class SecondaryAddressTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        const Ipv4InterfaceAddress extra("10.9.0.1", "255.255.255.0");
        MakeLine(3);
        RunFor(1);
        GetIp(2)->AddAddress(1, extra);
        Settle();
        Send(MakeSocket(0), extra.GetLocal());
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "The added address is reached");

        Ptr<Socket> socket = MakeSocket(2);
        socket->Bind(InetSocketAddress(extra.GetLocal(), 1000));
        Send(socket, GetAddress(0));
        RunFor(2);
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(0), 1, "It can be a source");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[0][0].source, extra.GetLocal(), "It stays the source");

        GetIp(2)->RemoveAddress(1, extra.GetLocal());
        Send(MakeSocket(0), extra.GetLocal());
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "The removed address is not reached");
        Send(0, 2);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 2, "The first address still is");
    }
};

/// A DHCP client gives its interface this address while it asks for a lease.
class UnspecifiedAddressTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        GetIp(2)->AddAddress(1, Ipv4InterfaceAddress(Ipv4Address::GetAny(), Ipv4Mask::GetZero()));
        Send(0, 2);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "The node's real address is reached");
    }
};

class RenumberingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        Send(0, 2);
        RunFor(1);
        // The relay is without an address for a moment, and the destination never.
        GetIp(1)->RemoveAddress(1, 0U);
        GetIp(1)->AddAddress(1, Ipv4InterfaceAddress("10.1.1.20", "255.255.255.0"));
        GetIp(2)->AddAddress(1, Ipv4InterfaceAddress("10.1.1.30", "255.255.255.0"));
        GetIp(2)->RemoveAddress(1, 0U);
        Send(MakeSocket(0), "10.1.1.30");
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2),
                              2,
                              "The new address is reached through the renumbered relay");
        Send(2, 0);
        RunFor(2);
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(0), 1, "The way back works");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[0][0].source,
                              Ipv4Address("10.1.1.30"),
                              "The new address is the source");
    }
};

class HostAddressTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        for (uint32_t node = 0; node < 3; node++)
        {
            Ipv4Address address = GetAddress(node);
            GetIp(node)->RemoveAddress(1, 0U);
            GetIp(node)->AddAddress(1, Ipv4InterfaceAddress(address, Ipv4Mask::GetOnes()));
        }
        Send(0, 2, 2, 1);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 2, "The datagrams arrive");
    }
};

class SharedChannelTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(4);
        AddRadios({0, 1});
        AddRadios({2, 3});
        for (uint32_t node : {0, 1, 2})
        {
            SetInRange(node, node + 1);
        }
        Send(1, 0);
        RunFor(5);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(0), 1, "The first subnet works");
        NS_TEST_EXPECT_MSG_LT_OR_EQ(GetCounter(2, "control-received"),
                                    GetCounter(3, "control-sent"),
                                    "The second does not take in its broadcasts");
        NS_TEST_EXPECT_MSG_EQ(m_losses.size(), 0, "Nor does it take them for lost data");

        Reset();
        m_routing->Set("LimitedBroadcast", BooleanValue(true));
        AddNodes(3);
        AddRadios({0, 1});
        AddRadios({2});
        SetInRange(0, 1);
        SetInRange(1, 2);
        Send(0, 2);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "LimitedBroadcast joins the subnets");
    }
};

class LateNodeTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(2);
        Send(0, 1);
        RunFor(5);
        AddNodes(1);
        AddRadios({2});
        GetIp(2)->RemoveAddress(1, 0U);
        GetIp(2)->AddAddress(1, Ipv4InterfaceAddress("10.1.1.3", "255.255.255.0"));
        SetInRange(1, 2);
        Send(2, 0);
        RunFor(2);
        Send(0, 2);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(0), 1, "The new node reaches an old one");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "An old node reaches the new one");
    }
};

/// The nodes have their interfaces first, so IP sees each frame before the protocol's host does.
class LateRoutingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        Ipv4StaticRoutingHelper none;
        AddNodes(3, &none);
        MakeLine(3);
        RunFor(1);
        for (uint32_t node = 0; node < 3; node++)
        {
            GetIp(node)->SetRoutingProtocol(m_routing->Create(m_nodes.Get(node)));
        }
        Send(0, 2, 2, 1, 5000);
        RunFor(3);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 2, "Fragmented datagrams arrive");
    }
};

/// Node 3 is a wired host that knows only its gateway, which answers for the wired subnet.
class GatewayTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(2);
        m_routing->Set("Subnet", StringValue("10.1.2.0/24"));
        MakeLine(3);
        Ipv4StaticRoutingHelper wired;
        AddNodes(1, &wired);
        AddLan({2, 3});
        wired.GetStaticRouting(GetIp(3))->SetDefaultRoute(GetAddress(2, 2), 1);
        Send(0, 3);
        RunFor(2);
        Send(3, 0);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), 1, "The wired host is reached");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(0), 1, "Its answer comes back");
    }
};

} // namespace

void
AddInterfaceTests(Cases& cases)
{
    cases.Add<MixedPathTest>("A path may mix radios and wires", cases.all);
    cases.Add<BoundDeviceTest>("A socket that is bound to a device uses only that", cases.all);
    cases.Add<SeveralCopiesTest>("A packet for several interfaces is lost once", cases.all);
    cases.Add<DownAndUpTest>("Interfaces go down and up", cases.all);
    cases.Add<DownWhileHoldingTest>("The last interface goes down", cases.searching);
    cases.Add<SecondInterfaceTest>("A flow moves to an interface that came up", cases.all);
    cases.Add<SecondaryAddressTest>("A second address comes and goes", cases.all);
    cases.Add<UnspecifiedAddressTest>("A second address may be 0.0.0.0", cases.searchingAlone);
    cases.Add<RenumberingTest>("Nodes change their addresses", cases.all);
    cases.Add<HostAddressTest>("Addresses may have 32-bit masks", cases.all);
    cases.Add<SharedChannelTest>("Two subnets share a channel", cases.searching);
    cases.Add<LateNodeTest>("A node joins a running simulation", cases.all);
    cases.Add<LateRoutingTest>("Routing is set on a running stack",
                               {cases.aodv[0], cases.flood[0], cases.orp[0]});
    cases.Add<GatewayTest>("A subnet router joins a wired host", cases.aodv);
}

} // namespace rustmanet
} // namespace ns3
