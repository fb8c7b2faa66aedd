//! Google's habits: what it rewrites, calendars that come and go, blocks that change calendars, and links that end.

use serde_json::{Value, json};

use crate::fake::{Calendar, Effect, Fault, ME};
use crate::world::{Block, World, ZONE, at, task, times};

const TEAM: &str = "team@group.calendar.google.com";

/// As the calendar picker in Google's editor does. The private properties are lost.
fn refile(world: &World, block: &Block, from: &str, to: &str) {
    let mut google = world.google();
    let mut event = google.calendars[from].events[&block.id].clone();
    event["extendedProperties"] = Value::Null;
    google.remove(from, &block.id);
    google.edit(to, &block.id, event);
}

/// Not yet linked, with the calendar `Team` in the account's list.
fn with_team(role: &'static str) -> World {
    let world = World::new();
    let team = Calendar::new("Team", ZONE, role);
    world.google().calendars.insert(TEAM.into(), team);
    world
}

fn first_block(world: &World) -> Value {
    world.json(&["agenda"])["blocks"][0].clone()
}

#[test]
fn what_google_rewrites_is_written_once_and_stays_ours() {
    let tasks =
        |title: &str, lines: &str| [task("a", "1h", &[&format!("title = '{title}'"), lines])];
    let world = World::linked(&tasks("A long title", ""));
    world.google().rewrite = |event| {
        event["summary"] = event["summary"].as_str().unwrap()[..6].into();
        if event["reminders"]["overrides"] == json!([]) {
            event["reminders"] = json!({"useDefault": true});
        }
    };
    world.sync();
    world.assert_settled();
    world.save(&tasks("Another title", "reminder = '10m'"));
    world.sync();
    let block = world.only("Anothe");
    assert_eq!(
        world.event(&block)["reminders"]["overrides"][0]["minutes"],
        10
    );
    world.assert_settled();

    world.edit(&block, json!({"summary": "Edited"}));
    world.save(&tasks("A third title", ""));
    world.sync();
    world.only("Edited");
}

#[test]
fn a_description_that_the_editor_has_marked_up_stays_ours() {
    let notes = |text: &str| [task("a", "1h", &[&format!("notes = '{text}'")])];
    let world = World::planned(&notes(&"x".repeat(9000)));
    let block = world.only("a");
    let description = || {
        world.event(&block)["description"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert!(description().chars().count() == 8192 && description().contains("Drag or resize"));
    let saved = format!(
        "<html-blob>{}</html-blob>",
        description().replace('\n', "<br>")
    );
    world.edit(&block, json!({"description": saved}));
    world.assert_settled();
    world.save(&notes("short"));
    world.sync();
    assert!(description().starts_with("short\n"));
}

#[test]
fn a_block_does_not_flee_from_a_guest_whom_google_calls_by_another_address() {
    const ANA: &str = "ana@example.com";
    let world = World::linked(&[task(
        "a",
        "1h",
        &[&format!("with = '{ANA}'"), "invite = true"],
    )]);
    world
        .google()
        .calendars
        .insert(ANA.into(), Calendar::new(ANA, ZONE, "freeBusyReader"));
    world.google().rewrite = |event| event["attendees"][0]["email"] = "ana.main@example.com".into();
    world.sync();
    let block = world.only("a");
    world.google().add(ANA, times(block.start, block.end));
    world.assert_settled();
}

#[test]
fn a_calendar_that_left_the_list_is_gone_and_takes_no_progress_with_it() {
    for is_emptied in [true, false] {
        let mut world = World::planned(&[
            task("worked", "1h", &[]),
            task("next", "1h", &["start = 2027-01-07"]),
        ]);
        world.now = at("tue 08:00");
        world.sync();
        let old = world.own_calendar();
        let before = world.blocks();
        if is_emptied {
            before.iter().for_each(|block| world.delete(block));
        } else {
            world.now = at("wed 08:01");
        }
        world.google().calendars.get_mut(&old).unwrap().is_listed = false;
        world.run(&["sync"]).says("no longer in the account's list");
        assert_eq!(
            (world.own_calendar() != old, world.blocks()),
            (true, before)
        );
        assert_eq!(world.sync()["worked"], "done");
    }
}

#[test]
fn a_target_of_the_users_that_left_the_list_stops_the_cycle() {
    let mut world = with_team("writer");
    world.google_lines = format!("calendar = '{TEAM}'");
    world.save(&[task("a", "1h", &[])]);
    world.link().exits(0);
    world.sync();
    let before = first_block(&world);
    let id = world.google().calendars[TEAM]
        .events
        .keys()
        .next()
        .unwrap()
        .clone();
    world.google().remove(TEAM, &id);
    world.google().calendars.get_mut(TEAM).unwrap().is_listed = false;
    world.fail(&["sync"]).says("has left the account's list");
    world.google_lines = format!("busy = '{TEAM}'");
    world.save(&[task("a", "1h", &[])]);
    world.run(&["sync"]).lacks("deleted");
    assert_eq!(first_block(&world), before);
}

#[test]
fn a_busy_calendar_may_be_renamed_in_google() {
    let mut world = with_team("reader");
    world.google_lines = "busy = 'Team'".into();
    world.save(&[task("a", "1h", &["start = 2027-01-06"])]);
    world.link().exits(0);
    world.sync();
    world.google().calendars.get_mut(TEAM).unwrap().name = "Crew".into();
    world
        .google()
        .add(TEAM, times(at("wed 09:00"), at("wed 12:00")));
    world.link().exits(0);
    world.sync();
    assert_eq!(world.only("a").start, at("wed 12:00"));

    // It is still shown as read while another name stops the reading.
    world.google_lines = "busy = ['Team', 'Typo']".into();
    world.save(&[]);
    let listed = world.json(&["calendars"]);
    let mut listed = listed["calendars"].as_array().unwrap().iter();
    assert_eq!(listed.find(|it| it["id"] == TEAM).unwrap()["read"], true);
}

#[test]
fn both_ways_out_of_a_calendar_from_an_earlier_client_work() {
    let tasks = [task("a", "1h", &[]), task("b", "1h", &[])];
    for answers_not_found in [false, true] {
        let mut world = World::planned(&tasks[..1]);
        let old = world.own_calendar();
        world.google().calendars.get_mut(&old).unwrap().made_by_app = false;
        if answers_not_found {
            world.google().faults = [(); 2]
                .map(|()| Fault::new("events.insert", Effect::Error(404, "notFound")))
                .into();
        }
        world.save(&tasks);
        let setting = format!("calendar = \"{old}\"");
        world.fail(&["sync"]).says(&setting).says("delete it");
        if answers_not_found {
            world.google().calendars.remove(&old);
            world.sync();
            assert_eq!(world.blocks().len(), 2);
        } else {
            world.google_lines = setting;
            world.save(&tasks);
            world.link().exits(0);
            world.sync();
            assert_eq!(world.google().calendars[&old].live().count(), 2);
        }
    }
}

#[test]
fn a_new_name_renames_the_calendar_and_the_users_own_name_for_it_stays() {
    let tasks = [task("a", "1h", &[])];
    let mut world = World::planned(&tasks);
    let (id, blocks) = (world.own_calendar(), world.blocks());
    world.google_lines = "calendar = 'Focus & <more>'".into();
    world.save(&tasks);
    world.run(&["plan"]);
    world.google().faults = vec![Fault::new("calendars.patch", Effect::Error(400, "invalid"))];
    world.fail(&["sync"]).says("cannot rename");
    assert_eq!(world.google().calendars[&id].name, "Slotwise");
    world.sync();
    assert_eq!(world.google().calendars[&id].name, "Focus & <more>");

    world.google().calendars.get_mut(&id).unwrap().name = "Mine".into();
    std::fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
    world.assert_settled();
    assert_eq!((world.own_calendar(), world.blocks()), (id, blocks));
}

#[test]
fn a_block_in_another_calendar_is_pinned_there_and_still_steers() {
    let mut world = World::planned(&[task("a", "1h", &[])]);
    let (own, block) = (world.own_calendar(), world.only("a"));
    let writes = world.google().writes();
    refile(&world, &block, &own, ME);
    world
        .run(&["sync"])
        .says("you moved it to another calendar");
    world
        .google()
        .edit(ME, &block.id, times(at("tue 14:00"), at("tue 15:00")));
    world.run(&["replan"]);
    let shown = first_block(&world);
    assert_eq!(
        [&shown["start"], &shown["pinned"]],
        [&json!("2027-01-05T14:00:00+01:00"), &json!(true)]
    );
    world.now = at("wed 08:00");
    assert_eq!(world.sync()["a"], "done");
    assert_eq!(world.google().writes(), writes);

    world.google().remove(ME, &block.id);
    assert_eq!(world.sync()["a"], "planned");
}

#[test]
fn a_past_block_may_change_calendars_and_come_back_or_lose_that_calendar() {
    let mut world = with_team("writer");
    world.google_lines = "busy = 'Team'".into();
    let tasks = [task("a", "1h", &[])];
    world.save(&tasks);
    world.link().exits(0);
    world.sync();
    let (own, block) = (world.own_calendar(), world.only("a"));
    world.now = at("fri 08:00");
    for (from, to) in [(&*own, TEAM), (TEAM, &own), (&own, TEAM)] {
        refile(&world, &block, from, to);
        assert_eq!(world.sync()["a"], "done");
    }
    world.google().calendars.remove(TEAM);
    world.google_lines.clear();
    world.save(&tasks);
    assert_eq!(world.sync()["a"], "done");
    assert_eq!(world.only("a").start, block.start);
}

#[test]
fn a_block_that_has_to_leave_another_calendar_gets_a_new_event() {
    let world = World::planned(&[task("a", "1h", &[])]);
    let block = world.only("a");
    refile(&world, &block, &world.own_calendar(), ME);
    world.sync();
    world
        .run(&["move", "a", "thu 10:00"])
        .says("is left in the calendar that you moved it to");
    assert_eq!(world.only("a").start, at("thu 10:00"));
    world.assert_settled();
}

#[test]
fn a_lost_database_finds_a_block_in_another_calendar_but_not_someone_elses() {
    let mut world = World::planned(&[task("a", "1h", &[])]);
    let block = world.only("a");
    let event = world.event(&block);
    world.delete(&block);
    world.google().edit(ME, &block.id, event.clone());
    let theirs = event
        .to_string()
        .replace(&block.id, "theirs")
        .replace("01-04", "01-06");
    world
        .google()
        .edit(ME, "theirs", serde_json::from_str(&theirs).unwrap());
    std::fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
    world.now = at("tue 08:00");
    assert_eq!(world.sync()["a"], "done");
}

#[test]
fn a_past_block_may_follow_the_others_into_a_new_target() {
    let tasks = [task("a", "1h", &[])];
    let mut world = World::planned(&tasks);
    world.now = at("tue 08:00");
    world.google_lines = "calendar = 'primary'".into();
    world.save(&tasks);
    world.link().exits(0);
    world.sync();
    refile(&world, &world.only("a"), &world.own_calendar(), ME);
    assert_eq!(world.sync()["a"], "done");
}

#[test]
fn a_guests_copy_of_a_deleted_block_is_not_the_block() {
    let world = World::planned(&[task("a", "1h", &[])]);
    let block = world.only("a");
    refile(&world, &block, &world.own_calendar(), ME);
    world.google().edit(
        ME,
        &block.id,
        json!({"attendees": [{"email": ME, "self": true}]}),
    );
    world.run(&["sync"]).says("you deleted it");
}

#[test]
fn link_and_status_warn_before_a_link_ends() {
    let mut world = World::new();
    world.save(&[task("a", "1h", &[])]);
    world.link().exits(0).lacks("warning");
    world.google().sign_in.link_seconds = Some(7 * 86_400);
    world
        .link()
        .exits(0)
        .says("Google ends this link")
        .says("Mon 11 Jan 08:00");
    for (now, warns) in [("tue 08:00", false), ("sat 08:00", true)] {
        world.now = at(now);
        world.google().sign_in.expire_access();
        world.sync();
        let said = world
            .run(&["status"])
            .says("Link ends   Mon 11 Jan 08:00")
            .text
            .clone();
        assert_eq!(said.contains("Google ends this link"), warns, "{said}");
    }
    world.now = at("mon+1 09:00");
    world.fail(&["status"]).says("has reached its end");
    world.google().sign_in.link_seconds = None;
    world.link().exits(0);
    world.sync();
    world.run(&["status"]).lacks("ends");
}
