// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-state-machine.h"

#include "rust-manet-prefetch.h"

#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

StateMachine::StateMachine(const ProtocolType& type, const Setup& setup, Executor execute)
    : m_node(Checked([&] {
          ManetSetup start{setup.seed, Now(), false};
          auto settings = View(setup.settings);
          return setup.folder.empty() ? manet::new_node(type.number, settings, start)
                                      : manet::new_recorded_node(type.number,
                                                                 settings,
                                                                 start,
                                                                 setup.folder,
                                                                 setup.number);
      })),
      m_execute(std::move(execute))
{
}

StateMachine::~StateMachine()
{
    m_timer.Cancel();
}

void
StateMachine::Locate()
{
    m_memory = Checked([&] { return m_node->memory(); });
}

void
StateMachine::Expect() const
{
    for (const manet::Span& span : m_memory)
    {
        Prefetch(span.start, span.length);
    }
}

ManetWants
StateMachine::GetWants()
{
    return Checked([&] { return m_node->wants(); });
}

bool
StateMachine::Wants(const char* input)
{
    return Checked([&] { return m_node->wants_input(input); });
}

rust::Vec<manet::Counter>
StateMachine::GetCounters()
{
    return Checked([&] { return m_node->counters(); });
}

uint64_t
StateMachine::Now()
{
    return Simulator::Now().GetNanoSeconds();
}

void
StateMachine::Drain()
{
    ManetAction action{};
    uint64_t due;
    while (Checked([&] { return m_node->next(action, due); }))
    {
        m_execute(action);
    }
    if (due < m_timerDue)
    {
        Time delay = NanoSeconds(due - std::min(due, Now()));
        if (uint64_t((Simulator::Now() + delay).GetNanoSeconds()) < due)
        {
            delay += TimeStep(1); // The script's time resolution is coarser than a nanosecond.
        }
        m_timer.Cancel();
        m_timer = Simulator::Schedule(delay, &StateMachine::Expire, this);
        m_timerDue = due;
    }
}

void
StateMachine::Expire()
{
    m_timerDue = MANET_NEVER;
    Tell(&manet::Node::timeout);
}

} // namespace rustmanet
} // namespace ns3
