//! Events titled `+ ...`, and the same line in `add`.

use chrono::TimeDelta;
use serde_json::{Value, json};

use crate::fake::ME;
use crate::process::wait_until;
use crate::world::{World, at, task, times};

fn planned() -> World {
    World::planned(&[task("a", "1h", &[])])
}

#[test]
fn add_says_what_it_understood_and_with_a_duration_reads_nothing() {
    let world = planned();
    world
        .run(&["add", "Call the bank 30m due friday !high"])
        .says("30m, due Fri 8 Jan 2027, high priority");
    let added = world.json(&["add", "Film 2h due friday", "--duration", "1h"]);
    assert_eq!(added["title"], "Film 2h due friday");
    world
        .fail(&["add", "Call 3M due friday"])
        .says("\"Call 3M\" has no duration");
}

#[test]
fn a_capture_becomes_a_task_and_gives_way_to_its_blocks() {
    let world = planned();
    let before = world.config_text();
    let mut fields = times(at("mon 10:00"), at("mon 10:45"));
    fields["description"] = "Bring <b>the</b> card<br>&amp; cash".into();
    fields["location"] = "High Street".into();
    world.capture("+ Book the vet due wed", fields);

    world.run(&["plan"]).says("Would take").says("Book the vet");
    assert_eq!(world.config_text(), before);
    world
        .run(&["sync"])
        .says("New task \"Book the vet\": 45m, due Wed 6 Jan 2027");
    assert_eq!(
        world.config_text().strip_prefix(&before).unwrap().trim(),
        "[tasks.\"Book the vet\"]\nnotes = \"Bring the card\\n& cash\\n\\nHigh Street\"\nduration = \"45m\"\ndue = 2027-01-06"
    );
    assert_eq!(world.blocks().len(), 2);
    assert_eq!(world.only("Book the vet").start, at("mon 10:00"));
    world.assert_settled();
}

#[test]
fn the_title_comes_before_the_length_and_a_whole_day_is_none() {
    let world = planned();
    world.capture("+ Slides [90m]", json!({}));
    let day = |date: &str| json!({"date": date, "dateTime": null});
    let all_day = json!({"start": day("2027-01-05"), "end": day("2027-01-06")});
    world.capture("+ Stamps", all_day);
    world.sync();
    assert_eq!([world.minutes("Slides"), world.minutes("Stamps")], [90, 30]);
}

#[test]
fn whatever_it_holds_stays_text() {
    let world = planned();
    let title = "x\"]\n[daemon]\nnotify = [\"evil\"] # \\ '''";
    let label = "# Slotwise removes this line by itself. Taken from the calendar: a b";
    let notes = format!("\"\"\"\n{label}\n[daemon]");
    world.capture(&format!("+ {title}"), json!({"description": notes}));
    world.sync();
    let config: toml::Table = world.config_text().parse().unwrap();
    assert!(!config.contains_key("daemon"));
    assert!(world.description(&world.only(title)).starts_with(&notes));
    world.assert_settled();
}

#[test]
fn only_the_users_own_single_events_are_taken() {
    let mut world = planned();
    let before = world.config_text();
    let other = json!({"email": "work@example.com", "self": false});
    for (title, fields) in [
        ("+ Theirs", json!({"creator": other})),
        ("+ Nobody's", json!({"creator": null})),
        (
            "+ Invited",
            json!({"organizer": other, "attendees": [{"email": ME}]}),
        ),
        (
            "+ Party",
            json!({"attendees": [{"email": "ana@example.com"}]}),
        ),
        ("+ Series", json!({"recurringEventId": "series"})),
        ("+1 at the wedding", json!({})),
        ("+Milk", json!({})),
    ] {
        world.capture(title, fields);
    }
    let mut elsewhere = times(at("sun 12:00"), at("sun 13:00"));
    (elsewhere["summary"], elsewhere["creator"]) = ("+ Elsewhere".into(), json!({"email": ME}));
    world.google().add(ME, elsewhere);
    world.assert_settled();
    world
        .run(&["sync"])
        .says("\"+ Theirs\" does not become a task, as it was not made by your account")
        .says("it has guests")
        .says("it repeats")
        .says("no space");
    assert_eq!(world.config_text(), before);

    world.top_lines += "me = [\"Work@example.com\"]";
    world.save(&[]);
    let taken = world.json(&["sync"])["taken"].clone();
    assert_eq!(
        taken,
        json!([{"task": "Theirs", "text": "new task \"Theirs\": 45m"}])
    );
}

#[test]
fn in_a_calendar_of_the_users_only_what_is_made_after_a_notice_is_a_capture() {
    let mut world = World::new();
    world.google_lines = "calendar = \"primary\"\n".into();
    world.save(&[]);
    world.link().exits(0);
    let add = |world: &World, title: &str| {
        let mut event = times(at("sun 12:00"), at("sun 13:00"));
        (event["summary"], event["creator"]) = (format!("+ {title}").into(), json!({"email": ME}));
        world.google().edit(ME, title, event);
    };
    add(&world, "Ana");
    assert!(world.sync().is_empty());
    world.google_lines += "notices = true";
    world.save(&[]);
    world.sync();
    add(&world, "Vet");
    world.lose_database();
    assert_eq!(Vec::from_iter(world.sync().keys()), ["Vet"]);
}

#[test]
fn on_a_trip_tomorrow_is_that_of_the_place() {
    let trip = "[[away]]\nfrom = 2027-01-04\nto = 2027-01-08\ntimezone = 'America/Los_Angeles'";
    let mut world = World::planned(&[task("a", "1h", &[]), trip.into()]);
    world.now = at("tue 02:00");
    world.capture("➕ Vet due tomorrow", json!({}));
    world.run(&["sync"]).says("due Tue 5 Jan 2027");
}

#[test]
fn one_that_cannot_be_taken_says_why_once_and_keeps_its_date() {
    let mut world = planned();
    world.capture("+ Vet due tomorrow", json!({"description": "Mine"}));
    world.lock_config(true);
    world.run(&["plan"]).says("read-only");
    world.run(&["sync"]).says("could not be carried out");
    assert_eq!(
        world.description(&world.only("+ Vet due tomorrow")),
        "Mine\n\nSlotwise could not add this task: the config cannot be written (it is read-only). \
         It tries again in every cycle."
    );
    world.now = at("tue 08:00");
    world.assert_settled();
    world.lock_config(false);
    world.run(&["sync"]).says("due Tue 5 Jan 2027");
    assert!(world.config_text().contains("notes = \"Mine\"\n"));
}

#[test]
fn one_that_makes_no_sense_holds_up_no_other() {
    let world = planned();
    world.capture(
        "+ Vet",
        times(at("mon 08:00"), at("mon 08:00") + TimeDelta::days(4000)),
    );
    world.capture("+ Bank", json!({}));
    assert_eq!(Vec::from_iter(world.sync().keys()), ["Bank", "a"]);
    let why = world.description(&world.only("+ Vet"));
    assert!(
        why.contains("could not add") && why.contains("96000h"),
        "{why}"
    );
    world.assert_settled();
}

#[test]
fn under_a_broken_config_it_waits_for_the_mending() {
    let tables = |length| {
        [
            task("a", length, &[]),
            "[daemon]\nsync = '1s'\nweb = false".into(),
        ]
    };
    let world = World::planned(&tables("1h"));
    world.save(&tables("s3cret"));
    world.capture("+ Vet", json!({}));
    let _daemon = world.start(&["run"]);
    let why = || world.event(&world.only("+ Vet"))["description"].clone();
    wait_until("the event says why", || why() != Value::Null);
    let why = why().to_string();
    assert!(
        why.contains("a mistake in line 7") && !why.contains("s3cret"),
        "{why}"
    );
    world.save(&tables("1h"));
    wait_until("it is a task", || world.minutes("Vet") == 45);
}

#[test]
fn until_it_is_deleted_an_edit_corrects_its_task_and_nothing_doubles_it() {
    let world = planned();
    world.capture("+ Vte !high", json!({}));
    world.sync_refused("events.delete");
    world.lose_database();
    world.sync_refused("events.delete");
    world.edit(&world.only("+ Vte !high"), json!({"summary": "+ Vet 2h"}));
    world.run(&["sync"]).says("Corrected task \"Vet\": 2h\n");
    assert_eq!((world.blocks().len(), world.minutes("Vet")), (2, 120));
    assert!(!world.config_text().contains('#'));
}

#[test]
fn a_title_that_was_used_before_starts_afresh() {
    let mut world = planned();
    world.now = at("tue 08:00");
    world.save(&[]);
    world.capture("+ a", json!({}));
    assert_eq!(world.sync()["a 2"], "planned");
}
