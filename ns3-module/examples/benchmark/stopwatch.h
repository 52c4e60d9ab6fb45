// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_STOPWATCH_H
#define BENCHMARK_STOPWATCH_H

#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/rust-manet-compat.h"

#include <algorithm>
#include <ctime>
#include <optional>
#include <vector>

namespace ns3::benchmark
{

/**
 * Stands between IP and a routing protocol, and times RouteInput from its call to its return. Once
 * armed, it repeats the next packet for each of some destinations, and keeps the copies from IP.
 */
class Stopwatch : public Ipv4RoutingProtocol
{
  public:
    template <typename T>
    using In = rustmanet::compat::RouteInputArgument<T>;

    explicit Stopwatch(Ptr<Ipv4RoutingProtocol> routing)
        : m_routing(routing),
          m_intercept(
              rustmanet::compat::ToCallback<Ptr<Ipv4Route>, Ptr<const Packet>, const Ipv4Header&>(
                  [this](Ptr<Ipv4Route> route, Ptr<const Packet> packet, const Ipv4Header& header) {
                      m_isTiming ? void(m_forwarded++) : m_forward(route, packet, header);
                  }))
    {
    }

    /// Times `rounds` rounds of `decisions`, when a packet for the first of the destinations comes.
    void Arm(const std::vector<Ipv4Address>& destinations, uint32_t rounds, uint32_t decisions)
    {
        m_destinations = destinations;
        m_rounds = rounds;
        m_decisions = decisions;
    }

    /// \return the median round's CPU time for one decision, if each has forwarded its packet
    std::optional<double> GetNanoseconds() const
    {
        if (m_times.empty() || m_forwarded != uint64_t{m_rounds} * m_decisions)
        {
            return std::nullopt;
        }
        return m_times[m_times.size() / 2];
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    In<UnicastForwardCallback> forward,
                    In<MulticastForwardCallback> multicast,
                    In<LocalDeliverCallback> deliver,
                    In<ErrorCallback> error) override
    {
        m_forward = forward;
        auto decide = [&](const Ipv4Header& own) {
            return m_routing
                ->RouteInput(packet, own, device, m_intercept, multicast, deliver, error);
        };
        if (m_times.empty() && m_rounds > 0 && header.GetDestination() == m_destinations[0])
        {
            std::vector<Ipv4Header> headers(m_destinations.size(), header);
            for (size_t i = 0; i < headers.size(); i++)
            {
                headers[i].SetDestination(m_destinations[i]);
            }
            Measure(headers, decide);
        }
        return decide(header);
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        return m_routing->RouteOutput(packet, header, device, error);
    }

    // The protocol has its node and its addresses already, and they do not change.
    void NotifyInterfaceUp(uint32_t) override
    {
    }

    void NotifyInterfaceDown(uint32_t) override
    {
    }

    void NotifyAddAddress(uint32_t, Ipv4InterfaceAddress) override
    {
    }

    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress) override
    {
    }

    void SetIpv4(Ptr<Ipv4>) override
    {
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper>, Time::Unit) const override
    {
    }

  private:
    static double GetCpuNanoseconds()
    {
        timespec time{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
        return time.tv_sec * 1e9 + time.tv_nsec;
    }

    template <typename Decide>
    void Measure(std::vector<Ipv4Header>& headers, Decide decide)
    {
        m_isTiming = true;
        uint16_t ident = headers[0].GetIdentification();
        for (uint32_t round = 0; round < m_rounds; round++)
        {
            double start = GetCpuNanoseconds();
            for (uint32_t count = 0, next = 0; count < m_decisions; count++)
            {
                // Some protocols drop a packet that they have seen before.
                headers[next].SetIdentification(++ident);
                decide(headers[next]);
                next = next + 1 == headers.size() ? 0 : next + 1;
            }
            m_times.push_back((GetCpuNanoseconds() - start) / m_decisions);
        }
        std::sort(m_times.begin(), m_times.end());
        m_isTiming = false;
    }

    void DoDispose() override
    {
        m_routing = nullptr;
        m_forward.Nullify();
        Ipv4RoutingProtocol::DoDispose();
    }

    Ptr<Ipv4RoutingProtocol> m_routing;
    UnicastForwardCallback m_intercept;
    UnicastForwardCallback m_forward;
    std::vector<Ipv4Address> m_destinations;
    uint32_t m_rounds{0};
    uint32_t m_decisions{0};
    bool m_isTiming{false};
    uint64_t m_forwarded{0};
    std::vector<double> m_times;
};

} // namespace ns3::benchmark

#endif /* BENCHMARK_STOPWATCH_H */
