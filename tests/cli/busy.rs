//! What counts as busy: rules, answers, travel time and copies of blocks.

use serde_json::{Value, json};

use crate::fake::{Calendar, ME};
use crate::world::{World, ZONE, at, task, times};

const TEAM: &str = "team@group.calendar.google.com";
const WORK: &str = "work@example.com";

/// Linked, and reading the primary calendar, `Team` and `feed.ics`.
fn world(rules: &str) -> World {
    let mut world = World::new();
    world
        .google()
        .calendars
        .insert(TEAM.into(), Calendar::new("Team", ZONE, "reader"));
    world.top_lines += &format!("me = '{}'\n", WORK.to_uppercase());
    world.google_lines = "busy = ['primary', 'Team']\n[ics]\nbusy = ['feed.ics']".into();
    feed(&world, &[]);
    save(&world, rules);
    world.link().exits(0);
    world
}

fn save(world: &World, rules: &str) {
    // The days are shown up to the last block.
    let last = task("last", "1h", &["start = 2027-01-11"]);
    world.save(&[task("essay", "1h", &[]), last, rules.to_owned()]);
}

/// `|` stands for a line break.
fn feed(world: &World, events: &[&str]) {
    let events = String::from_iter(
        events
            .iter()
            .map(|lines| format!("BEGIN:VEVENT|{lines}|END:VEVENT|")),
    );
    world.file(
        "feed.ics",
        format!("BEGIN:VCALENDAR|{events}END:VCALENDAR|").replace('|', "\n"),
    );
}

/// An event of an hour from `start`, with these fields.
fn add(world: &World, calendar: &str, start: &str, mut fields: Value) -> String {
    let span = times(at(start), at(start) + chrono::TimeDelta::hours(1));
    fields
        .as_object_mut()
        .unwrap()
        .extend(span.as_object().unwrap().clone());
    world.google().add(calendar, fields)
}

fn answering(address: &str, answer: &str, is_self: bool) -> Value {
    json!({"email": address, "responseStatus": answer, "self": is_self})
}

fn busy_titles(world: &World) -> Vec<String> {
    let days = world.run(&["sync"]).stdout;
    let meetings = days.lines().filter_map(|line| line.split_once("  · "));
    meetings.map(|(_, title)| title.to_owned()).collect()
}

#[test]
fn the_first_rule_whose_every_key_matches_decides() {
    let world = world(
        "[[events]]\ntitle = 'keep*'\nbusy = true\n\
         [[events]]\ncalendar = 'feed.ics'\nall_day = true\nbusy = false\n\
         [[events]]\ncalendar = 'team'\nbusy = false\n",
    );
    add(
        &world,
        TEAM,
        "mon 10:00",
        json!({"summary": "Keep, though free", "transparency": "transparent"}),
    );
    add(
        &world,
        TEAM,
        "mon 11:00",
        json!({"summary": "Freed by its calendar"}),
    );
    add(&world, ME, "mon 12:00", json!({"summary": "No rule"}));
    feed(
        &world,
        &[
            "SUMMARY:Essay due|DTSTART:20270105",
            "SUMMARY:From Outlook|DTSTART:20270105T000000|DTEND:20270106T000000",
            "SUMMARY:Keep, but cancelled|STATUS:CANCELLED|DTSTART:20270105",
            "SUMMARY:Lecture|DTSTART:20270105T100000|DURATION:PT1H",
        ],
    );
    assert_eq!(
        busy_titles(&world),
        ["Keep, though free", "No rule", "Lecture"]
    );
    world
        .run(&["calendars"])
        .says("Team  1 busy of 2 events")
        .says("feed.ics  1 busy of 3 events");
}

#[test]
fn a_rule_on_the_answer_is_about_invitations_alone() {
    let world = world(
        "[[events]]\nanswer = 'none'\nbusy = false\n[[events]]\nanswer = 'tentative'\nbusy = false",
    );
    let mut organiser = answering(ME, "needsAction", true);
    organiser["organizer"] = true.into();
    for (start, title, attendees) in [
        ("mon 09:00", "Alone", json!([])),
        (
            "mon 10:00",
            "Unanswered",
            json!([answering(ME, "needsAction", true)]),
        ),
        (
            "mon 11:00",
            "Maybe",
            json!([answering(ME, "tentative", true)]),
        ),
        (
            "mon 12:00",
            "Accepted",
            json!([
                answering(ME, "accepted", true),
                answering("bo@example.com", "declined", false)
            ]),
        ),
        ("mon 13:00", "Mine", json!([organiser])),
    ] {
        add(
            &world,
            ME,
            start,
            json!({"summary": title, "attendees": attendees}),
        );
    }
    feed(
        &world,
        &["SUMMARY:Outlook|DTSTART:20270105|X-MICROSOFT-CDO-BUSYSTATUS:TENTATIVE"],
    );
    assert_eq!(busy_titles(&world), ["Alone", "Accepted", "Mine"]);
}

#[test]
fn a_decline_by_any_of_the_users_addresses_frees_every_copy_of_that_instance() {
    let world = world("");
    let copy = |title: &str, uid: &str, attendees: Value| json!({"summary": title, "iCalUID": uid, "attendees": attendees});
    add(
        &world,
        ME,
        "mon 09:00",
        copy("Declined", "a", json!([answering(ME, "declined", true)])),
    );
    add(&world, TEAM, "mon 09:00", copy("Its copy", "a", json!([])));
    add(
        &world,
        TEAM,
        "tue 09:00",
        copy("Its next instance", "a", json!([])),
    );
    add(
        &world,
        ME,
        "wed 09:00",
        copy(
            "Declined at work",
            "b",
            json!([answering(ME, "needsAction", true)]),
        ),
    );
    add(
        &world,
        ME,
        "thu 09:00",
        copy(
            "Accepted after all",
            "c",
            json!([answering(ME, "accepted", true)]),
        ),
    );
    add(
        &world,
        ME,
        "fri 09:00",
        copy("Declined by the team", "d", json!([])),
    );
    add(
        &world,
        TEAM,
        "fri 09:00",
        copy(
            "The team's",
            "d",
            json!([answering(TEAM, "declined", true)]),
        ),
    );
    feed(
        &world,
        &[
            "UID:a|SUMMARY:Its export|DTSTART:20270104T080000Z|DURATION:PT1H",
            &format!(
                "UID:b|DTSTART:20270106T080000Z|DURATION:PT1H|ATTENDEE;EMAIL={WORK};PARTSTAT=DECLINED:urn:uuid:1"
            ),
            &format!(
                "UID:c|SUMMARY:Accepted after all|DTSTART:20270107T080000Z|DURATION:PT1H|ATTENDEE;PARTSTAT=DECLINED:mailto:{ME}"
            ),
        ],
    );
    assert_eq!(
        busy_titles(&world),
        [
            "Its next instance",
            "Accepted after all",
            "Declined by the team"
        ]
    );
}

#[test]
fn a_calendar_of_free_events_warns_with_a_rule_that_works_when_pasted() {
    let world = world("");
    let free = json!({"summary": "Holiday", "transparency": "transparent"});
    add(&world, ME, "mon 12:00", free.clone());
    world.run(&["sync"]).lacks("warning");
    add(&world, TEAM, "mon 09:00", free);
    let said = world.run(&["sync"]).text;
    let rule = &said[said.find("[[events]]").expect(&said)..];
    for (rule, start) in [
        (rule.replace("true", "false"), "mon 09:00"),
        (rule.into(), "mon 10:00"),
    ] {
        save(&world, &rule);
        world.run(&["sync"]).lacks("warning");
        assert_eq!(world.only("essay").start, at(start));
    }
}

#[test]
fn an_odd_event_is_named_unless_it_is_free_and_travel_time_is_busy() {
    let world = world("[[events]]\ntitle = 'tbd*'\nbusy = false");
    let dentist =
        "SUMMARY:Dentist|DTSTART:20270104T100000|DURATION:PT1H|X-APPLE-TRAVEL-DURATION:PT30M";
    feed(
        &world,
        &[
            "SUMMARY:Party",
            "SUMMARY:TBD: picnic",
            "SUMMARY:Fair|TRANSP:TRANSPARENT",
            dentist,
        ],
    );
    world
        .run(&["sync"])
        .says("\"Party\"")
        .lacks("picnic")
        .lacks("Fair");
    assert_eq!(busy_titles(&world), ["Travel to Dentist", "Dentist"]);
    assert_eq!(world.only("essay").start, at("mon 11:00"));
}

#[test]
fn a_block_stays_on_its_copies_and_others_stay_on_a_copy_that_lags() {
    let world = world("");
    world.save(&[task("essay", "1h", &[]), task("call", "1h", &[])]);
    world.sync();
    add(
        &world,
        TEAM,
        "mon 09:00",
        json!({"summary": "[Private] Essay"}),
    );
    feed(
        &world,
        &["UID:new|SUMMARY:call|DTSTART:20270104T100000|DURATION:PT1H"],
    );
    world.assert_settled();

    world.edit(
        &world.only("essay"),
        times(at("mon 15:00"), at("mon 16:00")),
    );
    world.run(&["replan"]);
    assert_eq!(world.only("call").start, at("mon 09:00"));
    world.assert_settled();

    let guests = json!([answering("bo@example.com", "accepted", false)]);
    add(
        &world,
        ME,
        "mon 09:00",
        json!({"summary": "call", "attendees": guests}),
    );
    world.sync();
    assert_ne!(
        world.only("call").start,
        at("mon 09:00"),
        "a meeting with others is no copy"
    );
}

#[test]
fn a_faulty_rule_is_named_and_calendars_lists_names_while_one_is_wrong() {
    let mut world = world("[[events]]\ncalendar = 'Taem'\nbusy = true");
    world.run(&["check"]).says("did you mean \"Team\"?");
    save(&world, "[[events]]\ntitle = 'x'");
    world
        .fail(&["check"])
        .says("add busy = true or busy = false");
    world.google_lines = "busy = 'Crew'".into();
    save(&world, "");
    world
        .run(&["calendars"])
        .says("Team")
        .says("no calendar of that name");
}

#[test]
fn a_copy_is_known_through_a_purge_and_a_new_title_until_a_rule_names_it() {
    let world = world("");
    world.sync();
    let block = world.only("essay");
    add(&world, TEAM, "mon 09:00", json!({"summary": "essay"}));
    world.run(&["purge"]);
    world.sync();
    let retitled = task("essay", "1h", &["title = 'Final'"]);
    world.save(std::slice::from_ref(&retitled));
    world.sync();
    world.assert_settled();
    assert_eq!(world.only("Final").start, block.start);
    world.save(&[retitled, "[[events]]\ntitle = 'essay'\nbusy = true".into()]);
    world.sync();
    assert_eq!(world.only("Final").start, block.end);
}
