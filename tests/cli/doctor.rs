//! `doctor`: the way from nothing to a plan, each fault with its fix, and the probes of `--live`.

use std::collections::BTreeSet;
use std::fs;

use chrono::TimeDelta;
use serde_json::Value;

use crate::fake::{Calendar, Effect, Fault, ME, Quirk};
use crate::process::wait_until;
use crate::world::{World, ZONE, task};

fn answer(world: &World, args: &[&str]) -> Value {
    let output = world
        .start(&[&["doctor", "--json"], args].concat())
        .finish();
    let answer: Value = serde_json::from_str(&output.stdout).expect(&output.text);
    output.exits(i32::from(answer["healthy"] == false));
    answer
}

fn names_where<'a>(list: &'a Value, verdict: &str) -> Vec<&'a str> {
    let found = list.as_array().unwrap().iter();
    let found = found.filter(|line| line["verdict"] == verdict);
    found.map(|line| line["name"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_only_fault(world: &World, name: &str, fix: &str) {
    let checks = answer(world, &[])["checks"].take();
    assert_eq!(names_where(&checks, "fault"), [name], "{checks:#}");
    let mut all = checks.as_array().unwrap().iter();
    let fault = all.find(|check| check["verdict"] == "fault").unwrap();
    assert!(fault["fix"].as_str().unwrap().contains(fix), "{fault:#}");
}

#[test]
fn it_leads_from_nothing_to_a_running_daemon_and_changes_nothing() {
    let world = World::new();
    assert_only_fault(&world, "config", "slotwise init");
    assert_eq!(world.home.path().read_dir().unwrap().count(), 0);
    world.save(&[]);
    assert_only_fault(&world, "link", "slotwise link --client-secret");
    world.link().exits(0).says("slotwise add");
    world.run(&["doctor"]).says("slotwise add");
    world.save(&[task("a", "1h", &[]), "[daemon]\nweb = false".into()]);
    world.run(&["doctor"]).says("slotwise sync");
    assert_eq!(world.google().writes(), 0);
    world.sync();
    world.run(&["doctor"]).says("slotwise run");
    let _daemon = world.start(&["run"]);
    // The tests set the clock.
    wait_until("all else is well", || {
        names_where(&answer(&world, &[])["checks"], "note") == ["clock"]
    });
}

#[test]
fn each_fault_of_the_account_is_named_with_its_fix() {
    let one = [task("a", "1h", &[])];
    let mut world = World::planned(&one);
    world.save(&[task("a", "1h", &["with = ['ann@example.com']"])]);
    assert_only_fault(&world, "scopes", "slotwise link");
    world.link().exits(0);
    assert_only_fault(&world, "plan", "share");

    let own = world.own_calendar();
    let make_ours = |world: &World, is_ours| {
        world.google().calendars.get_mut(&own).unwrap().made_by_app = is_ours
    };
    make_ours(&world, false);
    assert_only_fault(&world, "calendars", &own);
    make_ours(&world, true);

    world.google_lines = "busy = ['Wrok']".into();
    world.save(&one);
    assert_only_fault(&world, "calendars", "slotwise calendars");

    let shared = Calendar::new("Team", ZONE, "reader");
    world
        .google()
        .calendars
        .insert("team@example.com".into(), shared);
    world.google_lines = "calendar = 'team@example.com'".into();
    world.save(&one);
    world.link().exits(0);
    assert_only_fault(&world, "calendars", "Make changes to events");

    world.google_lines.clear();
    world.save(&one);
    for (effect, fix) in [
        (Effect::Error(403, "accessNotConfigured"), "Calendar API"),
        (
            Effect::Raw(401, "<html>Sign in to the Wi-Fi</html>"),
            "wants no login",
        ),
    ] {
        world.google().faults = vec![Fault::new("calendarList", effect).always()];
        assert_only_fault(&world, "link", fix);
    }
    world.google().faults.clear();
    world.google().clock_ahead = TimeDelta::minutes(10);
    assert_only_fault(&world, "clock", "set-ntp");

    // The access token is still good.
    world.google().sign_in.grants.clear();
    assert_only_fault(&world, "link", "slotwise link");
}

#[test]
fn each_fault_of_a_file_is_named_with_its_fix() {
    let world = World::new();
    let save = |lines: &str| world.file("config.toml", format!("[ics]\n{lines}\n"));
    save("outptu = 'plan.ics'");
    assert_only_fault(&world, "config", "config.toml");
    save("busy = ['missing.ics']");
    assert_only_fault(&world, "source", "Export");
    save("output = 'mine.ics'");
    world.file("mine.ics", "The user's own.");
    assert_only_fault(&world, "output", "a new file");

    save("output = 'plan.ics'");
    world.run(&["sync"]);
    world.run(&["doctor"]);
    fs::write(
        world.data_dir().join("slotwise.db"),
        "no database".repeat(99),
    )
    .unwrap();
    assert_only_fault(&world, "data", "slotwise sync");
    world.run(&["sync"]);
    world.run(&["doctor"]);
}

/// With the link that allows every probe.
fn writing_to_primary() -> World {
    let mut world = World::new();
    world.google_lines = "calendar = 'primary'".into();
    world.save(&[task("\"Private task\"", "1h", &[])]);
    world.link().exits(0);
    world
}

fn calendars(world: &World) -> Vec<(String, Vec<Value>)> {
    let google = world.google();
    let each = google.calendars.iter();
    each.map(|(id, it)| (id.clone(), it.events.values().cloned().collect()))
        .collect()
}

#[test]
fn the_live_report_holds_nothing_private_and_the_account_is_left_as_it_was() {
    let world = writing_to_primary();
    world.meeting("mon 09:00", "mon 10:00");
    world.sync();
    let before = calendars(&world);
    let home = world.home.path().to_str().unwrap();
    for args in [&["doctor", "--live"][..], &["doctor", "--live", "--json"]] {
        let report = world.run(args);
        for private in [ME, "Private", "Meeting", "Berlin", "group.calendar", home] {
            report.lacks(private);
        }
    }
    assert_eq!(calendars(&world), before);
    assert_eq!(world.google().mailed, [""; 0]);

    let narrow = World::linked(&[]);
    let probes = answer(&narrow, &["--live"])["live"]["probes"].take();
    assert_eq!(names_where(&probes, "skipped"), ["moved"]);
}

#[test]
fn each_probe_fails_against_a_google_that_behaves_the_other_way() {
    use Quirk::*;
    let cases = [
        ("new-calendar", ListsNoNewCalendar),
        ("memo", CutsCalendarDescriptions),
        ("dead-token", CallsADeadTokenMalformed),
        ("new-event", ChoosesItsOwnIds),
        ("properties", IgnoresPropertyFilters),
        ("properties", CutsProperties),
        ("description", EscapesDescriptions),
        ("no-reminder", AddsDefaultReminders),
        ("taken-id", OverwritesOnInsert),
        ("bad-request", TakesAnyId),
        ("unknown-id", CallsUnknownEventsDeleted),
        ("patch", IgnoresNulls),
        ("stale-patch", PatchesDespiteEtag),
        ("stale-delete", DeletesDespiteEtag),
        ("deleted-event", ForgetsDeletedEvents),
        ("declined", HidesDeclinedEvents),
        ("moved", RenamesMovedEvents),
        ("moved", StripsMovedEvents),
        ("clean-up", KeepsDeletedCalendars),
    ];
    let sound = answer(&writing_to_primary(), &["--live"]);
    let mut all = BTreeSet::from_iter(names_where(&sound["live"]["probes"], "ok"));
    assert!(sound["healthy"] == true && all.remove("set-up"));
    assert_eq!(all, cases.map(|(name, _)| name).into());

    for (name, quirk) in cases {
        let world = writing_to_primary();
        world.google().quirk = Some(quirk);
        let probes = answer(&world, &["--live"])["live"]["probes"].take();
        let failed = names_where(&probes, "fault");
        // Some probes stand on another's assumption too.
        let is_basic = [ListsNoNewCalendar, ChoosesItsOwnIds, OverwritesOnInsert].contains(&quirk);
        assert!(
            failed == [name] || (is_basic && failed.contains(&name)),
            "{quirk:?}: {failed:?}"
        );
        if quirk != KeepsDeletedCalendars {
            assert_eq!(calendars(&world).len(), 1, "{quirk:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn its_calendar_goes_after_an_interrupt_and_after_a_kill() {
    let world = World::linked(&[]);
    let interrupt = |call: &'static str, effect, signal| {
        let calls = world.google().count(call);
        world.google().faults = vec![Fault::new(call, effect)];
        let doctor = world.start(&["doctor", "--live"]);
        wait_until(call, || world.google().count(call) > calls);
        doctor.signal(signal);
        doctor.finish()
    };
    for (call, effect, signal) in [
        ("events.patch", Effect::Hang, "INT"),
        ("events.insert", Effect::Hang, "HUP"),
        ("calendars.insert", Effect::Lost, "TERM"),
    ] {
        interrupt(call, effect, signal).exits(1).says("interrupted");
        assert_eq!(calendars(&world).len(), 1, "{signal}");
    }
    interrupt("events.insert", Effect::Hang, "KILL");
    assert_eq!(calendars(&world).len(), 2);
    world.run(&["doctor"]).says("has left a calendar");
    world.run(&["doctor", "--live"]);
    assert_eq!(calendars(&world).len(), 1);
}

#[test]
fn a_calendar_that_cannot_be_made_or_deleted_is_named() {
    let world = World::linked(&[]);
    let refusal = Effect::Error(403, "forbidden");
    world.google().faults = vec![Fault::new("calendars.insert", refusal.clone())];
    assert_eq!(
        names_where(&answer(&world, &["--live"])["live"]["probes"], "fault"),
        ["set-up"]
    );
    world.google().faults = vec![Fault::new("calendars.delete", refusal).always()];
    world
        .fail(&["doctor", "--live"])
        .says("delete \"Slotwise doctor\"");
}
