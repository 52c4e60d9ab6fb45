//! Messages as lines of a trace.

use manet_core::{Addr, Malformed};

use super::*;

/// Addresses with spaces between them.
pub fn joined(list: &[Addr]) -> String {
    list.iter().map(Addr::to_string).collect::<Vec<_>>().join(" ")
}

/// A list as a field of a line, or nothing if it is empty.
fn field(name: &str, list: &[Addr]) -> String {
    if list.is_empty() { String::new() } else { format!(" {name}=[{}]", joined(list)) }
}

fn link_state(state: &LinkState) -> String {
    let lists = field("neighbours", &state.neighbours) + &field("aliases", &state.aliases);
    format!("{} seq={}{lists}", state.source, state.seq)
}

pub fn describe(bytes: &[u8]) -> Result<String, Malformed> {
    if bytes.first() == Some(&HEADER) {
        let (Header { protocol, pointer, route }, _) = Header::parse(bytes)?;
        return Ok(format!("ROUTE [{}] pointer={pointer} protocol={protocol}", joined(&route)));
    }
    Ok(match Message::parse(bytes)? {
        Message::Hello(Hello { own, heard, unheard, weak, relayed }) => {
            let lists =
                field("heard", &heard) + &field("unheard", &unheard) + &field("weak", &weak);
            let relayed: String =
                relayed.iter().map(|state| format!("; {}", link_state(state))).collect();
            format!("HELLO {}{lists}{relayed}", link_state(&own))
        }
        Message::Query(Query { id, destination, flood, route, recipients }) => {
            let lists = field("route", &route) + &field("recipients", &recipients);
            let flood = if flood { " flood" } else { "" };
            format!("QUERY id={id} destination={destination}{lists}{flood}")
        }
        Message::Notice(Notice { kind, hops_left, pointer, route }) => {
            let kind = match kind {
                NoticeKind::Reply => "REPLY",
                NoticeKind::Update => "UPDATE",
                NoticeKind::Error => "ERROR",
            };
            format!("{kind} [{}] pointer={pointer} left={hops_left}", joined(&route))
        }
    })
}
