//! Periods and their occurrences.

use super::*;
use crate::domain::progress::Closure;

const GYM: &str = "gym = { duration = '1h', repeat = 'weekly', times = 3 }";

fn days(week: &Week, task: &str) -> Vec<String> {
    week.times(task)
        .iter()
        .map(|time| time.split(' ').next().unwrap().to_owned())
        .collect()
}

#[test]
fn a_period_that_starts_inside_the_horizon_is_planned_whole() {
    let week = Week::planned("horizon = '7d'", GYM);
    assert_eq!(
        days(&week, "gym"),
        ["mon", "wed", "fri", "mon+1", "wed+1", "fri+1"]
    );
}

#[test]
fn a_period_that_is_partly_gone_gets_what_still_fits() {
    let mut week = Week::new("horizon = '1d'", GYM);
    week.plan_at("thu 12:00");
    assert_eq!(
        (days(&week, "gym"), week.state("gym")),
        (vec!["thu".into(), "fri".into()], TaskState::Planned)
    );
}

#[test]
fn a_daily_habit_rests_on_days_without_its_hours() {
    let week = Week::planned(
        "horizon = '7d'",
        "mail = { duration = '15m', repeat = 'daily', times = 2, gap = '4h' }",
    );
    assert_eq!(
        week.times("mail")[..2],
        ["mon 09:00-09:15", "mon 13:15-13:30"]
    );
    assert_eq!(
        (week.own("mail").len(), week.state("mail")),
        (12, TaskState::Planned)
    );
}

#[test]
fn an_occurrence_that_meetings_leave_no_room_for_is_reported_until_its_day_is_over() {
    let mut week = Week::new(
        "horizon = '2d'",
        "mail = { duration = '30m', repeat = 'daily' }",
    );
    week.meeting("mon 09:00", "mon 17:00");
    week.plan();
    assert_eq!(
        week.status("mail").reason,
        "needs 30m by the end of Mon 4 Jan. 0h are free, as 8h go to meetings"
    );
    week.plan_at("tue 08:00");
    assert_eq!(
        (week.state("mail"), days(&week, "mail")),
        (
            TaskState::Planned,
            ["tue", "wed", "thu"].map(String::from).to_vec()
        )
    );
}

#[test]
fn occurrences_keep_their_identity_as_the_horizon_rolls() {
    let mut week = Week::planned(
        "",
        &format!("{GYM}\nrent = {{ duration = '30m', repeat = 'monthly' }}"),
    );
    let before = week.blocks.clone();
    for day in ["tue", "sun", "mon+1", "fri+1", "mon+2"] {
        assert_eq!(week.plan_at(&format!("{day} 09:30")), [""; 0]);
    }
    assert!(before.iter().all(|old| {
        week.blocks
            .iter()
            .any(|new| (&new.id, &new.job) == (&old.id, &old.job))
    }));
    assert_eq!((week.own("gym").len(), week.own("rent").len()), (15, 2));
}

#[test]
fn a_skipped_occurrence_is_not_made_up() {
    let mut week = Week::planned("horizon = '1d'", GYM);
    let deleted = week.blocks.remove(1);
    week.progress.closed.insert(deleted.job, Closure::Skipped);
    week.plan();
    assert_eq!(
        (days(&week, "gym"), week.state("gym")),
        (vec!["mon".into(), "fri".into()], TaskState::Planned)
    );
}

#[test]
fn changing_times_or_repeat_keeps_the_blocks_that_still_serve() {
    let mut week = Week::planned("horizon = '1d'", GYM);
    assert_eq!(week.edit("horizon = '1d'", &GYM.replace('3', "2")).len(), 1);
    assert_eq!(week.edit("horizon = '1d'", &GYM.replace('3', "4")), [""; 0]);
    assert_eq!(
        week.edit(
            "horizon = '4d'",
            "gym = { duration = '1h', repeat = 'daily' }"
        ),
        [""; 0]
    );
    assert_eq!(days(&week, "gym"), ["mon", "tue", "wed", "thu", "fri"]);
}

#[test]
fn habits_follow_one_another_period_by_period() {
    let week = Week::planned(
        "horizon = '1d'",
        "notes = { duration = '30m', repeat = 'daily', after = ['class'] }\nclass = { duration = '1h', repeat = 'daily' }",
    );
    assert_eq!(week.times("notes"), ["mon 10:00-10:30", "tue 10:00-10:30"]);
}

#[test]
fn start_and_due_bound_a_habits_life() {
    let mut week = Week::planned(
        "",
        "a = { duration = '1h', repeat = 'daily', start = 2027-01-06, due = 2027-01-07 }",
    );
    assert_eq!(days(&week, "a"), ["wed", "thu"]);
    week.plan_at("thu 12:00");
    assert_eq!(week.state("a"), TaskState::Done);
}

#[test]
fn done_means_todays_occurrence_even_after_its_block() {
    let mut week = Week::planned("", GYM);
    week.plan_at("mon 18:00");
    let meant = |week: &Week| {
        next_occurrence(&week.input(), &week.config.tasks[0])
            .unwrap()
            .unwrap()
    };
    assert_eq!(meant(&week), week.blocks[0].job);
    week.progress.closed.insert(meant(&week), Closure::Done);
    assert_eq!(meant(&week), week.blocks[1].job);
}

#[test]
fn a_replan_moves_the_events_of_a_period_rather_than_making_new_ones() {
    let mut week = Week::new("horizon = '1d'", GYM);
    week.meeting("mon 09:00", "tue 17:00");
    week.plan();
    let ids = |week: &Week| {
        week.blocks
            .iter()
            .map(|block| block.id.clone())
            .collect::<BTreeSet<_>>()
    };
    let before = ids(&week);
    week.busy.clear();
    week.plan_by(Approach::Afresh(Policy::Best));
    assert_eq!(
        (days(&week, "gym")[0].as_str(), ids(&week)),
        ("mon", before)
    );
}

#[test]
fn too_many_occurrences_are_refused_with_the_limit() {
    let mut week = Week::new("", "tick = { duration = '1m', repeat = '*/5 * * * *' }");
    week.config.settings.planning.horizon = TimeDelta::days(18);
    assert!(
        planned_until(&week.input())
            .unwrap_err()
            .to_string()
            .contains("5,000")
    );
}

#[test]
fn what_still_fits_in_a_day_allows_for_the_gap() {
    let mut week = Week::new(
        "horizon = '1h'",
        "mail = { duration = '30m', repeat = 'daily', times = 2, gap = '4h' }",
    );
    week.plan_at("mon 14:00");
    assert_eq!(
        (week.times("mail"), week.state("mail")),
        (vec!["mon 14:15-14:45".into()], TaskState::Planned)
    );
}

#[test]
fn a_weekend_between_weekdays_stays_one_day_when_no_other_period_is_left() {
    let habit =
        "mail = { duration = '30m', repeat = '0 0 * * mon-fri', times = 2, due = 2027-01-08 }";
    let mut week = Week::planned("", habit);
    assert_eq!(week.own("mail").len(), 10);
    week.assert_steady_until("sat 00:00");
}

#[test]
fn a_task_after_a_habit_needs_only_one_occurrence() {
    let mut week = Week::planned(
        "horizon = '4d'",
        &format!("{GYM}\nsauna = {{ duration = '1h', after = ['gym'] }}"),
    );
    let last = week.blocks.pop().unwrap();
    assert_eq!(last.job.task, "gym");
    week.progress.closed.insert(last.job, Closure::Skipped);
    assert_eq!(
        (week.plan(), week.state("sauna")),
        (vec![], TaskState::Planned)
    );
}

#[test]
fn a_task_after_a_habit_stays_put_when_the_period_that_it_followed_is_over() {
    let mut week = Week::new(
        "",
        "class = { duration = '1h', repeat = 'daily', hours = 'mon-fri 16:00-17:00', due = 2027-01-08 }
         notes = { duration = '1h', after = ['class'] }",
    );
    week.plan();
    assert_eq!(week.times("notes"), ["tue 09:00-10:00"]);
    week.assert_steady_until("wed 00:00");
}

#[test]
fn a_skipped_occurrence_is_not_made_up_in_a_period_that_is_partly_gone() {
    let mut week = Week::new("horizon = '1d'", GYM);
    week.plan_at("thu 12:00");
    let deleted = week.blocks.remove(0);
    week.progress.closed.insert(deleted.job, Closure::Skipped);
    week.plan();
    assert_eq!(days(&week, "gym"), ["fri"]);
}

#[test]
fn an_occurrence_that_is_left_out_does_not_pass_its_tie_to_another() {
    let mut week = Week::planned(
        "horizon = '3d'",
        "a = { duration = '1h', due = 2027-01-04T10:00:00, priority = 'high' }
         h = { duration = '1h', repeat = 'daily', hours = 'mon-fri 15:00-16:00', near = { a = '3h' } }",
    );
    assert_eq!(
        (week.state("h"), week.warnings()),
        (TaskState::Unplaced, vec![])
    );
    assert_eq!(week.plan(), [""; 0]);
}
