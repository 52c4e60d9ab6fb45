// SPDX-License-Identifier: GPL-2.0-only

// The CPU time of one forwarding decision in a relay with many routes, as a Markdown table.
//
// A source, the relay and a few sinks stand in a row, on Wi-Fi. The sinks have an address for each
// route, and the source sends a packet to each, so that the relay learns its routes from real
// messages. The ends always run our protocol, as ns-3's take only one address. Then the relay
// decides on one more packet many times, for the destinations in a shuffled order.

#include "benchmark/radio.h"
#include "benchmark/routing.h"
#include "benchmark/stopwatch.h"

#include "ns3/internet-module.h"

#include <cmath>
#include <iostream>
#include <random>
#include <sstream>

using namespace ns3;
using namespace ns3::benchmark;

namespace
{

constexpr uint32_t ROUNDS = 21;
/// So that they fit into one hello.
constexpr uint32_t ADDRESSES_PER_SINK = 200;

/// No route may expire, and no search be held back, while the relay learns the others.
void
KeepRoutes()
{
    for (std::string type : {"ns3::rustmanet::Aodv::", "ns3::aodv::RoutingProtocol::"})
    {
        Config::SetDefault(type + "ActiveRouteTimeout", TimeValue(Seconds(300)));
        Config::SetDefault(type + "MyRouteTimeout", TimeValue(Seconds(300)));
        Config::SetDefault(type + "RreqRateLimit", UintegerValue(100));
    }
    // The timed packets are never sent, so a pacer would hold all but the first.
    for (std::string type : {"Aodv", "Olsr", "Orp"})
    {
        Config::SetDefault("ns3::rustmanet::" + type + "::Pacing", BooleanValue(false));
    }
    Config::SetDefault("ns3::rustmanet::Aodv::HelloWithFeedback", BooleanValue(true));
    Config::SetDefault("ns3::rustmanet::Orp::RouteLifetime", TimeValue(Seconds(300)));
    Config::SetDefault("ns3::rustmanet::Orp::ReviewInterval", TimeValue(Seconds(60)));
}

double
Measure(const std::string& name, uint32_t routes, uint32_t decisions)
{
    uint32_t sinks = (routes + ADDRESSES_PER_SINK - 1) / ADDRESSES_PER_SINK;
    NodeContainer nodes(2 + sinks);
    NetDeviceContainer devices = InstallRadios({"range", 250, "2", false}, nodes);
    for (uint32_t i = 0; i < nodes.GetN(); i++)
    {
        auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition(Vector(200 * std::min(i, 2U), i, 0));
        nodes.Get(i)->AggregateObject(place);
        InternetStackHelper internet;
        internet.SetIpv6StackInstall(false);
        ChooseRouting(internet, i == 1 || IsRust(name) ? name : name.substr(4));
        internet.Install(nodes.Get(i));
    }
    Ipv4AddressGenerator::Reset();
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.0.0");
    Ipv4InterfaceContainer interfaces = addresses.Assign(devices);
    std::vector<Ipv4Address> destinations;
    for (uint32_t i = 0; i < routes; i++)
    {
        Ptr<Node> sink = nodes.Get(2 + i % sinks);
        destinations.push_back(i < sinks ? interfaces.GetAddress(2 + i) : addresses.NewAddress());
        if (i < sinks)
        {
            Socket::CreateSocket(sink, UdpSocketFactory::GetTypeId())->Bind(InetSocketAddress(9));
        }
        else
        {
            sink->GetObject<Ipv4>()->AddAddress(1, {destinations.back(), "255.255.0.0"});
        }
    }
    std::shuffle(destinations.begin(), destinations.end(), std::mt19937());

    auto relay = nodes.Get(1)->GetObject<Ipv4>();
    auto stopwatch = CreateObject<Stopwatch>(relay->GetRoutingProtocol());
    relay->SetRoutingProtocol(stopwatch);

    auto source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    auto runFor = [](Time span) {
        Simulator::Stop(span);
        Simulator::Run();
    };
    runFor(Seconds(8));
    // OLSR needs no packets, and ns-3's takes seconds of CPU time for each second with many routes.
    for (uint32_t i = 0; i < routes && name.find("olsr") == std::string::npos; i++)
    {
        source->SendTo(Create<Packet>(64), 0, InetSocketAddress(destinations[i], 9));
        runFor(MilliSeconds(60));
    }
    runFor(Seconds(3));
    stopwatch->Arm(destinations, ROUNDS, decisions);
    source->SendTo(Create<Packet>(64), 0, InetSocketAddress(destinations[0], 9));
    runFor(MilliSeconds(100));

    std::optional<double> time = stopwatch->GetNanoseconds();
    NS_ABORT_MSG_IF(!time, name << " does not forward every packet with " << routes << " routes");
    stopwatch->Dispose();
    Simulator::Destroy();
    return *time;
}

/// A machine's speed drifts, so the protocols take turns, and each keeps its best time.
std::vector<double>
MeasureInTurns(const std::vector<std::string>& names,
               uint32_t routes,
               uint32_t decisions,
               uint32_t turns)
{
    std::vector<double> best(names.size(), INFINITY);
    for (uint32_t turn = 0; turn < turns; turn++)
    {
        for (size_t i = 0; i < names.size(); i++)
        {
            best[i] = std::min(best[i], Measure(names[i], routes, decisions));
        }
    }
    return best;
}

std::vector<std::string>
Split(const std::string& list)
{
    std::vector<std::string> words;
    std::istringstream stream(list);
    for (std::string word; std::getline(stream, word, ',');)
    {
        words.push_back(word);
    }
    return words;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string protocols = "aodv,ns3-aodv,olsr,ns3-olsr,orp";
    std::string routes = "10,100,1000";
    uint32_t decisions = 2000;
    uint32_t turns = 5;
    CommandLine cmd("rust-manet-decisions");
    cmd.AddValue("protocols", "The relays to measure", protocols);
    cmd.AddValue("routes", "How many routes they have, up to 1000", routes);
    cmd.AddValue("decisions", "How many decisions each of the 21 rounds has", decisions);
    cmd.AddValue("turns", "How often each is measured; the best time counts", turns);
    KeepRoutes();
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_IF(turns == 0, "--turns must be 1 or more");

    std::string head = "| Nanoseconds for each decision |";
    std::string rule = "|---|";
    const std::vector<std::string> names = Split(protocols);
    std::vector<std::string> cells(names.size());
    for (const std::string& count : Split(routes))
    {
        head += " " + count + " routes |";
        rule += "---|";
        std::vector<double> times = MeasureInTurns(names, std::stoul(count), decisions, turns);
        for (size_t row = 0; row < names.size(); row++)
        {
            cells[row] += " " + std::to_string(std::lround(times[row])) + " |";
        }
    }
    std::cout << head << "\n" << rule << "\n";
    for (size_t row = 0; row < names.size(); row++)
    {
        std::cout << "| `" << names[row] << "` |" << cells[row] << "\n";
    }
}
