//! Rules within and between tasks, above all where one side is worked or pinned.

use super::*;

#[test]
fn worked_blocks_count_for_gap_apart_and_the_daily_cap() {
    let mut week = Week::planned("", "a = { duration = '2h', split = '2h' }");
    week.now = at("mon 11:00");
    let tasks = "a = { duration = '3h', split = '1h..2h', gap = '2h' }\nb = { duration = '1h', apart = { a = '30m' } }\nc = { duration = '1h' }";
    week.edit("max_per_day = '4h'", tasks);
    assert!(
        week.own("a")[1].span.start >= at("mon 13:00")
            && week.own("b")[0].span.start >= at("mon 11:30")
    );
    assert_eq!(
        block::total(
            week.blocks
                .iter()
                .filter(|block| block.span.end < at("tue 00:00"))
        )
        .num_hours(),
        4
    );
}

#[test]
fn a_finished_task_satisfies_after_and_shuts_out_what_it_excludes() {
    let week = Week::planned(
        "",
        "old = { duration = '9h', split = false, done = true }
         next = { duration = '1h', after = ['old'], needs = ['old'] }
         instead = { duration = '1h', excludes = ['old'], priority = 'critical' }",
    );
    assert_eq!(
        ["old", "next", "instead"].map(|task| week.state(task)),
        [TaskState::Done, TaskState::Planned, TaskState::Unplaced]
    );
    assert_eq!(
        week.status("instead").reason,
        "it and \"old\" exclude each other, and \"old\" is done"
    );
}

#[test]
fn a_follower_moves_when_what_it_follows_is_dragged_past_it() {
    let mut week = Week::planned(
        "",
        "a = { duration = '1h' }\nb = { duration = '1h', after = ['a'] }",
    );
    week.drag("a", 0, "wed 16:10", "wed 17:10");
    assert_eq!(
        (week.plan(), week.times("b")),
        (vec!["b".into()], vec!["thu 09:00-10:00".into()])
    );
}

#[test]
fn a_pinned_follower_pulls_what_it_follows_or_is_reported() {
    let mut week = Week::planned(
        "",
        "a = { duration = '1h', prefer = { start = 2027-01-07 } }\nb = { duration = '1h', after = ['a'] }",
    );
    week.drag("b", 0, "tue 09:00", "tue 10:00");
    assert_eq!((week.plan(), week.warnings()), (vec!["a".into()], vec![]));
    assert!(week.own("a")[0].span.end <= at("tue 09:00"));
    week.drag("b", 0, "mon 08:30", "mon 09:30");
    week.plan();
    assert_eq!(week.state("a"), TaskState::Planned);
    assert!(
        week.warnings()[0].starts_with("\"b\" is not after \"a\""),
        "{:?}",
        week.warnings()
    );
}

#[test]
fn a_rule_that_the_past_has_made_impossible_is_dropped_with_a_warning() {
    for rule in [
        "a = { duration = '4h', within = '1d' }",
        "a = { duration = '2h' }\nb = { duration = '2h', near = { a = '1d' } }",
    ] {
        let mut week = Week::planned("", rule);
        week.now = at("mon 10:00");
        week.meeting("mon 11:00", "wed 17:00");
        week.plan();
        assert_eq!(
            week.blocks.last().map(|block| shown(block.span)).unwrap(),
            "thu 09:00-11:00"
        );
        assert!(
            week.warnings()[0].ends_with("so the rule is dropped"),
            "{:?}",
            week.warnings()
        );
        assert_eq!(week.plan(), [""; 0]);
        week.busy.clear();
        assert_eq!(
            (week.plan().len(), week.warnings()),
            (1, vec![]),
            "it can be kept again"
        );
        week.assert_steady_until("fri 00:00");
    }
}

#[test]
fn a_clash_with_a_pin_is_reported_and_not_fixed() {
    let mut week = Week::planned("", "a = { duration = '1h' }");
    week.drag("a", 0, "tue 10:00", "tue 11:00");
    week.meeting("tue 10:30", "tue 12:00");
    assert_eq!(week.plan(), [""; 0]);
    assert_eq!(
        week.warnings(),
        ["\"a\" is pinned at Tue 5 Jan 10:00-11:00, which clashes with \"Meeting\""]
    );
}

#[test]
fn meetings_that_leave_no_time_to_travel_are_no_error() {
    let mut week = Week::new(
        "[places]\nflat = { travel = { office = '1h' } }\noffice = {}",
        "a = { duration = '1h', place = 'flat' }",
    );
    week.meeting("mon 09:00", "mon 10:00").location = "flat".into();
    week.meeting("mon 09:30", "mon 11:00").location = "The Office".into();
    week.plan();
    assert_eq!(week.times("a"), ["mon 12:00-13:00"]);
}

#[test]
fn a_due_date_stretches_the_horizon_and_one_in_the_past_is_late_or_skipped() {
    let week = Week::planned(
        "horizon = '2d'",
        "far = { duration = '1h', due = 2027-06-01, prefer = { time = 'late' } }
         overdue = { duration = '1h', due = 2026-12-01 }
         skipped = { duration = '1h', due = 2026-12-01, if_late = 'skip' }",
    );
    assert_eq!(week.own("far")[0].span.end, at("tue+21 17:00"));
    assert_eq!(
        (week.times("overdue"), week.state("overdue")),
        (vec!["mon 09:00-10:00".into()], TaskState::Late)
    );
    assert_eq!(week.state("skipped"), TaskState::Unplaced);
}

#[test]
fn hours_over_midnight_hold_across_a_clock_change() {
    let mut week = Week::new(
        "",
        "a = { duration = '3h', split = false, hours = 'sat 23:00-03:00' }",
    );
    week.now = at("sat+11 12:00");
    week.plan();
    assert_eq!(
        week.own("a")[0].span,
        Span::new(at("sat+11 23:00"), at("sun+11 03:00"))
    );
}

#[test]
fn a_pin_that_breaks_a_rule_is_told_which() {
    let places = "[places]\nflat = { travel = { office = '1h' } }\noffice = {}";
    let two = "duration = '2h', split = '1h'";
    for (top, a, b, expected) in [
        (
            "",
            "",
            "apart = { a = '1h' }",
            "breaks `apart` from \"a\" by 50m",
        ),
        ("", "", "excludes = ['a']", "breaks `excludes` with \"a\""),
        (
            "max_per_day = '90m'",
            "",
            "",
            "breaks `max_per_day` on Tue 5 Jan by 30m",
        ),
        (
            "buffer = '15m'",
            "",
            "",
            "breaks `buffer` beside \"a\" by 5m",
        ),
        (
            places,
            ", place = 'flat'",
            "place = 'office'",
            "breaks the `travel` time to or from \"a\" by 50m",
        ),
        ("", "", "hours = 'afternoons'", "is outside its `hours`"),
        ("", "", "start = 2027-01-06", "is before its `start`"),
        ("", "", "due = 2027-01-04", "ends after it is `due`"),
        ("", "", "split = '30m'", "breaks its `split`, 30m"),
    ] {
        let mut week = Week::planned("", "a = { duration = '1h' }\nb = { duration = '1h' }");
        week.drag("a", 0, "tue 09:00", "tue 10:00");
        week.drag("b", 0, "tue 10:10", "tue 11:10");
        assert_eq!(week.warnings(), [""; 0]);
        let comma = if b.is_empty() { "" } else { ", " };
        week.edit(
            top,
            &format!("a = {{ duration = '1h'{a} }}\nb = {{ duration = '1h'{comma}{b} }}"),
        );
        let expected = format!("\"b\" is pinned at Tue 5 Jan 10:10-11:10, which {expected}");
        assert!(
            matches!(&week.warnings()[..], [only] if only.starts_with(&expected)),
            "{:?}",
            week.warnings()
        );
    }

    for (gap, count) in [("", 0), (", gap = '2h'", 1)] {
        let mut week = Week::planned("", &format!("a = {{ {two}{gap} }}"));
        week.drag("a", 1, "tue 10:00", "tue 11:00");
        week.drag("a", 0, "tue 09:00", "tue 10:00");
        let warnings = week.warnings();
        assert_eq!(warnings.len(), count);
        assert!(
            warnings
                .iter()
                .all(|warning| warning.ends_with("breaks `gap` by 2h"))
        );
    }
}

#[test]
fn a_rule_is_not_relaxed_for_another_tasks_sake() {
    let first = "a = { duration = '4h', within = '1d', priority = 'high' }\n";
    let mut week = Week::planned("", first);
    week.now = at("mon 10:00");
    week.edit(
        "",
        &format!("{first}b = {{ duration = '6h', split = false, due = 2027-01-04 }}"),
    );
    assert_eq!(
        (week.warnings(), week.state("b")),
        (vec![], TaskState::Late)
    );
}
