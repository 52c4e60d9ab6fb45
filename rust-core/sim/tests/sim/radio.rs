//! The network on an 802.11 radio.

use manet_core::{Instant, millis, secs};
use manet_sim::{Builder, LossCause, Network, Radio};

use crate::protocols::{inputs, spies};

/// Its stations have counted down their first backoff.
fn start(builder: Builder, radio: Radio) -> Network {
    let mut net = builder.radio(radio).packet_size(944).build().unwrap();
    net.run_for(millis(1));
    net
}

#[test]
fn packet_takes_a_difs_and_its_airtime() {
    let mut net = start(spies(2).chain(), Radio::default());
    let packet = net.send(0, 1);
    net.run_for(secs(1));
    assert!(net.fate(packet).reached(1));
    assert_eq!(net.fate(packet).deliveries[0].at, Instant::from_nanos((1000 + 50 + 4192) * 1000));
}

#[test]
fn overload_comes_back_as_congestion_and_a_cut_link_as_no_answer() {
    let mut net = start(spies(2).chain(), Radio::default().queue(10, secs(1)));
    let packets = net.flow(0, 1, millis(1), 1000);
    net.run_for(secs(2));
    let arrived = packets.iter().filter(|packet| net.fate(**packet).reached(1)).count();
    assert!((205..230).contains(&arrived), "{arrived}");
    let failures = |net: &Network, cause| {
        inputs(net, 0, "failure").iter().filter(|failure| failure.contains(cause)).count()
    };
    assert_eq!((failures(&net, "Congestion"), failures(&net, "NoAnswer")), (1000 - arrived, 0));
    net.cut(0, 1);
    net.send(0, 1);
    net.run_for(secs(1));
    assert_eq!(failures(&net, "NoAnswer"), 1);
}

#[test]
fn senders_collide_only_on_one_channel() {
    for (channel, collides) in [(0, true), (1, false)] {
        let builder = spies(4).channels(2, &[channel]).channels(3, &[channel]).chain();
        let mut net = start(builder, Radio::default().retry_limits(1, 1));
        let packet = net.send(0, 1);
        net.send(2, 3);
        net.run_for(secs(1));
        assert_eq!(net.fate(packet).reached(1), !collides);
    }
}

#[test]
fn crash_loses_the_queue_and_a_node_that_is_added_takes_part() {
    let mut net = start(spies(2).chain(), Radio::default());
    let queued = net.send(0, 1);
    net.crash(0);
    let new = net.add_node(&[0], &[]).unwrap();
    net.link(1, new);
    let packet = net.send(new, 1);
    net.run_for(secs(1));
    assert_eq!(net.fate(queued).losses[0].cause, LossCause::Down);
    assert!(!net.fate(queued).reached(1) && net.fate(packet).reached(1));
}

#[test]
fn bystander_overhears_a_frame_once_however_often_it_is_tried() {
    let mut net =
        start(spies(3).settings(&[("Curious", "true")]).edges(&[(0, 2)]), Radio::default());
    net.send(0, 1);
    net.run_for(secs(1));
    assert_eq!(inputs(&net, 2, "overheard").len(), 1);
}

#[test]
fn node_that_asks_is_told_of_each_acknowledgment_and_of_the_load() {
    for (curious, told) in [("true", 1), ("false", 0)] {
        let mut net = start(spies(2).chain().settings(&[("Curious", curious)]), Radio::default());
        net.flow(0, 1, millis(10), 11);
        net.run_for(secs(1));
        assert_eq!(inputs(&net, 0, "receipt"), ["10.1.0.2 944 1"].repeat(11 * told));
        assert_eq!(inputs(&net, 1, "load"), ["0.10", "0.00"].repeat(told));
    }
}
