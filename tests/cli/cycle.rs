//! The main job: read busy time, plan, write, and keep the plan.

use chrono_tz::America::Denver;
use serde_json::{Value, json};

use crate::fake::{Calendar, ME};
use crate::world::{Moment, World, ZONE, at, task, times, window};

fn week() -> Vec<String> {
    vec![
        task(
            "thesis",
            "5h",
            &["title = \"Draft chapter 3\"", "due = 2027-01-07"],
        ),
        task("invoice", "45m", &["due = 2027-01-05"]),
        task("tidy", "1h", &[]),
    ]
}

#[test]
fn a_first_cycle_makes_a_calendar_and_fills_it_around_the_meetings() {
    let world = World::linked(&week());
    world.meeting("mon 08:30", "mon 11:20");
    world.meeting("mon 13:00", "tue 10:00");
    assert!(world.sync().values().all(|state| state == "planned"));
    assert_eq!(
        ["Draft chapter 3", "invoice", "tidy"].map(|title| world.minutes(title)),
        [300, 45, 60]
    );
    assert_eq!(world.blocks()[0].start, at("mon 11:30"));
    let calendar = world.own_calendar();
    assert_eq!(world.google().calendars[&calendar].zone, ZONE);
    world.assert_clear();
    world.assert_settled();
}

#[test]
fn plan_foretells_sync_and_agenda_recalls_it_offline() {
    let world = World::linked(&week());
    let starts = |command| -> Vec<Moment> {
        let blocks = world.json(&[command])["blocks"].take();
        blocks
            .as_array()
            .unwrap()
            .iter()
            .map(|block| block["start"].as_str().unwrap().parse().unwrap())
            .collect()
    };
    let foretold = starts("plan");
    assert_eq!(world.google().writes(), 0);
    world.sync();
    assert_eq!(
        foretold,
        world
            .blocks()
            .iter()
            .map(|block| block.start)
            .collect::<Vec<_>>()
    );
    world.google().calls.clear();
    assert_eq!(starts("agenda"), foretold);
    world.run(&["agenda"]).says("Draft chapter 3").lacks("\x1b");
    world.run(&["status"]);
    world.run(&["check"]);
    assert!(world.google().calls.is_empty());
}

#[test]
fn an_unchanged_cycle_makes_about_one_request_for_each_calendar() {
    let world = World::planned(&week());
    world.google().calls.clear();
    world.sync();
    let calls = world.google().calls.clone();
    assert!(calls.len() <= 3, "{calls:?}");
}

#[test]
fn a_meeting_moves_the_block_under_it_in_place_and_no_other() {
    let world = World::planned(&week());
    let before = world.blocks();
    let hit = world.only("tidy");
    let meeting = world.google().add(ME, times(hit.start, hit.end));
    world.sync();
    let after = world.blocks();
    assert_eq!(
        before
            .iter()
            .filter(|block| !after.contains(block))
            .collect::<Vec<_>>(),
        [&hit]
    );
    assert_eq!(world.only("tidy").id, hit.id);
    world.assert_clear();
    world.google().remove(ME, &meeting);
    world.assert_settled();
}

#[test]
fn a_new_task_displaces_only_what_it_must() {
    let mut tasks = vec![
        task("first", "2h", &["start = 2027-01-06"]),
        task("second", "2h", &["start = 2027-01-06"]),
    ];
    let world = World::planned(&tasks);
    let before = world.blocks();
    tasks.push(task(
        "roomy",
        "1h",
        &["priority = \"critical\"", "start = 2027-01-06"],
    ));
    tasks.push(task("tight", "1h", &[&window("wed 09:00", "wed 10:00")]));
    world.save(&tasks);
    assert_eq!(world.sync()["tight"], "planned");
    assert!(!world.blocks().contains(&before[0]) && world.blocks().contains(&before[1]));
    world.assert_clear();
}

#[test]
fn as_the_week_passes_nothing_is_written_and_the_tasks_get_done() {
    let mut world = World::planned(&week());
    for when in ["mon 09:10", "mon 16:00", "wed 03:00", "sun 20:00"] {
        world.now = at(when);
        world.assert_settled();
    }
    assert!(world.sync().values().all(|state| state == "done"));
}

#[test]
fn a_changed_task_keeps_its_event_and_a_removed_one_keeps_its_past() {
    let mut world = World::planned(&[
        task("old", "1h", &[]),
        task("kept", "1h", &["start = 2027-01-07"]),
    ]);
    let old = world.only("old");
    let kept = world.only("kept");
    world.now = at("tue 08:00");
    world.save(&[
        task("kept", "2h", &["start = 2027-01-07", "title = \"Renamed\""]),
        task("brief", "1h", &[]),
    ]);
    world.sync();
    assert_eq!(
        (world.only("Renamed").id, world.minutes("Renamed")),
        (kept.id, 120)
    );
    world.save(&[task("brief", "1h", &[])]);
    world.sync();
    assert_eq!(world.blocks(), [old, world.only("brief")]);
}

#[test]
fn free_declined_and_cancelled_events_leave_their_time_open() {
    let world = World::linked(&[task("essay", "8h", &["split = false"])]);
    for changes in [
        json!({"transparency": "transparent"}),
        json!({"status": "cancelled"}),
        json!({"eventType": "birthday"}),
        json!({"attendees": [{"email": ME, "self": true, "responseStatus": "declined"}]}),
    ] {
        let id = world.meeting("wed 09:00", "wed 17:00");
        world.google().edit(ME, &id, changes);
    }
    world.google().add(
        ME,
        json!({"start": {"date": "2027-01-04"}, "end": {"date": "2027-01-06"}}),
    );
    world.sync();
    assert_eq!(world.only("essay").start, at("wed 09:00"));
}

#[test]
fn every_page_of_every_busy_calendar_counts() {
    const HOLIDAYS: &str = "de.german#holiday@group.v.calendar.google.com";
    let mut world = World::new();
    world.google_lines = "busy = [\"primary\", \"Holidays\"]".into();
    world.save(&[task("essay", "1h", &[])]);
    world.link().exits(0);
    world.google().page_size = Some(1);
    world
        .google()
        .calendars
        .insert(HOLIDAYS.into(), Calendar::new("Holidays", ZONE, "reader"));
    for day in ["mon", "tue", "thu"] {
        world.meeting(&format!("{day} 09:00"), &format!("{day} 17:00"));
    }
    world
        .google()
        .add(HOLIDAYS, times(at("wed 00:00"), at("thu 00:00")));
    world.sync();
    assert_eq!(world.only("essay").start, at("fri 09:00"));
    world.run(&["calendars"]).says("Holidays").says(ME);
    world.assert_settled();
}

#[test]
fn without_a_zone_in_the_config_the_accounts_is_used() {
    let mut world = World::new();
    world.top_lines.clear();
    world.google().calendars.get_mut(ME).unwrap().zone = Denver;
    world.save(&[task("essay", "1h", &[])]);
    world.link().exits(0);
    world.sync();
    assert_eq!(
        world
            .only("essay")
            .start
            .with_timezone(&Denver)
            .to_rfc3339(),
        "2027-01-04T09:00:00-07:00"
    );
}

#[test]
fn colour_reminder_and_notes_reach_the_event_and_can_be_taken_off_again() {
    let extras = [
        "color = \"tomato\"",
        "reminder = \"10m\"",
        "notes = \"<b>R&D</b>\"",
    ];
    let world = World::planned(&[task("essay", "1h", &extras)]);
    let event = world.event(&world.only("essay"));
    assert_eq!(
        (
            &event["colorId"],
            &event["reminders"]["overrides"][0]["minutes"]
        ),
        (&json!("11"), &json!(10))
    );
    assert!(
        event["description"]
            .as_str()
            .unwrap()
            .contains("&lt;b>R&D&lt;/b>"),
        "{event}"
    );
    world.save(&[task("essay", "1h", &[])]);
    world.sync();
    let event = world.event(&world.only("essay"));
    assert_eq!(
        (&event["colorId"], &event["reminders"]["overrides"]),
        (&Value::Null, &json!([]))
    );
    world.assert_settled();
}

#[test]
fn a_task_that_is_late_is_planned_and_reported() {
    let world = World::linked(&[task("essay", "10h", &["due = 2027-01-04"])]);
    world.run(&["sync"]).says("essay").says("late");
    assert_eq!(
        (world.sync()["essay"].as_str(), world.minutes("essay")),
        ("late", 600)
    );
}

#[test]
fn a_broken_or_empty_config_changes_nothing() {
    let world = World::planned(&week());
    let before = world.blocks();
    world.save(&[task("tidy", "1h", &["priorty = \"high\""])]);
    world.fail(&["sync"]).says("config.toml").says("priority");
    world.file("config.toml", "");
    world.fail(&["sync"]);
    assert_eq!(world.blocks(), before);
}

#[test]
fn a_title_from_the_calendar_cannot_steer_the_terminal() {
    let world = World::linked(&week());
    let meeting = world.meeting("mon 09:00", "mon 10:00");
    world
        .google()
        .edit(ME, &meeting, json!({"summary": "Stand\u{1b}[2Jup"}));
    world.run(&["sync"]).lacks("\x1b");
    world.run(&["agenda"]).says("Stand").lacks("\x1b");
}
