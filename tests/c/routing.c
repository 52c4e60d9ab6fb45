/* SPDX-License-Identifier: MIT */

/* The C ABI's inputs and outputs, on three nodes in a line, 0 - 1 - 2, of the model host. */

#include "check.h"

#define NODES 3

static struct Seen
{
    int delivered[NODES];
    int held;
    int dropped;
    ManetDropReason reason;
    int routes_found;
    int routes_lost;
    uint8_t ttl; /* Of the last packet to be delivered. */
} seen;

static void
observe(Network* net, int n, const ManetAction* action, const Packet* packet)
{
    bool is_far_route = n == 0 && action->destination == ADDRESS(2);
    (void)net;
    seen.held += action->kind == MANET_ACTION_KIND_HOLD;
    seen.routes_found += action->kind == MANET_ACTION_KIND_ROUTE_FOUND && is_far_route;
    seen.routes_lost += action->kind == MANET_ACTION_KIND_ROUTE_LOST && is_far_route;
    if (action->kind == MANET_ACTION_KIND_DELIVER)
    {
        seen.delivered[n]++;
        seen.ttl = packet->ip.ttl;
    }
    if (action->kind == MANET_ACTION_KIND_DROP)
    {
        seen.dropped++;
        seen.reason = action->reason;
    }
}

static void
send_to(Network* net, int to)
{
    network_send(net, 0, ADDRESS(to), "data");
}

static ManetLookup
look_up(Network* net, int to)
{
    ManetLookup lookup;
    OK(manet_node_lookup(net->nodes[0], net->now, ADDRESS(to), &lookup));
    return lookup;
}

/* Makes a network in which node 0 has sent one packet to node 2. */
static void
start(Network* net)
{
    const ManetSetting no_second_try = {"AllowedFrameLoss", "0"};
    memset(&seen, 0, sizeof seen);
    network_start(net, NODES, "aodv", &no_second_try, 1);
    net->observe = observe;
    net->in_range[0][1] = net->in_range[1][0] = net->in_range[1][2] = net->in_range[2][1] = true;
    CHECK(look_up(net, 2).kind == MANET_LOOKUP_KIND_ASK);
    send_to(net, 2);
    network_run(net, SECOND);
}

static void
only_the_first_packet_waits_for_a_route(Network* net)
{
    CHECK(seen.delivered[2] == 1 && seen.held == 1 && seen.routes_found == 1 && seen.ttl == 63);
    CHECK(look_up(net, 2).kind == MANET_LOOKUP_KIND_VIA);
    CHECK(look_up(net, 2).hop.neighbour == ADDRESS(1));
    send_to(net, 2);
    network_run(net, SECOND);
    CHECK(seen.delivered[2] == 2 && seen.delivered[1] == 0 && seen.held == 1 && seen.dropped == 0);
    CHECK(counter(net->nodes[1], "data-forwarded") == 2);

    char* counters;
    OK(manet_node_counters(net->nodes[1], &counters));
    CHECK(strstr(counters, "\ndata-forwarded 2\n"));
    manet_text_free(counters);
}

static void
routes_are_listed_up_to_the_capacity(Network* net)
{
    ManetRoute routes[3] = {{.metric = 99}, {.metric = 99}, {.metric = 99}};
    size_t count;
    char* tables;
    OK(manet_node_routes(net->nodes[0], NULL, 0, &count));
    CHECK(count == 2);
    OK(manet_node_routes(net->nodes[0], routes, 1, &count));
    CHECK(count == 2 && routes[0].metric != 99 && routes[1].metric == 99);
    OK(manet_node_routes(net->nodes[0], routes, 3, &count));
    const ManetRoute* far = &routes[routes[0].destination == ADDRESS(2) ? 0 : 1];
    CHECK(far->destination == ADDRESS(2) && far->prefix_len == 32 && far->metric == 2);
    CHECK(far->hop.neighbour == ADDRESS(1) && far->hop.iface == IFACE && far->has_sequence);
    CHECK(far->state == MANET_ROUTE_STATE_ACTIVE && far->expires > net->now);
    CHECK(routes[2].metric == 99);

    OK(manet_node_tables(net->nodes[0], net->now, &tables));
    CHECK(strstr(tables, "10.0.0.3") && strstr(tables, "Gateway"));
    manet_text_free(tables);
}

static void
a_packet_in_a_failed_frame_is_answered(Network* net)
{
    net->in_range[1][2] = net->in_range[2][1] = false;
    send_to(net, 2);
    network_run(net, 5 * SECOND);
    CHECK(seen.delivered[2] == 1 && seen.dropped == 1 && seen.routes_lost == 1);
    CHECK(strcmp(manet_drop_reason_name(seen.reason), "search-failed") == 0);
    CHECK(counter(net->nodes[1], "frames-failed") == 1);
}

static void
congestion_keeps_a_route_and_no_answer_ends_it(Network* net)
{
    ManetHop relay = {IFACE, ADDRESS(1)};
    OK(manet_node_control_failed(net->nodes[0], net->now, relay, true, NULL, 0));
    OK(manet_node_set_link_cost(net->nodes[0], net->now, relay, 5));
    CHECK(look_up(net, 2).kind == MANET_LOOKUP_KIND_VIA);
    OK(manet_node_control_failed(net->nodes[0], net->now, relay, false, NULL, 0));
    CHECK(look_up(net, 2).kind == MANET_LOOKUP_KIND_ASK);
}

static void
a_lost_link_takes_its_routes(Network* net)
{
    ManetHop relay = {IFACE, ADDRESS(1)};
    OK(manet_node_link_lost(net->nodes[0], net->now, relay));
    network_run(net, 0);
    CHECK(seen.routes_lost == 1);
}

static void
an_interface_that_goes_down_takes_the_held_packets(Network* net)
{
    send_to(net, 50);
    OK(manet_node_interface_down(net->nodes[0], net->now, IFACE));
    network_run(net, 0);
    CHECK(seen.dropped == 1 && seen.reason == MANET_DROP_REASON_INTERFACE_DOWN);
    CHECK(look_up(net, 2).kind == MANET_LOOKUP_KIND_UNREACHABLE);
}

/* The nodes are freed while the last packet is held. */
static void
a_further_address_is_reached_while_it_is_owned(Network* net)
{
    OK(manet_node_set_address(net->nodes[2], net->now, ADDRESS(50), true));
    OK(manet_node_set_address(net->nodes[2], net->now, ADDRESS(51), true));
    OK(manet_node_set_address(net->nodes[2], net->now, ADDRESS(51), false));
    send_to(net, 50);
    send_to(net, 51);
    network_run(net, SECOND);
    CHECK(seen.delivered[2] == 2 && seen.dropped == 0);
}

static void
overheard_frames_reveal_neighbours_and_get_no_answer(void)
{
    const ManetSetting passive = {"PassiveAck", "true"};
    const uint8_t reply_ack[] = {4, 0};
    ManetNode* plain = start_node("dv", 0, NULL);
    ManetNode* node = start_node("aodv", 0, &passive);
    ManetArrival first = {IFACE, ADDRESS(6), 0.0f, false};
    ManetArrival second = {IFACE, ADDRESS(7), 0.0f, false};
    ManetPacket packet = datagram(0, 1, 2);
    ManetWants wants;
    ManetAction action;
    char* tables;

    OK(manet_node_wants(plain, &wants));
    CHECK(!wants.overhearing);
    OK(manet_node_wants(node, &wants));
    CHECK(wants.overhearing);
    OK(manet_node_overhear_control(node, 0, &first, 0, reply_ack, sizeof reply_ack));
    OK(manet_node_overhear_data(node, 0, &second, ADDRESS(2), &packet, NULL, 0));
    CHECK(manet_node_poll(node, &action) == MANET_STATUS_EMPTY);
    OK(manet_node_tables(node, 0, &tables));
    CHECK(strstr(tables, "10.0.0.7") && strstr(tables, "10.0.0.8"));
    manet_text_free(tables);
    manet_node_free(node);
    manet_node_free(plain);
}

static void
a_routing_header_goes_on_at_the_source_and_off_at_a_member(void)
{
    const uint32_t group = 0xef010203;
    ManetNode* source = start_node("flood", 0, NULL);
    ManetNode* member = start_node("flood", 1, NULL);
    ManetArrival arrival = {IFACE, ADDRESS(0), 0.0f, false};
    ManetPacket packet = datagram(7, 0, 0);
    ManetAction on;
    ManetAction off;
    char* line;

    packet.destination = group;
    OK(manet_node_send_data(source, 0, &packet));
    OK(manet_node_poll(source, &on));
    CHECK(on.kind == MANET_ACTION_KIND_FORWARD && on.hop.neighbour == MANET_BROADCAST);
    CHECK(on.packet == 7 && on.rewrite && on.strip == 0 && on.protocol == 253 && on.length > 0);
    OK(manet_describe(find_protocol("flood"), on.bytes, on.length, &line));
    CHECK(strstr(line, "FLOOD") == line);
    manet_text_free(line);

    packet.protocol = on.protocol;
    OK(manet_node_set_membership(member, 0, group, true));
    OK(manet_node_receive_data(member, 0, &arrival, &packet, on.bytes, on.length));
    OK(manet_node_poll(member, &off));
    CHECK(off.kind == MANET_ACTION_KIND_DELIVER && off.keep && off.rewrite);
    CHECK(off.strip == on.length && off.length == 0 && off.protocol == 17);
    manet_node_free(source);
    manet_node_free(member);
}

static bool
wants(ManetNode* node, const char* name)
{
    bool wanted;
    OK(manet_node_wants_input(node, name, &wanted));
    return wanted;
}

/* A packet for a silent neighbour every 100 ms, for five seconds. */
static uint64_t
checks_of_a_silent_next_hop(ManetNode* node)
{
    /* A RREP from 10.0.0.2 for itself, with a lifetime of a minute. */
    const uint8_t reply[] = {2, 0, 0, 0, 10, 0, 0, 2, 0, 0, 0, 1, 10, 0, 0, 1, 0, 0, 0xea, 0x60};
    const ManetArrival from = {IFACE, ADDRESS(1), 0.0f, false};
    OK(manet_node_receive_control(node, 0, &from, 1, false, reply, sizeof reply));
    for (uint64_t id = 0; id < 50; id++)
    {
        ManetPacket packet = datagram(id, 0, 1);
        OK(manet_node_send_data(node, id * SECOND / 10, &packet));
    }
    return counter(node, "feedback-checks");
}

static void
optional_inputs_go_by_name(void)
{
    const ManetSetting passive = {"PassiveAck", "true"};
    const double iface = IFACE;
    ManetNode* doubting = start_node("aodv", 0, NULL);
    ManetNode* sure = start_node("aodv", 0, NULL);
    ManetNode* listening = start_node("aodv", 0, &passive);
    ManetNode* flood = start_node("flood", 0, NULL);

    CHECK(wants(listening, "overhearing") && !wants(sure, "channel_load"));
    CHECK(wants(sure, "feedback_proof") && !wants(flood, "feedback_proof"));
    CHECK(!wants(sure, "weather"));
    OK(manet_node_give_input(flood, 0, "feedback_proof", &iface, 1));
    OK(manet_node_give_input(sure, 0, "feedback_proof", &iface, 1));
    CHECK(checks_of_a_silent_next_hop(doubting) > 0 && checks_of_a_silent_next_hop(sure) == 0);
    manet_node_free(doubting);
    manet_node_free(sure);
    manet_node_free(listening);
    manet_node_free(flood);
}

static void
a_setting_gives_a_field_of_the_setup(void)
{
    const ManetSetting later = {"setup.now", "7"};
    const ManetSetup setup = {1, 0, false};
    ManetNode* node;
    OK(manet_node_new(find_protocol("aodv"), &later, 1, &setup, &node));
    FAILS(manet_node_timeout(node, 6), INVALID_ARGUMENT, "time ran backwards");
    OK(manet_node_timeout(node, 7));
    manet_node_free(node);
}

int
main(void)
{
    void (*const tests[])(Network*) = {
        only_the_first_packet_waits_for_a_route,
        routes_are_listed_up_to_the_capacity,
        a_packet_in_a_failed_frame_is_answered,
        congestion_keeps_a_route_and_no_answer_ends_it,
        a_lost_link_takes_its_routes,
        an_interface_that_goes_down_takes_the_held_packets,
        a_further_address_is_reached_while_it_is_owned,
    };
    CHECK(manet_abi_version() >= MANET_ABI_VERSION);
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++)
    {
        Network net;
        start(&net);
        tests[i](&net);
        network_stop(&net);
    }
    overheard_frames_reveal_neighbours_and_get_no_answer();
    a_routing_header_goes_on_at_the_source_and_off_at_a_member();
    optional_inputs_go_by_name();
    a_setting_gives_a_field_of_the_setup();
    return EXIT_SUCCESS;
}
