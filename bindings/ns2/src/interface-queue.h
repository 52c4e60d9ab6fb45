// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_INTERFACE_QUEUE_H
#define MANET_NS2_INTERFACE_QUEUE_H

#include "ns2.h"

namespace manet
{

/// The queue between a node's link layer and its MAC, of whichever class the script chose.
class InterfaceQueue
{
  public:
    /// With `prioritise`, control messages go where ns-2's own protocols' would.
    InterfaceQueue(Connector& queue, bool prioritise);

    void Enqueue(Packet* packet);
    /// Removes the packets for a neighbour, oldest first, if the queue's class allows it.
    std::vector<Packet*> Reclaim(nsaddr_t neighbour);

  private:
    NsObject& m_queue;
    bool m_prioritise;
};

} // namespace manet

#endif
