//! The commands for asking about the plan and arguing with it.

use std::fs;

use serde_json::{Value, json};

use crate::world::{World, at, task, times, window};

/// Tuesday has `read` at 09:00 and `write` at 11:00, and they could both be later that day.
fn tuesday() -> World {
    let lines = ["start = 2027-01-05", "due = 2027-01-05"];
    World::planned(&[
        task("read", "2h", &lines),
        task("write", "2h", &[lines[0], lines[1], "after = [\"read\"]"]),
    ])
}

#[test]
fn each_fix_that_why_offers_puts_the_task_on_time() {
    let mut keys = json!({"duration": "5h", "due": "2027-01-04"});
    let table = |keys: &Value| format!("[tasks.essay]\n{}", toml::to_string(keys).unwrap());
    let world = World::linked(&[table(&keys)]);
    world.meeting("mon 09:00", "mon 14:00");
    world.sync();
    world.run(&["why", "essay"]).says("5h").says("3h");
    let why = world.json(&["why", "essay"]);
    assert_eq!(why["state"], "late");
    assert_ne!(why["fixes"], json!([]));
    for fix in why["fixes"].as_array().unwrap() {
        let key = fix["key"].as_str().unwrap();
        let original = keys.clone();
        keys[key] = fix["value"].clone();
        world.save(&[table(&keys)]);
        assert_eq!(
            world.json(&["plan"])["tasks"][0]["state"],
            "planned",
            "{fix}"
        );
        keys = original;
    }
}

#[test]
fn why_and_history_name_the_meeting_that_moved_a_block() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    world.meeting("mon 09:00", "mon 10:00");
    world.sync();
    world.run(&["why", "essay"]).says("Meeting");
    world.run(&["history"]).says("Meeting");
}

#[test]
fn options_say_what_would_slide() {
    let options = tuesday().json(&["options", "read"])["options"].take();
    let [first, .., last] = &options.as_array().unwrap()[..] else {
        panic!("{options}")
    };
    assert_eq!(
        json!([first["start"], first["slides"]]),
        json!(["2027-01-05T09:00:00+01:00", []])
    );
    assert_eq!(
        json!([last["start"], last["slides"]]),
        json!(["2027-01-05T13:00:00+01:00", ["write"]])
    );
}

#[test]
fn move_pins_a_block_and_unpin_frees_it() {
    let world = tuesday();
    let starts_after = |command: &[&str]| {
        world.run(command);
        world.sync();
        ["read", "write"].map(|title| world.only(title).start)
    };
    let moved = [at("tue 10:00"), at("tue 12:00")];
    assert_eq!(starts_after(&["move", "read", "2027-01-05T10:00"]), moved);
    assert_eq!(starts_after(&["replan"]), moved);
    assert_eq!(starts_after(&["unpin", "read"]), moved);
    assert_eq!(
        starts_after(&["replan"]),
        [at("tue 09:00"), at("tue 11:00")]
    );
}

#[test]
fn a_wrong_name_or_start_gets_the_nearest_right_one() {
    let world = tuesday();
    for command in ["why", "options", "unpin", "done"] {
        world.fail(&[command, "wirte"]).says("write");
    }
    world
        .fail(&["move", "read", "2027-01-05T14:00"])
        .says("13:00");
    world.assert_settled();
}

#[test]
fn a_replan_can_be_tried_undone_and_restored() {
    let world = World::linked(&[
        task("early", "3h", &[&window("wed 09:00", "fri 17:00")]),
        task("pressing", "1h", &[&window("wed 11:00", "wed 16:00")]),
    ]);
    let plan_after = |command: &[&str]| {
        world.run(command);
        world.sync();
        world
            .blocks()
            .into_iter()
            .map(|block| (block.title, block.start, block.end))
            .collect::<Vec<_>>()
    };
    let first = plan_after(&["sync"]);
    let by_start = plan_after(&["replan", "--policy", "earliest-start"]);
    assert_eq!(
        plan_after(&["replan", "--policy", "earliest-due", "--dry-run"]),
        by_start
    );
    let by_due = plan_after(&["replan", "--policy", "earliest-due"]);
    assert_eq!(world.only("pressing").start, at("wed 11:00"));
    assert_ne!(by_due, by_start);
    assert_eq!(plan_after(&["undo"]), by_start);
    assert_eq!(plan_after(&["restore", "1"]), first);
}

#[test]
fn add_appends_to_the_config_as_it_is() {
    let world = World::planned(&[format!("# Keep   this\n{}", task("essay", "1h", &[]))]);
    let before = fs::read_to_string(world.config()).unwrap();
    world.run(&[
        "add",
        "Ring the café's \"boss\"",
        "--duration",
        "45m",
        "--due",
        "thursday",
    ]);
    let added = fs::read_to_string(world.config())
        .unwrap()
        .strip_prefix(before.trim_end())
        .unwrap()
        .to_owned();
    assert!(added.contains("2027-01-07"), "{added}");
    world.sync();
    assert_eq!(world.minutes("Ring the café's \"boss\""), 45);
}

#[test]
fn done_takes_a_task_off_the_calendar_until_it_is_undone() {
    let world = World::planned(&[task("essay", "3h", &[])]);
    world.run(&["done", "essay"]);
    assert_eq!(
        (world.sync()["essay"].as_str(), world.minutes("essay")),
        ("done", 0)
    );
    world.run(&["done", "essay", "--undo"]);
    assert_eq!(
        (world.sync()["essay"].as_str(), world.minutes("essay")),
        ("planned", 180)
    );
}

#[test]
fn purge_spares_the_past_and_the_users_events_and_lasts_until_the_next_cycle() {
    let mut world = World::planned(&[
        task("past", "1h", &[]),
        task("future", "1h", &["start = 2027-01-08"]),
    ]);
    let calendar = world.own_calendar();
    let mine = world
        .google()
        .add(&calendar, times(at("thu 09:00"), at("thu 10:00")));
    let past = world.only("past").id;
    world.now = at("wed 08:00");
    world.run(&["purge"]);
    assert_eq!(
        world
            .blocks()
            .into_iter()
            .map(|block| block.id)
            .collect::<Vec<_>>(),
        [past, mine]
    );
    world.sync();
    assert_eq!(world.only("future").start, at("fri 09:00"));
}

#[test]
fn weeks_away_do_not_pile_up_a_habit() {
    let mut world = World::planned(&[task("swim", "1h", &["repeat = \"weekly\""])]);
    world.now = at("mon+8 08:00");
    world.sync();
    let fresh: Vec<_> = world
        .blocks()
        .into_iter()
        .filter(|block| block.start > at("mon+3 00:00"))
        .collect();
    assert_eq!(
        fresh
            .iter()
            .filter(|block| block.start < at("mon+9 00:00"))
            .count(),
        1,
        "{fresh:#?}"
    );
    world.assert_settled();
}

#[test]
fn a_task_added_under_an_old_name_starts_from_nothing() {
    let mut world = World::planned(&[task("call", "1h", &[])]);
    world.now = at("tue 08:00");
    world.save(&[]);
    world.sync();
    world.run(&["add", "call", "--duration", "1h"]);
    assert_eq!(world.sync()["call 2"], "planned");
    assert_eq!(world.blocks_of("call").len(), 2);
}

#[test]
fn undo_spares_an_edit_that_no_cycle_has_seen() {
    let world = World::planned(&[task("a", "1h", &[]), task("b", "1h", &[])]);
    let before = world.only("b");
    world.run(&["move", "b", "thu 10:00"]);
    world.edit(&world.only("a"), times(at("fri 10:00"), at("fri 11:00")));
    world.run(&["undo"]);
    assert_eq!(
        (world.only("a").start, world.only("b")),
        (at("fri 10:00"), before)
    );
}

#[test]
fn undo_passes_over_a_habit_rolling_on() {
    let mut world = World::planned(&[
        task("a", "1h", &["start = 2027-01-06"]),
        task("mail", "15m", &["repeat = \"daily\""]),
    ]);
    let before = world.only("a");
    world.run(&["move", "a", "thu 10:00"]);
    world.now = at("tue 08:00");
    world.sync();
    let mail = world.blocks_of("mail");
    world.run(&["undo"]);
    assert_eq!((world.only("a"), world.blocks_of("mail")), (before, mail));
}

#[test]
fn after_a_purge_the_same_plan_comes_back_with_its_pins() {
    let world = World::planned(&[task("a", "1h", &[]), task("b", "1h", &[])]);
    world.edit(&world.only("a"), times(at("sat 10:00"), at("sat 11:00")));
    world.run(&["purge"]);
    let resumed = world.run(&["sync"]);
    assert_eq!(resumed.text.matches("warning").count(), 1);
    resumed.says("is outside its `hours`");
    assert_eq!(
        [world.only("a").start, world.only("b").start],
        [at("sat 10:00"), at("mon 10:00")]
    );
    world.assert_settled();
}
