//! The page in headless Chromium. Each test sets the scene, has a script play the user, and looks at the calendar.

use std::process::Command;

use crate::client::{Client, DAEMON, planned, start_daemon};
use crate::fake::{Effect, Fault, ME};
use crate::process::{Process, wait_until};
use crate::world::{World, at, task, times, window};

/// The browser starts as `slotwise web` starts it, with the page that leads to the address.
fn play(script: &str, world: &World) -> Process {
    let mut node = Command::new("node");
    node.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser"))
        .arg(script);
    Process::start(
        node.env("LAUNCHER", world.data_dir().join("web.html"))
            .env("CONFIG", world.config()),
    )
}

#[track_caller]
fn assert_starts(world: &World, expected: &[(&str, &str)]) {
    let found: Vec<_> = world
        .blocks()
        .into_iter()
        .map(|block| (block.title, block.start))
        .collect();
    assert_eq!(
        found,
        expected
            .iter()
            .map(|&(title, start)| (title.to_owned(), at(start)))
            .collect::<Vec<_>>()
    );
}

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

    play("plumber.js", &world).finish().exits(0);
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
fn tasks_are_added_dragged_freed_replanned_and_finished() {
    let world = planned(&[]);
    let _daemon = start_daemon(&world);
    play("mouse.js", &world).finish().exits(0);
    assert_starts(&world, &[("Taxes", "thu 14:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn blocks_are_moved_by_keyboard_and_by_touch() {
    let world = planned(&["keys", "finger"].map(|key| task(key, "1h", &["start = 2027-01-05"])));
    world.run(&["move", "keys", "2027-01-08T09:00"]);
    let _daemon = start_daemon(&world);
    play("keyboard-and-touch.js", &world).finish().exits(0);
    assert_starts(&world, &[("finger", "wed 10:00"), ("keys", "mon+1 09:30")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn the_page_follows_changes_and_keeps_titles_as_text() {
    let world = planned(&[
        task("a", "1h", &[]),
        task("b", "10h", &["due = 2027-01-04"]),
    ]);
    let mut meeting = times(at("fri 10:00"), at("fri 12:00"));
    meeting["summary"] = "<script>document.title = 'ran'</script><b>bold</b>".into();
    world.google().add(ME, meeting);
    world.meeting("fri 11:00", "fri 13:00");
    let daemon = start_daemon(&world);
    let client = Client::of(&world);

    let mut script = play("following.js", &world);
    script.word_from("awaiting-a-move");
    world.run(&["move", "a", "2027-01-07T15:00"]);
    script.word_from("awaiting-the-end");
    daemon.signal("TERM");
    script.finish().exits(0);
    assert!(!client.is_served());
}
