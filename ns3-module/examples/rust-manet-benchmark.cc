// SPDX-License-Identifier: GPL-2.0-only

// One run of one protocol on an 802.11 ad hoc network. It prints one line of NAME=VALUE totals.
// The Rust crate manet-scenario does the counting. It also draws the movement and the traffic, from
// --RngRun alone, so that every protocol meets the same ones. `manet compare` runs this program
// many times and makes a report.

#include "benchmark/datagrams.h"
#include "benchmark/movement.h"
#include "benchmark/oracle.h"
#include "benchmark/plugins.h"
#include "benchmark/profile.h"
#include "benchmark/radio.h"
#include "benchmark/routing.h"
#include "benchmark/stall.h"
#include "benchmark/transfers.h"
#include "benchmark/watch.h"

#include "ns3/dsdv-helper.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"

#include <cstdlib>
#include <ctime>
#include <iomanip>
#include <iostream>
#include <map>
#include <optional>
#include <sys/resource.h>

using namespace ns3;
using namespace ns3::benchmark;

namespace
{

/// A run's figures by name.
using Totals = std::map<std::string, double>;

/// The network in ns-3 that carries out a run.
class Benchmark
{
  public:
    explicit Benchmark(const Options& options)
        : m_options(options),
          m_run(options.Start())
    {
        m_nodes.Create(options.GetNumber("nodes"));
        Radio radio{options.Get("channel"),
                    options.GetNumber("range"),
                    options.Get("bitrate"),
                    options.Get("rts") == "true",
                    options.Get("radio")};
        NetDeviceContainer devices = InstallRadios(radio, m_nodes, options.pcap);
        if (double error = options.GetNumber("signal-error"); error > 0)
        {
            Config::SetDefault("ns3::rustmanet::RoutingProtocol::SignalError", DoubleValue(error));
        }
        for (uint32_t i = 0; i < m_nodes.GetN(); i++)
        {
            m_nodes.Get(i)->AggregateObject(CreateObject<Movement>(*m_run, i));
            SkipMovementStreams(options);
            if (i % 2 && !options.peer.empty())
            {
                Route(m_nodes.Get(i), options.peer, SelectSettings(options.peer, options.settings));
            }
            else
            {
                Route(m_nodes.Get(i), options.protocol, options.settings);
            }
        }
        Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
        std::for_each(m_nodes.Begin(), m_nodes.End(), [this](auto node) { Watch(node, *m_run); });
        if (options.Get("traffic") == "tcp")
        {
            m_transfers.emplace(options, *m_run);
        }
        else
        {
            m_datagrams.emplace(options, *m_run);
        }
    }

    Totals Measure()
    {
        Time end = NanoSeconds(m_run->end());
        for (int percent = 1; m_options.progress && percent < 100; percent++)
        {
            Simulator::Schedule(end * percent / 100, &Benchmark::ShowProgress, percent);
        }
        Simulator::Stop(end);
        Profile profile(m_options.profile);
        Simulate();
        double ownShare = profile.Stop();

        m_run->stop(NowNanos());
        Totals totals;
        if (m_options.profile)
        {
            totals["own_cpu_percent"] = 100 * ownShare;
        }
        AddEffort(totals);
        Drain();
        for (const auto& total : m_run->totals())
        {
            totals[std::string(total.name)] = total.value;
        }
        return totals;
    }

  private:
    void Simulate() const
    {
        StallAlarm alarm(m_options);
        Simulator::Run();
    }

    static void ShowProgress(int percent)
    {
        std::cout << percent << "%" << std::endl;
    }

    void Route(Ptr<Node> node, const std::string& name, const Settings& settings)
    {
        InternetStackHelper internet;
        internet.SetIpv6StackInstall(false);
        if (name == "ns3-dsdv")
        {
            internet.SetRoutingHelper(DsdvHelper());
        }
        else if (name != "ns3-dsr" && name != "oracle")
        {
            ChooseRouting(internet, name, settings);
        }
        internet.Install(node);
        if (name == "ns3-dsr")
        {
            DsrHelper dsr;
            DsrMainHelper().Install(dsr, node);
        }
        else if (name == "oracle")
        {
            auto oracle = CreateObject<Oracle>(node, *m_run);
            node->GetObject<Ipv4>()->SetRoutingProtocol(oracle);
        }
    }

    void AddEffort(Totals& totals) const
    {
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        totals["peak_mb"] = usage.ru_maxrss / 1024;
        totals["cpu_s"] = double(std::clock()) / CLOCKS_PER_SEC;
        for (uint32_t i = 0; i < m_nodes.GetN(); i++)
        {
            if (auto routing = m_nodes.Get(i)->GetObject<rustmanet::RoutingProtocol>())
            {
                for (const auto& [name, value] : routing->GetCounters())
                {
                    totals["count:" + name] += value;
                }
            }
        }
    }

    /// Makes the protocols and the queues let go of their packets, so that the meter sees those
    /// that were still on their way. ns-3's protocols keep theirs.
    void Drain()
    {
        if (m_options.peer.rfind("ns3-", 0) == 0 || m_options.protocol.rfind("ns3-", 0) == 0)
        {
            return;
        }
        for (uint32_t i = 0; i < m_nodes.GetN(); i++)
        {
            Simulator::ScheduleWithContext(i,
                                           Seconds(0),
                                           &Ipv4::SetDown,
                                           m_nodes.Get(i)->GetObject<Ipv4>(),
                                           1);
        }
        Simulator::Stop(Seconds(30));
        Simulate();
    }

    const Options& m_options;
    rust::Box<Run> m_run;
    NodeContainer m_nodes;
    std::optional<Datagrams> m_datagrams;
    std::optional<Transfers> m_transfers;
};

} // namespace

int
main(int argc, char* argv[])
try
{
    LoadPlugins(argc, argv);
    Options options(argc, argv);
    Benchmark benchmark(options);
    const char* separator = "";
    for (const auto& [name, value] : benchmark.Measure())
    {
        std::cout << std::exchange(separator, " ") << name << "=" << std::setprecision(12) << value;
    }
    std::cout << std::endl;
    if (options.protocol == "ns3-dsr")
    {
        // It aborts when it is disposed of. The captures must be complete all the same.
        FatalImpl::FlushStreams();
        std::_Exit(EXIT_SUCCESS);
    }
    Simulator::Destroy();
}

catch (const rust::Error& error)
{
    std::cerr << error.what() << std::endl;
    return EXIT_FAILURE;
}
