// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_PREFETCH_H
#define RUST_MANET_PREFETCH_H

#include <cstddef>
#include <cstdint>

namespace ns3
{
namespace rustmanet
{

/**
 * Starts to bring memory into the cache, and does not wait. Any address is harmless.
 *
 * Among hundreds of nodes, each frame finds its node's state gone from the cache, and waiting for
 * that piece by piece takes longer than the routing. So it is asked for when the frame arrives, and
 * comes while IP is at work.
 */
inline void
Prefetch(uintptr_t start, size_t length)
{
    constexpr uintptr_t LINE = 64;
    for (uintptr_t line = start / LINE * LINE; line < start + length; line += LINE)
    {
        __builtin_prefetch(reinterpret_cast<const void*>(line));
    }
}

/// Does so for an object.
template <typename T>
void
Prefetch(const T& object)
{
    Prefetch(reinterpret_cast<uintptr_t>(&object), sizeof object);
}

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_PREFETCH_H */
