//! Who is answered, and who is turned away.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::client::{Client, planned, start_daemon};
use crate::world::task;

const QUESTIONS: [&str; 6] = [
    "stamp",
    "week",
    "why?task=diary",
    "options?task=diary",
    "history",
    "history/1",
];
const ACTIONS: [&str; 8] = [
    "sync", "move", "unpin", "add", "done", "replan", "undo", "restore",
];
const FINISH: &str = r#"{"task": "diary"}"#;

#[test]
fn nothing_is_read_or_changed_without_the_secret() {
    let world = planned(&[task("diary", "1h", &[])]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let questions = QUESTIONS.map(|path| format!("GET /api/{path}"));
    let short = format!("Bearer {}", &client.secret[1..]);
    let long = format!("Bearer {}0", client.secret);
    for line in questions
        .into_iter()
        .chain(ACTIONS.map(|path| format!("POST /api/{path}")))
    {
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
        for line in ["GET /", "GET /api/week"] {
            client
                .send(line, &[("host", host)], "")
                .refuses(403, "loopback");
        }
    }
    for origin in [
        "null",
        "http://example.com",
        "http://127.0.0.1:1",
        &format!("https://{}", client.host),
    ] {
        for line in ["POST /api/done", "OPTIONS /api/done"] {
            client
                .send(line, &[("origin", origin)], FINISH)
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
    client
        .send("POST /api/add", &[], &long)
        .refuses(413, "limit");
    assert_eq!(fs::read(world.config()).unwrap(), before);
}

#[test]
fn the_secret_is_in_owner_only_files_and_no_log_and_ends_with_the_daemon() {
    let world = planned(&[]);
    let daemon = start_daemon(&world);
    let client = Client::of(&world);
    client.get("week");
    let files = ["web.json", "web.html"].map(|name| world.data_dir().join(name));
    for file in &files {
        assert!(fs::read_to_string(file).unwrap().contains(&client.address));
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
