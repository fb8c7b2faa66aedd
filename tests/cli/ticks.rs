//! `tick`, with an account and without.

use std::fs;

use crate::world::{World, at, task};

#[test]
fn a_verdict_is_written_to_the_calendar_and_outlasts_the_database() {
    let mut world = World::planned(&[
        task("a", "1h", &["passed = \"confirm\""]),
        task("b", "1h", &[]),
    ]);
    world.fail(&["tick", "a"]).says("started");
    world
        .fail(&["tick", "a", "--block", "1", "--missed"])
        .says("started");
    world.now = at("mon 12:00");
    world.run(&["tick", "a"]);
    world.run(&["tick", "b", "--missed"]);
    assert_eq!(world.only("✓ a").start, at("mon 09:00"));
    assert_eq!(world.minutes("b"), 120);

    let blocks = world.blocks();
    fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
    let states = world.sync();
    assert_eq!([&states["a"], &states["b"]], ["done", "planned"]);
    assert_eq!(world.blocks(), blocks);

    world.run(&["tick", "a", "--undo"]);
    world.run(&["tick", "b", "--undo"]);
    assert_eq!(
        [world.only("a").start, world.only("b").start],
        [at("mon 09:00"), at("mon 10:00")]
    );
    world.assert_settled();
}

#[test]
fn blocks_are_confirmed_with_no_account() {
    let mut world = World::new();
    let essay = task("essay", "1h", &["passed = \"confirm\""]);
    world.file(
        "config.toml",
        format!("{}[ics]\noutput = \"plan.ics\"\n{essay}", world.top_lines),
    );
    world.run(&["check"]).lacks("warning");
    world.sync();
    world.now = at("tue 08:00");
    assert_eq!(world.sync()["essay"], "planned");
    world.run(&["tick", "essay"]);
    assert_eq!(world.sync()["essay"], "done");
    fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
    assert_eq!(world.sync()["essay"], "done");
}
