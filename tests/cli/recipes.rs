//! Each recipe of the manual is planned, and does what its page says.

use std::collections::BTreeMap;

use chrono::{Datelike, TimeDelta};

use crate::world::{Block, World, ZONE, at};

/// After one cycle with these meetings, in which no task is at risk and nothing is warned of.
fn planned(heading: &str, meetings: &[(&str, &str)]) -> World {
    let page = include_str!("../../docs/recipes.md");
    let (_, section) = page.split_once(&format!("\n## {heading}\n")).unwrap();
    let mut world = World::new();
    world.top_lines += section
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("toml")
        .unwrap();
    world.save(&[]);
    world.link().exits(0);
    for (start, end) in meetings {
        world.meeting(start, end);
    }
    let states = world.sync();
    assert!(
        states.values().all(|state| state == "planned"),
        "{states:?}"
    );
    world.run(&["sync"]).lacks("warning");
    world.assert_clear();
    world
}

fn shown(world: &World, title: &str, form: &str) -> Vec<String> {
    let show = |block: &Block| block.start.with_timezone(&ZONE).format(form).to_string();
    world.blocks_of(title).iter().map(show).collect()
}

/// The minutes of these tasks, by day or by week as `form` has it.
fn minutes(world: &World, titles: &[&str], form: &str) -> Vec<i64> {
    let mut sums = BTreeMap::new();
    for block in titles.iter().flat_map(|title| world.blocks_of(title)) {
        let key = block.start.with_timezone(&ZONE).format(form).to_string();
        *sums.entry(key).or_default() += (block.end - block.start).num_minutes();
    }
    sums.into_values().collect()
}

#[test]
fn a_students_term() {
    let mut world = planned("A student's term", &[("tue 09:00", "tue 13:00")]);
    world.now = at("thu+1 08:00");
    world.sync();
    let all = ["flashcards", "problem-set", "lab-report", "essay"];
    assert!(minutes(&world, &all, "%F").iter().all(|&day| day <= 300));
    assert!(
        minutes(&world, &["essay"], "%F")
            .iter()
            .all(|&day| day <= 120)
    );
    assert_eq!(world.minutes("essay"), 16 * 60);
    assert_eq!(minutes(&world, &["problem-set"], "%V"), [180; 3]);
    assert_eq!(shown(&world, "lab-report", "%a %d"), ["Thu 07"]);
    assert!(
        !world
            .blocks()
            .iter()
            .any(|block| block.meets(at("mon+2 00:00"), at("mon+3 00:00")))
    );
}

#[test]
fn a_freelancers_clients() {
    let mut world = planned("A freelancer's clients", &[]);
    assert_eq!(minutes(&world, &["retainer"], "%V"), [720; 3]);
    assert!(
        minutes(&world, &["logo", "website"], "%V")
            .iter()
            .all(|&week| week <= 480)
    );
    assert_eq!(world.minutes("logo") + world.minutes("website"), 24 * 60);

    world.meeting("mon+1 09:00", "thu+1 17:00");
    world
        .run(&["sync"])
        .says("gets 3h 45m of its 12h, and is 8h 15m short");
    world.now = at("mon+2 08:00");
    world.sync();
    assert_eq!(shown(&world, "invoices", "%a %d"), ["Fri 29"]);
    world
        .run(&[
            "report",
            "--from",
            "2027-01-04",
            "--to",
            "2027-01-17",
            "--csv",
        ])
        .says("\"acme\",\"retainer\",\"retainer\",15.75,0,8.25\r\n")
        .lacks("globex");
}

#[test]
fn shift_work() {
    let world = planned(
        "Shift work",
        &[("tue 22:00", "wed 06:00"), ("thu 06:00", "thu 14:00")],
    );
    let sleep = shown(&world, "sleep", "%a %H:%M");
    assert_eq!(
        sleep[..4],
        ["Mon 23:00", "Wed 06:00", "Wed 22:00", "Thu 23:00"]
    );
    let runs = world.blocks_of("run");
    assert_eq!(runs.len(), 9);
    assert!(
        runs.windows(2)
            .all(|pair| pair[1].start - pair[0].end >= TimeDelta::hours(36))
    );
    let period = |block: &Block| (block.start.with_timezone(&ZONE).day() - 4) / 4;
    assert!(world.blocks_of("meal-prep").iter().map(period).eq(0..4));
}

#[test]
fn a_parents_week() {
    let world = planned("A parent's week", &[]);
    let period = |block: &Block| (block.start.with_timezone(&ZONE).day() - 4) / 3;
    assert!(world.blocks_of("bins").iter().map(period).eq(0..5));
    assert_eq!(
        shown(&world, "swimming-bag", "%a"),
        ["Mon", "Thu", "Mon", "Thu", "Mon"]
    );
    assert_eq!(shown(&world, "meal-plan", "%d"), ["10", "17"]);
    assert_eq!(shown(&world, "school-fees", "%a %d"), ["Thu 07"]);
    assert_eq!(minutes(&world, &["job"], "%V"), [1200; 3]);
}

#[test]
fn a_trip() {
    let mut world = planned("A trip", &[]);
    let inbox = shown(&world, "inbox", "%a %H");
    assert_eq!(
        inbox[..7],
        [
            "Mon 09", "Tue 09", "Thu 15", "Fri 15", "Mon 15", "Tue 15", "Wed 09"
        ]
    );
    assert!(
        world
            .blocks_of("slides")
            .iter()
            .all(|block| block.end < at("wed 00:00"))
    );
    world.now = at("thu 14:00");
    world
        .run(&["today"])
        .says("Thu 7 Jan 08:00  in America/New_York")
        .says("Next  09:");
}
