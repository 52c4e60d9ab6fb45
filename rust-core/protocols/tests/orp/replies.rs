//! The replies and updates that one node takes and passes on.

use crate::script::*;

#[test]
fn permitted_reply_loses_to_a_newer_number_and_to_a_cheaper_route_in_use() {
    for (seq, is_in_use, next) in [(6, false, 1), (7, false, 2), (7, true, 1), (8, true, 2)] {
        let mut node = node(&[]);
        hear(&mut node, 1, &reply(7, &[7], &[]));
        if is_in_use {
            node.send(address(FAR));
        }
        hear(&mut node, 2, &reply(seq, &[6, 8], &[]));
        assert_eq!(next_hop(&node, FAR), Some(next), "number {seq}, in use {is_in_use}");
    }
}

#[test]
fn reply_through_this_node_or_beyond_the_diameter_is_ignored() {
    let cases: [(&[_], _); 3] = [(&[7, 8], Some(1)), (&[ME, 8], None), (&[6, 7, 8], None)];
    for (between, next) in cases {
        let mut node = node(&[("NetDiameter", "4")]);
        hear(&mut node, 1, &reply(7, between, &[]));
        assert_eq!(next_hop(&node, FAR), next, "{between:?}");
    }
}

#[test]
fn further_routes_go_only_to_an_originator_that_wants_them() {
    let cases = [
        (FURTHER, "4", "[[0,1],[0,2]]"),
        (FURTHER, "1", "[[0,1]]"),
        (FURTHER, "0", "[]"),
        (0, "4", "[]"),
    ];
    for (flags, most, routes) in cases {
        let mut node = node(&[("ReplyRoutes", most)]);
        link(&mut node, 1, &[FAR]);
        link(&mut node, 2, &[FAR]);
        let reply = message([7, flags], &[&advert(7, &[]), &route(&[UP]), &[0]]);
        assert_eq!(only(sent(&hear(&mut node, 1, &reply), "RREP")).field("routes"), routes);
    }
}

#[test]
fn destination_copies_the_wish_for_further_routes_and_adds_none() {
    for flags in [0, FURTHER] {
        let mut node = node(&[]);
        let request = message([6, flags], &[&[1, 30, ME + 1, 0, 0, 0]]);
        let reply = only(sent(&hear(&mut node, UP, &request), "RREP"));
        assert_eq!((reply.bytes[1], reply.field("routes")), (flags, "[]"));
    }
}

#[test]
fn links_that_the_next_hop_has_left_are_forgotten() {
    let mut node = relay(&[]);
    link(&mut node, 1, &[6, 7]);
    hear(&mut node, 1, &reply(8, &[6], &[]));
    let known = [table(&node, "ORT", FAR), table(&node, "NORT", FAR)].concat();
    assert_eq!(only(known)[6], "1 6 9");
}

#[test]
fn source_is_told_of_a_changed_route_once_and_not_of_a_renewed_one() {
    let mut node = relay(&[]);
    let updates = |node: &mut Solo| sent(&[pass(node), pass(node)].concat(), "RUPD").len();
    assert_eq!(updates(&mut node), 0);
    hear(&mut node, 1, &reply(8, &[7, 8], &[]));
    assert_eq!(updates(&mut node), 0);
    hear(&mut node, 1, &reply(9, &[7, 6], &[]));
    assert_eq!(updates(&mut node), 1);
}

#[test]
fn reply_spares_an_update_only_to_the_neighbour_that_it_went_to() {
    let mut node = relay(&[]);
    let from_4 = |node: &mut Solo| node.receive(address(4), address(4), address(FAR)).1;
    pass(&mut node);
    from_4(&mut node);
    hear(&mut node, 1, &reply(8, &[7, 6], &[UP]));
    let actions = [pass(&mut node), from_4(&mut node)].concat();
    assert_eq!(only(sent(&actions, "RUPD")).to, Some(4));
}

#[test]
fn packet_is_a_second_try_only_from_the_same_neighbour_with_a_lower_ttl() {
    let cases = [
        (Some(UP), Some(UP), 1, true),
        (Some(UP), Some(UP), 0, false),
        (Some(UP), Some(4), 1, false),
        (None, None, 1, false),
    ];
    for (first, second, spent, dropped) in cases {
        let mut node = relay(&[]);
        let from = |sender: Option<usize>| Some(Arrival::new(Solo::IFACE, sender.map(address)));
        let mut packet = node.packet(address(3), address(FAR));
        node.feed(Input::Data(packet.into(), from(first)));
        packet.ttl -= spent;
        let actions = node.feed(Input::Data(packet.into(), from(second)));
        assert_eq!(
            drops(&actions),
            Vec::from_iter(dropped.then_some((packet.id, DropReason::Duplicate)))
        );
    }
}

#[test]
fn update_gives_its_nodes_and_only_a_permitted_label() {
    for (seq, kept) in [(8, 8), (6, 7)] {
        let mut node = relay(&[]);
        hear(&mut node, 1, &message([9, 0], &[&[UP + 1], &advert(seq, &[7, 6, 8])]));
        let route = node.route(address(FAR)).unwrap();
        assert_eq!((route.metric, route.sequence), (5, Some(kept)));
    }
}

#[test]
fn source_is_told_when_the_destination_has_become_the_next_hop() {
    let mut node = relay(&[]);
    pass(&mut node);
    link(&mut node, FAR, &[]);
    lose(&mut node, 1);
    assert_eq!(only(sent(&pass(&mut node), "RUPD")).field("between"), "[]");
}
