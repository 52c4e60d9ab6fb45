// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_WATCHED_SIMULATOR_H
#define RUST_MANET_WATCHED_SIMULATOR_H

#include "ns3/default-simulator-impl.h"
#include "ns3/ipv4.h"

#include <map>
#include <set>
#include <string>

namespace ns3
{
namespace rustmanet
{

/// ns-3's usual simulator, which can also end a script's runs early and count what they deliver.
class WatchedSimulator : public DefaultSimulatorImpl
{
  public:
    static TypeId GetTypeId();

    /// Makes this the simulator, if there is a time to stop at or the counts are wanted.
    static void Select(const std::string& stop, bool stats);

    void Run() override;

  private:
    /// Counts on the nodes that have appeared since the last run.
    void Watch();
    static void NoteDelivery(WatchedSimulator* self,
                             Ipv4* ipv4,
                             const Ipv4Header& header,
                             Ptr<const Packet> packet,
                             uint32_t interface);
    void NoteSink(Ptr<const Packet> packet, const Address& from);
    void Report() const;

    std::set<const Object*> m_watched;
    /// By kind: each packet's stack, uid and IP identification, so that a duplicate counts once.
    std::map<std::string, std::set<std::tuple<Ipv4*, uint64_t, uint16_t>>> m_delivered;
    uint64_t m_sinkBytes{0};
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_WATCHED_SIMULATOR_H */
