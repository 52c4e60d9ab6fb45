// SPDX-License-Identifier: GPL-2.0-only

// One run of one protocol on an 802.11b ad hoc network with constant-rate UDP flows. It prints one
// line of NAME=VALUE totals. Movement and traffic depend on --RngRun alone, so that every protocol
// meets the same ones. scripts/compare runs it many times and makes a table.

#include "delivery-meter.h"

#include "ns3/aodv-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/mobility-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/rust-manet-module.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdlib>
#include <ctime>
#include <iomanip>
#include <iostream>

using namespace ns3;

namespace
{

/// The scenario, and the run of it.
class Benchmark
{
  public:
    void Configure(int argc, char* argv[])
    {
        CommandLine cmd(__FILE__);
        cmd.AddValue("protocol",
                     "A Rust protocol, ns3-aodv, ns3-olsr, ns3-dsdv or ns3-dsr",
                     m_protocol);
        cmd.AddValue("peer", "Another protocol, for every second node", m_peer);
        cmd.AddValue("set",
                     "NAME=VALUE: an attribute of the Rust protocol; may be repeated",
                     MakeCallback(&Benchmark::AddSetting, this));
        cmd.AddValue("nodes", "How many nodes", m_nodeCount);
        cmd.AddValue("width", "The field's width in metres", m_width);
        cmd.AddValue("height", "The field's height in metres", m_height);
        cmd.AddValue("speed", "The top speed in m/s, or 0 to stand still", m_speed);
        cmd.AddValue("fading", "Fading links instead of a sharp range of 250 m", m_fading);
        cmd.AddValue("flows", "How many flows", m_flows);
        cmd.AddValue("interval", "The time between a flow's datagrams", m_interval);
        cmd.AddValue("size", "A datagram's payload in bytes", m_size);
        cmd.AddValue("warmup", "The time before traffic starts", m_warmup);
        cmd.AddValue("traffic", "How long traffic lasts", m_traffic);
        cmd.AddValue("pcap", "Write captures whose names start with this", m_pcap);
        cmd.Parse(argc, argv);
        NS_ABORT_MSG_IF(!m_settings.empty() && m_protocol.rfind("ns3-", 0) == 0,
                        "--set is for Rust protocols; use --ns3::aodv::RoutingProtocol::NAME=VALUE "
                        "and the like");
        NS_ABORT_MSG_IF(!m_peer.empty() && (m_protocol == "ns3-dsr" || m_peer == "ns3-dsr"),
                        "ns3-dsr has its own wire format and calls its neighbours' objects, so it "
                        "cannot have a --peer");
        NS_ABORT_MSG_IF(m_nodeCount < 2 || m_nodeCount > 60000, "--nodes must be from 2 to 60000");
        NS_ABORT_MSG_IF(m_size < 1 || m_size > 2000, "--size must be from 1 to 2000");
        NS_ABORT_MSG_IF(!m_interval.IsStrictlyPositive(), "--interval must be more than 0");
    }

    void Run()
    {
        m_nodes.Create(m_nodeCount);
        NetDeviceContainer devices = MakeRadios();
        for (uint32_t i = 0; i < m_nodeCount; i++)
        {
            Move(i);
            Route(i);
        }
        m_addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
        StartFlows();
        Simulator::Stop(m_warmup + m_traffic + Seconds(5));
        Simulator::Run();
        Print();
        if (m_protocol == "ns3-dsr")
        {
            // It aborts when it is disposed of. The captures must be complete all the same.
            FatalImpl::FlushStreams();
            std::_Exit(EXIT_SUCCESS);
        }
        Simulator::Destroy();
    }

  private:
    static constexpr double RANGE = 250;
    static constexpr uint16_t PORT = 9;

    // The first random stream of each part.
    static constexpr int64_t TRAFFIC_STREAM = 0;
    static constexpr int64_t MOVEMENT_STREAM = 1 << 20;
    static constexpr int64_t RADIO_STREAM = 2 << 20;

    bool AddSetting(rustmanet::compat::OptionText setting)
    {
        size_t equals = setting.find('=');
        if (equals != std::string::npos)
        {
            m_settings[setting.substr(0, equals)] = setting.substr(equals + 1);
        }
        return equals != std::string::npos;
    }

    NetDeviceContainer MakeRadios()
    {
        // With fading, the mean power reaches the receiver's threshold near the same range.
        YansWifiChannelHelper channel;
        channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
        channel.AddPropagationLoss("ns3::LogDistancePropagationLossModel",
                                   "ReferenceLoss",
                                   DoubleValue(40),
                                   "Exponent",
                                   DoubleValue(m_fading ? 2.4 : 2));
        if (m_fading)
        {
            DoubleValue m(3);
            channel
                .AddPropagationLoss("ns3::NakagamiPropagationLossModel", "m0", m, "m1", m, "m2", m);
        }
        else
        {
            channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                                       "MaxRange",
                                       DoubleValue(RANGE));
        }
        YansWifiPhyHelper phy;
        phy.SetErrorRateModel("ns3::NistErrorRateModel");
        phy.SetChannel(channel.Create());
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211b);
        StringValue rate("DsssRate2Mbps");
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "NonUnicastMode",
                                     rate,
                                     "DataMode",
                                     rate,
                                     "ControlMode",
                                     rate);

        NetDeviceContainer devices = wifi.Install(phy, mac, m_nodes);
        wifi.AssignStreams(devices, RADIO_STREAM);
        for (uint32_t i = 0; i < m_nodeCount; i++)
        {
            auto transmit = rustmanet::compat::ToCallback<Ptr<const Packet>>(
                [this, i](Ptr<const Packet> frame) { m_meter.Transmit(i, frame); });
            devices.Get(i)->GetObject<WifiNetDevice>()->GetMac()->TraceConnectWithoutContext(
                "MacTx",
                transmit);
        }
        if (!m_pcap.empty())
        {
            phy.EnablePcap(m_pcap, devices);
        }
        return devices;
    }

    static Ptr<RandomVariableStream> Between(double least, double most)
    {
        return CreateObjectWithAttributes<UniformRandomVariable>("Min",
                                                                 DoubleValue(least),
                                                                 "Max",
                                                                 DoubleValue(most));
    }

    /// Random waypoint with no pause. Each node draws from streams of its own.
    void Move(uint32_t index)
    {
        int64_t stream = MOVEMENT_STREAM + 8 * index;
        auto field = CreateObject<RandomRectanglePositionAllocator>();
        field->SetX(Between(0, m_width));
        field->SetY(Between(0, m_height));
        stream += field->AssignStreams(stream);
        Vector start = field->GetNext();
        Ptr<MobilityModel> model = CreateObject<ConstantPositionMobilityModel>();
        if (m_speed > 0)
        {
            model = CreateObjectWithAttributes<RandomWaypointMobilityModel>(
                "PositionAllocator",
                PointerValue(field),
                "Speed",
                PointerValue(Between(std::min(1.0, m_speed), m_speed)),
                "Pause",
                PointerValue(Between(0, 0)));
            model->AssignStreams(stream);
        }
        model->SetPosition(start);
        m_nodes.Get(index)->AggregateObject(model);
        m_mobility.push_back(model);
    }

    void Route(uint32_t index)
    {
        const std::string& name = index % 2 && !m_peer.empty() ? m_peer : m_protocol;
        InternetStackHelper internet;
        internet.SetIpv6StackInstall(false);
        if (name == "ns3-aodv")
        {
            internet.SetRoutingHelper(AodvHelper());
        }
        else if (name == "ns3-olsr")
        {
            internet.SetRoutingHelper(OlsrHelper());
        }
        else if (name == "ns3-dsdv")
        {
            internet.SetRoutingHelper(DsdvHelper());
        }
        else if (name != "ns3-dsr")
        {
            RustManetHelper routing(name);
            for (const auto& [attribute, value] : m_settings)
            {
                routing.Set(attribute, StringValue(value));
            }
            internet.SetRoutingHelper(routing);
        }
        internet.Install(m_nodes.Get(index));
        if (name == "ns3-dsr")
        {
            DsrHelper dsr;
            DsrMainHelper().Install(dsr, m_nodes.Get(index));
        }
        if (auto routing = m_nodes.Get(index)->GetObject<rustmanet::RoutingProtocol>())
        {
            routing->TraceConnectWithoutContext("Drop",
                                                MakeCallback(&DeliveryMeter::Drop, &m_meter));
        }
    }

    void StartFlows()
    {
        for (uint32_t i = 0; i < m_nodeCount; i++)
        {
            Ptr<Socket> socket =
                Socket::CreateSocket(m_nodes.Get(i), UdpSocketFactory::GetTypeId());
            socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
            socket->SetRecvCallback(MakeCallback(&DeliveryMeter::Receive, &m_meter));
            m_sockets.push_back(socket);
        }
        auto draw = CreateObject<UniformRandomVariable>();
        draw->SetStream(TRAFFIC_STREAM);
        for (uint32_t flow = 0; flow < m_flows; flow++)
        {
            uint32_t source = draw->GetInteger(0, m_nodeCount - 1);
            uint32_t sink = draw->GetInteger(0, m_nodeCount - 2);
            sink += sink >= source;
            Time start = m_warmup + Seconds(draw->GetValue() * m_traffic.GetSeconds() / 10);
            Simulator::ScheduleWithContext(source, start, &Benchmark::Send, this, source, sink);
        }
    }

    void Send(uint32_t source, uint32_t sink)
    {
        Ptr<Packet> datagram = m_meter.Make(m_size, CountFewestHops(source, sink));
        m_sockets[source]->SendTo(datagram,
                                  0,
                                  InetSocketAddress(m_addresses.GetAddress(sink), PORT));
        if (Simulator::Now() + m_interval < m_warmup + m_traffic)
        {
            Simulator::Schedule(m_interval, &Benchmark::Send, this, source, sink);
        }
    }

    /// \return the hops of a shortest path now, or 0 if there is none
    uint32_t CountFewestHops(uint32_t source, uint32_t sink) const
    {
        Vector goal = m_mobility[sink]->GetPosition();
        std::vector<Vector> ring{m_mobility[source]->GetPosition()};
        std::vector<Vector> beyond;
        for (const auto& model : m_mobility)
        {
            beyond.push_back(model->GetPosition());
        }
        auto outOfReach = [&ring](const Vector& node) {
            return std::none_of(ring.begin(), ring.end(), [&node](const Vector& other) {
                Vector gap = node - other;
                return gap.x * gap.x + gap.y * gap.y <= RANGE * RANGE;
            });
        };
        for (uint32_t hops = 1; !ring.empty(); hops++)
        {
            if (!outOfReach(goal))
            {
                return hops;
            }
            auto reached = std::partition(beyond.begin(), beyond.end(), outOfReach);
            ring.assign(reached, beyond.end());
            beyond.erase(reached, beyond.end());
        }
        return 0;
    }

    void Print() const
    {
        std::map<std::string, double> totals = m_meter.GetTotals();
        for (uint32_t i = 0; i < m_nodeCount; i++)
        {
            if (auto routing = m_nodes.Get(i)->GetObject<rustmanet::RoutingProtocol>())
            {
                for (const auto& [name, value] : routing->GetCounters())
                {
                    totals["count:" + name] += value;
                }
            }
        }
        std::cout << std::setprecision(12) << "cpu_s=" << double(std::clock()) / CLOCKS_PER_SEC;
        for (const auto& [name, value] : totals)
        {
            std::cout << " " << name << "=" << value;
        }
        std::cout << std::endl;
    }

    std::string m_protocol{"aodv"};
    std::string m_peer;
    std::map<std::string, std::string> m_settings;
    uint32_t m_nodeCount{50};
    double m_width{1500};
    double m_height{300};
    double m_speed{20};
    bool m_fading{false};
    uint32_t m_flows{20};
    Time m_interval{MilliSeconds(250)};
    uint32_t m_size{64};
    Time m_warmup{Seconds(30)};
    Time m_traffic{Seconds(100)};
    std::string m_pcap;

    DeliveryMeter m_meter;
    NodeContainer m_nodes;
    Ipv4InterfaceContainer m_addresses;
    std::vector<Ptr<MobilityModel>> m_mobility;
    std::vector<Ptr<Socket>> m_sockets;
};

} // namespace

int
main(int argc, char* argv[])
{
    Benchmark benchmark;
    benchmark.Configure(argc, argv);
    benchmark.Run();
}
