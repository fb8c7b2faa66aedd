//! What can be done with one block, and with the plan.

use super::{assert_starts, begin, play};
use crate::client::{DAEMON, planned, start_daemon};
use crate::fake::{Effect, Fault};
use crate::process::wait_until;
use crate::world::{Block, World, at, task, window};

/// The worked example of Ardissono et al. (2012): a Wednesday with no three free hours in a row, and a leaking sink.
#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn the_plumber_comes_between_the_meeting_and_the_call() {
    let mut world = World::new();
    world.top_lines += "slot = \"1h\"\n";
    let hours = "[hours]\ndefault = \"mon-fri 08:00-20:00\"";
    let lecture = window("wed 11:00", "wed 13:00");
    let given = [
        DAEMON.to_owned(),
        hours.to_owned(),
        task("lecture", "2h", &[&lecture]),
    ];
    let where_they_are = [
        task("library", "2h", &[&window("wed 09:00", "wed 11:00")]),
        task("phd", "2h", &[&window("wed 14:00", "wed 16:00")]),
        task("call", "1h", &[&window("wed 17:00", "wed 18:00")]),
    ];
    world.save(&[&given[..], &where_they_are].concat());
    world.link().exits(0);
    world.sync();

    let not_at_lunch = "hours = [\"mon-fri 08:00-13:00\", \"mon-fri 14:00-17:00\"]";
    let as_they_may_be = [
        task(
            "library",
            "2h",
            &[not_at_lunch, &window("wed 08:00", "thu 11:00")],
        ),
        task("phd", "2h", &[&window("wed 08:00", "wed 20:00")]),
        task(
            "call",
            "1h",
            &["after = [\"phd\"]", &window("wed 08:00", "wed 20:00")],
        ),
        task(
            "plumber",
            "3h",
            &["split = false", &window("wed 08:00", "wed 18:00")],
        ),
    ];
    world.save(&[&given[..], &as_they_may_be].concat());
    // The daemon would place the plumber itself. A spent quota makes it pause, and leaves the choice to the user.
    world.google().faults.push(Fault::new(
        "events.list",
        Effect::Error(403, "quotaExceeded"),
    ));
    let daemon = start_daemon(&world);
    wait_until("its cycle has failed", || {
        daemon.text().contains("usage limit")
    });

    begin("blocks plumber", &world).finish().exits(0);
    let day = [
        ("library", "wed 09:00"),
        ("lecture", "wed 11:00"),
        ("phd", "wed 13:00"),
        ("plumber", "wed 15:00"),
    ];
    assert_starts(&world, &[&day[..], &[("call", "wed 18:00")]].concat());
    world.assert_settled();
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn each_action_on_a_block_says_what_came_of_it_and_is_undone() {
    let habit = ["repeat = \"weekdays\"", "hours = \"mon-fri 16:00-17:00\""];
    let mut world = planned(&[
        task("past", "1h", &["due = 2027-01-05"]),
        task("next", "2h", &["start = 2027-01-04T13:00:00"]),
        task("habit", "1h", &habit),
    ]);
    world.now = at("mon 11:00");
    world.sync();
    let (before, config) = (world.blocks(), world.config_text());
    play("blocks eachAndBack", &world);
    let times = |blocks: Vec<Block>| {
        Vec::from_iter(blocks.into_iter().map(|it| (it.title, it.start, it.end)))
    };
    assert_eq!(
        (times(world.blocks()), world.config_text()),
        (times(before), config)
    );
    world.assert_settled();
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_block_is_pinned_outside_its_hours_freed_replanned_and_brought_back() {
    let world = planned(&[task("a", "2h", &[])]);
    play("blocks outsideAndBack", &world);
    assert_starts(&world, &[("a", "sat 10:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn sync_now_reads_the_calendar() {
    let world = planned(&[task("a", "1h", &[])]);
    let daemon = start_daemon(&world);
    wait_until("the first cycle is over", || {
        daemon.text().contains("cycle over")
    });
    world.meeting("mon 09:00", "mon 12:00");
    begin("blocks syncNow", &world).finish().exits(0);
    assert_starts(&world, &[("a", "mon 12:00")]);
}
