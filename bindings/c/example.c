/* SPDX-License-Identifier: MIT */

/* Five nodes in a ring. Node 0 sends to node 2, and again after the short way has broken.
 * Usage: example [PROTOCOL] */

#include "host.h"

#include <stdio.h>

#define NODES 5

static void
print(Network* net, int node, const ManetAction* action, const Packet* packet)
{
    double now = (double)net->now / SECOND;
    if (action->kind == MANET_ACTION_KIND_DELIVER)
    {
        const char* text = (const char*)packet->payload;
        printf("%.3f s: node %d got \"%s\" with TTL %d\n", now, node, text, packet->ip.ttl);
    }
    else if (action->kind == MANET_ACTION_KIND_DROP)
    {
        printf("%.3f s: node %d dropped: %s\n", now, node, manet_drop_reason_name(action->reason));
    }
}

static void
set_link(Network* net, int a, int b, bool up)
{
    net->in_range[a][b] = net->in_range[b][a] = up;
}

int
main(int argc, char** argv)
{
    Network net;
    network_start(&net, NODES, argc > 1 ? argv[1] : "orp", NULL, 0);
    net.observe = print;
    for (int n = 0; n < NODES; n++)
    {
        set_link(&net, n, (n + 1) % NODES, true);
    }
    network_run(&net, 20 * SECOND);
    network_send(&net, 0, ADDRESS(2), "first");
    network_run(&net, SECOND);
    set_link(&net, 0, 1, false);
    network_send(&net, 0, ADDRESS(2), "second");
    network_run(&net, 20 * SECOND);
    network_stop(&net);
    return 0;
}
