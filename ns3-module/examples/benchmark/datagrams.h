// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_DATAGRAMS_H
#define BENCHMARK_DATAGRAMS_H

#include "flows.h"
#include "meter.h"
#include "topology.h"

#include "ns3/internet-module.h"
#include "ns3/node-list.h"
#include "ns3/rust-manet-module.h"

#include <set>

namespace ns3::benchmark
{

/// UDP flows at a constant rate, each to its sink or all to one multicast group.
class Datagrams
{
  public:
    Datagrams(const Options& options, const Topology& topology, Meter& meter)
        : m_options(options),
          m_topology(topology),
          m_meter(meter)
    {
        if (options.traffic == "multicast")
        {
            JoinGroup();
        }
        for (uint32_t node = 0; node < options.nodes; node++)
        {
            auto socket =
                Socket::CreateSocket(NodeList::GetNode(node), UdpSocketFactory::GetTypeId());
            socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
            socket->SetRecvCallback(MakeCallback(&Datagrams::Receive, this));
            m_sockets.push_back(socket);
        }
        for (const Flow& flow : DrawFlows(options))
        {
            Simulator::ScheduleWithContext(flow.source, flow.start, &Datagrams::Send, this, flow);
        }
    }

  private:
    static constexpr uint16_t PORT = 9;
    static constexpr uint32_t UDP_HEADER = 8;
    static constexpr const char* GROUP = "239.0.0.1";

    void JoinGroup()
    {
        NS_ABORT_MSG_IF(m_options.members == 0, "--traffic=multicast needs --members");
        auto draw = CreateObject<UniformRandomVariable>();
        draw->SetStream(MEMBER_STREAM);
        while (m_members.size() < m_options.members)
        {
            m_members.insert(draw->GetInteger(0, m_options.nodes - 1));
        }
        for (uint32_t member : m_members)
        {
            RustManetHelper::JoinGroup(NodeList::GetNode(member), GROUP);
        }
    }

    void Send(Flow flow)
    {
        std::vector<Goal> goals;
        for (uint32_t node : m_members.empty() ? std::set{flow.sink} : m_members)
        {
            if (node != flow.source)
            {
                goals.push_back({node, m_topology.CountFewestHops(flow.source, node)});
            }
        }
        auto packet = Create<Packet>(m_options.size);
        m_meter.Follow(*packet, UDP_HEADER + m_options.size, flow.number, std::move(goals));
        Ipv4Address destination = m_members.empty() ? AddressOf(flow.sink) : GROUP;
        if (m_sockets[flow.source]->SendTo(packet, 0, InetSocketAddress(destination, PORT)) < 0)
        {
            m_meter.Drop(*packet, "no-route");
        }
        Time interval = Seconds(1 / m_options.rate);
        if (Simulator::Now() + interval < m_options.GetTrafficEnd())
        {
            Simulator::Schedule(interval, &Datagrams::Send, this, flow);
        }
    }

    void Receive(Ptr<Socket> socket)
    {
        while (Ptr<Packet> packet = socket->Recv())
        {
            if (m_meter.Receive(socket->GetNode()->GetId(), *packet))
            {
                m_meter.Read(packet->GetSize());
            }
        }
    }

    const Options& m_options;
    const Topology& m_topology;
    Meter& m_meter;
    std::set<uint32_t> m_members;
    std::vector<Ptr<Socket>> m_sockets;
};

} // namespace ns3::benchmark

#endif /* BENCHMARK_DATAGRAMS_H */
