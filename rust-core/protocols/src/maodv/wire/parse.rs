//! From bytes to messages.

use bytes::Buf;
use manet_core::{Malformed, millis};

use super::*;

const TRUNCATED: Malformed = Malformed("the message is cut short");
const MACT_LEN: usize = 16;
const FIRST_MANDATORY_EXTENSION: u8 = 128;

#[derive(Default)]
struct Extensions {
    /// The leader and the previous hop.
    leader: Option<(Addr, Addr)>,
    rebuild: Option<u8>,
    /// The hops to the leader, and the leader.
    information: Option<(u8, Addr)>,
    /// Without the label's hops, which the MACT itself holds.
    links: Option<Links>,
    reach: Option<Duration>,
    receipts: Vec<Receipt>,
}

impl Message {
    /// Gives none for whatever is AODV's to read or to refuse.
    pub fn parse(mut bytes: &[u8]) -> Result<Option<Self>, Malformed> {
        let names_group = |at: usize| bytes.get(at).is_some_and(|first| first >> 4 == 0xe);
        let parse = match bytes.first() {
            Some(&RREQ) if names_group(8) => request,
            Some(&RREP) if names_group(4) => reply,
            Some(&MACT) if bytes.len() >= MACT_LEN => activation,
            Some(&GRPH) => group_hello,
            _ => return Ok(None),
        };
        let [_type, flags, _reserved, hops] = take(&mut bytes)?;
        parse(flags, hops, &mut bytes).map(Some)
    }
}

pub fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Malformed> {
    let mut field = [0; N];
    bytes.try_copy_to_slice(&mut field).map_err(|_| TRUNCATED)?;
    Ok(field)
}

pub fn half(bytes: &mut &[u8]) -> Result<u16, Malformed> {
    take(bytes).map(u16::from_be_bytes)
}

fn word(bytes: &mut &[u8]) -> Result<u32, Malformed> {
    take(bytes).map(u32::from_be_bytes)
}

pub fn node_address(bytes: &mut &[u8]) -> Result<Addr, Malformed> {
    let address = Addr(word(bytes)?);
    address.is_unicast().then_some(address).ok_or(Malformed("an address is not a node's"))
}

fn group_address(address: Addr) -> Result<Addr, Malformed> {
    address.is_multicast().then_some(address).ok_or(Malformed("an address is not a group's"))
}

/// A hop count that the receiver can add one to.
fn hop_count(hops: u16) -> Result<u8, Malformed> {
    let fits = u8::try_from(hops).ok().filter(|hops| *hops < u8::MAX);
    fits.ok_or(Malformed("a hop count is above 254"))
}

fn request(flags: u8, hops: u8, bytes: &mut &[u8]) -> Result<Message, Malformed> {
    let (id, group, seq) = (word(bytes)?, Addr(word(bytes)?), Seq32(word(bytes)?));
    let (originator, _originator_seq) = (node_address(bytes)?, word(bytes)?);
    let extensions = extensions(bytes)?;
    let (aim, previous) = match (flags & REQUEST_REPAIR != 0, extensions.leader, extensions.rebuild)
    {
        (true, Some((leader, previous)), _) => (Aim::Merge { leader, seq }, previous),
        (false, Some((leader, previous)), Some(hops)) => {
            (Aim::Rebuild(Label { leader, seq, hops }), previous)
        }
        (false, _, None) => (Aim::Any, Addr::UNSPECIFIED),
        _ => return Err(Malformed("a repair names no leader")),
    };
    let (join, hops) = (flags & JOIN != 0, hop_count(hops.into())?);
    Ok(Message::Request(Request { join, hops, id, group, originator, previous, aim }))
}

fn reply(flags: u8, hops: u8, bytes: &mut &[u8]) -> Result<Message, Malformed> {
    let (group, seq) = (Addr(word(bytes)?), Seq32(word(bytes)?));
    let (originator, lifetime) = (node_address(bytes)?, millis(word(bytes)?.into()));
    let (from_leader, leader) =
        extensions(bytes)?.information.ok_or(Malformed("a reply names no leader"))?;
    let along_tree = from_leader.checked_sub(hops);
    let along_tree = along_tree.ok_or(Malformed("the leader is nearer than its tree"))?;
    Ok(Message::Reply(Reply {
        repair: flags & REPLY_REPAIR != 0,
        ack_required: flags & ACK_REQUIRED != 0,
        hops,
        group,
        originator,
        lifetime,
        label: Label { leader, seq, hops: along_tree },
    }))
}

fn activation(flags: u8, hops: u8, bytes: &mut &[u8]) -> Result<Message, Malformed> {
    let (group, source, _source_seq) = (Addr(word(bytes)?), node_address(bytes)?, word(bytes)?);
    let Extensions { links, reach, receipts, .. } = extensions(bytes)?;
    let kind = match flags & (PRUNE | GROUP_LEADER | UPDATE | REBOOT) {
        0 => Kind::Graft,
        PRUNE => Kind::Prune,
        GROUP_LEADER => Kind::Lead,
        REBOOT if group == Addr::UNSPECIFIED => return Ok(Message::Reboot(source)),
        REBOOT => Kind::Refuse,
        UPDATE => {
            let links = links.ok_or(Malformed("an update lists no links"))?;
            Kind::Update(Links { label: links.label.below(hops), ..links })
        }
        _ => return Err(Malformed("an activation's flags contradict each other")),
    };
    let (join, group) = (flags & JOIN != 0, group_address(group)?);
    let summary = reach.map(|reach| Summary { reach, receipts });
    Ok(Message::Activation(Activation { join, group, source, kind, summary }))
}

fn group_hello(flags: u8, hops: u8, bytes: &mut &[u8]) -> Result<Message, Malformed> {
    let hello = GroupHello {
        update: flags & NEW_LEADER != 0,
        off_tree: flags & OFF_TREE != 0,
        hops: hop_count(hops.into())?,
        leader: node_address(bytes)?,
        group: group_address(Addr(word(bytes)?))?,
        seq: Seq32(word(bytes)?),
    };
    extensions(bytes)?;
    Ok(Message::GroupHello(hello))
}

fn extensions(bytes: &mut &[u8]) -> Result<Extensions, Malformed> {
    let mut found = Extensions::default();
    while !bytes.is_empty() {
        let [kind, length] = take(bytes)?;
        let body = &mut bytes.split_off(..usize::from(length)).ok_or(TRUNCATED)?;
        match kind {
            LEADER_EXTENSION => found.leader = Some((node_address(body)?, node_address(body)?)),
            REBUILD_EXTENSION => found.rebuild = Some(hop_count(half(body)?)?),
            INFORMATION_EXTENSION => {
                found.information = Some((hop_count(half(body)?)?, node_address(body)?));
            }
            LINKS_EXTENSION => found.links = Some(links(body)?),
            REACH_EXTENSION => found.reach = Some(millis(half(body)?.into())),
            RECEIPT_EXTENSION => found.receipts.push(receipt(body)?),
            0 | FIRST_MANDATORY_EXTENSION.. => {
                return Err(Malformed("an extension that may not be skipped is unknown"));
            }
            _ => continue,
        }
        if !body.is_empty() {
            return Err(Malformed("an extension is too long"));
        }
    }
    Ok(found)
}

fn links(body: &mut &[u8]) -> Result<Links, Malformed> {
    let label = Label { leader: node_address(body)?, seq: Seq32(word(body)?), hops: 0 };
    let upstream = Some(Addr(word(body)?)).filter(|address| *address != Addr::UNSPECIFIED);
    let downstream = (0..body.len() / 4).map(|_| node_address(body)).collect::<Result<_, _>>()?;
    Ok(Links { label, upstream, downstream })
}

fn receipt(body: &mut &[u8]) -> Result<Receipt, Malformed> {
    Ok(Receipt {
        flow: (Addr(word(body)?), half(body)?),
        newest: Seq16(half(body)?),
        had: u64::from_be_bytes(take(body)?),
    })
}
