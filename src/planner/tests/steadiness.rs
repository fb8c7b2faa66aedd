//! The plan stays put, and deadlines come first.

use super::*;

const MONDAY_MORNING: &str = "[hours]\ndefault = 'mon-fri 09:00-13:00'";

#[test]
fn time_passing_moves_nothing_whatever_the_rules() {
    let top = "buffer = '10m'\nmax_per_day = '5h'\n[places]\nflat = { travel = { office = '40m' } }\noffice = {}";
    let mut week = Week::new(
        top,
        "a = { duration = '5h..7h', gap = '50m', within = '3d', place = 'flat', due = 2027-01-08 }
         b = { duration = '100m', after = ['a'], apart = { a = '3h' }, place = 'office' }
         c = { duration = '3h', near = { b = '2d' }, attention = '50%' }
         d = { duration = '50m', attention = '50%', prefer = { time = 'late-in-day' } }",
    );
    week.meeting("mon 10:05", "mon 11:10").location = "Office 3".into();
    week.plan();
    week.assert_steady_until("sat 00:00");
    assert_eq!(
        ["a", "b", "c", "d"].map(|task| week.state(task)),
        [TaskState::Done; 4]
    );
}

#[test]
fn freed_time_and_looser_rules_move_nothing() {
    let mut week = Week::new(
        "",
        "a = { duration = '2h' }\nb = { duration = '1h', start = 2027-01-07 }",
    );
    week.meeting("mon 09:00", "tue 17:00");
    week.plan();
    week.busy.clear();
    assert_eq!(
        week.edit(
            "",
            "a = { duration = '2h..3h', priority = 'high' }\nb = { duration = '1h' }"
        ),
        [""; 0]
    );
}

#[test]
fn a_late_task_takes_time_that_comes_free() {
    let mut week = Week::new("", "a = { duration = '2h', due = 2027-01-04 }");
    week.meeting("mon 09:00", "mon 17:00");
    week.meeting("tue 09:00", "tue 17:00");
    week.plan();
    assert_eq!(
        (week.state("a"), week.times("a")),
        (TaskState::Late, vec!["wed 09:00-11:00".into()])
    );
    week.busy.pop();
    assert_eq!(
        (week.plan(), week.times("a")),
        (vec!["a".into()], vec!["tue 09:00-11:00".into()])
    );
    week.busy.pop();
    assert_eq!(
        (week.plan(), week.state("a")),
        (vec!["a".into()], TaskState::Planned)
    );
}

#[test]
fn to_be_less_late_a_task_moves_its_last_blocks_and_nobody_elses() {
    let tasks = "a = { duration = '8h', split = '2h', due = 2027-01-01 }\nb = { duration = '1h', hours = 'mon,fri 13:00-14:00' }";
    let mut week = Week::new("", tasks);
    week.meeting("mon 09:00", "mon 13:00");
    week.meeting("mon 14:00", "thu 12:00");
    week.plan();
    week.busy = Vec::new();
    week.meeting("mon 15:00", "wed 11:00");
    week.meeting("wed 13:00", "thu 12:00");
    assert_eq!(week.plan(), ["a", "a"]);
    assert_eq!(
        week.times("a"),
        [
            "mon 09:00-11:00",
            "wed 11:00-13:00",
            "thu 12:00-14:00",
            "thu 14:15-16:15"
        ]
    );
    week.assert_steady_until("fri 00:00");
}

#[test]
fn a_clock_set_back_or_a_shorter_horizon_takes_no_block_away() {
    let tasks =
        "a = { duration = '3h', due = 2027-01-08 }\nmail = { duration = '30m', repeat = 'daily' }";
    let mut week = Week::planned("", tasks);
    assert_eq!(week.edit("horizon = '2d'", tasks), [""; 0]);
    for days in [7, 400] {
        week.now = at("mon 08:00") - TimeDelta::days(days);
        assert_eq!(week.plan(), [""; 0], "{days} days back");
    }
}

#[test]
fn a_frozen_block_gives_way_to_a_meeting_but_not_to_a_task() {
    let first = "a = { duration = '1h' }\n";
    let mut week = Week::planned("", first);
    week.now = at("mon 08:30");
    week.edit(
        "",
        &format!(
            "{first}b = {{ duration = '1h', due = 2027-01-04T10:00:00, priority = 'critical' }}"
        ),
    );
    assert_eq!(
        (week.times("a"), week.state("b")),
        (vec!["mon 09:00-10:00".into()], TaskState::Late)
    );
    assert!(
        week.status("b")
            .reason
            .contains("1h is free. All of that goes to \"a\". \"a\" starts too soon to move")
    );
    week.meeting("mon 09:00", "mon 10:00");
    assert_eq!(week.plan(), ["a"]);
}

#[test]
fn a_block_inside_the_notice_stays_but_none_is_put_there() {
    let mut week = Week::planned(
        "notice = '45m'",
        "a = { duration = '1h', attention = '50%' }",
    );
    week.now = at("mon 08:50");
    week.edit(
        "notice = '45m'",
        "a = { duration = '1h', attention = '50%' }\nb = { duration = '1h', attention = '50%' }",
    );
    assert_eq!(
        [week.times("a"), week.times("b")],
        [["mon 09:00-10:00"], ["mon 09:45-10:45"]]
    );
}

#[test]
fn a_started_block_stays_under_a_meeting_and_after_its_task_has_gone() {
    let mut week = Week::planned("", "a = { duration = '4h' }");
    week.meeting("mon 09:30", "mon 10:00");
    assert_eq!(week.plan_at("mon 09:10"), [""; 0]);
    week.edit("", "b = { duration = '1h' }");
    assert_eq!(
        [week.times("a"), week.times("b")],
        [["mon 09:00-11:00"], ["mon 11:00-12:00"]]
    );
}

#[test]
fn an_equal_newcomer_is_the_one_that_is_late() {
    let first = "a = { duration = '4h', split = false, due = 2027-01-05, start = 2027-01-05 }\n";
    let mut week = Week::planned(MONDAY_MORNING, first);
    let newcomer = |priority| {
        format!(
            "{first}b = {{ duration = '1h', start = 2027-01-05, due = 2027-01-05, priority = '{priority}' }}"
        )
    };
    assert_eq!(
        (
            week.edit(MONDAY_MORNING, &newcomer("normal")),
            week.state("b")
        ),
        (vec![], TaskState::Late)
    );
    week.edit(MONDAY_MORNING, &newcomer("high"));
    assert_eq!(
        [week.state("a"), week.state("b")],
        [TaskState::Late, TaskState::Planned]
    );
}

#[test]
fn a_high_priority_lifts_what_it_waits_for() {
    let week = Week::planned(
        MONDAY_MORNING,
        "rival = { duration = '2h', due = 2027-01-04 }
         basis = { duration = '2h', priority = 'low' }
         top = { duration = '2h', due = 2027-01-04, priority = 'high', after = ['basis'] }",
    );
    assert_eq!(
        ["rival", "basis", "top"].map(|task| week.state(task)),
        [TaskState::Late, TaskState::Planned, TaskState::Planned]
    );
    assert_eq!(week.times("rival"), ["tue 09:00-11:00"]);
}

#[test]
fn a_task_whose_wishes_changed_is_planned_again_alone() {
    let mut week = Week::planned("", "a = { duration = '1h' }\nb = { duration = '1h' }");
    week.config = Week::parse(
        "",
        "a = { duration = '1h', prefer = { hours = 'afternoons' } }\nb = { duration = '1h' }",
    );
    assert_eq!(
        week.plan_by(Approach::Keep {
            except: &["a".into()].into(),
            fallback: &[]
        }),
        ["a"]
    );
    assert_eq!(
        [week.times("a"), week.times("b")],
        [["mon 12:00-13:00"], ["mon 10:00-11:00"]]
    );
}

#[test]
fn a_fresh_plan_makes_no_task_late_that_is_on_time() {
    let mut week = Week::planned("", "a = { duration = '1h', due = 2027-01-04T10:00:00 }");
    // The notice would keep a new block from starting there.
    week.now = at("mon 08:55");
    assert_eq!(
        (
            week.plan_by(Approach::Afresh(Policy::Best)),
            week.state("a")
        ),
        (vec![], TaskState::Planned)
    );
}

#[test]
fn a_new_wish_does_not_cost_its_task_its_place() {
    let day = "duration = '5h', split = false, due = 2027-01-04, if_late = 'skip'";
    let mut week = Week::planned("", &format!("a = {{ {day} }}"));
    let tasks = |wish| {
        format!(
            "b = {{ {day}, prefer = {{ hours = 'mornings', strength = 'high' }} }}\na = {{ {day}{wish} }}"
        )
    };
    week.edit("", &tasks(""));
    week.config = Week::parse("", &tasks(", prefer = { time = 'any' }"));
    week.plan_by(Approach::Keep {
        except: &["a".into()].into(),
        fallback: &[],
    });
    assert_eq!(
        [week.state("a"), week.state("b")],
        [TaskState::Planned, TaskState::Unplaced]
    );
}

#[test]
fn a_task_whose_guest_cannot_be_seen_is_held_as_it_stands() {
    let mut week = Week::new("", "pair = { duration = '1h', with = ['ana@example.com'] }");
    week.outsiders.insert(
        "ana@example.com".into(),
        [Span::new(at("mon 00:00"), at("mon 11:00"))]
            .into_iter()
            .collect(),
    );
    week.plan();
    week.outsiders.clear();
    week.meeting("mon 11:00", "mon 12:00");
    assert_eq!(
        (week.plan(), week.times("pair")),
        (vec![], vec!["mon 11:00-12:00".into()])
    );
}

#[test]
fn weeks_away_leave_no_flood() {
    let mut week = Week::planned(
        "",
        "gym = { duration = '1h', repeat = 'weekly', times = 2 }\nb = { duration = '3h' }",
    );
    week.plan_at("mon+9 08:00");
    assert_eq!(
        week.blocks
            .iter()
            .filter(|block| block.span.start > week.now)
            .count(),
        6
    );
    assert_eq!(
        [week.state("gym"), week.state("b")],
        [TaskState::Planned, TaskState::Done]
    );
}
