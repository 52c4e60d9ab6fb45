// SPDX-License-Identifier: GPL-2.0-only

// ns-2 numbers its nodes from 0, and protocols speak IPv4.

#ifndef MANET_NS2_ADDRESSES_H
#define MANET_NS2_ADDRESSES_H

#include "ns2.h"

namespace manet
{

/// Each node has one interface, in 10.0.0.0/8.
constexpr uint32_t IFACE = 0;
constexpr uint8_t PREFIX_LENGTH = 8;

struct AddressBlock
{
    uint32_t ns;
    uint32_t ip;
    uint32_t size;
};

constexpr AddressBlock ADDRESS_BLOCKS[] = {
    {0, 0x0a000001, 0x00ffffff},          // Nodes, and last their subnet's broadcast address.
    {0x0e000000, 0xee000000, 0x01000000}, // The groups of scripts written for PUMA or MAODV.
    {0x40000000, 0xef000000, 0x01000000}, // The groups of `Node allocaddr`.
    {0xe0000000, 0xe0000000, 0x0e000000}, // The other IPv4 groups.
    {MANET_BROADCAST, MANET_BROADCAST, 1},
};

/// \return 0 for an address that stands for nothing
inline uint32_t
ToIp(nsaddr_t address)
{
    for (const AddressBlock& block : ADDRESS_BLOCKS)
    {
        if (uint32_t(address) - block.ns < block.size)
        {
            return uint32_t(address) - block.ns + block.ip;
        }
    }
    return 0;
}

inline nsaddr_t
ToNs(uint32_t ip)
{
    for (const AddressBlock& block : ADDRESS_BLOCKS)
    {
        if (ip - block.ip < block.size)
        {
            return nsaddr_t(ip - block.ip + block.ns);
        }
    }
    return nsaddr_t(ip);
}

inline bool
IsNode(uint32_t ip)
{
    return ip - ADDRESS_BLOCKS[0].ip < ADDRESS_BLOCKS[0].size - 1;
}

} // namespace manet

#endif
