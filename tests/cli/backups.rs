//! A data folder that is put back from a backup, or lost, while the calendar has gone on.

use std::fs;
use std::path::Path;

use chrono::TimeDelta;
use serde_json::json;

use crate::fake::{Effect, Fault, ME};
use crate::process::wait_until;
use crate::world::{World, at, task, times};

const BEHIND: &str = "the database is behind the calendar";

fn copy(from: &Path, to: &Path) {
    let _ = fs::remove_dir_all(to);
    fs::create_dir(to).unwrap();
    for entry in from.read_dir().unwrap().flatten() {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

fn back_up(world: &World) {
    copy(&world.data_dir(), &world.home.path().join("backup"));
}

fn restore(world: &World) {
    copy(&world.home.path().join("backup"), &world.data_dir());
}

fn lose_database(world: &World) {
    fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
}

/// The first cycle after `mishap` writes nothing.
#[track_caller]
fn assert_unharmed_by(mishap: fn(&World), world: &World) -> String {
    let writes = || world.google().writes();
    let before = (writes(), world.blocks());
    mishap(world);
    let said = world.run(&["sync"]).text;
    assert_eq!((writes(), world.blocks()), before, "{said}");
    world.run(&["sync"]).lacks(BEHIND);
    said
}

fn gym() -> String {
    task("gym", "1h", &["repeat = 'daily'"])
}

#[test]
fn blocks_stay_where_the_calendar_has_them_and_undo_does_not_lead_into_the_backup() {
    let world = World::planned(&[task("a", "1h", &[]), task("b", "2h", &[])]);
    world.run(&["move", "a", "tue 09:00"]);
    back_up(&world);
    world.run(&["move", "b", "fri 09:00"]);
    world.run(&["unpin", "a"]);
    assert!(assert_unharmed_by(restore, &world).contains(BEHIND));
    world.run(&["history"]).says("was behind the calendar");
    world.fail(&["undo"]).says("no earlier plan");
    world.fail(&["unpin", "a"]);
    world.run(&["unpin", "b"]);
}

#[test]
fn a_backup_that_is_current_is_believed() {
    let world = World::planned(&[gym()]);
    back_up(&world);
    world.delete(&world.blocks()[1]);
    restore(&world);
    world.run(&["sync"]).says("you deleted it").lacks(BEHIND);
}

#[test]
fn our_own_deletions_are_not_read_as_the_users() {
    let world = World::planned(&[task("a", "1h", &[]), gym()]);
    let starts = || Vec::from_iter(world.blocks().iter().map(|block| block.start));
    let before = starts();
    back_up(&world);
    world.run(&["purge"]);
    restore(&world);
    world.run(&["sync"]).says(BEHIND).lacks("you deleted it");
    assert_eq!(starts(), before);
}

#[test]
fn a_purge_in_the_backup_brings_no_block_back() {
    let world = World::planned(&[task("a", "1h", &[])]);
    world.run(&["purge"]);
    back_up(&world);
    world.sync();
    world.run(&["move", "a", "thu 09:00"]);
    assert_unharmed_by(restore, &world);
}

#[test]
fn work_that_was_finished_long_ago_is_not_planned_again_nor_work_that_never_was() {
    let [a, b] = ["a", "b"].map(|key| task(key, "1h", &[]));
    let mut world = World::planned(std::slice::from_ref(&a));
    back_up(&world);
    world.save(std::slice::from_ref(&b));
    world.sync();
    world.now += TimeDelta::days(90);
    world.sync();
    restore(&world);
    world.save(&[a, b]);
    let states = world.sync();
    assert_eq!([&states["a"], &states["b"]], ["planned", "done"]);
    assert_eq!([world.minutes("a"), world.minutes("b")], [60, 60]);
}

#[test]
fn what_the_user_refused_skipped_and_finished_outlives_the_database() {
    for mishap in [restore, lose_database] {
        let world = World::planned(&[task("a", "1h", &["priority = 'high'"]), gym()]);
        back_up(&world);
        let refused = world.only("a");
        world.delete(&refused);
        world.delete(&world.blocks_of("gym")[2]);
        world.run(&["done", "gym"]);
        assert_unharmed_by(mishap, &world);
        let days = world.blocks_of("gym").len();
        world.run(&["replan", "--policy", "earliest-start"]);
        assert!(!world.only("a").meets(refused.start, refused.end));
        assert_eq!(world.blocks_of("gym").len(), days);
    }
}

#[test]
fn the_memo_keeps_the_users_words_outlives_a_new_name_and_holds_up_no_block() {
    let mut world = World::planned(&[gym()]);
    let id = world.own_calendar();
    let description = |world: &World| world.google().calendars[&id].description.clone();
    world.google().calendars.get_mut(&id).unwrap().description += "\nMy own words.";
    world.delete(&world.blocks()[1]);
    world.google().faults = vec![Fault::new("calendars.patch", Effect::Raw(302, ""))];
    world.save(&[gym(), task("a", "1h", &[])]);
    world.fail(&["sync"]).says("description");
    assert_eq!(world.minutes("a"), 60);
    world.sync();
    assert!(description(&world).contains("My own words.\nIn case"));
    world.assert_settled();

    world.google_lines = "calendar = 'Plan'".into();
    world.save(&[gym(), task("a", "1h", &[])]);
    world.sync();
    assert_unharmed_by(lose_database, &world);
}

#[test]
fn events_from_before_generations_show_a_backup_by_their_serial() {
    let world = World::planned(&[task("a", "1h", &[])]);
    back_up(&world);
    world.run(&["move", "a", "fri 09:00"]);
    let block = world.only("a");
    let event = world.event(&block);
    let stamp = event["extendedProperties"]["private"]["slotwise_stamp"].as_str();
    let stamp = stamp.unwrap().replace("generation", "unknown");
    world.edit(
        &block,
        json!({"extendedProperties": {"private": {"slotwise_stamp": stamp}}}),
    );
    assert!(assert_unharmed_by(restore, &world).contains(BEHIND));
}

#[test]
fn a_replan_that_only_the_backup_owes_is_not_made() {
    let mut world = World::new();
    let daemon = "[daemon]\nreplan = '0 4 * * *'\nweb = false".to_owned();
    world.save(&[task("a", "1h", &["start = 2027-01-06"]), daemon]);
    world.link().exits(0);
    world.sync();
    back_up(&world);
    let meeting = world.meeting("wed 09:00", "wed 17:00");
    world.sync();
    world.google().remove(ME, &meeting);
    restore(&world);
    world.now = at("tue 08:00");
    let daemon = world.start(&["run"]);
    wait_until("it has noticed", || daemon.text().contains(BEHIND));
    assert_eq!(world.only("a").start, at("thu 09:00"));
}

#[test]
fn with_no_account_the_output_shows_a_backup() {
    let world = World::new();
    world.file(
        "config.toml",
        format!("[ics]\noutput = 'plan.ics'\n{}", task("a", "1h", &[])),
    );
    world.run(&["sync"]);
    back_up(&world);
    world.run(&["move", "a", "fri 09:00"]);
    let plan = world.json(&["agenda"])["blocks"].take();
    restore(&world);
    world.run(&["sync"]).says(BEHIND);
    assert_eq!(world.json(&["agenda"])["blocks"], plan);
    world.run(&["sync"]).lacks(BEHIND);
}

#[test]
fn in_the_primary_calendar_a_block_that_stays_tells_of_our_deletions() {
    let mut world = World::new();
    world.google_lines = "calendar = 'primary'".into();
    world.save(&[gym()]);
    world.link().exits(0);
    world.sync();
    world.now = at("mon 12:00");
    world.sync();
    let plan = world.json(&["agenda"])["blocks"].take();
    back_up(&world);
    world.run(&["purge"]);
    restore(&world);
    world.run(&["sync"]).says(BEHIND).lacks("you deleted it");
    let length = |blocks: &serde_json::Value| blocks.as_array().unwrap().len();
    assert_eq!(length(&world.json(&["agenda"])["blocks"]), length(&plan));
}

#[test]
fn a_backup_shows_though_the_only_newer_event_has_been_put_out_of_sight() {
    let drag_far: fn(&World) = |world| {
        world.edit(
            &world.only("b"),
            times(at("mon+9 09:00"), at("mon+9 10:00")),
        )
    };
    let refile: fn(&World) = |world| {
        let block = world.only("b");
        let event = world.event(&block);
        world.delete(&block);
        world.google().edit(ME, &block.id, event);
    };
    for hide in [drag_far, refile] {
        let world = World::planned(&[task("a", "1h", &[])]);
        back_up(&world);
        world.save(&["a", "b"].map(|key| task(key, "1h", &[])));
        world.sync();
        hide(&world);
        world.sync();
        assert!(assert_unharmed_by(restore, &world).contains(BEHIND));
    }
}
