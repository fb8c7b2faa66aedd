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

#[test]
fn a_task_leaves_the_share_of_its_projects_cap_that_habits_will_need_beyond_the_horizon() {
    let tasks = "retainer = { duration = '4h', repeat = 'weekly', project = 'acme' }\n\
                 audit = { duration = '16h', project = 'acme' }";
    let mut week = Week::planned("horizon = '3d'\nprojects.acme.max_per_week = '8h'", tasks);
    for number in 1..4 {
        assert_eq!(week.plan_at(&format!("mon+{number} 08:00")), [""; 0]);
        assert_eq!(minutes_in_week(&week, number), 480);
    }
}

#[test]
fn an_undated_task_is_not_left_out_for_the_time_that_its_caps_take() {
    let weekly = "duration = '20h', max_per_week = '5h'";
    for (top, tasks) in [
        (
            "",
            format!("a = {{ {weekly} }}\nb = {{ {weekly}, after = 'a' }}"),
        ),
        (
            "",
            "a = { duration = '20h', max_per_week = '3h', split = '2h' }".into(),
        ),
        (
            "projects.p.max_per_week = '3h'",
            chores(8, "duration = '2h', project = 'p'"),
        ),
        (
            "horizon = '3d'",
            "a = { duration = '5h', max_per_day = '1h' }".into(),
        ),
        (
            "max_per_day = '2h'",
            "a = { duration = '100h', max_per_day = '4h' }".into(),
        ),
    ] {
        let statuses = assess(&Week::planned(top, &tasks).input())
            .unwrap()
            .statuses;
        assert!(
            statuses
                .iter()
                .all(|status| status.state == TaskState::Planned),
            "{tasks}"
        );
    }
}
