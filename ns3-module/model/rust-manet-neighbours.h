// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_NEIGHBOURS_H
#define RUST_MANET_NEIGHBOURS_H

#include "rust-manet-prefetch.h"

#include "ns3/address.h"
#include "ns3/ipv4-address.h"

#include <cstring>
#include <utility>
#include <vector>

namespace ns3
{
namespace rustmanet
{

/**
 * The IP address that goes with each link-layer address: at most one entry for each device on the
 * channel. Every frame's sender is looked up, so this is a flat hash table, which can be
 * prefetched.
 */
class Neighbours
{
  public:
    /// Starts to fetch the place of an address.
    void Expect(const Address& address) const
    {
        Prefetch(m_slots[Hash(address) & (m_slots.size() - 1)]);
    }

    /// \return the neighbour with an address, or null
    const Ipv4Address* Find(const Address& address) const
    {
        const Slot& slot = m_slots[Locate(address)];
        return slot.used ? &slot.neighbour : nullptr;
    }

    /// \return the neighbour with an address, which becomes `neighbour` if there was none
    Ipv4Address& Add(const Address& address, Ipv4Address neighbour)
    {
        if (2 * m_used >= m_slots.size())
        {
            Grow();
        }
        Slot& slot = m_slots[Locate(address)];
        if (!slot.used)
        {
            slot = {address, true, neighbour};
            m_used++;
        }
        return slot.neighbour;
    }

  private:
    struct Slot
    {
        Address address;
        bool used{false};
        Ipv4Address neighbour;
    };

    /// Of the first eight bytes, which is all of most kinds.
    static size_t Hash(const Address& address)
    {
        uint8_t bytes[Address::MAX_SIZE]{};
        address.CopyTo(bytes);
        uint64_t word;
        std::memcpy(&word, bytes, sizeof word);
        return (word ^ word >> 32) * 0x9e3779b97f4a7c15 >> 32;
    }

    /// \return the slot that holds an address, or the free one where it belongs
    size_t Locate(const Address& address) const
    {
        const size_t mask = m_slots.size() - 1;
        size_t index = Hash(address) & mask;
        while (m_slots[index].used && m_slots[index].address != address)
        {
            index = (index + 1) & mask;
        }
        return index;
    }

    void Grow()
    {
        for (const Slot& slot : std::exchange(m_slots, std::vector<Slot>(2 * m_slots.size())))
        {
            if (slot.used)
            {
                m_slots[Locate(slot.address)] = slot;
            }
        }
    }

    std::vector<Slot> m_slots =
        std::vector<Slot>(16); ///< A power of two, and at most half are used.
    size_t m_used{0};
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_NEIGHBOURS_H */
