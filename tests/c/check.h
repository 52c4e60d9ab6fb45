/* SPDX-License-Identifier: MIT */

/* What the tests of the C ABI share. A failed check ends the program. */

#ifndef CHECK_H
#define CHECK_H

#include "host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == MANET_STATUS_OK)

/* The call fails with this status, and with these words in its message. */
#define FAILS(call, status, words)                                                                 \
    CHECK((call) == MANET_STATUS_##status && strstr(manet_last_error(), (words)) != NULL)

static inline void
check(bool holds, const char* condition, const char* file, int line)
{
    if (!holds)
    {
        fprintf(stderr, "%s:%d: %s\nlast error: %s\n", file, line, condition, manet_last_error());
        exit(EXIT_FAILURE);
    }
}

static inline size_t
find_protocol(const char* name)
{
    size_t protocol;
    OK(manet_find_protocol(name, &protocol));
    return protocol;
}

/* Starts node n at time 0, with one setting or none. */
static inline ManetNode*
start_node(const char* protocol, int n, const ManetSetting* setting)
{
    ManetSetup setup = {.seed = (uint64_t)n};
    ManetInterface iface = {IFACE, ADDRESS(n), 1, 1500, 24, true};
    ManetNode* node;
    OK(manet_node_new(find_protocol(protocol), setting, setting ? 1 : 0, &setup, &node));
    OK(manet_node_interface_up(node, 0, &iface));
    return node;
}

static inline ManetPacket
datagram(uint64_t id, int from, int to)
{
    ManetPacket packet = {id, ADDRESS(from), ADDRESS(to), (uint16_t)id, 0, 100, 17, 64, false};
    return packet;
}

static inline uint64_t
counter(ManetNode* node, const char* name)
{
    uint64_t value;
    OK(manet_node_counter(node, name, &value));
    return value;
}

#endif /* CHECK_H */
