//! `Preset=spec`. Most tests tell one story twice: with the defaults, and then with the preset.

use crate::stage::*;

manet_sim::property_suite!(properties, Aodv, settings(SPEC), two_way_links_only(), cases(48));

#[test]
fn break_is_met_only_with_errors_and_a_new_discovery_by_the_source() {
    let edges = [(0, 1), (1, 2), (2, 3), (2, 4), (4, 3)];
    for feedback in [true, false] {
        let builder = network(5).edges(&edges).feedback(feedback).reports(Reports::Unproved);
        let mut net = builder.settings(SPEC).build().unwrap();
        let packets = net.flow(0, 3, millis(250), 80);
        net.run_for(secs(10));
        net.cut(2, 3);
        net.run_for(secs(11));
        assert_eq!(net.fate(packets[79]).path(), Some(&[0, 1, 2, 4, 3][..]));
        let source = format!("originator={ME} ");
        for message in net.messages("") {
            let is_specified = match message.text.split(' ').next().unwrap() {
                "RREQ" | "RREP" => message.text.contains(&source),
                "RERR" => !message.text.ends_with(" N"),
                "HELLO" | "RREP-ACK" => !feedback,
                _ => false,
            };
            assert!(is_specified, "{}", message.text);
        }
    }
}

#[test]
fn first_failed_frame_breaks_the_link_and_costs_its_packet() {
    let outcomes = both(|settings| {
        let (_, actions) = fail_packet(&mut relay(settings), SOURCE);
        (forwards(&actions).len(), drops(&actions).len(), errors(&actions).len())
    });
    assert_eq!(outcomes, [(1, 0, 0), (0, 1, 1)]);
}

#[test]
fn source_does_not_salvage() {
    let dropped = both(|settings| {
        let mut node = source(&[settings, &[("AllowedFrameLoss", "0")]].concat());
        drops(&fail_packet(&mut node, ME).1).len()
    });
    assert_eq!(dropped, [0, 1]);
}

#[test]
fn relay_repairs_only_if_that_is_asked_for() {
    let repairs = |settings: Settings| {
        let mut node = relay(settings);
        lose(&mut node, DOWN);
        requests(&node.receive(UP, SOURCE, TARGET).1).len()
    };
    assert_eq!(both(repairs), [1, 0]);
    assert_eq!(repairs(&[("Preset", "spec"), ("LocalRepair", "true")]), 1);
}

#[test]
fn broadcast_data_is_not_relayed() {
    let everyone = Addr::new(10, 1, 255, 255);
    let relayed = both(|settings| {
        let mut node = node(settings);
        forwards(&[node.receive(UP, SOURCE, everyone).1, wait(&mut node, secs(1))].concat()).len()
    });
    assert_eq!(relayed, [1, 0]);
}

#[test]
fn request_is_relayed_without_jitter() {
    let at_once = both(|settings| {
        let mut node = Solo::new::<Aodv>(settings);
        requests(&node.broadcast(UP, 5, &REQUEST.bytes())).len()
    });
    assert_eq!(at_once, [0, 1]);
}

#[test]
fn hellos_keep_a_fixed_beat() {
    let steady = both(|settings| {
        let mut node = without_feedback(node(settings));
        node.receive(UP, SOURCE, ME);
        let hellos = timeline(&mut node, secs(3), replies);
        hellos.len() >= 3 && hellos.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1000)
    });
    assert_eq!(steady, [false, true]);
}

#[test]
fn hello_that_follows_a_lost_one_on_the_beat_is_in_time() {
    let mut node = without_feedback(source(SPEC));
    node.broadcast(DOWN, 1, &Rrep::hello(DOWN, 1).bytes());
    let hops = [secs(2), millis(1)].map(|span| {
        wait(&mut node, span);
        next_hop(&node, TARGET)
    });
    assert_eq!(hops, [Some(DOWN), None]);
}

#[test]
fn next_hop_that_is_heard_is_not_checked() {
    let checked = both(|settings| {
        let mut node = without_feedback(source(settings));
        for _ in 0..5 {
            node.broadcast(DOWN, 1, &Rrep::hello(DOWN, 1).bytes());
            node.send(TARGET);
            wait(&mut node, secs(1));
        }
        node.counter("link-checks") > 0
    });
    assert_eq!(checked, [true, false]);
}

#[test]
fn silent_next_hop_is_checked_and_lost_but_not_blacklisted() {
    let outcomes = both(|settings| {
        let mut node = without_feedback(source(settings));
        wait(&mut node, secs(3));
        node.send(TARGET);
        wait(&mut node, secs(1));
        (node.counter("link-checks"), next_hop(&node, TARGET), node.counter("blacklistings"))
    });
    assert_eq!(outcomes, [(3, None, 1), (3, None, 0)]);
}

#[test]
fn missing_ack_draws_no_check_and_only_an_ack_lifts_the_blacklisting() {
    let request = |id| Rreq { id, from_seq: 10 * id, to: ME, ..REQUEST }.bytes();
    let outcomes = both(|settings| {
        let mut node = without_feedback(node(settings));
        node.broadcast(UP, 5, &request(1));
        let checks = requests(&wait(&mut node, millis(200))).len();
        node.unicast(UP, 1, &Rerr::new(0, &[(OTHER, 1)]).bytes());
        let answers = replies(&node.broadcast(UP, 5, &request(2))).len();
        node.unicast(UP, 1, &ACK);
        (checks, answers, replies(&node.broadcast(UP, 5, &request(3))).len())
    });
    assert_eq!(outcomes, [(1, 1, 1), (0, 0, 1)]);
}

#[test]
fn every_hello_makes_a_route() {
    let routes = both(|settings| {
        let [mut blacklisted, mut failed] = [(); 2].map(|()| {
            let mut node = relay(&[settings, &[("AllowedFrameLoss", "0")]].concat());
            node.broadcast(TARGET, 1, &Rerr::new(0, &[(OTHER, 1)]).bytes());
            node
        });
        fail(&mut blacklisted, TARGET, Frame::Control(&REPLY.bytes()));
        lose(&mut failed, TARGET);
        [blacklisted, failed, without_feedback(relay(settings))].map(|mut node| {
            node.broadcast(TARGET, 1, &Rrep::hello(TARGET, 7).bytes());
            next_hop(&node, TARGET)
        })
    });
    assert_eq!(routes, [[Some(DOWN); 3], [Some(TARGET); 3]]);
}

#[test]
fn promised_feedback_is_not_checked() {
    let checked = both(|settings| {
        let mut net =
            network(3).chain().reports(Reports::Unproved).settings(settings).build().unwrap();
        net.flow(0, 2, millis(250), 80);
        net.run_for(secs(20));
        net.counter(0, "feedback-checks") > 0
    });
    assert_eq!(checked, [true, false]);
}

#[test]
fn only_those_to_whom_a_reply_went_are_precursors() {
    let told = both(|settings| {
        let settings = [settings, &[NO_REPAIR]].concat();
        let mut used = source(&settings);
        used.receive(SIDE, OTHER, TARGET);
        [lose(&mut used, DOWN), lose(&mut relay(&settings), UP)].map(|all| errors(&all).len())
    });
    assert_eq!(told, [[1, 1], [0, 0]]);
}

#[test]
fn first_ring_follows_the_last_hop_count_beyond_the_threshold() {
    let ttls = both(|settings| {
        let mut node = node(settings);
        node.unicast(DOWN, 35, &Rrep { from: ME, hops: 7, ..REPLY }.bytes());
        lose(&mut node, DOWN);
        only(requests(&node.send(TARGET).1)).1
    });
    assert_eq!(ttls, [35, 10]);
}

#[test]
fn route_is_offered_even_to_its_own_next_hop() {
    let request = SIDE_REQUEST.bytes();
    assert_eq!(
        both(|settings| replies(&relay(settings).broadcast(DOWN, 5, &request)).len()),
        [0, 1]
    );
}

#[test]
fn reply_that_changes_nothing_is_not_relayed() {
    let relayed = both(|settings| {
        let mut node = relay(settings);
        node.broadcast(SIDE, 5, &Rreq { flags: D | U, ..SIDE_REQUEST }.bytes());
        replies(&node.unicast(DOWN, 35, &Rrep { from: OTHER, ..REPLY }.bytes())).len()
    });
    assert_eq!(relayed, [1, 0]);
}

#[test]
fn reply_that_is_no_better_does_not_prolong_the_route() {
    let expiries = both(|settings| {
        let mut node = relay(settings);
        node.unicast(DOWN, 35, &Rrep { lifetime: 9000, ..REPLY }.bytes());
        expiry(&node, TARGET)
    });
    assert_eq!(expiries, [Some(9000), Some(6000)]);
}

#[test]
fn reply_that_gives_a_route_a_valid_number_is_relayed() {
    let mut node = relay(SPEC);
    lose(&mut node, DOWN);
    node.broadcast(TARGET, 1, &REQUEST.bytes());
    let actions = node.unicast(TARGET, 35, &Rrep { hops: 0, to_seq: 8, ..REPLY }.bytes());
    assert_eq!(only(replies(&actions)).0, via(UP));
}

#[test]
fn number_in_an_error_is_copied_unless_it_is_stale() {
    let numbers = both(|settings| {
        [0, 99].map(|theirs| {
            let error = Rerr::new(0, &[(TARGET, theirs)]).bytes();
            only(errors(&relay(settings).unicast(DOWN, 1, &error))).2.lost[0].1
        })
    });
    assert_eq!(numbers, [[8, 8], [8, 99]]);
}

#[test]
fn neighbour_whose_number_has_fallen_is_not_reminded() {
    let reminders = both(|settings| {
        let mut node = node(settings);
        node.broadcast(UP, 1, &Rrep::hello(UP, 40).bytes());
        requests(&node.broadcast(UP, 1, &Rrep::hello(UP, 1).bytes())).len()
    });
    assert_eq!(reminders, [1, 0]);
}

#[test]
fn passive_acknowledgments_are_listened_for() {
    assert!(PROTOCOL.build(SPEC, Setup::new(1)).unwrap().wants().overhearing);
}
