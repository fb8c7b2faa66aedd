//! A running daemon, and requests to its page.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use crate::process::{Process, wait_until};
use crate::world::World;

/// A free port, and no cycle but the first unless the config is saved.
pub const DAEMON: &str = "[daemon]\nweb = \"127.0.0.1:0\"\nsync = \"1d\"\n";

/// Linked and planned, with these tables and a page.
pub fn planned(tables: &[String]) -> World {
    World::planned(&[&[DAEMON.to_owned()], tables].concat())
}

/// Returns once the daemon has said that it serves the page, or that it cannot.
pub fn start_daemon(world: &World) -> Process {
    let daemon = world.start(&["-vv", "run"]);
    wait_until("it has tried its port", || {
        daemon.text().contains("the web page on")
    });
    daemon
}

pub struct Client {
    pub address: String,
    pub host: String,
    pub secret: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Client {
    pub fn at(address: &str) -> Self {
        let (host, secret) = address
            .strip_prefix("http://")
            .unwrap()
            .split_once("/#")
            .unwrap();
        assert!(host.starts_with("127.0.0.1:"));
        Self {
            address: address.into(),
            host: host.into(),
            secret: secret.into(),
        }
    }

    pub fn of(world: &World) -> Self {
        Self::at(world.run(&["web", "--no-browser"]).stdout.trim())
    }

    /// `line` is a method and a path. Each of `headers` replaces the page's own, or with no value leaves it out.
    pub fn begin(&self, line: &str, headers: &[(&str, &str)], body: &str) -> TcpStream {
        let bearer = format!("Bearer {}", self.secret);
        let length = body.len().to_string();
        let usual = [
            ("host", &*self.host),
            ("authorization", &bearer),
            ("content-type", "application/json"),
            ("content-length", &length),
            ("connection", "close"),
        ];
        let kept = usual
            .iter()
            .filter(|(name, _)| headers.iter().all(|(given, _)| given != name));
        let sent = kept.chain(headers).filter(|(_, value)| !value.is_empty());
        let head: String = sent
            .map(|(name, value)| format!("{name}: {value}\r\n"))
            .collect();
        let mut stream = TcpStream::connect(&self.host).unwrap();
        // A refusal may come, and the connection be reset, before the whole body is read.
        let _ = stream.write_all(format!("{line} HTTP/1.1\r\n{head}\r\n{body}").as_bytes());
        stream
    }

    /// The same, and waits for the reply.
    pub fn send(&self, line: &str, headers: &[(&str, &str)], body: &str) -> Reply {
        let mut stream = self.begin(line, headers, body);
        let mut bytes = Vec::new();
        let _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8(bytes).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect("a whole reply");
        Reply {
            status: head[9..12].parse().unwrap(),
            head: head.into(),
            body: body.into(),
        }
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.send(&format!("GET /api/{path}"), &[], "").json(200)
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: Value) -> Value {
        self.send(&format!("POST /api/{path}"), &[], &body.to_string())
            .json(200)
    }

    pub fn is_served(&self) -> bool {
        TcpStream::connect(&self.host).is_ok()
    }
}

impl Reply {
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, status: u16, words: &str) {
        assert!(
            self.json(status)["error"].as_str().unwrap().contains(words),
            "{words:?} is not in {}",
            self.body
        );
    }
}
