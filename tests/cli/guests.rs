//! Tasks with other people: their busy time, and invitations.

use serde_json::json;

use crate::fake::{Calendar, Effect, Fault, ME};
use crate::world::{World, ZONE, at, task, times};

const ANA: &str = "ana@example.com";
const BO: &str = "bo@example.com";

fn review(people: &[&str], line: &str) -> String {
    task("review", "1h", &[&format!("with = {people:?}"), line])
}

/// A linked account that can see when these people are busy.
fn colleagues(people: &[&str], tables: &[String]) -> World {
    let world = World::linked(tables);
    let calendars = people
        .iter()
        .map(|&person| (person.into(), Calendar::new(person, ZONE, "freeBusyReader")));
    world.google().calendars.extend(calendars);
    world
}

#[test]
fn a_crowd_and_a_long_window_are_asked_about_in_parts() {
    let crowd: Vec<_> = (10..70)
        .map(|number| format!("person{number}@example.com"))
        .collect();
    let crowd: Vec<_> = crowd.iter().map(String::as_str).collect();
    let world = colleagues(&crowd, &[review(&crowd, "due = 2027-06-01")]);
    world
        .google()
        .add(crowd[0], times(at("mon 00:00"), at("mon+9 00:00")));
    world
        .google()
        .add(crowd[59], times(at("mon+9 00:00"), at("wed+15 11:00")));
    world.sync();
    assert_eq!(world.only("review").start, at("wed+15 11:00"));
    assert!(world.google().mailed.is_empty());
}

#[test]
fn passing_errors_are_retried_even_inside_a_success() {
    let world = colleagues(&[ANA], &[review(&[ANA], "")]);
    let hidden = r#"{"calendars": {"ana@example.com": {"errors": [{"reason": "internalError"}]}}}"#;
    world.google().faults = [Effect::Lost, Effect::Raw(200, hidden)]
        .map(|effect| Fault::new("freebusy", effect))
        .into();
    world
        .google()
        .add(ANA, times(at("mon 00:00"), at("mon 15:00")));
    world.sync();
    assert_eq!(world.only("review").start, at("mon 15:00"));
}

#[test]
fn a_person_who_cannot_be_seen_holds_up_only_their_task() {
    let world = World::linked(&[review(&[BO], ""), task("alone", "1h", &[])]);
    world.start(&["sync"]).finish().says(BO);
    assert_eq!((world.minutes("review"), world.minutes("alone")), (0, 60));
}

#[test]
fn guests_hear_of_the_block_its_move_and_its_end_and_keep_their_replies() {
    let world = colleagues(&[ANA, BO], &[review(&[ANA], "invite = true")]);
    let mailed_by_a_cycle = || {
        world.sync();
        std::mem::take(&mut world.google().mailed)
    };
    assert_eq!(mailed_by_a_cycle(), [ANA]);
    let block = world.only("review");
    let accepted = json!({"email": ANA, "responseStatus": "accepted"});
    world.edit(&block, json!({"attendees": [accepted]}));
    world.google().add(ANA, times(block.start, block.end));
    world.assert_settled();

    world.save(&[review(&[ANA, BO], "invite = true")]);
    assert!(mailed_by_a_cycle().contains(&BO.into()));
    assert_eq!(
        world.event(&block)["attendees"],
        json!([accepted, {"email": BO}])
    );
    world.meeting("mon 09:00", "mon 17:00");
    assert_eq!(mailed_by_a_cycle(), [ANA, BO]);
    world.save(&[task("alone", "1h", &[])]);
    assert_eq!(mailed_by_a_cycle(), [ANA, BO]);
}

#[test]
fn a_guests_new_meeting_moves_a_block_that_does_not_show_in_their_calendar() {
    for (start, end) in [("mon 08:00", "mon 17:00"), ("mon 09:15", "mon 09:45")] {
        let world = colleagues(&[ANA], &[review(&[ANA], "invite = true")]);
        world.sync();
        world.google().add(ANA, times(at(start), at(end)));
        world.sync();
        assert!(world.only("review").start >= at(end));
    }
}

#[test]
fn an_invitation_that_is_merged_with_its_neighbours_moves_nothing() {
    let world = colleagues(&[ANA], &[review(&[ANA], "invite = true")]);
    let busy = world
        .google()
        .add(ANA, times(at("mon 08:00"), at("mon 10:00")));
    world.sync();
    for end in ["mon 11:00", "mon 12:00"] {
        world
            .google()
            .edit(ANA, &busy, times(at("mon 08:00"), at(end)));
        world.assert_settled();
    }
}

#[test]
fn the_users_own_address_in_with_does_not_chase_the_block_around() {
    let mut world = World::new();
    world.google_lines = "calendar = \"primary\"\n".into();
    world.save(&[review(&[ME], "")]);
    world.link().exits(0);
    world.sync();
    world.assert_settled();
}
