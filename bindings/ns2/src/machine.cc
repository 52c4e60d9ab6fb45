// SPDX-License-Identifier: GPL-2.0-only

#include "machine.h"

namespace manet
{

namespace
{

constexpr double SECOND = 1e9;

} // namespace

std::string
TakeText(char* text)
{
    std::string copy(text);
    manet_text_free(text);
    return copy;
}

Machine::Machine(const MachineSetup& setup, Executor execute)
    : m_execute(std::move(execute))
{
    ManetSetup start{setup.seed, Now(), false};
    auto make = [&](auto function, auto... rest) {
        Call(function,
             setup.protocol,
             setup.settings.data(),
             setup.settings.size(),
             &start,
             rest...);
    };
    ManetNode* node;
    setup.folder.empty() ? make(manet_node_new, &node)
                         : make(manet_node_new_recorded, setup.folder.c_str(), setup.number, &node);
    m_node.reset(node);
}

uint64_t
Machine::Now()
{
    return m_latest = std::max(m_latest, uint64_t(std::llround(NOW * SECOND)));
}

void
Machine::Drain()
{
    if (std::exchange(m_draining, true))
    {
        return;
    }
    ManetAction action;
    while (Call(manet_node_poll, m_node.get(), &action) == MANET_STATUS_OK)
    {
        m_execute(action);
    }
    m_draining = false;

    // A timer that fires early does no harm, so only an earlier deadline is worth a new event.
    uint64_t deadline;
    Call(manet_node_deadline, m_node.get(), &deadline);
    if (deadline < m_deadline)
    {
        m_deadline = deadline;
        m_timer.resched(std::max(0.0, double(deadline) / SECOND - NOW));
    }
}

void
Machine::Expire()
{
    // ns-2's clock is a double, which may round to just before the deadline.
    m_latest = std::max(m_latest, std::exchange(m_deadline, MANET_NEVER));
    Tell(manet_node_timeout);
}

void
Machine::Stop(const std::exception& error)
{
    fprintf(stderr, "rust-manet: at %.9f s: %s\n", NOW, error.what());
    Tcl_Exit(EXIT_FAILURE);
}

ManetWants
Machine::GetWants()
{
    ManetWants wants;
    Call(manet_node_wants, m_node.get(), &wants);
    return wants;
}

std::string
Machine::GetTables()
{
    char* text;
    Call(manet_node_tables, m_node.get(), Now(), &text);
    return TakeText(text);
}

std::string
Machine::GetCounters()
{
    char* text;
    Call(manet_node_counters, m_node.get(), &text);
    return TakeText(text);
}

} // namespace manet
