// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_TOPOLOGY_H
#define BENCHMARK_TOPOLOGY_H

#include "radio.h"

#include "ns3/mobility-model.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

namespace ns3::benchmark
{

/// Who is within range of whom now. Only the measures and the oracle may know this.
class Topology
{
  public:
    explicit Topology(const Options& options)
        : m_range(options.range),
          m_fading(options.channel == "fading")
    {
    }

    /// Adds the next node.
    void Add(Ptr<MobilityModel> model)
    {
        m_models.push_back(model);
    }

    /// \return the hops of a shortest path, or 0 if there is none
    uint32_t CountFewestHops(uint32_t source, uint32_t sink) const
    {
        std::vector<Vector> beyond = GetPositions();
        Vector goal = beyond[sink];
        std::vector<Vector> ring{beyond[source]};
        auto outOfReach = [this, &ring](const Vector& node) {
            return std::none_of(ring.begin(), ring.end(), [&](const Vector& other) {
                return SquareDistance(node, other) <= m_range * m_range;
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

    /// \return the first hop of a cheapest path, by an A* search backwards from the sink
    std::optional<uint32_t> FindNextHop(uint32_t source, uint32_t sink) const
    {
        struct Candidate
        {
            uint32_t node;
            double leastLeft;
            double cost{std::numeric_limits<double>::infinity()};
            uint32_t next{0};
        };

        std::vector<Vector> places = GetPositions();
        std::vector<Candidate> open;
        for (uint32_t node = 0; node < places.size(); node++)
        {
            open.push_back({node, CalculateDistance(places[node], places[source]) / m_range});
        }
        open[sink].cost = 0;
        while (true)
        {
            auto best = std::min_element(open.begin(), open.end(), [](auto& a, auto& b) {
                return a.cost + a.leastLeft < b.cost + b.leastLeft;
            });
            Candidate done = *best;
            if (std::isinf(done.cost) || done.node == source)
            {
                return std::isinf(done.cost) ? std::nullopt : std::optional(done.next);
            }
            open.erase(best);
            for (Candidate& other : open)
            {
                double square = SquareDistance(places[done.node], places[other.node]);
                double cost = square <= m_range * m_range ? done.cost + Cost(square) : other.cost;
                if (cost < other.cost)
                {
                    other.cost = cost;
                    other.next = done.node;
                }
            }
        }
    }

  private:
    static double SquareDistance(const Vector& a, const Vector& b)
    {
        return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
    }

    /// The tries that a link is expected to need. Without fading, shorter links only win ties.
    double Cost(double squareLength) const
    {
        double share = squareLength / (m_range * m_range);
        if (!m_fading)
        {
            return 1 + 1e-4 * share;
        }
        // The chance that a Nakagami fade with m = 3 leaves a frame above the threshold.
        double x = 3 * std::pow(share, FADING_EXPONENT / 2);
        double heard = std::exp(-x) * (1 + x + x * x / 2);
        return 1 / (heard * heard);
    }

    std::vector<Vector> GetPositions() const
    {
        std::vector<Vector> places;
        places.reserve(m_models.size());
        for (const auto& model : m_models)
        {
            places.push_back(model->GetPosition());
        }
        return places;
    }

    double m_range;
    bool m_fading;
    std::vector<Ptr<MobilityModel>> m_models;
};

/// Node n has the address 10.0.0.1 + n.
inline Ipv4Address
AddressOf(uint32_t node)
{
    return Ipv4Address(0x0a000001 + node);
}

/// \copydoc AddressOf
inline uint32_t
NodeAt(Ipv4Address address)
{
    return address.Get() - AddressOf(0).Get();
}

} // namespace ns3::benchmark

#endif /* BENCHMARK_TOPOLOGY_H */
