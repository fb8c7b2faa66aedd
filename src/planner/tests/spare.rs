//! `spare`: who may take it, and that it moves nothing.

use super::*;

const SPARE: &str = "spare = '2h'";
const WEEKDAYS: [&str; 5] = ["mon", "tue", "wed", "thu", "fri"];

#[test]
fn each_day_keeps_it_free_of_meetings_and_blocks() {
    let mut week = Week::new(SPARE, &chores(10, "duration = '2h', due = 2027-01-15"));
    week.meeting("mon 09:00", "mon 13:00");
    week.plan();
    assert_eq!(
        WEEKDAYS.map(|day| week.minutes_on(day)),
        [120, 360, 360, 360, 0]
    );
}

#[test]
fn a_due_date_or_a_margin_takes_it_and_says_so() {
    for keys in [", due = 2027-01-04", ", due = 2027-01-05, margin = '1d'"] {
        let week = Week::planned(SPARE, &chores(4, &format!("duration = '2h'{keys}")));
        assert_eq!(week.minutes_on("mon"), 480, "{keys}");
        let lines = week.why("b3").lines;
        assert!(
            lines.contains(&"it takes 2h of the spare time, on Mon 4 Jan".to_owned()),
            "{lines:?}"
        );
    }
}

#[test]
fn a_backlog_is_left_out_rather_than_take_it() {
    let top = "spare = '2h'\nhorizon = '5d'";
    for priority in ["someday", "normal", "critical"] {
        let dated = "a = { duration = '2h', due = 2027-01-08 }\nb = { duration = '2h', due = 2027-01-06 }\n";
        let week = Week::planned(
            top,
            &(chores(30, &format!("duration = '2h', priority = '{priority}'")) + dated),
        );
        // Dated tasks that yield to the backlog do need the spare time.
        let expected = if priority == "critical" { 34 } else { 30 };
        let total: i64 = WEEKDAYS.map(|day| week.minutes_on(day)).iter().sum();
        assert_eq!(total, 60 * expected, "{priority}");
        assert_eq!([week.state("a"), week.state("b")], [TaskState::Planned; 2]);
    }
}

#[test]
fn a_task_that_it_keeps_out_or_back_says_so() {
    let mut week = Week::new("spare = '2h'\nhorizon = '1d'", "a = { duration = '2h' }");
    week.meeting("mon 09:00", "mon 14:00");
    week.plan();
    assert_eq!(week.state("a"), TaskState::Unplaced);
    assert!(
        week.why("a").reason.contains("spare"),
        "{}",
        week.why("a").reason
    );

    week.edit(SPARE, "a = { duration = '2h' }");
    assert_eq!(
        week.why("a").lines[1],
        "it could start Mon 4 Jan 14:00, but that would take spare time"
    );
}

#[test]
fn it_is_no_reason_to_move() {
    let mut week = Week::planned("", &chores(8, "duration = '2h'"));
    assert_eq!(week.edit(SPARE, &chores(8, "duration = '2h'")), [""; 0]);

    let mut week = Week::planned(SPARE, &chores(3, "duration = '2h'"));
    week.meeting("mon 15:00", "mon 17:00");
    assert_eq!(week.plan(), [""; 0]);
}

#[test]
fn time_outside_the_default_hours_does_not_count() {
    let week = Week::planned(
        "spare = '8h'",
        "a = { duration = '2h', hours = 'evenings' }",
    );
    assert_eq!(week.times("a"), ["mon 18:00-20:00"]);
}

#[test]
fn a_replan_says_what_it_gains_and_loses() {
    let mut week = Week::planned("", &chores(8, "duration = '2h'"));
    week.edit(SPARE, &chores(8, "duration = '2h'"));
    let fresh = plan(&week.input(), Approach::Afresh(Policy::Best)).unwrap();
    let gains = gains(&week.input(), &fresh.blocks).unwrap();
    let said = Vec::from_iter(gains.iter().map(|gain| (gain.term.key, gain.is_better())));
    assert_eq!(said, [("spare", true), ("switches", true), ("wait", false)]);
    assert_eq!(gains[0].to_string(), "spare time used: 0h, from 4h");
    assert_eq!(super::gains(&week.input(), &week.blocks).unwrap(), []);
}

#[test]
fn what_a_due_date_waits_for_may_take_it() {
    let mut week = Week::new(
        SPARE,
        "a = { duration = '1h' }\nb = { duration = '1h', after = 'a' }\nc = { duration = '1h', after = 'b', due = 2027-01-04 }",
    );
    week.meeting("mon 09:00", "mon 14:00");
    week.plan();
    assert_eq!(week.times("c"), ["mon 16:00-17:00"]);
}
