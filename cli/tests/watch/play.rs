//! The server of `manet play`. tests/play.py tries its page in a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use manet_protocols::REGISTRY;
use serde_json::{Value, json};

use crate::desk::*;

const JSON: &str = "Content-Type: application/json\r\n";

struct Server {
    process: Child,
    host: String,
    desk: Desk,
}

impl Server {
    fn start(flags: &str) -> Self {
        let desk = Desk::new();
        let mut command = desk.command(&format!("play --port 0 {flags}"));
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, host: line.split('/').nth(2).unwrap().into(), desk }
    }

    /// Returns the status and the body.
    fn request(&self, target: &str, host: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let (length, mut reply) = (body.len(), String::new());
        let head =
            format!("Host: {host}\r\nConnection: close\r\nContent-Length: {length}\r\n{headers}");
        stream.write_all(format!("{target} HTTP/1.1\r\n{head}\r\n{body}").as_bytes()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn turn(&self, commands: Value) -> Value {
        let body = json!({"commands": commands, "since": 0, "selected": 0}).to_string();
        serde_json::from_str(&self.request("POST /scene", &self.host, JSON, &body).1).unwrap()
    }

    /// Steps until the scene is as wanted.
    #[track_caller]
    fn step_until(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let steps = || self.turn(vec![json!({"do": "step"}); 20].into());
        std::iter::repeat_with(steps).take(200).find(is_wanted).expect("it does not happen")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

/// Three nodes in a row, of which the ends do not hear each other.
fn chain(flags: &str) -> Server {
    let server = Server::start(&format!("--nodes 0 {flags}"));
    let add = |x: u32| json!({"do": "add", "at": [x, 100]});
    let range = json!({"do": "range", "metres": 150});
    let scene =
        server.turn(json!([{"do": "pause", "on": true}, range, add(0), add(100), add(200)]));
    assert_eq!(scene["links"], json!([[0, 1], [1, 2]]));
    server
}

#[test]
fn requests_from_other_origins_are_refused_and_change_nothing() {
    let server = Server::start("--nodes 3");
    let (own, body) = (&server.host, r#"{"commands": [{"do": "remove", "node": 0}]}"#);
    assert!(own.starts_with("127.0.0.1:"));
    for (host, header) in [
        (&**own, "Origin: http://other.example\r\n"),
        (own, "Origin: http://127.0.0.1:1\r\n"),
        (own, "Origin: null\r\n"),
        (own, "Sec-Fetch-Site: cross-site\r\n"),
        (own, "Sec-Fetch-Site: same-site\r\n"),
        ("other.example:80", "Origin: http://other.example:80\r\n"),
        ("localhost.other.example", ""),
    ] {
        assert_eq!(server.request("POST /scene", host, &format!("{JSON}{header}"), body).0, 403);
        assert_eq!(server.request("GET /", host, header, "").0, 403);
    }
    assert_eq!(server.request("POST /scene", own, "Content-Type: text/plain\r\n", body).0, 415);
    assert_eq!(items(&server.turn(json!([]))["nodes"]).len(), 3);
    let tunnelled = format!("{JSON}Origin: http://localhost:9000\r\n");
    assert_eq!(server.request("POST /scene", "localhost:9000", &tunnelled, body).0, 200);
    assert_eq!(items(&server.turn(json!([]))["nodes"]).len(), 2);
}

#[test]
fn bad_commands_are_refused_with_the_cause() {
    let server = chain("");
    for (command, expected) in [
        (json!({"do": "move", "node": 3, "x": 0, "y": 0}), "there is no node 4"),
        (json!({"do": "flow", "from": 0, "to": 0, "on": true}), "a flow needs two nodes"),
        (json!({"do": "range", "metres": -1}), "the range is from"),
        (json!({"do": "speed", "factor": 1e300}), "the speed is from"),
        (json!({"do": "scatter", "nodes": 251}), "at most 250 nodes"),
        (json!({"do": "protocol", "name": "ospf"}), "there is no protocol"),
    ] {
        assert!(text(&server.turn(json!([command]))["refusal"]).contains(expected));
    }
    assert_eq!(server.request("POST /scene", &server.host, JSON, "{").0, 400);
    assert_eq!(server.request("GET /../Cargo.toml", &server.host, "", "").0, 404);
    Desk::new().refuse(&format!("play --port {}", &server.host[10..]), &["cannot listen on port"]);
}

#[test]
fn every_protocol_carries_a_flow_over_a_relay() {
    let server = chain("");
    let mark = json!({"do": "destination", "node": 2, "on": true});
    server.turn(json!([mark, {"do": "flow", "from": 0, "to": 2, "on": true}]));
    for name in REGISTRY.iter().map(|protocol| protocol.info.name) {
        let scene = server.turn(json!([{"do": "protocol", "name": name}]));
        assert_eq!((text(&scene["protocol"]), &scene["flows"][0]["delivered"]), (name, &json!(0)));
        let scene = server.step_until(|scene| scene["flows"][0]["delivered"] != 0);
        let has_route = items(&scene["routes"]).contains(&json!({"node": 0, "via": 1, "to": 2}));
        assert_eq!(has_route, name != "flood", "{name}");
        assert!(items(&scene["flights"]).iter().any(|f| f["kind"] == "data" && f["from"] == 1));
    }
}

#[test]
fn marks_make_a_beacon_destination_and_a_group_member() {
    let server = chain("");
    server.turn(
        json!([{"do": "protocol", "name": "beacon"}, {"do": "destination", "node": 2, "on": true}]),
    );
    let scene = server.step_until(|scene| scene["time"].as_f64() > Some(30.0));
    let rows = items(&scene["tables"][0]["rows"]);
    assert_eq!(Vec::from_iter(rows.iter().map(|row| text(&row[0]))), ["3"]);

    let flow = json!({"do": "flow", "from": 0, "to": null, "on": true});
    server.turn(
        json!([{"do": "protocol", "name": "maodv"}, {"do": "member", "node": 2, "on": true}, flow]),
    );
    server.step_until(|scene| scene["flows"][0]["delivered"] != 0);
}

#[test]
fn a_recording_replays_what_the_page_showed_and_outlives_a_change_of_protocol() {
    let server = chain("--protocol aodv --set NetDiameter=9 --record it");
    server.turn(json!([{"do": "flow", "from": 0, "to": 2, "on": true}]));
    server.step_until(|scene| scene["flows"][0]["delivered"] != 0);
    server.turn(json!([{"do": "protocol", "name": "olsr"}]));
    for (file, start, event) in [
        ("node-0.1.rec", "aodv NetDiameter=9, ", "routes 10.1.0.3 via 10.1.0.2%0, metric 2"),
        ("node-1.1.rec", "aodv NetDiameter=9, ", "forwards packet "),
        ("node-2.1.rec", "aodv NetDiameter=9, ", "delivers packet "),
        ("node-2.rec", "olsr, ", "has interface 0 up as 10.1.0.3/16"),
    ] {
        let text = server.desk.succeed(&format!("replay it/{file} --events"));
        assert!(text.starts_with(start) && text.contains(event), "{file}: {text}");
        assert!(
            text.ends_with("are identical.\n") && !text.contains("cut short"),
            "{file}: {text}"
        );
    }
}
