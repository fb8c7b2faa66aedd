//! Who is answered, and who is turned away.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::client::{Client, DAEMON, planned, start_daemon};
use crate::process::Process;
use crate::world::{World, task};

const QUESTIONS: [&str; 9] = [
    "stamp",
    "week",
    "why?task=diary",
    "options?task=diary",
    "obstacle?task=diary&start=2027-01-05T03:00",
    "keys?task=diary",
    "report",
    "history",
    "history/1",
];
const ACTIONS: &str = "sync move resize unpin put-off skip later tick replan restore add edit fix remove tidy done undo new-secret";
const FINISH: &str = r#"{"task": "diary"}"#;

fn actions() -> impl Iterator<Item = String> {
    ACTIONS.split(' ').map(|path| format!("POST /api/{path}"))
}

fn every_route() -> impl Iterator<Item = String> {
    let questions = QUESTIONS.map(|path| format!("GET /api/{path}"));
    questions.into_iter().chain(actions())
}

#[test]
fn these_tests_know_every_route() {
    let routes = include_str!("../../src/web/api/mod.rs").matches(".route(");
    assert_eq!(every_route().count(), routes.count());
}

#[test]
fn nothing_is_read_or_changed_without_the_secret() {
    let world = planned(&[task("diary", "1h", &[])]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let short = format!("Bearer {}", &client.secret[1..]);
    let long = format!("Bearer {}0", client.secret);
    for line in every_route() {
        for wrong in ["", "Bearer", &short, &long, &client.secret] {
            client
                .send(&line, &[("authorization", wrong)], FINISH)
                .refuses(401, "`slotwise web`");
        }
    }
    let page = client.send("GET /", &[("authorization", "")], "");
    assert_eq!(page.status, 200);
    assert!(
        !page.body.contains("diary")
            && !page.body.contains(&client.secret)
            && !page.head.contains("cookie")
    );
    assert_eq!(client.get("week")["tasks"][0]["state"], "planned");
}

#[test]
fn other_names_and_other_sites_are_refused_even_with_the_secret() {
    let world = planned(&[task("diary", "1h", &[])]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    for host in [
        "",
        "example.com",
        "localhost.example.com",
        "127.0.0.1.example.com:80",
        "example.com@localhost",
    ] {
        for line in every_route().chain(["GET /".into()]) {
            client
                .send(&line, &[("host", host)], "")
                .refuses(403, "loopback");
        }
    }
    for origin in [
        "null",
        "http://example.com",
        "http://127.0.0.1:1",
        &format!("https://{}", client.host),
    ] {
        for line in every_route().chain(["OPTIONS /api/done".into()]) {
            client
                .send(&line, &[("origin", origin)], FINISH)
                .refuses(403, "other sites");
        }
    }
    // As through a tunnel.
    for host in ["localhost:8000", "[::1]:8000", &client.host] {
        let reply = client.send(
            "GET /api/week",
            &[("host", host), ("origin", &format!("http://{host}"))],
            "",
        );
        assert_eq!(reply.json(200)["tasks"][0]["state"], "planned");
    }
}

#[test]
fn every_reply_carries_the_policy_and_a_body_has_a_cap() {
    let world = planned(&[]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    for (line, status) in [
        ("GET /", 200),
        ("GET /scripts/main.js", 200),
        ("GET /api/week", 200),
        ("GET /x", 404),
    ] {
        let reply = client.send(line, &[], "");
        assert_eq!(reply.status, status);
        for words in [
            "default-src 'none'",
            "frame-ancestors 'none'",
            "nosniff",
            "no-store",
        ] {
            assert!(reply.head.contains(words), "{line} lacks {words}");
        }
        assert!(!reply.head.contains("unsafe") && !reply.head.contains("access-control"));
    }
    let before = fs::read(world.config()).unwrap();
    let long = format!(
        r#"{{"title": "a", "duration": "1h", "notes": "{}"}}"#,
        "x".repeat(64 << 10)
    );
    for line in actions() {
        client.send(&line, &[], &long).refuses(413, "limit");
    }
    assert_eq!(fs::read(world.config()).unwrap(), before);
}

#[test]
fn the_secret_is_in_owner_only_files_and_no_log_and_ends_with_the_daemon() {
    let world = planned(&[]);
    let daemon = start_daemon(&world);
    let client = Client::of(&world);
    client.get("week");
    let files = ["web.json", "web.html", "web.secret"].map(|name| world.data_dir().join(name));
    for file in &files {
        assert!(fs::read_to_string(file).unwrap().contains(&client.secret));
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    daemon.signal("TERM");
    daemon.finish().exits(0).lacks(&client.secret);
    assert!(!files.iter().any(|file| file.exists()));

    let _daemon = start_daemon(&world);
    let next = Client::of(&world);
    Client {
        secret: client.secret,
        ..next
    }
    .send("GET /api/week", &[], "")
    .refuses(401, "out of date");
}

#[test]
fn a_kept_secret_outlasts_the_daemon_until_a_new_one_is_asked_for() {
    let world = World::planned(&[format!("{DAEMON}keep_secret = true")]);
    let restart = |daemon: Process| {
        daemon.signal("TERM");
        daemon.finish().exits(0);
        start_daemon(&world)
    };
    let daemon = start_daemon(&world);
    let first = Client::of(&world).secret;
    let daemon = restart(daemon);
    let mut client = Client::of(&world);
    assert_eq!(client.secret, first);

    for by_request in [false, true] {
        match by_request {
            true => drop(client.post("new-secret", json!({}))),
            false => drop(world.run(&["web", "--new-secret", "--no-browser"])),
        }
        client
            .send("GET /api/week", &[], "")
            .refuses(401, "out of date");
        client = Client::of(&world);
        client.get("week");
    }
    let _daemon = restart(daemon);
    assert_eq!(Client::of(&world).secret, client.secret);
}
