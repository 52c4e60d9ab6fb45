// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_MOVEMENT_H
#define BENCHMARK_MOVEMENT_H

#include "options.h"

#include "ns3/mobility-module.h"

#include <cmath>
#include <fstream>
#include <vector>

namespace ns3::benchmark
{

/// Makes each node's mobility model. Each draws from streams of its own.
class Movement
{
  public:
    explicit Movement(const Options& options)
        : m_options(options)
    {
        if (options.mobility == "file")
        {
            ReadWaypoints();
        }
    }

    Ptr<MobilityModel> Make(uint32_t node) const
    {
        const std::string& kind = m_options.mobility;
        if (kind == "file")
        {
            return m_recorded[node];
        }
        if (kind == "grid")
        {
            auto columns = uint32_t(std::ceil(std::sqrt(m_options.nodes)));
            double spacing = m_options.spacing;
            return Stand(Vector(node % columns * spacing, node / columns * spacing, 0));
        }
        NS_ABORT_MSG_IF(kind != "waypoint" && kind != "steady-waypoint" && kind != "gauss-markov",
                        "There is no --mobility=" << kind);
        int64_t stream = MOVEMENT_STREAM + 8 * node;
        auto field = CreateObject<RandomRectanglePositionAllocator>();
        field->SetX(Between(0, m_options.width));
        field->SetY(Between(0, m_options.height));
        stream += field->AssignStreams(stream);
        Vector start = field->GetNext();
        if (m_options.speed == 0)
        {
            return Stand(start);
        }
        Ptr<MobilityModel> model = kind == "waypoint"          ? Waypoints(field)
                                   : kind == "steady-waypoint" ? SteadyWaypoints()
                                                               : GaussMarkov();
        // The last two need more streams than are left among the node's eight.
        model->AssignStreams(kind == "waypoint" ? stream : 4 * MOVEMENT_STREAM + 16 * node);
        model->SetPosition(start);
        return model;
    }

  private:
    static Ptr<RandomVariableStream> Between(double least, double most)
    {
        return CreateObjectWithAttributes<UniformRandomVariable>("Min",
                                                                 DoubleValue(least),
                                                                 "Max",
                                                                 DoubleValue(most));
    }

    static PointerValue Normal(double deviation)
    {
        auto variable = CreateObject<NormalRandomVariable>();
        variable->SetAttribute("Variance", DoubleValue(deviation * deviation));
        return PointerValue(variable);
    }

    static Ptr<MobilityModel> Stand(const Vector& place)
    {
        auto model = CreateObject<ConstantPositionMobilityModel>();
        model->SetPosition(place);
        return model;
    }

    double GetLowestSpeed() const
    {
        return std::min(m_options.minSpeed, m_options.speed);
    }

    Ptr<MobilityModel> Waypoints(Ptr<PositionAllocator> field) const
    {
        return CreateObjectWithAttributes<RandomWaypointMobilityModel>(
            "PositionAllocator",
            PointerValue(field),
            "Speed",
            PointerValue(Between(GetLowestSpeed(), m_options.speed)),
            "Pause",
            PointerValue(Between(m_options.pause, m_options.pause)));
    }

    Ptr<MobilityModel> SteadyWaypoints() const
    {
        auto model = CreateObject<SteadyStateRandomWaypointMobilityModel>();
        model->SetAttribute("MinSpeed", DoubleValue(GetLowestSpeed()));
        model->SetAttribute("MaxSpeed", DoubleValue(m_options.speed));
        model->SetAttribute("MinPause", DoubleValue(m_options.pause));
        model->SetAttribute("MaxPause", DoubleValue(m_options.pause));
        model->SetAttribute("MaxX", DoubleValue(m_options.width));
        model->SetAttribute("MaxY", DoubleValue(m_options.height));
        return model;
    }

    Ptr<MobilityModel> GaussMarkov() const
    {
        auto model = CreateObject<GaussMarkovMobilityModel>();
        model->SetAttribute("Bounds", BoxValue(Box(0, m_options.width, 0, m_options.height, 0, 1)));
        model->SetAttribute("TimeStep", TimeValue(Seconds(1)));
        model->SetAttribute("Alpha", DoubleValue(m_options.alpha));
        model->SetAttribute("MeanVelocity",
                            PointerValue(Between(GetLowestSpeed(), m_options.speed)));
        model->SetAttribute("MeanDirection", PointerValue(Between(0, 2 * M_PI)));
        model->SetAttribute("MeanPitch", PointerValue(Between(0, 0)));
        model->SetAttribute("NormalVelocity", Normal(m_options.speed / 10));
        model->SetAttribute("NormalDirection", Normal(0.4));
        model->SetAttribute("NormalPitch", Normal(0));
        return model;
    }

    /// Each node's times start at 0, and grow.
    void ReadWaypoints()
    {
        for (uint32_t node = 0; node < m_options.nodes; node++)
        {
            m_recorded.push_back(CreateObject<WaypointMobilityModel>());
        }
        std::ifstream file(m_options.waypoints);
        uint32_t node;
        int64_t nanoseconds;
        Vector place;
        while (file >> node >> nanoseconds >> place.x >> place.y && node < m_options.nodes)
        {
            m_recorded[node]->AddWaypoint(Waypoint(NanoSeconds(nanoseconds), place));
        }
        NS_ABORT_MSG_IF(!file.eof(), "Cannot read the waypoints in " << m_options.waypoints);
    }

    const Options& m_options;
    std::vector<Ptr<WaypointMobilityModel>> m_recorded;
};

} // namespace ns3::benchmark

#endif /* BENCHMARK_MOVEMENT_H */
