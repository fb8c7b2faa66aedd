//! Projects, times away, and the keys that say how work is counted.

use chrono::TimeDelta;

use super::mistakes::assert_one_mistake;
use super::*;
use crate::domain::task::Priority;

#[test]
fn a_tasks_own_key_wins_then_its_projects_and_the_projects_caps_are_shared() {
    let config = read(
        "[ics]\n[defaults]\nduration = '1h'\npriority = 'low'\nproject = 'ACME'\nmax_per_day = '2h'\nprefer.gap = '1h'\n\
         [projects.Acme]\npriority = 'high'\nmax_per_week = '9h'\nprefer.strength = 'high'\n\
         [tasks]\na = {}\nb = { priority = 'critical', max_per_day = false }\nc.project = false",
    );
    let hours = |count| Some(TimeDelta::hours(count));
    let seen = config.tasks.iter().map(|task| {
        (
            task.project.as_deref(),
            task.priority,
            task.caps.per_day,
            task.caps.per_week,
        )
    });
    assert_eq!(
        Vec::from_iter(seen),
        [
            (Some("Acme"), Priority::High, hours(2), None),
            (Some("Acme"), Priority::Critical, None, None),
            (None, Priority::Low, hours(2), None)
        ]
    );
    assert_eq!(config.tasks[0].prefer.gap, hours(1));
    assert_eq!(config.settings.planning.projects["Acme"].per_week, hours(9));
}

#[test]
fn each_slip_is_one_mistake() {
    let task = "[tasks.a]\nduration = '1h'";
    for (lines, part) in [
        (format!("{task}\nproject = 'acme'"), "[projects.acme]"),
        (format!("{task}\nrepeat = 'daily'\nworked = '1h'"), "starts anew"),
        (format!("{task}\nrepeat = 'daily'\nif_missed = 'cary'"), "write \"carry\""),
        (format!("{task}\nmax_per_week = 0"), "above zero"),
        (format!("{task}\nrepeat = 'biweekly'"), "every two weeks, or twice a week"),
        ("[projects.a]\nworked = '1h'".into(), "about one task"),
        ("[projects.a]\nproject = 'a'".into(), "part of another"),
        ("[projects.a]\nhours = 'nope'".into(), "nope"),
        ("[defaults]\nproject = 'a'".into(), "unknown project"),
        ("[[away]]".into(), "when you are away"),
        ("[[away]]\nstart = 2027-01-04".into(), "did you mean \"from\""),
        ("[[away]]\nfrom = 2027-01-04T12:00:00".into(), "whole days"),
        ("[[away]]\nfrom = 2027-01-04\nto = 2027-01-03".into(), "ends before it starts"),
        ("[[away]]\nfrom = 2027-01-04\ntimezone = 'Tokio'".into(), "Asia/Tokyo"),
        (
            "[[away]]\nfrom = 2027-01-04\nto = 2027-01-06\ntimezone = 'UTC'\n[[away]]\ntimezone = 'UTC'\nfrom = 2027-01-06".into(),
            "a day has one zone",
        ),
    ] {
        assert_one_mistake(&format!("[ics]\n{lines}"), lines.lines().count() + 1, part);
    }
}

#[test]
fn what_is_likely_not_meant_is_a_warning() {
    for (keys, part) in [
        (
            "duration = '3d'",
            "72h of work; write the hours that you mean, like \"24h\"",
        ),
        ("duration = '2 weeks'", "like \"80h\""),
        ("duration = '0.5d'", "like \"4h\""),
        (
            "duration = '1h', repeat = 'every fri, sat'",
            "never be planned on sat",
        ),
        (
            "duration = '9h', repeat = 'weekly', max_per_day = '1h'",
            "its caps allow 5h",
        ),
        ("duration = '2h', max_per_week = '1h'", "max_per_week is 1h"),
        ("duration = '1h', if_missed = 'carry'", "does not repeat"),
    ] {
        let warnings = read(&format!("[ics]\n[tasks]\na = {{ {keys} }}")).warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains(part)),
            "{keys}: {warnings:?}"
        );
    }
    assert_eq!(
        read("[ics]\n[tasks]\na.duration = '72 hours'\nb.duration = '90 seconds'").warnings,
        [""; 0]
    );
}
