//! Every action can be taken back whole, and leaves a calendar that tells all of it.

use std::fs;

use chrono::{DateTime, TimeDelta};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::client::{Client, planned, start_daemon};
use crate::world::{World, at, task};

/// At 10:30 on Tuesday, with blocks that are over, running and to come.
fn lived_in() -> World {
    let mut world = planned(&[
        task(
            "essay",
            "9h",
            &[
                "split = \"1h..2h\"",
                "max_per_day = \"3h\"",
                "due = 2027-01-08",
            ],
        ),
        task("send", "30m", &["after = [\"essay\"] # at last"]),
        task("call", "1h", &["passed = \"confirm\""]),
        task("walk", "1h", &["repeat = \"weekly\"", "times = 3"]),
        task(
            "study",
            "4h",
            &["repeat = \"weekly\"", "split = \"1h..2h\""],
        ),
    ]);
    world.meeting("wed 13:00", "wed 15:00");
    world.now = at("tue 10:30");
    world.sync();
    world
}

/// A path and a body, which may well be refused.
fn any_action(dice: &mut StdRng, week: &Value) -> (&'static str, Value) {
    let picked = week["blocks"].as_array().unwrap().choose(dice).unwrap();
    let (task, block) = (&picked["task"], &picked["id"]);
    let shifted = |field: &str, minutes| {
        DateTime::parse_from_rfc3339(picked[field].as_str().unwrap()).unwrap()
            + TimeDelta::minutes(minutes)
    };
    let actions = [
        (
            "move",
            json!({"task": task, "block": block, "start": shifted("start", 24 * 60)}),
        ),
        (
            "move",
            json!({"task": task, "block": block, "start": shifted("start", 90), "anyway": true}),
        ),
        (
            "resize",
            json!({"task": task, "block": block, "end": shifted("end", 45)}),
        ),
        (
            "resize",
            json!({"task": task, "block": block, "end": shifted("end", -15)}),
        ),
        ("unpin", json!({"task": task})),
        ("put-off", json!({"task": task, "block": block})),
        ("skip", json!({"task": task, "block": block})),
        ("later", json!({"task": task})),
        ("tick", json!({"task": task, "block": block})),
        (
            "tick",
            json!({"task": task, "block": block, "missed": true}),
        ),
        ("tick", json!({"task": task, "block": block, "undo": true})),
        ("done", json!({"task": task})),
        ("edit", json!({"task": task, "more": "1h"})),
        (
            "edit",
            json!({"task": task, "set": {"hours": "mon-fri 14:00-17:00"}}),
        ),
        (
            "edit",
            json!({"task": task, "rename": format!("key{}", dice.random::<u16>())}),
        ),
        ("add", json!({"title": "Rush 3h due tomorrow !critical"})),
        ("remove", json!({"task": task})),
        ("tidy", json!({})),
    ];
    actions.choose(dice).unwrap().clone()
}

/// All that the user sees. An event that comes back has a new id.
fn sight(world: &World, client: &Client) -> Vec<String> {
    let events = world
        .blocks()
        .into_iter()
        .map(|it| format!("{} {} {}", it.title, it.start, it.end));
    let week = client.get("week");
    let blocks = week["blocks"].as_array().unwrap().iter();
    let blocks = blocks.map(|it| {
        ["task", "start", "pinned", "outcome"]
            .map(|field| it[field].to_string())
            .join(" ")
    });
    let mut seen = Vec::from_iter(events.chain(blocks).chain([world.config_text()]));
    seen.sort();
    seen
}

#[test]
fn any_action_is_undone_whole_and_needs_no_database_to_stay() {
    let seeds = std::env::var("SLOTWISE_RUNS").map_or(4, |seeds| seeds.parse().unwrap());
    let mut undone = 0;
    for seed in 0..seeds {
        let (world, mut dice) = (lived_in(), StdRng::seed_from_u64(seed));
        let daemon = start_daemon(&world);
        let client = Client::of(&world);
        for _ in 0..10 {
            let before = sight(&world, &client);
            let (path, body) = any_action(&mut dice, &client.get("week"));
            println!("seed {seed}: {path} {body}");
            let reply = client.send(&format!("POST /api/{path}"), &[], &body.to_string());
            let action = (reply.status != 409).then(|| reply.json(200)["action"].clone());
            match action.filter(Value::is_string) {
                Some(_) if dice.random_bool(0.4) => {
                    world.assert_settled();
                    continue;
                }
                Some(action) => {
                    println!("undo");
                    client.post("undo", json!({"action": action}));
                    undone += 1;
                }
                None => {}
            }
            world.assert_settled();
            let after = sight(&world, &client);
            let only = |own: &[String], other: &[String]| {
                Vec::from_iter(own.iter().filter(|it| !other.contains(it)).cloned())
            };
            assert_eq!(only(&after, &before), only(&before, &after));
        }
        daemon.signal("TERM");
        daemon.finish().exits(0);
        let blocks = world.blocks();
        fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
        world.sync();
        assert_eq!(world.blocks(), blocks);
    }
    assert!(undone >= 2 * seeds);
}

#[test]
fn only_the_latest_action_is_undone_and_only_once() {
    let world = lived_in();
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let more = || client.post("edit", json!({"task": "send", "more": "15m"}))["action"].clone();
    let undo = |action: &Value| {
        client.send(
            "POST /api/undo",
            &[],
            &json!({"action": action}).to_string(),
        )
    };
    let [first, second] = [more(), more()];
    undo(&first).refuses(409, "only the latest");
    client.post("sync", json!({}));
    undo(&second).json(200);
    undo(&second).refuses(409, "only the latest");
    assert_eq!(world.minutes("send"), 45);
}
