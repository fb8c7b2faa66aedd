//! The caps of tasks and projects, and work that was done outside the plan.

use super::*;

fn minutes_in_week(week: &Week, number: usize) -> i64 {
    let days = ["mon", "tue", "wed", "thu", "fri"];
    days.map(|day| week.minutes_on(&format!("{day}+{number}")))
        .iter()
        .sum()
}

#[test]
fn a_project_shares_its_cap_and_its_tasks_reach_as_far_as_that_needs() {
    let top = "projects.acme.max_per_week = '6h'";
    let week = Week::planned(top, &chores(4, "duration = '6h', project = 'Acme'"));
    assert_eq!(
        [0, 1, 2, 3].map(|number| minutes_in_week(&week, number)),
        [360; 4]
    );
}

#[test]
fn worked_blocks_count_toward_a_cap_even_of_a_task_that_is_done() {
    let top = "projects.acme.max_per_week = '3h'";
    let mut week = Week::planned(top, "a = { duration = '2h', project = 'acme' }");
    week.plan_at("tue 08:00");
    week.edit(top, "a = { duration = '2h', project = 'acme', done = true }\nb = { duration = '2h', project = 'acme' }");
    assert_eq!(week.times("b"), ["mon+1 09:00-11:00"]);
}

#[test]
fn a_cap_binds_only_its_own_task() {
    let week = Week::planned(
        "",
        "a = { duration = '6h', max_per_day = '2h' }\nb = { duration = '6h' }",
    );
    let days = Vec::from_iter(week.times("a").iter().map(|time| time[..3].to_owned()));
    assert_eq!(days, ["mon", "tue", "wed"]);
    assert!(week.minutes_on("mon") > 240);
}

#[test]
fn a_cap_that_is_in_the_way_is_named_with_whose_it_is() {
    let top = "projects.acme.max_per_day = '2h'";
    for (key, name) in [
        ("max_per_week = '3h'", "its `max_per_week`"),
        (
            "project = 'acme'",
            "the `max_per_day` of the project \"acme\"",
        ),
    ] {
        let week = Week::planned(
            top,
            &format!("a = {{ duration = '6h', due = 2027-01-05, {key} }}"),
        );
        let reason = week.status("a").reason;
        assert!(
            reason.contains(&format!("it would break {name}")),
            "{reason}"
        );
    }
    let week = Week::planned(
        "",
        "a = { duration = '6h', due = 2027-01-05, max_per_day = '2h' }",
    );
    let why = why(
        &week.input(),
        &week.blocks,
        &week.config.tasks[0],
        &BTreeSet::new(),
    )
    .unwrap();
    assert!(
        why.fixes
            .iter()
            .any(|fix| (fix.key, &*fix.value) == ("max_per_day", "3h")),
        "{:?}",
        why.fixes
    );
}

#[test]
fn a_pin_over_a_cap_is_kept_with_a_warning() {
    let mut week = Week::planned("", "a = { duration = '4h', max_per_week = '2h' }");
    week.drag("a", 0, "mon 09:00", "mon 12:00");
    week.plan();
    assert!(
        week.warnings()[0].ends_with("breaks its `max_per_week` in the week of Mon 4 Jan by 1h"),
        "{:?}",
        week.warnings()
    );
}

#[test]
fn what_was_worked_outside_comes_off_whatever_is_left() {
    let mut week = Week::planned("", "a = { duration = '5h' }");
    for (worked, left) in [("1h", 240), ("4h30m", 30), ("2h", 180), ("9h", 0)] {
        week.edit(
            "",
            &format!("a = {{ duration = '5h', worked = '{worked}' }}"),
        );
        assert_eq!(week.minutes("a"), left, "{worked}");
    }
    assert_eq!(week.state("a"), TaskState::Done);
}
