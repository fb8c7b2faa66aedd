//! `margin` and `squeeze`: what each may cost, and what it may not.

use super::expand::jobs::jobs;
use super::expand::margin;
use super::*;

const HOTFIX: &str = "hotfix = { duration = '2h', due = 2027-01-11, margin = '2d' }";

/// By when the one task aims to end.
fn aim(keys: &str) -> Option<Moment> {
    let week = Week::new("", &format!("a = {{ {keys} }}"));
    let input = week.input();
    margin::aim(&jobs(&input).unwrap()[0], &input)
}

#[test]
fn a_margin_counts_the_days_that_have_the_tasks_hours() {
    for (keys, expected) in [
        ("due = 2027-01-11, margin = '2d'", Some("fri 00:00")),
        (
            "due = 2027-01-11, margin = '2d', hours = 'evenings'",
            Some("sun 00:00"),
        ),
        (
            "due = 2027-01-11T12:00:00, margin = '3h'",
            Some("mon+1 09:00"),
        ),
        ("due = 2027-01-15, margin = 'auto'", Some("wed+1 13:00")),
        ("due = 2027-01-15, margin = false", None),
        ("margin = '2d'", None),
        ("repeat = 'weekly', margin = 'auto'", None),
        ("repeat = 'weekly', margin = '2d'", Some("thu 00:00")),
        ("repeat = 'weekly', times = 4, margin = '2d'", None),
        ("repeat = 'daily', margin = '2d'", None),
    ] {
        assert_eq!(
            aim(&format!("duration = '1h', {keys}")),
            expected.map(at),
            "{keys}"
        );
    }
}

#[test]
fn an_automatic_margin_grows_with_the_task_up_to_a_limit() {
    let of = |hours| {
        aim(&format!(
            "duration = '{hours}h', due = 2027-02-26, margin = 'auto'"
        ))
        .unwrap()
    };
    assert!(of(1) > of(8) && of(8) > of(24));
    assert_eq!(of(60), of(200));
}

#[test]
fn the_fewest_blocks_make_way_for_a_margin_and_say_so() {
    let mut week = Week::planned("", &chores(20, "duration = '2h'"));
    week.config = Week::parse("", &(chores(20, "duration = '2h'") + HOTFIX));
    let causes = week.causes();
    assert_eq!(
        causes
            .iter()
            .filter(|line| line.contains("margin of \"hotfix\""))
            .count(),
        1,
        "{causes:?}"
    );
    assert_eq!(causes.len(), 2);
    assert!(week.end("hotfix") <= at("thu 17:00") && !week.status("hotfix").is_tight);
    let lines = week.why("hotfix").lines;
    assert!(
        lines
            .iter()
            .any(|line| line.starts_with("its margin moved 1 block of")),
        "{lines:?}"
    );
}

#[test]
fn a_margin_is_not_blamed_for_what_a_due_date_needs() {
    let mut week = Week::planned(
        "",
        "a = { duration = '2h', due = 2027-01-04, margin = '1d' }
         b = { duration = '6h', split = false, priority = 'low' }",
    );
    week.meeting("mon 09:00", "mon 11:00");
    let causes = week.causes();
    assert!(
        causes.len() > 1 && causes.iter().all(|cause| !cause.contains("margin")),
        "{causes:?}"
    );
}

#[test]
fn a_margin_makes_no_task_late_however_low() {
    let week = Week::planned(
        "",
        "vital = { duration = '8h', split = false, due = 2027-01-05, margin = '1d', priority = 'critical' }
         petty = { duration = '1h', due = 2027-01-04, priority = 'low' }",
    );
    assert_eq!(week.state("petty"), TaskState::Planned);
    assert_eq!(week.times("vital"), ["tue 09:00-17:00"]);
    assert!(week.status("vital").is_tight);
}

#[test]
fn the_higher_priority_keeps_its_margin() {
    let day = "duration = '8h', split = false, due = 2027-01-05, margin = '1d'";
    let week = Week::planned(
        "",
        &format!("a = {{ {day} }}\nb = {{ {day}, priority = 'high' }}"),
    );
    assert_eq!(
        ["a", "b"].map(|task| week.status(task).is_tight),
        [true, false]
    );
}

#[test]
fn a_tight_task_keeps_the_days_that_it_can_and_says_what_took_the_rest() {
    let mut week = Week::new(
        "",
        "a = { duration = '2h', due = 2027-01-08, margin = '3d', prefer.time = 'late' }",
    );
    week.meeting("mon 09:00", "wed 17:00");
    week.plan();
    assert_eq!(week.times("a"), ["thu 15:00-17:00"]);
    let why = week.why("a");
    assert!(why.status.is_tight && why.status.state == TaskState::Planned);
    assert_eq!(
        why.status.reason,
        "it ends Thu 7 Jan 17:00, and its margin begins Wed 6 Jan 00:00"
    );
    assert!(
        why.lines
            .iter()
            .any(|line| line.contains("16h go to meetings")),
        "{:?}",
        why.lines
    );
}

#[test]
fn a_cancelled_meeting_gives_a_tight_task_its_margin() {
    let mut week = Week::new("", HOTFIX);
    week.meeting("mon 09:00", "thu 17:00");
    week.plan();
    week.busy.clear();
    assert_eq!(week.causes(), ["hotfix: that keeps more of its margin"]);
    assert!(!week.status("hotfix").is_tight);
}

#[test]
fn days_passing_move_nothing() {
    let tasks = chores(9, "duration = '2h', due = 2027-01-07")
        + "essay = { duration = '14h', due = 2027-01-13 }\nidea = { duration = '5h' }";
    let top = "spare = '1h'\ndefaults = { margin = 'auto', squeeze = '30m', prefer.time = 'even' }";
    let mut week = Week::new(top, &tasks);
    week.meeting("tue 10:00", "tue 12:30");
    week.plan();
    assert!((0..9).any(|chore| week.status(&format!("b{chore}")).is_tight));
    for hours in (0..240).step_by(7) {
        week.now = at("mon 08:00") + TimeDelta::hours(hours);
        assert_eq!(week.plan_by(Approach::RollOn), [""; 0], "at {}", week.now);
    }
}

/// Monday has half an hour free in each hour.
fn in_scraps(keys: &str) -> Week {
    let mut week = Week::new("defaults.squeeze = '30m'", &format!("a = {{ {keys} }}"));
    for hour in 9..17 {
        week.meeting(&format!("mon {hour}:30"), &format!("mon {}:00", hour + 1));
    }
    week.plan();
    week
}

#[test]
fn scraps_are_taken_rather_than_be_late_and_then_stay() {
    let mut week = in_scraps("duration = '3h', due = 2027-01-04");
    assert_eq!(
        (week.state("a"), week.own("a").len()),
        (TaskState::Planned, 6)
    );
    assert!(week.why("a").lines.last().unwrap().contains("squeezed"));
    assert!(
        week.options("a", None)
            .is_ok_and(|found| !found.openings.is_empty())
    );
    week.busy.clear();
    week.assert_steady_until("mon 17:00");
}

#[test]
fn scraps_are_taken_for_nothing_else() {
    for (keys, state) in [
        (
            "duration = '3h', due = 2027-01-05, margin = '1d'",
            TaskState::Planned,
        ),
        ("duration = '3h'", TaskState::Planned),
        ("duration = '1h', due = 2027-01-04", TaskState::Late),
        (
            "duration = '3h', due = 2027-01-04, split = false",
            TaskState::Late,
        ),
        (
            "duration = '3h', due = 2027-01-04, split = '1h'",
            TaskState::Late,
        ),
        (
            "duration = '3h', due = 2027-01-04, squeeze = false",
            TaskState::Late,
        ),
        ("duration = '5h', due = 2027-01-04", TaskState::Late),
    ] {
        let week = in_scraps(keys);
        assert_eq!(
            (week.state("a"), week.minutes_on("mon")),
            (state, 0),
            "{keys}"
        );
    }
}

#[test]
fn the_gap_goes_rather_than_be_late_unless_it_is_stated() {
    for (gap, state) in [("", TaskState::Planned), (", gap = '15m'", TaskState::Late)] {
        let task = format!("a = {{ duration = '8h', due = 2027-01-04, squeeze = '30m'{gap} }}");
        assert_eq!(Week::planned("", &task).state("a"), state);
    }
}
