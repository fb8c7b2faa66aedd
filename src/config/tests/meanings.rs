//! What a sound file means.

use chrono::TimeDelta;

use super::*;
use crate::config::STARTER;
use crate::domain::plan_settings::PlanSettings;
use crate::domain::settings::{IcsSource, SyncSchedule, TargetCalendar};
use crate::domain::task::{Margin, Split, Strength, TimePreference};

#[test]
fn what_is_left_out_takes_its_default() {
    let config = read("[google]\n[tasks.a]\nduration = \"1h\"");
    let google = config.settings.google.unwrap();
    assert_eq!(
        (google.busy, google.calendar),
        (
            vec!["primary".to_owned()],
            TargetCalendar::Own("Slotwise".to_owned())
        )
    );
    assert_eq!(config.settings.planning, PlanSettings::default());
    assert_eq!(
        config.settings.daemon.sync,
        SyncSchedule::Every(TimeDelta::minutes(2))
    );
    assert_eq!(
        config.settings.daemon.web,
        Some("127.0.0.1:7474".parse().unwrap())
    );
    assert_eq!(
        config.tasks,
        [Task::new(
            "a",
            "1h".parse().unwrap(),
            "mon-fri 09:00-17:00".parse().unwrap()
        )]
    );
}

#[test]
fn the_starter_is_sound_and_so_are_its_commented_tasks() {
    assert_eq!(
        (read(STARTER).tasks, read(STARTER).warnings),
        (vec![], vec![])
    );
    let (head, tasks) = STARTER.split_at(STARTER.find("# [tasks").unwrap());
    assert_eq!(
        read(&format!(
            "{head}{}",
            format!("\n{tasks}").replace("\n# ", "\n")
        ))
        .tasks
        .len(),
        2
    );
}

#[test]
fn every_way_of_saving_means_the_same() {
    let text = "[ics]\n[tasks.\"Café\"]\nduration = \"1h\"\nhours = \"Mon–Fri 9am-5pm\"\n";
    for bytes in ways_of_saving(text) {
        assert_eq!(
            parse(&bytes, Path::new(PATH)).unwrap().tasks,
            read(text).tasks
        );
    }
}

#[test]
fn every_spelling_of_a_value_means_the_same() {
    for spellings in [
        &[
            "priority = 'high'",
            "priority = ' HIGH'",
            "priority = 'High.'",
        ][..],
        &[
            "attention = '29%'",
            "attention = 29",
            "attention = 0.29",
            "attention = '29,5 %'",
        ],
        &["due = 2027-01-08", "due = '8 Jan 2027'"],
        &[
            "due = 2027-01-08T14:00:00",
            "due = 2027-01-08 14:00",
            "due = '2027-01-08 2pm'",
        ],
        &[
            "after = ['figures']",
            "after = 'figures'",
            "after = ['figures', 'figures ']",
        ],
        &["color = 'Tomato'", "color = 11"],
        &["done = true", "done = 'Yes'"],
        &[
            "prefer.time = 'late-in-day'",
            "prefer = { time = 'Late in day' }",
        ],
        &[
            "with = ['ana@example.com']",
            "with = 'Ana <Ana@example.com>'",
        ],
        &[
            "repeat = 'weekly'\ntimes = 3",
            "repeat = 'Every week'\ntimes = '3x'",
        ],
        &[
            "hours = 'daily 06:00-18:00'",
            "hours = ['Mornings', '12-18']",
        ],
        &[
            "",
            "reminder = false",
            "repeat = 'never'",
            "after = []",
            "title = ''",
        ],
    ] {
        spellings
            .iter()
            .for_each(|lines| assert_eq!(task(lines), task(spellings[0]), "{lines}"));
    }
    assert_eq!(task("attention = 0.29").attention, 29);
    assert_eq!(task("split = false").split, Split::Never);
    assert_eq!(
        read("timezone = 'america/new york'\n[ics]")
            .settings
            .timezone,
        Some(chrono_tz::America::New_York.into())
    );
    for web in ["8080", "':8080'", "'http://localhost:8080/'"] {
        assert_eq!(
            read(&format!("[ics]\n[daemon]\nweb = {web}"))
                .settings
                .daemon
                .web,
            "127.0.0.1:8080".parse().ok()
        );
    }
}

#[test]
fn named_hours_build_on_one_another_in_any_order() {
    let hours = "[hours]\ndefault = ['Work', 'evenings']\nwork = 'mon 9-12'\nevenings = ['evenings', 'sun 22-23']";
    let config = read(&format!("[ics]\n{hours}\n[tasks.a]\nduration = '1h'"));
    assert_eq!(
        config.tasks[0].hours.to_string(),
        "mon 09:00-12:00, 18:00-22:00; tue-sat 18:00-22:00; sun 18:00-23:00"
    );
}

#[test]
fn one_direction_of_travel_stands_for_both_unless_both_are_given() {
    let places = "[places]\nFlat.travel = { gym = '10m', office = '30m' }\ngym = {}\n\
        office.travel = { flat = '45m', gym = '20m' }";
    let config = read(&format!(
        "[ics]\n{places}\n[tasks.a]\nduration = '1h'\nplace = 'FLAT'"
    ));
    let minutes: Vec<Vec<i64>> = config
        .settings
        .planning
        .places
        .iter()
        .map(|place| place.travel.iter().map(TimeDelta::num_minutes).collect())
        .collect();
    assert_eq!(minutes, [[0, 10, 30], [10, 0, 20], [45, 20, 0]]);
    assert_eq!(config.tasks[0].places, ["Flat"]);
}

#[test]
fn paths_start_at_the_file_and_tasks_keep_its_order() {
    let tasks = "[tasks]\nz.duration = '1h'\na.duration = '1h'";
    let config = read(&format!(
        "[ics]\nbusy = ['a.ics', 'webcal://127.0.0.1/b']\noutput = 'c.ics'\n{tasks}"
    ));
    let folder = std::env::current_dir().unwrap().join("folder");
    let address = IcsSource::Address("https://127.0.0.1/b".parse().unwrap());
    assert_eq!(
        Vec::from_iter(
            config
                .settings
                .ics
                .busy
                .iter()
                .map(|one| one.source.clone())
        ),
        [IcsSource::File(folder.join("a.ics")), address]
    );
    assert_eq!(config.settings.ics.output, Some(folder.join("c.ics")));
    assert_eq!([&config.tasks[0].id, &config.tasks[1].id], ["z", "a"]);
}

#[test]
fn a_task_that_cannot_go_as_meant_is_a_warning() {
    for (lines, part) in [
        (
            "duration = '9h'\nsplit = false",
            ":6: \"a\" can never fit: it needs a block of 9h, and its hours hold at most 8h",
        ),
        ("duration = '1h'\nhours = '09:10-10:10'", "at most 45m"),
        ("duration = '5h'\nwithin = '4h'", ":7: \"a\" can never fit"),
        (
            "duration = '9h'\nstart = 2027-01-08\ndue = 2027-01-10",
            "its hours hold 8h",
        ),
        (
            "duration = '1h'\nstart = 2027-01-08\ndue = 2027-01-07",
            "due before it may start",
        ),
        (
            "duration = '1h'\nrepeat = 'weekly'\ntimes = 6",
            "its hours have 5",
        ),
        ("duration = '1h'\nprefer.hours = 'evenings'", "outside"),
        (
            "duration = '1h'\nneeds = 'figures'\nexcludes = 'figures'",
            "never be planned",
        ),
    ] {
        let warnings = read(&with_task(lines)).warnings;
        assert!(
            warnings.len() == 1 && warnings[0].contains(part),
            "{lines}: {warnings:?}"
        );
    }
    assert_eq!(
        read(&with_task("duration = '9h'\nsplit = false\ndone = true")).warnings,
        [""; 0]
    );
}

#[test]
fn ticks_need_no_account() {
    assert_eq!(read("passed = 'confirm'\n[ics]").warnings, [""; 0]);
}

#[test]
fn a_tasks_own_key_wins_over_a_default() {
    let defaults = "duration = '45m', margin = 'Auto', squeeze = '30m', split = '1h', prefer = { time = 'even', strength = 'low' }";
    let config = read(&format!(
        "defaults = {{ {defaults} }}\n[ics]\n[tasks]\na = {{}}\n\
         b = {{ duration = '3h', margin = false, squeeze = 0, prefer.time = 'late' }}"
    ));
    let [a, b] = &config.tasks[..] else { panic!() };
    let half_an_hour = Some(TimeDelta::minutes(30));
    assert_eq!(
        (a.duration.min.num_minutes(), a.margin, a.squeeze),
        (45, Some(Margin::Auto), half_an_hour)
    );
    assert_eq!(
        (b.duration.min.num_minutes(), b.margin, b.squeeze),
        (180, None, None)
    );
    assert_eq!(
        (b.prefer.time, b.prefer.strength),
        (Some(TimePreference::Late), Strength::Low)
    );
    // The default `split` would make the shorter task longer.
    assert_eq!(
        (a.block_sizes(), b.block_sizes()),
        (None, "1h".parse().ok())
    );
}

#[test]
fn a_config_that_names_a_margin_or_spare_time_needs_no_hint() {
    assert!(read(&with_task("duration = '1h'")).has_no_cushion);
    for text in [
        STARTER,
        "spare = 0\n[ics]",
        "defaults.margin = false\n[ics]",
        &with_task("duration = '1h'\nmargin = '1d'"),
    ] {
        assert!(!read(text).has_no_cushion, "{text}");
    }
}
