// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_DATA_PLANE_H
#define MANET_NS2_DATA_PLANE_H

#include "ns2.h"

namespace manet
{

/// Keeps the packets that await the protocol's answer, and carries that out.
class DataPlane
{
  public:
    /// Where packets leave. Each of these takes the packet.
    struct Exits
    {
        std::function<void(Packet*, uint32_t neighbour)> transmit;
        std::function<void(Packet*)> deliver;
        std::function<void(Packet*, const char* reason)> drop;
    };

    explicit DataPlane(Exits exits);

    /// Takes a packet in an envelope, which is `fresh` if this node's applications have just sent
    /// it.
    ManetPacket Store(Packet* packet, bool fresh);
    void Execute(const ManetAction& action);
    /// Drops every packet. The protocol's answers to them will do nothing.
    void Reset();

  private:
    struct Pending
    {
        Packet* packet;
        bool fresh;
        /// Whether a copy has left, so that the packet is not lost whatever becomes of the rest.
        bool sent;
    };

    void Forward(const Pending& pending, const ManetAction& action);

    Exits m_exits;
    std::map<uint64_t, Pending> m_pending;
    uint64_t m_nextHandle = 0;
};

} // namespace manet

#endif
