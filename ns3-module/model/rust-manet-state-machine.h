// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_STATE_MACHINE_H
#define RUST_MANET_STATE_MACHINE_H

#include "rust-manet-registry.h"

#include "ns3/event-id.h"

#include <array>
#include <functional>

namespace ns3
{
namespace rustmanet
{

/// One Rust node, with the one timer that it needs.
class StateMachine
{
  public:
    /// Carries out an action. It may give further inputs once it has copied the action's bytes.
    using Executor = std::function<void(const ManetAction&)>;

    /// How a node starts.
    struct Setup
    {
        std::vector<manet::Setting> settings; ///< The protocol's parameters.
        uint64_t seed;                        ///< The source of its randomness.
        std::string folder;                   ///< Where to record it, if anywhere.
        uint32_t number;                      ///< The number in the name of its recording.
    };

    /// Starts a node, or ends the simulation if that is impossible.
    StateMachine(const ProtocolType& type, const Setup& setup, Executor execute);
    StateMachine(const StateMachine&) = delete;
    ~StateMachine();

    /// Calls a method of the node that takes the time first, and returns its result.
    template <typename Method, typename... Arguments>
    auto Ask(Method method, const Arguments&... arguments)
    {
        return Checked([&] { return (*m_node.*method)(Now(), arguments...); });
    }

    /// Gives the node an input in the same way, and carries out what follows.
    template <typename Method, typename... Arguments>
    void Tell(Method method, const Arguments&... arguments)
    {
        Ask(method, arguments...);
        Drain();
    }

    /// Notes where the node's memory is, for Expect. A change of interfaces moves some.
    void Locate();

    /// An input is about to come.
    void Expect() const;

    /// \return the optional inputs that the protocol can use
    ManetWants GetWants();

    /// \return whether it can use the one that has this name
    bool Wants(const char* input);

    /// \return the node's counters
    rust::Vec<manet::Counter> GetCounters();

  private:
    static uint64_t Now();
    void Drain();
    void Expire();

    rust::Box<manet::Node> m_node;
    std::array<manet::Span, 3> m_memory{};
    Executor m_execute;
    EventId m_timer;
    uint64_t m_timerDue{MANET_NEVER}; ///< A timer that has become too early is left to fire.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_STATE_MACHINE_H */
