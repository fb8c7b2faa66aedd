//! The page without a mouse, and what axe makes of it.

use super::{assert_starts, chores, play};
use crate::client::planned;
use crate::world::{World, at, task};

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn blocks_are_moved_by_keyboard_and_by_touch() {
    let world = planned(&["keys", "finger"].map(|key| task(key, "1h", &["start = 2027-01-05"])));
    world.run(&["move", "keys", "2027-01-08T09:00"]);
    play("access keysAndTouch", &world);
    assert_starts(&world, &[("finger", "wed 10:00"), ("keys", "mon+1 09:30")]);
}

/// With a block of each kind and colour.
fn full_week() -> World {
    let late = task(
        "thesis",
        "7h",
        &["due = 2027-01-04", "notes = \"https://example.com\""],
    );
    let others = [
        late,
        task(
            "brief",
            "15m",
            &["due = 2027-01-04", "priority = \"critical\""],
        ),
        task("old", "1h", &["done = true"]),
    ];
    let mut world = planned(&[&others[..], &chores(30)].concat());
    for (start, end) in [
        ("mon 13:00", "mon 15:00"),
        ("tue 10:00", "tue 10:15"),
        ("tue 10:00", "tue 11:00"),
        ("sat 00:00", "sun 00:00"),
    ] {
        world.meeting(start, end);
    }
    world.now = at("mon 11:30");
    world.sync();
    world
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn axe_finds_nothing_serious_at_a_desk() {
    play("access desk", &full_week());
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn axe_finds_nothing_serious_on_a_phone() {
    play("access phone", &full_week());
}
