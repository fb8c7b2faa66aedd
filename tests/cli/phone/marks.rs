//! `+2h` and `later`.

use chrono::TimeDelta;
use serde_json::json;

use crate::world::{World, at, task, times};

#[test]
fn more_time_is_added_once_for_each_mark() {
    let world = World::planned(&[task("a", "2h", &["# mine"])]);
    let before = world.config_text();
    world.mark(&world.only("a"), "+1h");
    world.sync_refused("events.patch");
    world.lose_database();
    world.sync();
    assert_eq!(world.config_text(), before.replace("2h", "3h"));
    world.mark(&world.blocks()[0], "+1h");
    world
        .run(&["sync"])
        .says("1h more for \"a\", which makes 4h");
    assert_eq!(world.minutes("a"), 240);
    world.assert_settled();
}

#[test]
fn a_mark_that_is_raised_before_it_is_taken_off_adds_the_difference() {
    let world = World::planned(&[task("a", "1h..2h", &[])]);
    let block = world.only("a");
    world.mark(&block, "+1h");
    world.sync_refused("events.patch");
    world.mark(&block, "+90m");
    world.sync();
    assert!(world.config_text().contains("\"2h 30m..3h 30m\""));
}

#[test]
fn a_task_that_has_run_over_gets_that_much_more_and_keeps_its_tick() {
    let mut world = World::planned(&[task("a", "1h", &[])]);
    world.now = at("mon 12:00");
    world.edit(&world.only("a"), times(at("mon 09:00"), at("mon 10:30")));
    world.mark(&world.only("a"), "x +30m");
    world.sync();
    assert_eq!([world.minutes("x a"), world.minutes("a")], [90, 30]);
    world.assert_settled();
}

#[test]
fn a_mark_that_cannot_be_granted_stays_and_is_told_of() {
    let budget = task("read", "5h", &["repeat = 'weekly'"]);
    let world = World::planned(&[task("a", "1h", &[]), task("b", "1h", &[]), budget]);
    world.mark(&world.only("a"), "+1h");
    world.mark(&world.only("b"), "done +1h");
    world.mark(&world.blocks_of("read")[0], "+1h");
    world.lock_config(true);
    world
        .run(&["sync"])
        .says("\"+1h a\" could not be carried out: the config cannot be written")
        .says("change its duration");
    world.assert_settled();
    world.lock_config(false);
    world.sync();
    assert_eq!([world.minutes("a"), world.minutes("done b")], [120, 60]);
}

#[test]
fn a_mark_that_has_to_wait_stays_on_a_block_that_is_put_off() {
    let mut world = World::planned(&[task("a", "2h", &[])]);
    world.now = at("mon 09:05");
    world.mark(&world.only("a"), "later +2h");
    world.lock_config(true);
    world.sync();
    assert_eq!(world.only("+2h a").start, at("tue 09:00"));
    world.lock_config(false);
    world.sync();
    assert_eq!(world.minutes("a"), 240);
}

#[test]
fn later_counts_from_when_it_was_written_if_the_calendar_knows() {
    let mut world = World::planned(&[task("a", "2h", &[]), task("b", "1h", &[])]);
    for (title, updated) in [("a", "mon 08:30"), ("b", "mon 13:00")] {
        let edit = json!({"summary": format!("later {title}"), "updated": at(updated)});
        world.edit(&world.only(title), edit);
    }
    let worked = world.only("later b").start;
    world.now = at("tue 07:00");
    world.sync();
    assert_eq!(
        [world.only("a").start, world.only("b").start],
        [at("tue 09:00"), worked]
    );
    world.assert_settled();
}

#[test]
fn later_skips_an_occurrence_that_has_no_other_day() {
    let world = World::planned(&[task("gym", "1h", &["repeat = 'daily'"])]);
    world.mark(&world.blocks()[0], "later");
    assert_eq!(world.sync()["gym"], "planned");
    assert_eq!(world.blocks()[0].start, at("tue 09:00"));
}

#[test]
fn of_a_habit_only_the_marked_block_grows() {
    let world = World::planned(&[task("gym", "1h", &["repeat = 'daily'"])]);
    let before = world.config_text();
    world.mark(&world.blocks()[0], "+30m");
    world.sync_refused("events.patch");
    world.sync();
    let ends = [0, 1].map(|index| world.blocks_of("gym")[index].end);
    assert_eq!(ends, [at("mon 10:30"), at("tue 10:00")]);
    assert_eq!(world.config_text(), before);
    world.assert_settled();
}

#[test]
fn later_frees_the_rest_of_the_day_pins_too_and_can_be_undone() {
    let world = World::planned(&[task("a", "4h", &[])]);
    world.edit(&world.blocks()[1], times(at("mon 15:00"), at("mon 17:00")));
    world.sync();
    let before = world.blocks();
    world.mark(&before[0], "Later");
    world.run(&["sync"]).says("you marked it for later");
    assert_eq!(world.minutes("a"), 240);
    assert_eq!(world.blocks()[0].start, at("tue 09:00"));
    world.assert_settled();
    world.run(&["undo"]);
    assert_eq!(world.blocks(), before);
}

#[test]
fn later_ends_a_block_that_is_under_way() {
    let mut world = World::planned(&[task("a", "2h", &[])]);
    world.now = at("mon 09:40");
    world.mark(&world.only("a"), "later");
    world.sync();
    let times = Vec::from_iter(world.blocks_of("a").iter().map(|it| (it.start, it.end)));
    let expected = [("mon 09:00", "mon 09:30"), ("tue 09:00", "tue 10:30")];
    assert_eq!(times, expected.map(|(start, end)| (at(start), at(end))));
    world.assert_settled();
}

#[test]
fn a_habit_that_is_put_off_while_under_way_is_planned_again_whole() {
    let lines = ["repeat = 'weekly'", "due = 2027-01-10"];
    let mut world = World::planned(&[task("gym", "1h", &lines)]);
    world.now = at("mon 09:20");
    world.mark(&world.only("gym"), "later");
    world.sync();
    assert!(world.only("gym").start >= at("tue 09:00"));
    assert_eq!((world.minutes("gym"), world.blocks().len()), (60, 1));

    world.now = world.only("gym").start - TimeDelta::hours(1);
    world.mark(&world.only("gym"), "later +15m");
    world.sync();
    assert!(world.only("gym").start >= at("wed 09:00"));
    assert_eq!(world.minutes("gym"), 75);
}

#[test]
fn later_holds_for_its_day_alone_however_long_it_stays_on() {
    let mut world = World::planned(&[task("a", "2h", &[])]);
    world.mark(&world.only("a"), "later");
    world.sync_refused("events.patch");
    world.now = at("tue 08:00");
    world.sync();
    assert_eq!(
        (world.only("a").start, world.blocks().len()),
        (at("tue 09:00"), 1)
    );
}

#[test]
fn a_title_that_starts_like_a_mark_is_none() {
    let titles = ["later chapters", "+1h coaching", "+ extras"];
    let tasks = titles.map(|title| task(&format!("'{title}'"), "1h", &[]));
    let world = World::planned(&tasks);
    let (config, blocks) = (world.config_text(), world.blocks());
    world.assert_settled();
    world.lose_database();
    world.sync();
    assert_eq!((world.config_text(), world.blocks()), (config, blocks));
    world.mark(&world.only("+1h coaching"), "+1h");
    world.sync();
    assert_eq!(world.minutes("+1h coaching"), 120);
}
