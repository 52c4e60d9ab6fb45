// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-test-network.h"

#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/csma-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace ns3
{
namespace rustmanet
{

namespace
{

constexpr double IN_RANGE_DB = 50;
constexpr double OUT_OF_RANGE_DB = 1000;

std::vector<uint8_t>
MakePayload(uint32_t number, uint32_t size)
{
    std::vector<uint8_t> bytes(size);
    for (uint32_t i = 0; i < size; i++)
    {
        bytes[i] = (i + number) % 251;
    }
    std::memcpy(&bytes[size - sizeof number], &number, sizeof number);
    return bytes;
}

std::vector<uint8_t>
GetBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

uint32_t
GetNumber(const Packet& packet)
{
    uint32_t number = UINT32_MAX;
    if (packet.GetSize() >= sizeof number)
    {
        std::memcpy(&number, &GetBytes(packet)[packet.GetSize() - sizeof number], sizeof number);
    }
    return number;
}

} // namespace

NetworkTest::NetworkTest(const std::string& behaviour, const Stack& stack)
    : TestCase(behaviour + " (" + stack.protocol + (stack.inList ? " in a list)" : ")")),
      m_stack(stack),
      m_traits(Traits::Of(stack.protocol))
{
}

void
NetworkTest::DoSetup()
{
    m_routing.emplace(m_stack.protocol);
    m_wifi.emplace();
    m_wifi->SetStandard(WIFI_STANDARD_80211a);
    m_wifi->SetRemoteStationManager("ns3::ConstantRateWifiManager");
    m_mac.emplace();
    m_mac->SetType("ns3::AdhocWifiMac");
    m_subnets = 0;
    m_sent = 0;
    m_stream = 1000;
}

void
NetworkTest::DoTeardown()
{
    Simulator::Destroy();
    Config::Reset();
    m_nodes = {};
    m_arrivals.clear();
    m_losses.clear();
    m_range = nullptr;
    m_channel = nullptr;
}

void
NetworkTest::Reset()
{
    DoTeardown();
    DoSetup();
}

void
NetworkTest::AllowNoFrameLoss()
{
    for (const std::string& name : m_traits.frameLossParameters)
    {
        m_routing->Set(name, UintegerValue(0));
    }
}

void
NetworkTest::AddNodes(uint32_t count, const Ipv4RoutingHelper* other)
{
    Ipv4ListRoutingHelper list;
    list.Add(Ipv4StaticRoutingHelper(), 0);
    list.Add(*m_routing, 10);
    const Ipv4RoutingHelper* own = &*m_routing;
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(other ? *other : m_stack.inList ? list : *own);

    NodeContainer nodes(count);
    internet.Install(nodes);
    m_stream += internet.AssignStreams(nodes, m_stream);
    m_stream += m_routing->AssignStreams(nodes, m_stream);
    m_nodes.Add(nodes);
    for (uint32_t i = 0; i < count; i++)
    {
        Watch(nodes.Get(i)->GetId());
    }
}

void
NetworkTest::Watch(uint32_t node)
{
    Ptr<Socket> socket = MakeSocket(node);
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetIpRecvTtl(true);
    socket->SetRecvCallback(MakeCallback(&NetworkTest::Receive, this));
    if (Ptr<RoutingProtocol> routing = GetRouting(node))
    {
        auto record = compat::ToCallback<Ptr<const Packet>, const Ipv4Header&, const std::string&>(
            [this, node](Ptr<const Packet> packet, const Ipv4Header&, const std::string& reason) {
                m_losses.push_back({node, GetNumber(*packet), reason});
            });
        routing->TraceConnectWithoutContext("Drop", record);
    }
}

NodeContainer
NetworkTest::Select(const std::vector<uint32_t>& nodes) const
{
    NodeContainer selected;
    for (uint32_t node : nodes)
    {
        selected.Add(m_nodes.Get(node));
    }
    return selected;
}

NetDeviceContainer
NetworkTest::AssignSubnet(const NetDeviceContainer& devices)
{
    Ipv4Address subnet(Ipv4Address("10.1.0.0").Get() + (++m_subnets << 8));
    Ipv4AddressHelper(subnet, "255.255.255.0").Assign(devices);
    return devices;
}

NetDeviceContainer
NetworkTest::AddRadios(const std::vector<uint32_t>& nodes)
{
    if (!m_channel)
    {
        m_range = CreateObject<MatrixPropagationLossModel>();
        m_range->SetDefaultLoss(OUT_OF_RANGE_DB);
        auto channel = CreateObject<YansWifiChannel>();
        channel->SetPropagationLossModel(m_range);
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        m_channel = channel;
    }
    for (uint32_t node : nodes)
    {
        m_nodes.Get(node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    }
    YansWifiPhyHelper phy = compat::MakePhyHelper();
    phy.SetChannel(DynamicCast<YansWifiChannel>(m_channel));
    NetDeviceContainer devices = m_wifi->Install(phy, *m_mac, Select(nodes));
    m_stream += m_wifi->AssignStreams(devices, m_stream);
    return AssignSubnet(devices);
}

NetDeviceContainer
NetworkTest::AddCable(uint32_t a, uint32_t b, const std::string& rate)
{
    PointToPointHelper cable;
    cable.SetDeviceAttribute("DataRate", StringValue(rate));
    cable.SetChannelAttribute("Delay", StringValue("2ms"));
    return AssignSubnet(cable.Install(Select({a, b})));
}

NetDeviceContainer
NetworkTest::AddLan(const std::vector<uint32_t>& nodes)
{
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", StringValue("10Mbps"));
    NetDeviceContainer devices = lan.Install(Select(nodes));
    m_stream += lan.AssignStreams(devices, m_stream);
    return AssignSubnet(devices);
}

void
NetworkTest::MakeLine(uint32_t count)
{
    AddNodes(count - m_nodes.GetN());
    std::vector<uint32_t> nodes(count);
    std::iota(nodes.begin(), nodes.end(), 0);
    AddRadios(nodes);
    for (uint32_t node = 1; node < count; node++)
    {
        SetInRange(node - 1, node);
    }
}

void
NetworkTest::MakeLineWithSpare()
{
    MakeLine(5);
    SetInRange(3, 4, false);
}

void
NetworkTest::Bypass()
{
    for (uint32_t node : {1, 3})
    {
        SetInRange(node, 2, false);
        SetInRange(node, 4);
    }
}

void
NetworkTest::SetInRange(uint32_t a, uint32_t b, bool inRange)
{
    m_range->SetLoss(m_nodes.Get(a)->GetObject<MobilityModel>(),
                     m_nodes.Get(b)->GetObject<MobilityModel>(),
                     inRange ? IN_RANGE_DB : OUT_OF_RANGE_DB);
}

void
NetworkTest::RunFor(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

void
NetworkTest::Settle()
{
    if (m_stack.settling > 0)
    {
        RunFor(m_stack.settling);
    }
}

Ptr<Socket>
NetworkTest::MakeSocket(uint32_t node) const
{
    Ptr<Socket> socket = Socket::CreateSocket(m_nodes.Get(node), UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    return socket;
}

Ptr<Packet>
NetworkTest::MakeDatagram(uint32_t size)
{
    return Create<Packet>(MakePayload(m_sent++, size).data(), size);
}

void
NetworkTest::Send(Ptr<Socket> socket,
                  Ipv4Address to,
                  uint32_t count,
                  double interval,
                  uint32_t size)
{
    for (uint32_t i = 0; i < count; i++)
    {
        Simulator::ScheduleWithContext(socket->GetNode()->GetId(),
                                       Seconds(i * interval),
                                       &NetworkTest::SendNow,
                                       this,
                                       socket,
                                       to,
                                       size);
    }
}

void
NetworkTest::Send(uint32_t from, uint32_t to, uint32_t count, double interval, uint32_t size)
{
    Send(MakeSocket(from), GetAddress(to), count, interval, size);
}

void
NetworkTest::SendNow(Ptr<Socket> socket, Ipv4Address to, uint32_t size)
{
    socket->SendTo(MakeDatagram(size), 0, InetSocketAddress(to, PORT));
}

void
NetworkTest::Receive(Ptr<Socket> socket)
{
    Address from;
    while (Ptr<Packet> packet = socket->RecvFrom(from))
    {
        uint32_t number = GetNumber(*packet);
        bool intact = GetBytes(*packet) == MakePayload(number, packet->GetSize());
        NS_TEST_EXPECT_MSG_EQ(intact, true, "The bytes of datagram " << number << " changed");
        SocketIpTtlTag ttl;
        packet->PeekPacketTag(ttl);
        m_arrivals[socket->GetNode()->GetId()].push_back(
            {number,
             InetSocketAddress::ConvertFrom(from).GetIpv4(),
             ttl.GetTtl(),
             Simulator::Now(),
             packet});
    }
}

Ptr<Ipv4L3Protocol>
NetworkTest::GetIp(uint32_t node) const
{
    return m_nodes.Get(node)->GetObject<Ipv4L3Protocol>();
}

Ptr<RoutingProtocol>
NetworkTest::GetRouting(uint32_t node) const
{
    return m_nodes.Get(node)->GetObject<RoutingProtocol>();
}

Ipv4Address
NetworkTest::GetAddress(uint32_t node, uint32_t interface) const
{
    return GetIp(node)->GetAddress(interface, 0).GetLocal();
}

uint64_t
NetworkTest::GetCounter(uint32_t node, const std::string& name) const
{
    return GetRouting(node)->GetCounters().at(name);
}

uint32_t
NetworkTest::CountArrivals(uint32_t node)
{
    return m_arrivals[node].size();
}

uint32_t
NetworkTest::CountDistinct(uint32_t node)
{
    std::set<uint32_t> numbers;
    for (const Arrival& arrival : m_arrivals[node])
    {
        numbers.insert(arrival.number);
    }
    return numbers.size();
}

uint32_t
NetworkTest::CountLosses(const std::string& reason) const
{
    return std::count_if(m_losses.begin(), m_losses.end(), [&](const Loss& loss) {
        return loss.reason == reason;
    });
}

std::string
NetworkTest::ListVanished() const
{
    std::set<uint32_t> known;
    for (const auto& [node, arrivals] : m_arrivals)
    {
        for (const Arrival& arrival : arrivals)
        {
            known.insert(arrival.number);
        }
    }
    for (const Loss& loss : m_losses)
    {
        known.insert(loss.number);
    }
    std::string vanished;
    for (uint32_t number = 0; number < m_sent; number++)
    {
        vanished += known.count(number) ? "" : std::to_string(number) + " ";
    }
    return vanished;
}

} // namespace rustmanet
} // namespace ns3
