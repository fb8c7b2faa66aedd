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
            "\"acme\" fell 12h short in the period up to the end of Sun 10 Jan",
            "\"mail\" was missed 2 times in 2 periods, the last up to the end of Tue 5 Jan"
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
