// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_TRANSFERS_H
#define BENCHMARK_TRANSFERS_H

#include "flows.h"
#include "meter.h"
#include "topology.h"

#include "ns3/internet-module.h"
#include "ns3/node-list.h"

namespace ns3::benchmark
{

/// TCP flows that send as fast as they may. The meter follows their segments, in both directions.
class Transfers
{
  public:
    Transfers(const Options& options, const Topology& topology, Meter& meter)
        : m_end(options.GetTrafficEnd()),
          m_topology(topology),
          m_meter(meter),
          m_senders(options.flows)
    {
        Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(options.segment));
        for (uint32_t node = 0; node < options.nodes; node++)
        {
            auto ipv4 = NodeList::GetNode(node)->GetObject<Ipv4L3Protocol>();
            ipv4->TraceConnectWithoutContext("SendOutgoing", MakeCallback(&Transfers::Leave, this));
            ipv4->TraceConnectWithoutContext("LocalDeliver",
                                             MakeCallback(&Transfers::Arrive, this));
        }
        for (const Flow& flow : DrawFlows(options))
        {
            Ptr<Socket> listener = MakeSocket(flow.sink);
            listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), FIRST_PORT + flow.number));
            listener->Listen();
            listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                        MakeCallback(&Transfers::Accept, this));
            Simulator::ScheduleWithContext(flow.source, flow.start, &Transfers::Open, this, flow);
        }
    }

  private:
    /// Each flow has a port of its own, below those that sources are given.
    static constexpr uint16_t FIRST_PORT = 1024;

    static Ptr<Socket> MakeSocket(uint32_t node)
    {
        return Socket::CreateSocket(NodeList::GetNode(node), TcpSocketFactory::GetTypeId());
    }

    /// Connects, and does so again a second after TCP has given up.
    void Open(Flow flow)
    {
        if (Simulator::Now() >= m_end)
        {
            return;
        }
        Ptr<Socket> socket = m_senders[flow.number] = MakeSocket(flow.source);
        auto reopen = rustmanet::compat::ToCallback<Ptr<Socket>>([this, flow](Ptr<Socket> old) {
            if (m_senders[flow.number] == old)
            {
                m_senders[flow.number] = nullptr;
                Simulator::Schedule(Seconds(1), &Transfers::Open, this, flow);
            }
        });
        socket->SetConnectCallback(MakeNullCallback<void, Ptr<Socket>>(), reopen);
        socket->SetCloseCallbacks(reopen, reopen);
        socket->SetSendCallback(MakeCallback(&Transfers::Fill, this));
        if (socket->Connect(InetSocketAddress(AddressOf(flow.sink), FIRST_PORT + flow.number)) < 0)
        {
            reopen(socket);
        }
    }

    void Fill(Ptr<Socket> socket, uint32_t room)
    {
        if (Simulator::Now() < m_end && room > 0)
        {
            socket->Send(Create<Packet>(room));
        }
    }

    void Accept(Ptr<Socket> socket, const Address&)
    {
        socket->SetRecvCallback(MakeCallback(&Transfers::Read, this));
    }

    void Read(Ptr<Socket> socket)
    {
        while (Ptr<Packet> packet = socket->Recv())
        {
            m_meter.Read(Simulator::Now() < m_end ? packet->GetSize() : 0);
        }
    }

    /// A packet that waited for a route may pass here again.
    void Leave(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t)
    {
        if (header.GetProtocol() == TcpL4Protocol::PROT_NUMBER && !m_meter.Follows(*packet))
        {
            TcpHeader tcp;
            packet->PeekHeader(tcp);
            uint32_t flow = std::min(tcp.GetSourcePort(), tcp.GetDestinationPort()) - FIRST_PORT;
            uint32_t sink = NodeAt(header.GetDestination());
            uint32_t hops = m_topology.CountFewestHops(NodeAt(header.GetSource()), sink);
            m_meter.Follow(*packet, packet->GetSize(), flow, {{sink, hops}});
        }
    }

    void Arrive(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t)
    {
        if (header.GetProtocol() == TcpL4Protocol::PROT_NUMBER)
        {
            m_meter.Receive(NodeAt(header.GetDestination()), *packet);
        }
    }

    Time m_end;
    const Topology& m_topology;
    Meter& m_meter;
    std::vector<Ptr<Socket>> m_senders;
};

} // namespace ns3::benchmark

#endif /* BENCHMARK_TRANSFERS_H */
