// SPDX-License-Identifier: GPL-2.0-only

// What applications send arrives, over several hops.

#include "rust-manet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/error-model.h"
#include "ns3/flow-id-tag.h"
#include "ns3/icmpv4.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

class UdpTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(4);
        Settle();
        Ptr<Socket> byAddress = MakeSocket(0);
        byAddress->Bind(InetSocketAddress(GetAddress(0), 1000));
        Ptr<Socket> byDevice = MakeSocket(0);
        byDevice->BindToNetDevice(GetIp(0)->GetNetDevice(1));
        for (Ptr<Socket> socket : {MakeSocket(0), byAddress, byDevice})
        {
            m_arrivals.clear();
            Send(socket, GetAddress(3), 2, 1);
            RunFor(
                40); // The first datagram waits for a route, which has expired by the next round.
            NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), 2, "Each datagram arrives once");
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(1) + CountArrivals(2), 0, "Relays deliver nothing");
            for (const Arrival& arrival : m_arrivals[3])
            {
                NS_TEST_EXPECT_MSG_EQ(arrival.source,
                                      GetAddress(0),
                                      "The source is the sender's address");
                NS_TEST_EXPECT_MSG_EQ(arrival.ttl, 62, "Only the two relays take from the TTL");
            }
        }
    }
};

class EarlySendTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        int sent =
            MakeSocket(0)->SendTo(MakeDatagram(64), 0, InetSocketAddress(GetAddress(2), PORT));
        NS_TEST_EXPECT_MSG_EQ(sent, 64, "The socket takes the datagram");
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "The datagram arrives");
    }
};

class SelfSendTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(2);
        Send(0, 0);
        Send(MakeSocket(0), Ipv4Address::GetLoopback());
        RunFor(1);
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(0), 2, "Both datagrams arrive");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[0][0].source,
                              GetAddress(0),
                              "One comes from the node's address");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[0][1].source,
                              Ipv4Address::GetLoopback(),
                              "One comes from the loopback");
        std::string control = m_traits.greets ? "searches" : "control-sent";
        NS_TEST_EXPECT_MSG_EQ(GetCounter(0, control) + GetCounter(0, "data-forwarded"),
                              0,
                              "Nothing is transmitted");
    }
};

/// With checksums, so that TCP, UDP and IP would each notice a header that was rewritten wrongly.
class TcpTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        const uint32_t bytes = 30000;
        Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
        MakeLine(4);
        Settle();
        BulkSendHelper source("ns3::TcpSocketFactory", InetSocketAddress(GetAddress(3), PORT));
        source.SetAttribute("MaxBytes", UintegerValue(bytes));
        source.Install(m_nodes.Get(0));
        PacketSinkHelper sink("ns3::TcpSocketFactory",
                              InetSocketAddress(Ipv4Address::GetAny(), PORT));
        auto received = DynamicCast<PacketSink>(sink.Install(m_nodes.Get(3)).Get(0));
        RunFor(120);
        NS_TEST_EXPECT_MSG_EQ(received->GetTotalRx(), bytes, "The whole transfer arrives");
    }
};

class PingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(4);
        Settle();
        uint32_t replies = 0;
        compat::InstallPing(m_nodes.Get(0), GetAddress(3), replies).Stop(Seconds(2.5));
        RunFor(3);
        NS_TEST_EXPECT_MSG_EQ(replies, 3, "Each request is answered once");
    }
};

class TtlTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(4);
        Settle();
        std::vector<Ipv4Address> complainers;
        auto icmp = compat::ToCallback<Ipv4Address, uint8_t, uint8_t, uint8_t, uint32_t>(
            [&](Ipv4Address from, uint8_t, uint8_t type, uint8_t, uint32_t) {
                NS_TEST_EXPECT_MSG_EQ(+type,
                                      +Icmpv4Header::ICMPV4_TIME_EXCEEDED,
                                      "No other error is due");
                complainers.push_back(from);
            });
        Ptr<Socket> socket = MakeSocket(0);
        socket->SetAttribute("IcmpCallback", CallbackValue(icmp));
        for (uint8_t ttl : {3, 2, 1})
        {
            socket->SetIpTtl(ttl);
            Send(socket, GetAddress(3));
            RunFor(1);
        }
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), 1, "Only a TTL of 3 is enough for three hops");
        NS_TEST_EXPECT_MSG_EQ(m_arrivals[3][0].ttl, 1, "Waiting for a route costs no TTL");
        NS_TEST_EXPECT_MSG_EQ(CountLosses("ttl-expired"), 2, "The others are traced");
        if (m_traits.broadcastsData)
        {
            NS_TEST_EXPECT_MSG_EQ(complainers.size(), 0, "A broadcast frame draws no ICMP error");
            return;
        }
        NS_TEST_ASSERT_MSG_EQ(complainers.size(), 2, "The source hears of both");
        NS_TEST_EXPECT_MSG_EQ(complainers[0], GetAddress(2), "A TTL of 2 ends at the second relay");
        NS_TEST_EXPECT_MSG_EQ(complainers[1], GetAddress(1), "A TTL of 1 ends at the first relay");
    }
};

class LimitedBroadcastTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(4);
        Send(MakeSocket(1), Ipv4Address::GetBroadcast(), 3);
        RunFor(1);
        for (uint32_t node = 0; node < 4; node++)
        {
            uint32_t expected = node == 0 || node == 2 ? 3 : 0;
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(node),
                                  expected,
                                  "Only neighbours get it, once; node " << node);
        }
    }
};

class SubnetBroadcastTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(4);
        SetInRange(0, 2);
        Send(MakeSocket(0), "10.1.1.255", 3);
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(0), 0, "The sender does not get its own back");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(1), 3, "A neighbour gets each once");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 3, "A neighbour gets each once");
        uint32_t far = m_stack.inList ? 0 : 3;
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(3),
                              far,
                              "It is relayed, unless a list hides it from the protocol");
    }
};

class LocalMulticastTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        Send(MakeSocket(0), "224.0.0.251");
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(1), 1, "The neighbour gets it");
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 0, "It is not relayed");
    }
};

/// The cable's small MTU cuts fragments again.
class LargeDatagramTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
        MakeLine(3);
        AddNodes(1);
        NetDeviceContainer cable = AddCable(2, 3);
        cable.Get(0)->SetMtu(576);
        cable.Get(1)->SetMtu(576);
        Settle();
        // The second fits in one radio frame only while it has no routing header.
        const std::vector<uint32_t> sizes{8000, GetIp(0)->GetMtu(1) - 28U, 20000};
        for (uint32_t size : sizes)
        {
            Send(0, 3, 1, 0, size);
            RunFor(1.5);
        }
        NS_TEST_ASSERT_MSG_EQ(CountArrivals(3), sizes.size(), "Each arrives once");
        for (const Arrival& arrival : m_arrivals[3])
        {
            NS_TEST_EXPECT_MSG_EQ(arrival.packet->GetSize(), sizes[arrival.number], "It is whole");
        }
    }
};

/// The fast cable loses the first fragment, so the slow one's copy completes the datagram.
class FragmentOrderTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        AddNodes(2);
        auto errors = CreateObject<ReceiveListErrorModel>();
        errors->SetList({0});
        AddCable(0, 1).Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(errors));
        AddCable(0, 1, "100kbps");
        Send(0, 1, 1, 0, 2000);
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(1), 1, "The datagram arrives");
    }
};

class TagTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        Settle();
        for (uint32_t id : {7, 8})
        {
            Ptr<Packet> datagram = MakeDatagram();
            datagram->AddPacketTag(FlowIdTag(id));
            datagram->AddByteTag(FlowIdTag(id + 100));
            MakeSocket(0)->SendTo(datagram, 0, InetSocketAddress(GetAddress(2), PORT));
            RunFor(1);
            NS_TEST_ASSERT_MSG_EQ(CountArrivals(2), id - 6, "The datagram arrives");
            FlowIdTag packetTag(0);
            FlowIdTag byteTag(0);
            m_arrivals[2].back().packet->PeekPacketTag(packetTag);
            m_arrivals[2].back().packet->FindFirstMatchingByteTag(byteTag);
            NS_TEST_EXPECT_MSG_EQ(packetTag.GetFlowId(), id, "The packet tag survives");
            NS_TEST_EXPECT_MSG_EQ(byteTag.GetFlowId(), id + 100, "The byte tag survives");
        }
    }
};

} // namespace

void
AddTrafficTests(Cases& cases)
{
    for (const auto& stacks : {cases.all, cases.proactive})
    {
        cases.Add<UdpTest>("UDP arrives from unbound and bound sockets", stacks);
        cases.AddExtensive<TcpTest>("TCP completes a transfer", stacks);
        cases.Add<PingTest>("Ping is answered", stacks);
        cases.Add<TtlTest>("The TTL counts hops", stacks);
        cases.Add<LargeDatagramTest>("Large datagrams arrive intact", stacks);
        cases.Add<TagTest>("Tags survive", stacks);
    }
    cases.Add<EarlySendTest>("A datagram may be sent before the simulation runs", cases.all);
    cases.Add<SelfSendTest>("A node reaches itself", cases.all);
    cases.Add<LimitedBroadcastTest>("A limited broadcast goes one hop", cases.all);
    cases.Add<SubnetBroadcastTest>("A subnet broadcast arrives once", cases.all);
    cases.Add<LocalMulticastTest>("Link-local multicast goes one hop", cases.all);
    cases.Add<FragmentOrderTest>("Fragments may arrive out of order", cases.flood);
}

} // namespace rustmanet
} // namespace ns3
