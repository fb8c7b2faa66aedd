//! One plan for the user and Ann, who has shared her calendar.

use std::fs;

use serde_json::{Value, json};

use crate::fake::{Calendar, Effect, Fault};
use crate::world::{Block, World, ZONE, at, task, times};

const ADDRESS: &str = "ann@example.com";
const ANN: &str = "[people.ann]\ngoogle = { busy = [\"ann@example.com\"] }\n";
const HERS: &str = "who = \"ann\"";
const BOTH: &str = "who = [\"me\", \"ann\"]";

fn with_ann(tasks: &[String]) -> Vec<String> {
    [&[ANN.to_owned()], tasks].concat()
}

fn household(tasks: &[String]) -> World {
    let world = World::linked(&with_ann(tasks));
    let shared = Calendar::new("Ann", ZONE, "reader");
    world.google().calendars.insert(ADDRESS.into(), shared);
    world
}

/// With one task of an hour for both, on Tuesday at nine.
fn reviewing() -> World {
    let world = household(&[task("review", "1h", &[BOTH, "start = 2027-01-05"])]);
    world.sync();
    assert_both_at(&world, "tue 09:00");
    world
}

fn her_meeting(world: &World, title: &str, start: &str, end: &str) {
    let mut meeting = times(at(start), at(end));
    meeting["summary"] = title.into();
    world.google().add(ADDRESS, meeting);
}

fn her_blocks(world: &World) -> Vec<Block> {
    world.blocks_in(&world.calendar_of("ann"))
}

fn edit_hers(world: &World, changes: Value) {
    let (calendar, block) = (world.calendar_of("ann"), her_blocks(world).remove(0));
    world.google().edit(&calendar, &block.id, changes);
}

fn titles(blocks: Vec<Block>) -> Vec<String> {
    blocks.into_iter().map(|block| block.title).collect()
}

#[track_caller]
fn assert_both_at(world: &World, start: &str) {
    for blocks in [world.blocks(), her_blocks(world)] {
        let starts = Vec::from_iter(blocks.iter().map(|block| block.start));
        assert_eq!(starts, [at(start)]);
    }
    world.assert_settled();
}

#[test]
fn of_two_copies_that_were_dragged_the_later_counts() {
    let world = reviewing();
    world.edit(
        &world.only("review"),
        times(at("wed 10:00"), at("wed 11:00")),
    );
    edit_hers(&world, times(at("thu 10:00"), at("thu 11:00")));
    world.sync();
    assert_both_at(&world, "thu 10:00");

    edit_hers(&world, times(at("wed 12:00"), at("wed 13:00")));
    world.edit(
        &world.only("review"),
        times(at("fri 10:00"), at("fri 11:00")),
    );
    world.sync();
    assert_both_at(&world, "fri 10:00");
}

#[test]
fn a_deleted_copy_takes_the_others_along() {
    let world = reviewing();
    edit_hers(&world, json!({"status": "cancelled"}));
    world.sync();
    assert_both_at(&world, "tue 10:00");
}

#[test]
fn a_drag_outweighs_a_deletion_that_google_does_not_date() {
    let world = reviewing();
    world.edit(
        &world.only("review"),
        times(at("wed 10:00"), at("wed 11:00")),
    );
    edit_hers(&world, json!({"status": "cancelled"}));
    world.sync();
    assert_both_at(&world, "wed 10:00");
}

#[test]
fn copies_come_together_whichever_write_has_failed() {
    for landed in [0, 1] {
        let world = reviewing();
        her_meeting(&world, "Dentist", "tue 09:00", "tue 12:00");
        let refusal = Fault::new("events.patch", Effect::Error(403, "forbidden"));
        world.google().faults = vec![refusal.after(landed)];
        world.start(&["sync"]).finish();
        assert!(world.google().faults.is_empty());
        world.sync();
        assert_both_at(&world, "tue 12:00");
        assert_eq!(world.json(&["agenda"])["blocks"][0]["pinned"], false);
    }
}

#[test]
fn the_calendars_rebuild_the_database() {
    let world = household(&[
        task("review", "1h", &[BOTH]),
        task("hers", "3h", &[HERS]),
        task("shop", "1h", &["one_of = [\"me\", \"ann\"]"]),
    ]);
    world.sync();
    edit_hers(&world, times(at("wed 10:00"), at("wed 11:00")));
    let before = world.json(&["sync"])["blocks"].take();
    let events = [world.blocks(), her_blocks(&world)];
    fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
    assert_eq!(world.json(&["sync"])["blocks"], before);
    assert_eq!([world.blocks(), her_blocks(&world)], events);
}

#[test]
fn who_leaves_the_config_loses_only_what_is_to_come() {
    let later = task("later", "1h", &[HERS, "start = 2027-01-07"]);
    let mut world = household(&[task("first", "1h", &[HERS]), later]);
    world.sync();
    world.now = at("tue 08:00");
    world.save(&[task("mine", "1h", &[])]);
    world.sync();
    assert_eq!(
        [her_blocks(&world), world.blocks()].map(titles),
        [["first"], ["mine"]]
    );
    world.assert_settled();
}

#[test]
fn the_title_of_her_meeting_is_kept_nowhere() {
    let world = reviewing();
    her_meeting(&world, "Oncologist", "tue 09:00", "tue 12:00");
    world.run(&["sync"]).says("ann").lacks("Oncologist");
    for command in [
        &["agenda"][..],
        &["history"],
        &["why", "review"],
        &["today"],
    ] {
        world.run(command).lacks("Oncologist");
    }
    let event = world.event(&world.only("review")).to_string();
    let database = fs::read(world.data_dir().join("slotwise.db")).unwrap();
    assert!(!(event + &String::from_utf8_lossy(&database)).contains("Oncologist"));
}

#[test]
fn while_her_calendar_cannot_be_read_only_the_others_go_on() {
    let world = household(&[task("review", "1h", &[BOTH]), task("mine", "1h", &[])]);
    world.sync();
    let (review, mine) = (world.only("review"), world.only("mine"));
    let shared = world.google().calendars.remove(ADDRESS).unwrap();
    world.meeting("mon 09:00", "mon 12:00");
    world.fail(&["sync"]).says(ADDRESS);
    assert_eq!(world.only("review"), review);
    assert_ne!(world.only("mine"), mine);

    world.google().calendars.insert(ADDRESS.into(), shared);
    world.sync();
    world.assert_clear();
}

#[test]
fn her_blocks_are_read_though_her_meetings_cannot_be() {
    let mut world = household(&[
        task("first", "1h", &[HERS]),
        task(
            "shop",
            "1h",
            &["one_of = [\"me\", \"ann\"]", "start = 2027-01-06"],
        ),
    ]);
    world.meeting("wed 09:00", "wed 17:00");
    world.sync();
    let events = [world.blocks(), her_blocks(&world)];
    assert_eq!(titles(her_blocks(&world)), ["first", "shop"]);
    world.google().calendars.remove(ADDRESS);
    world.now = at("tue 08:00");
    fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
    world.fail(&["sync"]).says(ADDRESS);
    assert_eq!([world.blocks(), her_blocks(&world)], events);
    assert_eq!(world.json(&["report"])["total"]["worked"], 1.0);
    world
        .fail(&["doctor"])
        .says("ann's calendar cannot be read")
        .says("Have the calendar shared");
}

#[test]
fn more_time_that_both_ask_for_is_added_once() {
    for landed in [0, 1, 9] {
        let world = reviewing();
        world.edit(&world.only("review"), json!({"summary": "+3h review"}));
        edit_hers(&world, json!({"summary": "+1h review"}));
        let refusal = Fault::new("events.patch", Effect::Error(403, "forbidden"));
        world.google().faults = vec![refusal.after(landed)];
        world.start(&["sync"]).finish();
        world.google().faults.clear();
        world.sync();
        assert_eq!(world.minutes("review"), 120);
        assert_both_at(&world, "tue 09:00");
    }
}

#[test]
fn a_drag_overrules_an_earlier_later_on_another_copy() {
    let mut world = reviewing();
    world.now = at("tue 08:00");
    world.edit(&world.only("review"), json!({"summary": "later review"}));
    edit_hers(&world, times(at("tue 15:00"), at("tue 16:00")));
    world.run(&["sync"]).says("someone moved it");
    assert_both_at(&world, "tue 15:00");
    assert_eq!(titles(world.blocks()), ["review"]);
}

#[test]
fn a_name_that_goes_as_another_comes_is_pointed_out() {
    let world = reviewing();
    world.save(&[
        ANN.replace("people.ann", "people.Ann"),
        task("review", "1h", &[BOTH]),
    ]);
    world
        .run(&["sync"])
        .says("ann has left the config and Ann is new");
    world.run(&["sync"]).lacks("has left");
}

#[test]
fn an_invitation_that_he_has_declined_leaves_him_free() {
    let world = World::linked(&[
        "[people.sam]\naddresses = \"sam@example.com\"\nics = { busy = \"sam.ics\" }\n".to_owned(),
        task("essay", "1h", &["who = \"sam\"", "due = 2027-01-04"]),
    ]);
    let all_day = "DTSTART:20270104T000000Z\nDTEND:20270105T000000Z";
    let answer = "ATTENDEE;PARTSTAT=DECLINED:mailto:sam@example.com";
    world.file(
        "sam.ics",
        format!(
            "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:a\n{all_day}\n{answer}\nEND:VEVENT\nEND:VCALENDAR\n"
        ),
    );
    assert_eq!(world.sync()["essay"], "planned");
}

#[test]
fn someone_without_google_gets_a_file() {
    let sam = "[people.sam]\nics = { output = \"sam.ics\" }\n".to_owned();
    let world = World::planned(&[
        sam,
        task("walk", "1h", &["who = [\"me\", \"sam\"]"]),
        task("essay", "1h", &["who = \"sam\""]),
        task("taxes", "1h", &[]),
    ]);
    let file = fs::read_to_string(world.home.path().join("sam.ics")).unwrap();
    let has = ["walk", "essay", "taxes"].map(|title| file.contains(&format!("SUMMARY:{title}")));
    assert_eq!(has, [true, true, false]);
    assert_eq!(
        (world.blocks().len(), world.blocks_of("essay")),
        (2, vec![])
    );
}

#[test]
fn commands_show_one_person() {
    let world = household(&[
        task("review", "1h", &[BOTH]),
        task("thesis", "2h", &[HERS]),
        task("taxes", "30m", &[]),
    ]);
    world.sync();
    for command in ["agenda", "today", "report"] {
        world.run(&[command]).says("thesis").says("taxes");
        world
            .run(&[command, "--who", "Ann"])
            .says("review")
            .says("thesis")
            .lacks("taxes");
        world
            .run(&[command, "--who", "me"])
            .says("review")
            .says("taxes")
            .lacks("thesis");
        world.fail(&[command, "--who", "anne"]).says("\"ann\"");
    }
    let planned =
        |who: &[&str]| world.json(&[&["report"], who].concat())["total"]["planned"].take();
    assert_eq!([planned(&[]), planned(&["--who", "ann"])], [3.5, 3.0]);
}

#[test]
fn a_task_is_given_to_someone_else_by_command() {
    let world = household(&[]);
    world.run(&[
        "add",
        "shop",
        "--duration",
        "1h",
        "--one-of",
        "me",
        "--one-of",
        "ann",
    ]);
    world.sync();
    world.run(&["edit", "shop", "--who", "ann"]);
    assert!(!world.config_text().contains("one_of"));
    world.sync();
    assert_eq!(
        [world.blocks(), her_blocks(&world)].map(|own| own.len()),
        [0, 1]
    );
    world
        .fail(&["edit", "shop", "--who", "anne"])
        .says("did you mean \"ann\"");
}
