// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_MACHINE_H
#define MANET_NS2_MACHINE_H

#include "ns2.h"

#include <cfenv>

namespace manet
{

/// ns-2 makes a signal of a division by zero, where the library expects IEEE 754's infinity.
class WithoutTraps
{
  public:
    WithoutTraps()
    {
        std::feholdexcept(&m_outer);
    }

    ~WithoutTraps()
    {
        std::fesetenv(&m_outer);
    }

  private:
    std::fenv_t m_outer;
};

/// Calls a function of manet.h, and throws its error.
template <class Function, class... Arguments>
ManetStatus
Call(Function function, Arguments... arguments)
{
    WithoutTraps scope;
    ManetStatus status = function(arguments...);
    if (status < 0)
    {
        throw std::runtime_error(manet_last_error());
    }
    return status;
}

/// Frees the library's text.
std::string TakeText(char* text);

struct MachineSetup
{
    size_t protocol;
    std::vector<ManetSetting> settings;
    uint64_t seed;
    /// Where to record the node, if anywhere, and under which number.
    std::string folder;
    uint64_t number;
};

/// One node's state machine, on ns-2's clock and scheduler.
class Machine
{
  public:
    using Executor = std::function<void(const ManetAction&)>;

    Machine(const MachineSetup& setup, Executor execute);

    /// Gives it an input and carries out the actions; within an action, after the earlier ones.
    template <class Input, class... Arguments>
    void Tell(Input input, Arguments... arguments)
    {
        try
        {
            Call(input, m_node.get(), Now(), arguments...);
            Drain();
        }
        catch (const std::exception& error)
        {
            Stop(error);
        }
    }

    ManetWants GetWants();
    std::string GetTables();
    std::string GetCounters();

  private:
    uint64_t Now();
    void Drain();
    void Expire();
    /// An event has no caller to take an error, so this ends the run.
    static void Stop(const std::exception& error);

    std::unique_ptr<ManetNode, void (*)(ManetNode*)> m_node{nullptr, manet_node_free};
    Executor m_execute;
    Timer m_timer{[this] { Expire(); }};
    uint64_t m_latest = 0;
    uint64_t m_deadline = MANET_NEVER;
    bool m_draining = false;
};

} // namespace manet

#endif
