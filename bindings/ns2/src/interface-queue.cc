// SPDX-License-Identifier: GPL-2.0-only

#include "interface-queue.h"

#include "envelope.h"

namespace manet
{

namespace
{

struct DropTailContents : DropTail
{
    static PacketQueue& Of(DropTail& queue)
    {
        return *(queue.*&DropTailContents::q_);
    }
};

/// CMUPriQueue has no way in but its list of packet types, so the packet borrows one of them.
bool
EnqueueAsRouting(CMUPriQueue& queue, Packet* packet)
{
    packet_t& type = HDR_CMN(packet)->ptype();
    packet_t own = std::exchange(type, PT_MESSAGE);
    // Only a packet that stays in the queue can be given its type back before it is traced.
    bool stays = queue.prq_length() > 0 && !queue.prq_isfull(packet);
    if (stays)
    {
        queue.recv(packet, nullptr);
    }
    type = own;
    return stays;
}

} // namespace

InterfaceQueue::InterfaceQueue(Connector& queue, bool prioritise)
    : m_queue(queue),
      m_prioritise(prioritise)
{
}

void
InterfaceQueue::Enqueue(Packet* packet)
{
    const Envelope* envelope = Envelope::Of(packet);
    if (m_prioritise && envelope && envelope->control)
    {
        if (auto queue = dynamic_cast<PriQueue*>(&m_queue))
        {
            return queue->recvHighPriority(packet, nullptr);
        }
        auto queue = dynamic_cast<CMUPriQueue*>(&m_queue);
        if (queue && EnqueueAsRouting(*queue, packet))
        {
            return;
        }
    }
    m_queue.recv(packet);
}

std::vector<Packet*>
InterfaceQueue::Reclaim(nsaddr_t neighbour)
{
    std::vector<Packet*> packets;
    if (auto queue = dynamic_cast<CMUPriQueue*>(&m_queue))
    {
        while (Packet* packet = queue->prq_get_nexthop(neighbour))
        {
            packets.push_back(packet);
        }
    }
    else if (auto queue = dynamic_cast<DropTail*>(&m_queue))
    {
        PacketQueue& contents = DropTailContents::Of(*queue);
        for (Packet* packet = contents.head(); packet; packet = packet->next_)
        {
            if (HDR_CMN(packet)->next_hop() == neighbour)
            {
                packets.push_back(packet);
            }
        }
        for (Packet* packet : packets)
        {
            contents.remove(packet);
        }
    }
    return packets;
}

} // namespace manet
