//! Days that a person would choose: an even pace, long blocks, and the rhythm of habits.

use super::*;

#[test]
fn an_even_task_is_spread_up_to_its_margin_and_a_short_one_goes_early() {
    let week = Week::planned(
        "defaults = { prefer.time = 'even', due = 2027-01-22, margin = '5d' }",
        "thesis = { duration = '20h' }\ncall = { duration = '1h', hours = 'evenings' }",
    );
    let days = ["tue", "wed", "thu", "fri", "mon+1", "tue+1", "wed+1"];
    assert!(
        days.iter()
            .all(|day| (120..=240).contains(&week.minutes_on(day))),
        "{:?}",
        week.times("thesis")
    );
    assert!((at("wed+1 00:00")..at("sat+1 00:00")).contains(&week.end("thesis")));
    assert_eq!(week.times("call"), ["mon 18:00-19:00"]);
}

#[test]
fn long_work_gets_long_blocks_and_chores_the_holes() {
    let mut week = Week::new(
        "",
        "essay = { duration = '4h' }\ncall = { duration = '1h' }",
    );
    week.meeting("mon 10:00", "mon 11:00");
    week.meeting("mon 13:00", "mon 15:00");
    week.plan();
    assert_eq!(week.times("call"), ["mon 09:00-10:00"]);
    assert_eq!(week.times("essay"), ["mon 11:00-13:00", "mon 15:00-17:00"]);
}

#[test]
fn on_a_full_day_a_chore_takes_the_hole_that_it_fills() {
    let mut week = Week::new("", "call = { duration = '30m' }");
    week.meeting("mon 10:15", "mon 12:00");
    week.meeting("mon 12:30", "mon 17:00");
    week.plan();
    assert_eq!(week.times("call"), ["mon 12:00-12:30"]);
}

#[test]
fn on_a_free_day_it_starts_as_soon_as_it_can() {
    let mut week = Week::new("", "call = { duration = '30m' }");
    week.meeting("mon 10:15", "mon 11:00");
    week.meeting("mon 11:30", "mon 12:00");
    week.plan();
    assert_eq!(week.times("call"), ["mon 09:00-09:30"]);
}

#[test]
fn a_habit_takes_an_hour_that_is_free_every_day_and_keeps_it() {
    let mut week = Week::new(
        "horizon = '3d'",
        "read = { duration = '45m', repeat = 'daily' }",
    );
    week.meeting("mon 09:00", "mon 10:00");
    week.meeting("wed 09:00", "wed 11:00");
    week.plan();
    week.plan_at("tue 08:00");
    let hours = BTreeSet::from_iter(week.times("read").iter().map(|time| time[4..].to_owned()));
    assert_eq!(
        (week.own("read").len(), hours),
        (5, ["11:00-11:45".to_owned()].into())
    );
}

#[test]
fn a_monthly_habit_is_spread_over_its_month() {
    let week = Week::planned(
        "horizon = '30d'",
        "a = { duration = '1h', repeat = 'monthly', times = 4 }",
    );
    let is_apart = |pair: &[&Block]| pair[1].span.start - pair[0].span.start > TimeDelta::days(6);
    assert!(
        week.own("a").windows(2).all(is_apart),
        "{:?}",
        week.times("a")
    );
}

#[test]
fn a_task_beyond_the_horizon_leaves_habits_their_time() {
    for (top, keys) in [
        ("", "duration = '60h', due = 2027-01-29, gap = '0m'"),
        ("", "duration = '40h', due = 2027-01-08"),
        ("", "duration = '6h', start = 2027-01-11, priority = 'high'"),
        (
            "max_per_day = '5h'",
            "duration = '40h', due = 2027-01-22, margin = 'auto'",
        ),
    ] {
        let mut week = Week::planned(
            &format!("horizon = '4d'\n{top}"),
            &format!("thesis = {{ {keys} }}\nmail = {{ duration = '90m', repeat = 'daily' }}"),
        );
        let why = week.why("thesis").reason;
        assert_eq!(
            why.contains("to habits beyond the horizon"),
            keys.contains("due"),
            "{why}"
        );
        for day in 1..12 {
            week.now = at("mon 08:00") + TimeDelta::days(day);
            assert_eq!(week.plan(), [""; 0], "{keys} at {}", week.now);
            assert_eq!(week.state("mail"), TaskState::Planned);
        }
    }
}

#[test]
fn a_lower_habit_to_come_keeps_no_task_out() {
    let week = Week::planned(
        "horizon = '3d'",
        "move = { duration = '8h', split = false, start = 2027-01-12 }
         mail = { duration = '1h', repeat = 'daily', priority = 'low' }",
    );
    assert_eq!(week.times("move"), ["tue+1 09:00-17:00"]);
}

#[test]
fn it_takes_that_time_rather_than_be_late() {
    let week = Week::planned(
        "horizon = '1d'",
        "move = { duration = '8h', split = false, start = 2027-01-12, due = 2027-01-12 }
         mail = { duration = '1h', repeat = 'daily', priority = 'low' }",
    );
    assert_eq!(week.times("move"), ["tue+1 09:00-17:00"]);
}

#[test]
fn days_passing_move_no_late_work() {
    let mut week = Week::planned(
        "",
        "mail = { duration = '2h', repeat = 'daily' }\nthesis = { duration = '80h', due = 2027-01-15 }",
    );
    for day in ["tue", "wed", "thu"] {
        week.now = at(&format!("{day} 08:00"));
        assert_eq!(week.plan_by(Approach::RollOn), [""; 0], "on {day}");
        assert_eq!(week.state("mail"), TaskState::Planned);
    }
}
