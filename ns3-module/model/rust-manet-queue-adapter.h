// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_QUEUE_ADAPTER_H
#define RUST_MANET_QUEUE_ADAPTER_H

#include "rust-manet-link.h"

#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3
{
namespace rustmanet
{

/// Tells a link what traffic control drops: in a queue disc, or before a full device that has none.
class QueueAdapter
{
  public:
    /// Attaches to the traffic control of the link, whose interface has this index.
    QueueAdapter(Link& link, uint32_t index);
    QueueAdapter(const QueueAdapter&) = delete;
    ~QueueAdapter();

    /// Gets ready to report a packet that is about to be sent.
    /// \return whether the trace of its loss would not name its neighbour
    bool NeedsMark();

  private:
    void Follow(Ptr<QueueDisc> disc);
    void DiscDropped(Ptr<const QueueDiscItem> item);
    void LayerDropped(Ptr<const Packet> packet);

    Link& m_link;
    uint32_t m_index;
    Ptr<NetDevice> m_device;
    uint32_t m_node;
    Ptr<TrafficControlLayer> m_layer;
    Ptr<QueueDisc> m_disc; ///< Null if the device has none.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_QUEUE_ADAPTER_H */
