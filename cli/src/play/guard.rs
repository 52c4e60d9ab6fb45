//! Keeps other sites' pages out, as any page that the user has open can send requests to loopback.

use hyper::header::{HOST, HeaderMap, ORIGIN};

const LOOPBACK: [&str; 3] = ["127.0.0.1", "localhost", "[::1]"];

/// Says why a request is refused. The port may be any, so that a tunnel works.
pub fn admit(headers: &HeaderMap) -> Result<(), &'static str> {
    let host = headers.get(HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    let has_port = |(_, port): &(&str, &str)| port.parse::<u16>().is_ok();
    let name = host.rsplit_once(':').filter(has_port).map_or(host, |(name, _)| name);
    // A foreign name that has been made to resolve to loopback is its own origin.
    if !LOOPBACK.iter().any(|own| own.eq_ignore_ascii_case(name)) {
        return Err("the host must be 127.0.0.1 or localhost");
    }
    let own = format!("http://{host}");
    let is_foreign = headers.get_all(ORIGIN).iter().any(|origin| origin != &own)
        || headers
            .get("sec-fetch-site")
            .is_some_and(|site| site != "same-origin" && site != "none");
    if is_foreign { Err("requests from other origins are refused") } else { Ok(()) }
}
