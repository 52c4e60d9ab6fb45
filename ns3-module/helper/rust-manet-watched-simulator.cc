// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-watched-simulator.h"

#include "../model/rust-manet-registry.h"
#include "rust-manet-substitution.h"

#include "ns3/application.h"
#include "ns3/global-value.h"
#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/udp-l4-protocol.h"

#include <iostream>

namespace ns3
{
namespace rustmanet
{

namespace
{

/// The options outlive every simulation.
struct Options
{
    std::string stop; ///< As text, because the script may yet change the resolution of time.
    bool stats;
};

Options&
GetOptions()
{
    static Options options;
    return options;
}

bool g_hasRun = false;

/// ns-3's protocols use the same ports as ours of the same name.
bool
IsControl(const Packet& datagram)
{
    uint8_t ports[4] = {};
    datagram.CopyData(ports, sizeof ports);
    const auto& all = ProtocolType::All();
    return std::any_of(all.begin(), all.end(), [&](const ProtocolType& type) {
        return type.info.udp_port != 0 && type.info.udp_port == (ports[2] << 8 | ports[3]);
    });
}

} // namespace

TypeId
WatchedSimulator::GetTypeId()
{
    static TypeId tid = TypeId("ns3::rustmanet::WatchedSimulator")
                            .SetParent<DefaultSimulatorImpl>()
                            .SetGroupName("RustManet")
                            .AddConstructor<WatchedSimulator>();
    return tid;
}

void
WatchedSimulator::Select(const std::string& stop, bool stats)
{
    if (stop.empty() && !stats)
    {
        return;
    }
    GetOptions() = {stop, stats};
    GlobalValue::Bind("SimulatorImplementationType", StringValue(GetTypeId().GetName()));
    Substitution::AtSuccess([] {
        if (!g_hasRun)
        {
            Substitution::Say("warning: --stop and --stats had no effect, because the script did "
                              "not run ns-3's default simulator");
        }
    });
}

void
WatchedSimulator::Run()
{
    g_hasRun = true;
    const Options& options = GetOptions();
    if (!options.stop.empty())
    {
        Simulator::Stop(Max(Time(options.stop) - Now(), Time(0)));
    }
    if (options.stats)
    {
        Watch();
    }
    DefaultSimulatorImpl::Run();
    if (options.stats)
    {
        Report();
    }
}

void
WatchedSimulator::Watch()
{
    TypeId sink;
    bool hasSinks = TypeId::LookupByNameFailSafe("ns3::PacketSink", &sink);
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        Ptr<Ipv4> ipv4 = (*node)->GetObject<Ipv4>();
        if (ipv4 && m_watched.insert(PeekPointer(ipv4)).second)
        {
            ipv4->TraceConnectWithoutContext(
                "LocalDeliver",
                MakeBoundCallback(&NoteDelivery, this, PeekPointer(ipv4)));
        }
        for (uint32_t i = 0; hasSinks && i < (*node)->GetNApplications(); i++)
        {
            Ptr<Application> application = (*node)->GetApplication(i);
            if (application->GetInstanceTypeId() == sink &&
                m_watched.insert(PeekPointer(application)).second)
            {
                application->TraceConnectWithoutContext(
                    "Rx",
                    MakeCallback(&WatchedSimulator::NoteSink, this));
            }
        }
    }
}

void
WatchedSimulator::NoteDelivery(WatchedSimulator* self,
                               Ipv4* ipv4,
                               const Ipv4Header& header,
                               Ptr<const Packet> packet,
                               uint32_t)
{
    uint8_t protocol = header.GetProtocol();
    const char* kind = protocol == UdpL4Protocol::PROT_NUMBER      ? "udp"
                       : protocol == TcpL4Protocol::PROT_NUMBER    ? "tcp"
                       : protocol == Icmpv4L4Protocol::PROT_NUMBER ? "icmp"
                                                                   : nullptr;
    if (kind && !(protocol == UdpL4Protocol::PROT_NUMBER && IsControl(*packet)))
    {
        bool unicast = ipv4->GetInterfaceForAddress(header.GetDestination()) >= 0;
        self->m_delivered[unicast ? kind : "broadcast"].emplace(ipv4,
                                                                packet->GetUid(),
                                                                header.GetIdentification());
    }
}

void
WatchedSimulator::NoteSink(Ptr<const Packet> packet, const Address&)
{
    m_sinkBytes += packet->GetSize();
}

void
WatchedSimulator::Report() const
{
    std::ostringstream text;
    text << "rust-manet: delivered by " << Now().GetSeconds() << " s:";
    for (const char* kind : {"udp", "tcp", "icmp", "broadcast"})
    {
        text << " " << kind << "=" << (m_delivered.count(kind) ? m_delivered.at(kind).size() : 0);
    }
    text << " sink-bytes=" << m_sinkBytes << "\n";

    for (const ProtocolType& type : ProtocolType::All())
    {
        std::map<std::string, uint64_t> sums;
        uint32_t nodes = 0;
        for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
        {
            if (auto routing = (*node)->GetObject<RoutingProtocol>(type.routingTid))
            {
                nodes++;
                for (const auto& [name, value] : routing->GetCounters())
                {
                    sums[name] += value;
                }
            }
        }
        if (nodes == 0)
        {
            continue;
        }
        text << "rust-manet: counters of " << type.info.name << ": nodes=" << nodes;
        for (const auto& [name, sum] : sums)
        {
            text << (sum ? " " + name + "=" + std::to_string(sum) : "");
        }
        text << "\n";
    }
    std::cerr << text.str();
}

} // namespace rustmanet
} // namespace ns3
