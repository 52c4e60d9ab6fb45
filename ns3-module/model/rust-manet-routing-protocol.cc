// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-routing-protocol.h"

#include "rust-manet-accessors.h"
#include "rust-manet-host.h"
#include "rust-manet-registry.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3
{
namespace rustmanet
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rustmanet::RoutingProtocol")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("RustManet")
            .AddAttribute(
                "HostHelp",
                "With false, the protocol gets only what ns-3's own get: it hears of the frames "
                "that reach the MAC's retry limit. Other attributes that are given keep their "
                "values.",
                BooleanValue(true),
                MakeFixedAccessor("HostHelp", MakeBooleanAccessor(&RoutingProtocol::m_hostHelp)),
                MakeBooleanChecker())
            .AddAttribute(
                "LearnLinkAddresses",
                "Fill the ARP cache from the control messages that neighbours send, and from "
                "frames whose routing header names their transmitter.",
                Default(BooleanValue(true)),
                MakeFixedAccessor("LearnLinkAddresses",
                                  MakeBooleanAccessor(&RoutingProtocol::m_learnLinkAddresses)),
                MakeBooleanChecker())
            .AddAttribute("LinkFeedback",
                          "Give the protocol every packet that ARP, a queue disc or the Wi-Fi MAC "
                          "gives up on.",
                          Default(BooleanValue(true)),
                          MakeFixedAccessor("LinkFeedback",
                                            MakeBooleanAccessor(&RoutingProtocol::m_linkFeedback)),
                          MakeBooleanChecker())
            .AddAttribute(
                "ReclaimQueuedFrames",
                "When a Wi-Fi neighbour has not answered as often as the retry limit allows, "
                "also take back the frames that are queued for it.",
                Default(BooleanValue(true)),
                MakeFixedAccessor("ReclaimQueuedFrames",
                                  MakeBooleanAccessor(&RoutingProtocol::m_reclaimQueuedFrames)),
                MakeBooleanChecker())
            .AddAttribute(
                "ArpQueueLength",
                "Raise ArpCache::PendingQueueSize to this, so that the packets which "
                "waited for a route can also wait for ARP.",
                Default(UintegerValue(128)),
                MakeFixedAccessor("ArpQueueLength",
                                  MakeUintegerAccessor(&RoutingProtocol::m_arpQueueLength)),
                MakeUintegerChecker<uint32_t>())
            .AddAttribute(
                "LimitedBroadcast",
                "Broadcast control messages to 255.255.255.255, which neighbours in other "
                "subnets hear, instead of to the subnet, which ns-3's own protocols hear.",
                BooleanValue(false),
                MakeFixedAccessor("LimitedBroadcast",
                                  MakeBooleanAccessor(&RoutingProtocol::m_limitedBroadcast)),
                MakeBooleanChecker())
            .AddAttribute(
                "HideFromFlowMonitor",
                "Keep unicast control messages out of FlowMonitor's flows, which are then all "
                "data.",
                BooleanValue(true),
                MakeFixedAccessor("HideFromFlowMonitor",
                                  MakeBooleanAccessor(&RoutingProtocol::m_hideFromFlowMonitor)),
                MakeBooleanChecker())
            .AddAttribute(
                "SignalError",
                "The standard deviation in dB of each radio's offset in the signal strength that "
                "it measures, and of each frame's noise. Above 0, it measures whole dB.",
                DoubleValue(0),
                MakeFixedAccessor("SignalError",
                                  MakeDoubleAccessor(&RoutingProtocol::m_signalError)),
                MakeDoubleChecker<double>(0, 30))
            .AddAttribute(
                "Record",
                "A folder in which to record the node as node-ID.rec, for `manet replay`.",
                StringValue(""),
                MakeFixedAccessor("Record", MakeStringAccessor(&RoutingProtocol::m_record)),
                MakeStringChecker())
            .AddTraceSource("ControlTx",
                            "A control message was sent.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlTxTrace),
                            "ns3::rustmanet::RoutingProtocol::ControlTracedCallback")
            .AddTraceSource("ControlRx",
                            "A control message was received.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlRxTrace),
                            "ns3::rustmanet::RoutingProtocol::ControlTracedCallback")
            .AddTraceSource("RouteChanged",
                            "The route in use for a destination appeared, changed or went.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeTrace),
                            "ns3::rustmanet::RoutingProtocol::RouteTracedCallback")
            .AddTraceSource("Drop",
                            "A data packet was lost at this node.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_dropTrace),
                            "ns3::rustmanet::RoutingProtocol::DropTracedCallback");
    return tid;
}

RoutingProtocol::RoutingProtocol()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    NS_ABORT_MSG_IF(m_host, "rust-manet: a routing protocol object serves one node only");
    m_host = std::make_unique<Host>(*this, ipv4->GetObject<Ipv4L3Protocol>());
    // The script has yet to assign addresses, attributes and streams.
    Simulator::ScheduleWithContext(ipv4->GetObject<Node>()->GetId(),
                                   Seconds(0),
                                   &RoutingProtocol::Start,
                                   Ptr<RoutingProtocol>(this));
}

void
RoutingProtocol::Start()
{
    if (!m_host->IsWaiting())
    {
        return;
    }
    uint64_t high = m_random->GetInteger(0, UINT32_MAX - 1);
    m_host->Start(GetSettings(), high << 32 | m_random->GetInteger(0, UINT32_MAX - 1));
}

std::function<double(double)>
RoutingProtocol::MakeGauge() const
{
    if (m_signalError == 0)
    {
        return nullptr;
    }
    // Box and Muller's transform, as a variable of its own would shift every later stream.
    auto error = [random = m_random, deviation = m_signalError] {
        const double radius = std::sqrt(-2 * std::log(random->GetValue()));
        return deviation * radius * std::cos(2 * M_PI * random->GetValue());
    };
    return [error, offset = error()](double dbm) { return std::round(dbm + offset + error()); };
}

std::vector<manet::Setting>
RoutingProtocol::GetSettings() const
{
    std::vector<manet::Setting> settings;
    for (const auto& [name, value] : m_settings)
    {
        if (m_given.at(name))
        {
            settings.push_back({name, ToText(*value)});
        }
    }
    return settings;
}

bool
RoutingProtocol::Allows(const std::string& help) const
{
    return m_hostHelp || m_given.at(help);
}

void
RoutingProtocol::DoDispose()
{
    if (m_host)
    {
        m_host->Stop();
    }
    Ipv4RoutingProtocol::DoDispose();
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> p,
                             const Ipv4Header& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& sockerr)
{
    Ptr<Ipv4Route> route = m_host->RouteOutput(p, header, oif);
    sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> p,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> idev,
                            compat::RouteInputArgument<UnicastForwardCallback> ucb,
                            compat::RouteInputArgument<MulticastForwardCallback>,
                            compat::RouteInputArgument<LocalDeliverCallback> lcb,
                            compat::RouteInputArgument<ErrorCallback> ecb)
{
    Start();
    return m_host->RouteInput(p, header, idev, {ucb, lcb, ecb});
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t)
{
    Synchronize();
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t)
{
    Synchronize();
}

void
RoutingProtocol::NotifyAddAddress(uint32_t, Ipv4InterfaceAddress)
{
    Synchronize();
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress)
{
    Synchronize();
}

void
RoutingProtocol::Synchronize()
{
    if (m_host)
    {
        m_host->Synchronize();
    }
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    NS_ABORT_MSG_IF(!m_host, "rust-manet: the protocol is not installed on a node");
    m_host->Print(*stream->GetStream(), unit);
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
RoutingProtocol::JoinGroup(Ipv4Address group)
{
    SetMembership(group, true);
}

void
RoutingProtocol::LeaveGroup(Ipv4Address group)
{
    SetMembership(group, false);
}

void
RoutingProtocol::SetMembership(Ipv4Address group, bool member)
{
    NS_ABORT_MSG_IF(!m_host, "rust-manet: the protocol is not installed on a node");
    if (m_host->IsWaiting())
    {
        // This event follows the one that starts the protocol.
        Simulator::ScheduleNow(&RoutingProtocol::SetMembership,
                               Ptr<RoutingProtocol>(this),
                               group,
                               member);
    }
    else if (m_host->IsRunning())
    {
        m_host->SetMembership(group, member);
    }
}

std::map<std::string, uint64_t>
RoutingProtocol::GetCounters() const
{
    return m_host ? m_host->GetCounters() : std::map<std::string, uint64_t>();
}

std::string
RoutingProtocol::Describe(Ptr<const Packet> message) const
{
    std::vector<uint8_t> bytes = CopyBytes(*message, message->GetSize());
    return ProtocolType::Of(GetInstanceTypeId()).Describe(bytes);
}

} // namespace rustmanet
} // namespace ns3
