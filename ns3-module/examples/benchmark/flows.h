// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_FLOWS_H
#define BENCHMARK_FLOWS_H

#include "options.h"

#include <vector>

namespace ns3::benchmark
{

/// Who sends to whom, from when.
struct Flow
{
    uint32_t number;
    uint32_t source;
    uint32_t sink;
    Time start;
};

/// \return flows between random nodes, which start in the first tenth of the traffic's time
inline std::vector<Flow>
DrawFlows(const Options& options)
{
    auto draw = CreateObject<UniformRandomVariable>();
    draw->SetStream(TRAFFIC_STREAM);
    std::vector<Flow> flows;
    for (uint32_t number = 0; number < options.flows; number++)
    {
        uint32_t source = draw->GetInteger(0, options.nodes - 1);
        uint32_t sink = draw->GetInteger(0, options.nodes - 2);
        sink += sink >= source;
        Time start = Seconds(options.warmup) + Seconds(draw->GetValue() * options.duration / 10);
        flows.push_back({number, source, sink, start});
    }
    return flows;
}

} // namespace ns3::benchmark

#endif /* BENCHMARK_FLOWS_H */
