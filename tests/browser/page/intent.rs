//! The page does what the user meant, and nothing else.

use super::{assert_starts, begin, chores, play};
use crate::client::{planned, start_daemon};
use crate::world::{World, at, task, window};

/// At 09:00 and 10:00 on Monday.
fn two_blocks() -> World {
    planned(&[task("a", "1h", &["due = 2027-01-08"]), task("b", "1h", &[])])
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_click_writes_nothing() {
    let world = two_blocks();
    let before = world.google().writes();
    play("intent clicks", &world);
    assert_eq!(world.google().writes(), before);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_drag_moves_the_block_under_the_pointer_whichever_is_picked() {
    let world = two_blocks();
    play("intent dragAnother", &world);
    assert_starts(&world, &[("a", "mon 09:00"), ("b", "thu 14:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn undo_is_refused_once_something_else_has_changed_the_plan() {
    let world = two_blocks();
    let _daemon = start_daemon(&world);
    let mut script = begin("intent undoTooLate", &world);
    script.word_from("awaiting-a-move");
    world.run(&["move", "b", "2027-01-06T15:00"]);
    script.finish().exits(0);
    assert_starts(&world, &[("a", "tue 11:00"), ("b", "wed 15:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_tick_is_about_the_picked_block_alone() {
    let daily = ["repeat = \"weekdays\"", "hours = \"mon-fri 16:00-17:00\""];
    let world = planned(&[
        task("long", "3h", &["split = \"1h\"", "max_per_day = \"1h\""]),
        task("habit", "1h", &daily),
    ]);
    let habits = world.blocks_of("habit").len();
    play("intent tickOne", &world);
    assert_eq!(world.only("✓ long").start, at("wed 09:00"));
    assert_eq!(world.only("✓ habit").start, at("wed 16:00"));
    assert_eq!(
        [
            world.blocks_of("long").len(),
            world.blocks_of("habit").len()
        ],
        [2, habits - 1]
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn undoing_a_finish_brings_back_the_pin() {
    let world = two_blocks();
    let before = world.config_text();
    play("intent pinReturns", &world);
    assert_starts(&world, &[("b", "mon 10:00"), ("a", "thu 14:00")]);
    assert_eq!(world.config_text(), before);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn the_lower_edge_resizes() {
    let world = planned(&[task("a", "1h", &[])]);
    play("intent edge", &world);
    let block = world.only("a");
    assert_eq!([block.start, block.end], [at("mon 09:00"), at("mon 11:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_drop_is_carried_out_or_explained() {
    let night = [
        "hours = \"mon-fri 22:00-06:00\"",
        "split = false",
        &window("mon 22:00", "fri 06:00"),
    ];
    let world = planned(&[task("a", "1h", &[]), task("night", "4h", &night)]);
    world.meeting("wed 13:00", "wed 15:00");
    world.sync();
    play("intent drops", &world);
    assert_starts(&world, &[("night", "tue 23:00"), ("a", "thu 10:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn adding_says_what_is_late_or_left_out() {
    play("intent addTooMuch", &planned(&[]));
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_move_among_300_tasks_slides_what_was_shown_and_no_more() {
    let world = planned(&chores(300));
    let before = world.blocks();
    let _daemon = start_daemon(&world);
    let mut script = begin("intent slideAsShown", &world);
    let shown: usize = script.word_from("slides=")["slides=".len()..]
        .parse()
        .unwrap();
    script.finish().exits(0);
    let after = world.blocks();
    assert_eq!(after.len(), before.len());
    assert_eq!(
        after.iter().filter(|block| !before.contains(block)).count(),
        shown + 1
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn undo_waits_for_its_user_and_no_click_is_dropped_during_a_write() {
    let world = two_blocks();
    play("intent patience", &world);
    assert_starts(&world, &[("a", "mon 09:00"), ("✓ b", "mon 10:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_double_click_presses_no_button_that_it_brings_up_and_none_twice() {
    let world = planned(&[
        task("a", "8h", &["split = false"]),
        task("old", "1h", &["done = true"]),
    ]);
    play("intent doubleClicks", &world);
    assert_eq!(world.blocks_of("a")[0].end, at("mon 16:30"));
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn keys_do_not_turn_a_drag_or_a_search_into_something_else() {
    let world = two_blocks();
    play("intent strayKeys", &world);
    assert_starts(&world, &[("b", "mon 10:00"), ("a", "tue 11:00")]);
}
