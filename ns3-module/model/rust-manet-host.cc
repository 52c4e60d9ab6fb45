// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-host.h"

#include "rust-manet-prefetch.h"
#include "rust-manet-routing-protocol.h"

#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("RustManetRouting");

namespace rustmanet
{

namespace
{

/// Takes the IP header, and any padding, from a frame's payload.
Ipv4Header
RemoveIpHeader(Packet& packet)
{
    Ipv4Header header;
    packet.RemoveHeader(header);
    if (packet.GetSize() > header.GetPayloadSize())
    {
        packet.RemoveAtEnd(packet.GetSize() - header.GetPayloadSize());
    }
    return header;
}

} // namespace

Host::Host(RoutingProtocol& owner, Ptr<Ipv4L3Protocol> ipv4)
    : m_owner(owner),
      m_type(ProtocolType::Of(owner.GetInstanceTypeId())),
      m_ipv4(ipv4),
      m_node(ipv4->GetObject<Node>()),
      m_olderInterfaces(ipv4->GetNInterfaces()),
      m_interfaces(ipv4)
{
    m_outbound.emplace(ipv4, *m_interfaces);
    // Handlers run in the order of registration, and IP's come later, with the interfaces.
    m_node->RegisterProtocolHandler(MakeCallback(&Host::NoteFrame, this),
                                    Ipv4L3Protocol::PROT_NUMBER,
                                    nullptr);
}

void
Host::Start(const std::vector<manet::Setting>& settings, uint64_t seed)
{
    NS_LOG_INFO("Starting " << m_type.info.name);
    StateMachine::Setup setup{settings, seed, m_owner.m_record, m_node->GetId()};
    m_machine.emplace(m_type, setup, [this](const ManetAction& action) { Execute(action); });
    m_control.emplace(m_type,
                      m_ipv4,
                      *m_interfaces,
                      *m_machine,
                      ControlPlane::Options{m_owner.m_limitedBroadcast,
                                            m_owner.m_hideFromFlowMonitor,
                                            m_owner.m_layout},
                      m_owner.m_controlTxTrace,
                      m_owner.m_controlRxTrace);
    m_data.emplace(m_type, m_ipv4, *m_interfaces, *m_machine, m_owner.m_dropTrace);
    m_outbound->Start(*m_machine, *m_data);
    m_ipv4->TraceConnectWithoutContext("LocalDeliver", MakeCallback(&Host::NoteDelivery, this));
    if (m_type.info.ip_protocol != 0)
    {
        auto receive = [this](Ptr<const Packet> packet, Ipv4Header header, Ptr<Ipv4Interface> in) {
            // IP has joined the fragments, but kept the flags of the last to arrive.
            header.SetLastFragment();
            if (Link* link = IsRunning() ? m_interfaces->Find(in->GetDevice()) : nullptr)
            {
                Relay(packet, header, *link);
            }
        };
        m_ipv4->Insert(CreateObject<HeaderReceiver>(m_type.info.ip_protocol, receive));
    }
    Synchronize();
}

void
Host::Stop()
{
    m_outbound.reset();
    m_data.reset();
    m_control.reset();
    m_machine.reset();
    m_interfaces.reset();
    m_reassembler = {};
    m_ipv4 = nullptr;
    m_node = nullptr;
}

bool
Host::IsWaiting() const
{
    return m_ipv4 && !m_machine;
}

bool
Host::IsRunning() const
{
    return m_machine.has_value();
}

void
Host::Synchronize()
{
    if (IsRunning())
    {
        m_interfaces->Synchronize(*m_machine, [this](uint32_t index) { return MakeLink(index); });
    }
    else if (m_interfaces)
    {
        m_interfaces->ForgetAddresses();
    }
}

std::unique_ptr<Link>
Host::MakeLink(uint32_t index)
{
    const ManetWants wants = m_machine->GetWants();
    const bool fullFeedback = m_owner.m_linkFeedback && m_owner.Allows("LinkFeedback");
    LinkOptions options{m_owner.m_learnLinkAddresses && m_owner.Allows("LearnLinkAddresses"),
                        m_owner.m_linkFeedback,
                        fullFeedback,
                        m_owner.m_reclaimQueuedFrames && m_owner.Allows("ReclaimQueuedFrames"),
                        m_owner.Allows("ArpQueueLength") ? m_owner.m_arpQueueLength : 0,
                        wants.signal && m_owner.m_hostHelp,
                        m_owner.MakeGauge(),
                        wants.overhearing,
                        m_machine->Wants("acknowledged") && fullFeedback,
                        m_machine->Wants("channel_load") && m_owner.m_hostHelp};
    Link::Handlers handlers{[this](auto on, const auto& frame) { Recover(on, frame); },
                            [this](auto on, const auto& receipt) { Acknowledge(on, receipt); },
                            [this](auto on, double busy) { Give("channel_load", on, {busy}); },
                            [this](auto on, const auto& frame) { Overhear(on, frame); }};
    auto link = std::make_unique<Link>(m_ipv4, index, options, handlers);
    if (wants.overhearing && !link->Overhears())
    {
        m_node->RegisterProtocolHandler(MakeCallback(&Host::Sniff, this),
                                        Ipv4L3Protocol::PROT_NUMBER,
                                        m_ipv4->GetNetDevice(index),
                                        true);
    }
    return link;
}

void
Host::SetMembership(Ipv4Address group, bool member)
{
    m_machine->Tell(&manet::Node::set_membership, group.Get(), member);
}

Ptr<Ipv4Route>
Host::RouteOutput(Ptr<Packet> packet, const Ipv4Header& header, Ptr<NetDevice> device)
{
    return m_outbound ? m_outbound->Route(packet, header, device) : nullptr;
}

bool
Host::RouteInput(const Ptr<const Packet>& packet,
                 const Ipv4Header& header,
                 const Ptr<const NetDevice>& device,
                 const IpCallbacks& callbacks)
{
    if (!IsRunning())
    {
        return false;
    }
    m_data->SetCallbacks(callbacks);
    Ipv4Address destination = header.GetDestination();
    uint32_t interface = m_interfaces->GetIndex(device);
    Link* link = m_interfaces->Find(interface);
    bool local = m_interfaces->IsLocal(destination);
    bool hasHeader = m_data->HasRoutingHeader(header);

    // A list has delivered this multicast packet, and asks only whether it is to be relayed.
    if (callbacks.deliver.IsNull() && !m_interfaces->IsLoopback(interface))
    {
        if (link && !hasHeader && !m_data->IsDelivering() && !destination.IsLocalMulticast())
        {
            m_data->Inform(packet, header, link->GetArrival(*packet));
        }
        return false;
    }
    if (m_interfaces->IsLoopback(interface) && !local && !m_data->IsDelivering())
    {
        m_outbound->Resume(packet, header);
        return true;
    }
    bool forAll = !local && !m_interfaces->IsUnicast(destination);
    bool controlForAll = forAll && m_control->IsControl(*packet, header);
    if (controlForAll && link && m_control->TakeBroadcast(*packet, header, *link))
    {
        return true;
    }
    bool plain = local || (forAll && destination.IsLocalMulticast()) || controlForAll;
    if (m_data->IsDelivering() || (plain && !(hasHeader && link)))
    {
        if (!callbacks.deliver.IsNull())
        {
            callbacks.deliver(packet, header, interface);
        }
        return true;
    }
    // Another subnet's broadcast looks like a packet to relay. Answering its control messages with
    // errors would make its nodes do the same, for ever.
    if (link && !local && !link->IsOnSubnet(destination) && m_control->IsControl(*packet, header))
    {
        return true;
    }
    if (!local && !forAll && !(link ? link->IsForwarding() : m_ipv4->IsForwarding(interface)))
    {
        callbacks.error(packet, header, Socket::ERROR_NOROUTETOHOST);
        return true;
    }
    return link && Relay(packet, header, *link);
}

bool
Host::Relay(const Ptr<const Packet>& packet, const Ipv4Header& header, const Link& link)
{
    ManetArrival arrival = link.GetArrival(*packet);
    m_sender = link.GetSender(*packet);
    if (!m_data->HasRoutingHeader(header))
    {
        return m_data->Receive(packet, header, arrival);
    }
    Ipv4Header whole = header;
    Ptr<const Packet> joined = packet;
    if (header.GetFragmentOffset() != 0 || !header.IsLastFragment())
    {
        joined = m_reassembler.Add(packet, whole, m_sender);
    }
    return !joined || m_data->Receive(joined, whole, arrival);
}

void
Host::Execute(const ManetAction& action)
{
    switch (action.kind)
    {
    case MANET_ACTION_KIND_SEND:
        return m_control->Send(action);
    case MANET_ACTION_KIND_HEARD:
        return m_control->Hear(action, m_sender);
    case MANET_ACTION_KIND_ROUTE_FOUND:
    case MANET_ACTION_KIND_ROUTE_LOST: {
        Ipv4Address destination(action.destination);
        Ipv4Address gateway(action.hop.neighbour);
        Ipv4Mask mask(uint32_t(~(uint64_t{UINT32_MAX} >> action.prefix_len)));
        NS_LOG_INFO("Route to " << destination << "/" << +action.prefix_len
                                << (gateway.IsAny() ? " lost, gateway " : " found, gateway ")
                                << gateway);
        return m_owner.m_routeTrace(destination, mask, gateway, action.hop.iface, action.metric);
    }
    default:
        return m_data->Execute(action);
    }
}

void
Host::NoteFrame(Ptr<NetDevice> device,
                Ptr<const Packet> frame,
                uint16_t,
                const Address& from,
                const Address&,
                NetDevice::PacketType)
{
    Prefetch(*this);
    if (!IsRunning())
    {
        return;
    }
    m_interfaces->Expect();
    int32_t interface = m_interfaces->GetIndex(device);
    Link* link = m_interfaces->Find(interface);
    // Ipv4::SetMetric notifies nobody.
    if (link && link->HasNewMetric())
    {
        Synchronize();
    }
    // On an older interface IP has had the frame already, and a note would mislead for the next.
    if (link && interface >= int32_t(m_olderInterfaces))
    {
        link->NoteFrame(*frame, from);
    }
    Prefetch(m_owner.m_controlRxTrace);
    m_machine->Expect();
}

void
Host::Sniff(Ptr<NetDevice> device,
            Ptr<const Packet> frame,
            uint16_t,
            const Address& from,
            const Address& to,
            NetDevice::PacketType type)
{
    if (IsRunning() && type == NetDevice::PACKET_OTHERHOST)
    {
        Overhear(m_interfaces->GetIndex(device), {frame, from, to});
    }
}

void
Host::Overhear(uint32_t interface, const OverheardFrame& overheard)
{
    Link* link = m_interfaces->Find(interface);
    if (!link)
    {
        return;
    }
    const auto& [frame, from, to] = overheard;
    Ptr<Packet> packet = frame->Copy();
    Ipv4Header header = RemoveIpHeader(*packet);
    link->NoteFrame(*packet, from);
    m_sender = from;
    ManetArrival arrival = link->GetArrival(*packet);
    if (m_control->IsControl(*packet, header))
    {
        m_machine->Tell(&manet::Node::overhear_control,
                        arrival,
                        link->Identify(to).Get(),
                        View(ControlPlane::GetMessage(*packet)));
    }
    else
    {
        m_data->Overhear(*packet, header, arrival, link->Identify(to));
    }
}

/// A list delivers without asking, so this is the one place that sees every plain packet for us.
void
Host::NoteDelivery(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t interface)
{
    Link* link = IsRunning() ? m_interfaces->Find(interface) : nullptr;
    if (link && !m_control->IsControl(*packet, header) && !m_data->IsDelivering() &&
        !m_data->HasRoutingHeader(header) && m_interfaces->IsLocal(header.GetDestination()) &&
        m_interfaces->Find(m_ipv4->GetInterfaceForAddress(header.GetDestination())))
    {
        m_data->Inform(packet, header, link->GetArrival(*packet));
    }
}

void
Host::Recover(uint32_t interface, const FailedFrame& frame)
{
    ManetHop hop{interface, frame.neighbour.Get()};
    std::vector<uint8_t> message;
    if (frame.packet)
    {
        Ipv4Header header = RemoveIpHeader(*frame.packet);
        if (!m_control->IsControl(*frame.packet, header))
        {
            return m_data->Recover(frame.packet, header, hop, frame);
        }
        message = ControlPlane::GetMessage(*frame.packet);
    }
    m_machine->Tell(&manet::Node::control_failed,
                    hop,
                    frame.cause != FailedFrame::NO_ANSWER,
                    View(message));
}

void
Host::Acknowledge(uint32_t interface, const Receipt& receipt)
{
    Give("acknowledged",
         interface,
         {double(receipt.neighbour.Get()),
          double(receipt.header.GetSource().Get()),
          double(receipt.header.GetDestination().Get()),
          double(receipt.header.GetIdentification()),
          double(receipt.header.GetPayloadSize()),
          double(m_control->IsControl(*receipt.payload, receipt.header)),
          double(receipt.tries),
          receipt.mbps,
          double(receipt.delay.GetNanoSeconds()),
          double(std::min<uint32_t>(receipt.queued, UINT16_MAX)),
          receipt.signalDbm});
}

/// Gives an optional input whose first number is an interface, if that is up.
void
Host::Give(const char* input, uint32_t interface, std::vector<double> numbers)
{
    if (m_interfaces->Find(interface))
    {
        numbers.insert(numbers.begin(), interface);
        m_machine->Tell(&manet::Node::give_input, input, View(numbers));
    }
}

void
Host::Print(std::ostream& os, Time::Unit unit)
{
    if (!m_node)
    {
        return;
    }
    os << "Node: " << m_node->GetId() << "; Time: " << Simulator::Now().As(unit)
       << ", Local time: " << m_node->GetLocalTime().As(unit) << ", " << m_type.routingTid.GetName()
       << " routing tables\n";
    if (IsRunning())
    {
        os << std::string(m_machine->Ask(&manet::Node::tables));
    }
    os << std::endl;
}

std::map<std::string, uint64_t>
Host::GetCounters()
{
    std::map<std::string, uint64_t> counters;
    if (IsRunning())
    {
        for (const manet::Counter& counter : m_machine->GetCounters())
        {
            counters[std::string(counter.name)] = counter.value;
        }
    }
    return counters;
}

} // namespace rustmanet
} // namespace ns3
