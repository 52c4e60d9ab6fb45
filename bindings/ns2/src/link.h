// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_LINK_H
#define MANET_NS2_LINK_H

#include "interface-queue.h"
#include "resolver.h"

namespace manet
{

/// The parts of a node that lie below its routing agent, and the hooks between them.
struct LinkParts
{
    LL& ll;
    Mac& mac;
    Connector& queue;
    Hook& beforeLl;
    Hook& beforeQueue;
    Hook& afterMac;
};

/// See docs/ns-2.md.
struct LinkOptions
{
    bool learnAddresses;
    size_t arpQueueLength;
    bool feedback;
    bool reclaim;
    bool prioritise;
    bool signal;
    bool overhearing;
};

/// A node's way to its neighbours, which gives back the packets that do not get there.
class Link : public Tap
{
  public:
    /// Takes a packet, and the neighbour that did not answer.
    using FailureHandler = std::function<void(Packet*, ManetHop)>;
    /// Takes a frame between other nodes, and its receiver or 0.
    using Listener = std::function<void(const Packet*, uint32_t)>;

    Link(nsaddr_t self, const LinkParts& parts, const LinkOptions& options, FailureHandler failed);

    void Listen(Listener listener);
    /// Prepares a packet for a neighbour, or for MANET_BROADCAST.
    void Address(Packet* packet, uint32_t neighbour);
    /// Notes that a frame has come, and says how.
    ManetArrival Arrive(const Packet* frame);
    /// The frame that came last was transmitted by this neighbour.
    void Learn(uint32_t neighbour);
    void Reset();

  private:
    void tap(const Packet* frame) override;
    void Receive(Packet* frame);
    void Fail(Packet* packet);

    LinkParts m_parts;
    LinkOptions m_options;
    FailureHandler m_failed;
    Listener m_listener;
    InterfaceQueue m_queue;
    Resolver m_resolver;
    int m_lastSender = BCAST_ADDR;
};

} // namespace manet

#endif
