//! The page hides and garbles nothing.

use super::{begin, chores, play};
use crate::client::{Client, planned, start_daemon};
use crate::fake::ME;
use crate::world::{World, at, task, times, window};

fn meet(world: &World, title: &str, start: &str, end: &str) {
    let mut meeting = times(at(start), at(end));
    meeting["summary"] = title.into();
    world.google().add(ME, meeting);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn the_buttons_of_a_pick_are_in_sight_and_in_reach() {
    play("legible buttons", &planned(&chores(60)));
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_list_of_300_is_short_and_so_is_its_replan() {
    let due = |chore: &String| format!("{chore}due = 2027-01-08\n");
    play(
        "legible longList",
        &planned(&Vec::from_iter(chores(300).iter().map(due))),
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_title_from_right_to_left_keeps_its_beginning() {
    let title = "title = \"להכין את הדוח השנתי לישיבת ההנהלה הקרובה ולשלוח אותו לכל המשתתפים\"";
    play(
        "legible rightToLeft",
        &planned(&[task("report", "15m", &[title])]),
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_week_opens_at_its_work_and_counts_what_is_out_of_sight() {
    let night = task("night", "1h", &["hours = \"tue 03:00-04:00\""]);
    play(
        "legible night",
        &planned(&[&chores(32)[..], &[night]].concat()),
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn long_titles_crowded_meetings_and_short_blocks_can_be_read() {
    let title = format!("title = \"{}\"", "A very long title ".repeat(12).trim());
    let world = planned(&[
        task("long", "3h", &[&title, "split = false"]),
        task("brief", "15m", &[]),
    ]);
    for title in [
        "Vendor call",
        "Vendor demo",
        "Vendor review",
        "Vendor lunch",
    ] {
        meet(&world, title, "wed 10:00", "wed 11:00");
    }
    world.sync();
    play("legible crowded", &world);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_daemon_that_hangs_or_ends_is_noticed() {
    let world = planned(&[]);
    let daemon = start_daemon(&world);
    let client = Client::of(&world);
    let mut script = begin("legible outage", &world);
    for signal in ["STOP", "CONT", "TERM"] {
        script.word_from(&format!("awaiting-{signal}"));
        daemon.signal(signal);
    }
    script.finish().exits(0);
    assert!(!client.is_served());
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_broken_config_is_shown_with_its_line() {
    play("legible brokenConfig", &planned(&[task("a", "1h", &[])]));
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn titles_and_notes_stay_text_and_web_addresses_are_links() {
    let notes = "notes = \"<img src=x> javascript:alert(1) See https://example.com/a?b=1.\"";
    let title = "title = \"<i>task</i>\"";
    let world = planned(&[task(
        "a",
        "1h",
        &[title, notes, &window("tue 09:00", "tue 10:00")],
    )]);
    let mut meeting = times(at("fri 10:00"), at("fri 12:00"));
    meeting["summary"] = "<script>document.title = 'ran'</script><b>bold</b>".into();
    meeting["location"] = "Room <b>4</b>".into();
    meeting["htmlLink"] = "https://calendar.example.com/event?eid=1".into();
    world.google().add(ME, meeting);
    world.sync();
    play("legible text", &world);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn any_day_can_be_gone_to_and_a_reload_keeps_it() {
    play(
        "legible days",
        &planned(&[task("a", "1h", &["start = 2027-01-13"])]),
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn each_day_shows_its_load_and_the_hours_are_a_chart() {
    let world = planned(&[
        task("a", "3h", &["split = false"]),
        task("b", "1h", &["due = 2027-01-04"]),
    ]);
    meet(&world, "Review", "mon 15:00", "mon 16:30");
    world.sync();
    play("legible hours", &world);
}
