//! Occurrences that get what fits, and those that are missed.

use super::*;

const ACME: &str = "acme = { duration = '12h', repeat = 'weekly' }";
const WEEK: &str = "horizon = '5d'";

/// As a day that ends without a tick leaves them.
fn miss_all_until(week: &mut Week, when: &str) {
    for block in week
        .blocks
        .iter_mut()
        .filter(|block| block.span.end <= at(when))
    {
        block.outcome = Outcome::Missed;
    }
    week.plan_at(when);
}

#[test]
fn a_budget_gets_what_fits_says_what_is_short_and_takes_time_that_comes_free() {
    let mut week = Week::new(WEEK, ACME);
    week.meeting("mon 09:00", "fri 09:00");
    week.plan();
    assert_eq!(
        (week.minutes("acme"), week.state("acme")),
        (435, TaskState::Unplaced)
    );
    let reason = week.status("acme").reason;
    assert!(
        reason.ends_with("It gets 7h 15m of its 12h, and is 4h 45m short"),
        "{reason}"
    );
    week.assert_steady_until("tue 20:00");

    week.busy.clear();
    assert_eq!(week.plan(), [""; 0]);
    assert_eq!(
        (week.minutes("acme"), week.state("acme")),
        (720, TaskState::Planned)
    );
}

#[test]
fn its_hours_outrank_undated_and_lower_tasks_but_not_a_due_date() {
    let others = "undated = { duration = '2h' }\nlow = { duration = '2h', priority = 'low', due = 2027-01-08 }\n\
                  dated = { duration = '2h', due = 2027-01-08 }";
    let mut week = Week::new(WEEK, others);
    week.meeting("mon 09:00", "fri 09:00");
    week.plan();
    week.edit(WEEK, &format!("{others}\n{ACME}"));
    assert_eq!(week.state("dated"), TaskState::Planned);
    assert_eq!((week.minutes("acme"), week.minutes_on("fri")), (345, 465));
}

#[test]
fn of_two_that_cannot_both_be_whole_one_is() {
    let both =
        "a = { duration = '5h', repeat = 'weekly' }\nb = { duration = '5h', repeat = 'weekly' }";
    let mut week = Week::new(WEEK, both);
    week.meeting("mon 09:00", "fri 09:00");
    week.plan();
    let mut minutes = ["a", "b"].map(|task| week.minutes(task));
    minutes.sort();
    assert_eq!(minutes, [180, 300]);
}

#[test]
fn a_someday_budget_takes_what_is_left() {
    let mut week = Week::new(
        WEEK,
        "read = { duration = '10h', repeat = 'weekly', priority = 'someday' }",
    );
    week.meeting("mon 09:00", "fri 13:00");
    week.plan();
    assert_eq!(week.minutes("read"), 225);
}

#[test]
fn one_that_is_new_late_in_its_period_gets_the_rest_and_is_neither_at_risk_nor_missed() {
    let mut week = Week::new("horizon = '1d'", ACME);
    week.plan_at("fri 12:45");
    assert_eq!(
        (week.minutes("acme"), week.state("acme")),
        (225, TaskState::Planned)
    );
    week.plan_at("mon+1 08:00");
    assert_eq!(week.warnings(), [""; 0]);
}

#[test]
fn what_was_missed_is_told_for_a_week() {
    let habits = format!("{ACME}\nmail = {{ duration = '30m', repeat = 'every mon, tue' }}");
    let mut week = Week::planned(WEEK, &habits);
    miss_all_until(&mut week, "sat 08:00");
    week.plan_at("mon+1 08:00");
    assert_eq!(
        week.warnings(),
        [
            "\"acme\" fell 12h short up to Sun 10 Jan",
            "\"mail\" was missed 2 times up to Tue 5 Jan"
        ]
    );
    week.plan_at("mon+2 08:00");
    assert_eq!(week.warnings(), [""; 0]);
}

#[test]
fn a_carried_occurrence_is_late_until_it_is_worked_and_the_next_keeps_its_own() {
    let mut week = Week::planned(
        WEEK,
        "a = { duration = '1h', repeat = 'every mon, wed', if_missed = 'carry' }",
    );
    miss_all_until(&mut week, "tue 08:00");
    let times = ["mon 09:00-10:00", "tue 09:00-10:00", "wed 09:00-10:00"];
    assert_eq!(
        (week.times("a"), week.state("a")),
        (times.map(String::from).to_vec(), TaskState::Late)
    );

    // Its name is enough for a new database to keep it.
    week.progress = Progress::default();
    assert_eq!(
        (week.plan(), week.state("a")),
        (Vec::new(), TaskState::Late)
    );
    week.plan_at("tue 12:00");
    assert_eq!(
        (week.state("a"), week.warnings()),
        (TaskState::Planned, Vec::new())
    );
}

#[test]
fn one_that_has_no_room_in_its_period_is_planned_late_from_the_start() {
    let mut week = Week::new(
        WEEK,
        "a = { duration = '1h', repeat = 'every wed', if_missed = 'carry' }",
    );
    week.meeting("wed 08:00", "wed 18:00");
    week.plan();
    assert_eq!(
        (week.times("a"), week.state("a")),
        (vec!["thu 09:00-10:00".into()], TaskState::Late)
    );
}

#[test]
fn a_budget_carries_only_what_it_lacks_and_only_the_last_week_is_brought_back() {
    let mut week = Week::new(WEEK, ACME);
    week.meeting("mon 00:00", "fri+1 15:00");
    for day in ["mon", "mon+1", "mon+2"] {
        week.plan_at(&format!("{day} 08:00"));
    }
    week.edit(WEEK, &ACME.replace('}', ", if_missed = 'carry' }"));
    assert_eq!(week.minutes("acme"), 2 * 720);
}

#[test]
fn a_period_that_lacks_hours_is_owed_its_share_from_start_to_end() {
    let acme = "acme = { duration = '20h', repeat = 'weekly', if_missed = 'carry' }";
    let mut week = Week::new("horizon = '1d'", acme);
    for when in ["thu 08:00", "thu 09:10", "fri 12:00", "sat 08:00"] {
        week.plan_at(when);
        assert_eq!(
            (week.minutes("acme"), week.state("acme")),
            (870, TaskState::Planned),
            "{when}"
        );
    }

    // Two days of five, which meetings then take.
    let mut week = Week::new("horizon = '3d'", acme);
    week.meeting("thu 00:00", "sat 00:00");
    week.plan_at("thu 08:00");
    assert_eq!(week.state("acme"), TaskState::Unplaced);
    for when in ["mon+1 08:00", "mon+1 08:05"] {
        assert_eq!(week.plan_at(when), [""; 0]);
        assert_eq!(week.minutes("acme"), (20 + 8) * 60);
    }

    let mut week = Week::new(
        "horizon = '3d'",
        "acme = { duration = '20h', repeat = 'weekly' }",
    );
    week.meeting("thu 00:00", "fri 15:00");
    week.plan_at("thu 08:00");
    let reason = week.status("acme").reason;
    let end = "It gets 2h of the 8h that its period has the hours for, and is 6h short";
    assert!(reason.ends_with(end), "{reason}");
}

#[test]
fn a_day_without_hours_is_a_rest_unless_it_is_named_whatever_the_horizon() {
    for horizon in ["2d", "14d", "70d"] {
        let top = format!("horizon = '{horizon}'");
        let mut week = Week::new(
            &top,
            "a = { duration = '30m', repeat = 'daily', due = 2027-01-10, if_missed = 'carry' }",
        );
        for when in ["sat 08:00", "mon+1 08:00"] {
            week.plan_at(when);
            assert!(
                week.blocks.is_empty() && !week.state("a").falls_short(),
                "{horizon}"
            );
        }
        let mut week = Week::new(
            &top,
            "a = { duration = '30m', repeat = '9th', if_missed = 'carry' }",
        );
        week.plan_at("fri 08:00");
        assert_eq!(week.times("a")[0], "mon+1 09:00-09:30", "{horizon}");
    }
}

#[test]
fn an_edit_neither_makes_a_debt_nor_cancels_one() {
    let habit = |keys: &str| format!("a = {{ duration = '1h', if_missed = 'carry', {keys} }}");
    let mut week = Week::planned("horizon = '1h'", &habit("repeat = 'weekly'"));
    week.plan_at("sun 18:00");
    week.edit("horizon = '1h'", &habit("repeat = 'weekly', times = 3"));
    week.plan_at("mon+1 08:00");
    assert_eq!(
        (week.own("a").len(), week.state("a")),
        (4, TaskState::Planned)
    );

    let mut week = Week::planned(WEEK, &habit("repeat = 'every mon'"));
    miss_all_until(&mut week, "tue 08:00");
    assert_eq!(week.edit(WEEK, &habit("repeat = '25th'")), [""; 0]);
    assert_eq!(
        (week.plan(), week.state("a")),
        (Vec::new(), TaskState::Late)
    );
}

#[test]
fn an_occurrence_that_took_less_time_is_not_missed() {
    let mut week = Week::planned(
        "horizon = '1h'",
        "a = { duration = '1h', repeat = 'daily', if_missed = 'carry' }",
    );
    week.drag("a", 0, "mon 09:00", "mon 09:50");
    week.plan_at("mon 20:00");
    assert_eq!(week.state("a"), TaskState::Planned);
    week.plan_at("tue 08:00");
    assert_eq!((week.own("a").len(), week.warnings()), (2, Vec::new()));
}
