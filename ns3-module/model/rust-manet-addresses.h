// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_ADDRESSES_H
#define RUST_MANET_ADDRESSES_H

#include "rust-manet-prefetch.h"

#include "ns3/ipv4.h"

#include <algorithm>
#include <vector>

namespace ns3
{
namespace rustmanet
{

/// A copy of a node's addresses. They are asked about for every packet, and IP is slow to answer.
class Addresses
{
  public:
    /// Reads those of all interfaces, up or down.
    explicit Addresses(const Ipv4& ipv4)
    {
        for (uint32_t index = 0; index < ipv4.GetNInterfaces(); index++)
        {
            for (uint32_t i = 0; i < ipv4.GetNAddresses(index); i++)
            {
                Ipv4InterfaceAddress own = ipv4.GetAddress(index, i);
                m_local.push_back(own.GetLocal().Get());
                m_broadcasts.push_back(own.GetBroadcast().Get());
            }
        }
        for (auto* list : {&m_local, &m_broadcasts})
        {
            std::sort(list->begin(), list->end());
            list->erase(std::unique(list->begin(), list->end()), list->end());
        }
    }

    /// Starts to fetch them.
    void Expect() const
    {
        for (const auto* list : {&m_local, &m_broadcasts})
        {
            Prefetch(reinterpret_cast<uintptr_t>(list->data()), sizeof(uint32_t));
        }
    }

    /// \return whether an address is one of the node's, or a loopback address
    bool IsLocal(uint32_t address) const
    {
        return address >> 24 == 127 || std::binary_search(m_local.begin(), m_local.end(), address);
    }

    /// \return whether an address is neither a group's nor a broadcast that reaches this node
    bool IsUnicast(uint32_t address) const
    {
        return address != UINT32_MAX && address >> 28 != 0xe &&
               !std::binary_search(m_broadcasts.begin(), m_broadcasts.end(), address);
    }

  private:
    std::vector<uint32_t> m_local;
    std::vector<uint32_t> m_broadcasts;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_ADDRESSES_H */
