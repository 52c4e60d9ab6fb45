//! How fast manet-sim runs a large mobile network: `crowd [PROTOCOL [NODES [SECONDS]]]`.

use std::env;
use std::error::Error;
use std::time::Instant;

use manet_core::{Rng, millis, secs};
use manet_protocols::{REGISTRY, find};
use manet_sim::{Network, Wander};

const FLOWS: usize = 20;
const WARM_UP: u64 = 20;
/// The square metres for each node, as 50 have in 1500 × 300 m.
const ROOM: f64 = 9000.0;

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |index, default: &str| env::args().nth(index).unwrap_or(default.into());
    let protocol = *find(REGISTRY, &argument(1, "orp"))?;
    let (nodes, seconds): (usize, u32) = (argument(2, "1000").parse()?, argument(3, "60").parse()?);
    if nodes < 2 {
        return Err("a flow needs two nodes".into());
    }

    let started = Instant::now();
    let mut net = Network::builder(protocol, nodes).checks(&[]).build()?;
    let side = (ROOM * nodes as f64).sqrt();
    (0..nodes).for_each(|node| net.wander(node, Wander::within(side, side)));
    net.run_for(secs(WARM_UP));
    let (mut rng, mut packets) = (Rng::new(1), Vec::new());
    for _ in 0..FLOWS {
        let from = rng.below(nodes as u64) as usize;
        let to = (from + 1 + rng.below(nodes as u64 - 1) as usize) % nodes;
        packets.extend(net.flow(from, to, millis(250), 4 * seconds));
    }
    net.run_for(secs(u64::from(seconds) + 1));

    let (simulated, real) = (net.now().as_nanos() as f64 / 1e9, started.elapsed().as_secs_f64());
    let delivered = packets.iter().filter(|&&packet| net.fate(packet).path().is_some()).count();
    println!(
        "{nodes} nodes of {}: {simulated} s in {real:.1} s, {:.1} times real time; \
         {delivered} of {} packets delivered",
        protocol.info.name,
        simulated / real,
        packets.len()
    );
    Ok(())
}
