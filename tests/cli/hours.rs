//! What counts as worked, and the commands that show it.

use serde_json::json;

use crate::fake::ME;
use crate::world::{World, at, task, times};

fn states(world: &World) -> Vec<String> {
    world.sync().into_values().collect()
}

#[test]
fn a_covered_block_was_not_worked_for_as_long_as_the_calendar_says_so() {
    let mut world = World::planned(&[task("a", "2h", &[])]);
    world.now = at("tue+3 08:00");
    assert_eq!(states(&world), ["done"]);
    let halves = [("mon 08:00", "mon 10:00"), ("mon 10:00", "mon 12:00")];
    world.meeting(halves[0].0, halves[0].1);
    assert_eq!(states(&world), ["done"]);
    let second = world.meeting(halves[1].0, halves[1].1);
    world
        .run(&["sync"])
        .says("\"Meeting\" covered it, so that counts as worked only with a tick");
    assert_eq!(world.minutes("a"), 240);
    world.assert_settled();

    world
        .google()
        .edit(ME, &second, json!({"status": "cancelled"}));
    world
        .run(&["sync"])
        .says("nothing covers it any more")
        .says("it is no longer needed");
    assert_eq!(
        (states(&world), world.minutes("a")),
        (vec!["done".into()], 120)
    );
    world.now = at("mon+5 08:00");
    world.meeting(halves[1].0, halves[1].1);
    assert_eq!(states(&world), ["done"]);
}

#[test]
fn a_tick_a_pin_and_shared_attention_outlast_a_cover_and_a_copy_is_none() {
    let keys = [
        "a_ticked", "b_pinned", "c_shared", "d_plain", "e_copied", "f_hidden",
    ];
    let tables = keys.map(|key| match key {
        "c_shared" => task(key, "1h", &["attention = '50%'"]),
        "e_copied" | "f_hidden" => task(key, "1h", &["start = 2027-01-05"]),
        _ => task(key, "1h", &[]),
    });
    let mut world = World::planned(&tables);
    world.edit(&world.only("a_ticked"), json!({"summary": "x a_ticked"}));
    world.edit(
        &world.only("b_pinned"),
        times(at("mon 15:00"), at("mon 16:00")),
    );
    world.sync();
    world.now = at("fri 08:00");
    world.meeting("mon 00:00", "tue 00:00");
    for (key, title) in [("e_copied", "[Work] e_copied"), ("f_hidden", "Busy")] {
        let block = world.only(key);
        let mut copy = times(block.start, block.end);
        copy["summary"] = title.into();
        world.google().add(ME, copy);
    }
    assert_eq!(
        states(&world),
        ["done", "done", "done", "planned", "done", "done"]
    );
}

#[test]
fn a_covered_block_that_is_dragged_counts_however_late_that_is_seen() {
    let mut world = World::planned(&[task("a", "1h", &[])]);
    let covered = world.only("a");
    world.now = at("tue 08:00");
    world.meeting("mon 00:00", "tue 00:00");
    world.sync();
    world.edit(&covered, times(at("wed 15:00"), at("wed 16:00")));
    world.now = at("mon+7 08:00");
    world.sync();
    let report = world.json(&["report", "--from", "2027-01-04"]);
    assert_eq!(report["total"]["worked"], 2.0);
}

#[test]
fn time_off_that_is_added_afterwards_covers_blocks_and_excuses_habits() {
    let tables = [
        task("a", "1h", &[]),
        task("mail", "30m", &["repeat = 'daily'"]),
    ];
    let mut world = World::planned(&tables);
    world.now = at("tue 08:00");
    world.save(&[&tables[..], &["[[away]]\nfrom = 2027-01-04".into()]].concat());
    world
        .run(&["sync"])
        .says("time off covered it")
        .lacks("missed");
    assert_eq!(world.minutes("a"), 120);
}

#[test]
fn a_missed_habit_shows_in_status_and_a_carried_one_in_its_event() {
    let confirmed = |key, fate| {
        task(
            key,
            "1h",
            &["repeat = 'every mon'", "passed = 'confirm'", fate],
        )
    };
    let mut world = World::planned(&[
        confirmed("plants", ""),
        confirmed("bills", "if_missed = 'carry'"),
    ]);
    world.now = at("tue 08:00");
    assert_eq!(states(&world), ["late", "planned"]);
    world
        .run(&["status"])
        .says("Missed      \"plants\"")
        .says("\"plants\" was missed on Mon 4 Jan");
    world
        .run(&["why", "bills"])
        .says("It was missed, and stays");
    world
        .run(&["today"])
        .says("Next  09:00-10:00  bills  late\n");
    let late = world.blocks_of("bills")[1].clone();
    assert!(
        world.event(&late)["description"]
            .as_str()
            .unwrap()
            .starts_with("Due Mon 4 Jan 2027.\nLate")
    );
    world.delete(&late);
    assert_eq!(states(&world), ["planned", "planned"]);
    assert_eq!(
        world.json(&["report"])["total"],
        json!({"worked": 0.0, "planned": 0.0, "short": 1.0})
    );
}

#[test]
fn a_report_keeps_the_hours_and_the_project_of_a_task_that_has_left() {
    let project = "[projects.acme]".to_owned();
    let long = task("long", "20h", &["due = 2027-01-05", "if_late = 'skip'"]);
    let night = task(
        "night",
        "2h",
        &["hours = 'sun 23:00-01:00'", "project = 'acme'"],
    );
    let gone = task("gone", "90m", &["project = 'acme'"]);
    let mut world = World::planned(&[project.clone(), long.clone(), night.clone(), gone]);
    world.now = at("tue 08:00");
    world.save(&[project, long, night]);
    world.sync();
    world.file("config.toml", "broken [");
    let report = world.json(&["report", "--week"]);
    assert_eq!(
        report["projects"],
        json!([{"name": "acme", "worked": 1.5, "planned": 1.0, "short": 0.0}])
    );
    assert_eq!(report["total"]["short"], 20.0);
    assert_eq!(world.json(&["report", "--month"])["total"]["planned"], 2.0);
    world
        .run(&["report", "--last"])
        .says("Mon 28 Dec 2026 to Sun 3 Jan 2027: nothing");
    world
        .run(&["report"])
        .says("\nacme       1h 30m        1h         -  ██▒\n  gone ");
    for wrong in [
        ["--from", "2027-01-05", "--to", "2027-01-04"],
        ["--csv", "--json", "--week", "-v"],
    ] {
        world
            .start(&[&["report"], &wrong[..]].concat())
            .finish()
            .exits(2);
    }
}

#[test]
fn titles_stay_text_in_a_spreadsheet() {
    let titles = ["=1+1", "+x", " -2", "@SUM(A1)", "Zoë, \\\"the\\\"\\nsecond"];
    let tables = (0..).zip(titles).map(|(key, title)| {
        task(
            &format!("t{key}"),
            "15m",
            &[&format!("title = \"{title}\"")],
        )
    });
    let world = World::planned(&Vec::from_iter(tables));
    let text = world.run(&["report", "--csv"]).stdout;
    let mut reader = csv::Reader::from_reader(text.strip_prefix('\u{feff}').unwrap().as_bytes());
    let read = Vec::from_iter(reader.records().map(|row| row.unwrap()[2].to_owned()));
    assert_eq!(
        read,
        ["'=1+1", "'+x", "' -2", "'@SUM(A1)", "Zoë, \"the\" second"]
    );
}

#[test]
fn today_needs_neither_the_config_nor_the_calendar() {
    let mut world = World::planned(&[task("a", "1h", &[]), task("b", "1h", &[])]);
    std::fs::remove_file(world.config()).unwrap();
    world.now = at("mon 09:20");
    world
        .run(&["today"])
        .says("Now   09:00-10:00  a  ")
        .says("\nNext  10:00-11:00  b\n");
    assert_eq!(world.json(&["today"])["next"][0]["title"], "b");
    world.now = at("thu 09:00");
    world
        .run(&["today"])
        .says("nothing is planned")
        .says("This plan is 3d");
}

#[test]
fn the_settings_count_as_a_tasks_own_keys_do() {
    let world = World::linked(&[task("a", "1h", &[])]);
    let top = "passed = 'confirm'\nmax_per_day = '1d'\n";
    std::fs::write(world.config(), top.to_owned() + &world.config_text()).unwrap();
    world.run(&["sync"]).says("a day is 24 hours");
    world.run(&["why", "a"]).says("only once you tick");
}

#[test]
fn add_writes_the_keys_of_a_routine() {
    let world = World::linked(&["[projects.acme]\nduration = '6h'".into()]);
    let flags = "add Audit --project acme --worked 1h --max-per-day 2h --max-per-week 4h --passed confirm --gap 1h";
    world.run(&Vec::from_iter(flags.split(' ')));
    world.run(&[
        "add",
        "Bins",
        "--duration",
        "15m",
        "--repeat",
        "every third day",
        "--if-missed",
        "carry",
    ]);
    world
        .fail(&["add", "x", "--project", "acne"])
        .says("did you mean \"acme\"?");
    world
        .run(&["add", "Move", "--duration", "3d", "--start", "2027-03-01"])
        .says("a day is 24 hours");
    world.sync();
    assert_eq!(world.minutes("Audit"), 300);
    world
        .run(&["why", "Audit"])
        .says("You worked 1h on it")
        .says("only once you tick")
        .says("its `max_per_week` (4h)");
    assert_eq!(
        world.json(&["check"])["habits"][0]["periods"][1]["start"],
        "2027-01-07T00:00:00+01:00"
    );
}

#[test]
fn a_task_that_leaves_the_config_is_still_counted_by_its_own_rule() {
    let mut world = World::planned(&[task("a", "4h", &["passed = 'confirm'"])]);
    world.now = at("mon 12:00");
    world.save(&[]);
    world.sync();
    world.now = at("tue 08:00");
    world.sync();
    assert_eq!(world.json(&["report"])["total"]["worked"], 0.0);
}

#[test]
fn on_a_trip_today_is_the_day_there() {
    let trip =
        "[[away]]\nfrom = 2027-01-04\nto = 2027-01-10\ntimezone = 'America/Los_Angeles'".into();
    let mut world = World::planned(&[
        trip,
        task("a", "1h", &["repeat = 'daily'", "passed = 'confirm'"]),
    ]);
    let blocks = world.blocks();
    world.now = at("tue 00:30");
    world.sync();
    world.run(&["done", "a"]);
    assert_eq!(world.blocks()[..blocks.len()], blocks);
    world.now = at("mon+1 01:00");
    assert_eq!(world.json(&["report"])["from"], "2027-01-04");
}
