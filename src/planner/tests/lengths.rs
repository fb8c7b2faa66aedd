//! Durations, ranges and the sizes of blocks.

use chrono::TimeDelta;

use super::*;

fn sizes(week: &Week, task: &str) -> Vec<i64> {
    let mut sizes: Vec<i64> = week
        .own(task)
        .iter()
        .map(|block| block.span.length().num_minutes())
        .collect();
    sizes.sort_unstable();
    sizes
}

#[test]
fn lengths_round_up_and_sizes_that_do_not_add_up_exceed_the_least() {
    let week = Week::planned(
        "",
        "a = { duration = '50m' }\nb = { duration = '5h', split = '2h' }\nc = { duration = '135m' }",
    );
    assert_eq!(
        [sizes(&week, "a"), sizes(&week, "b"), sizes(&week, "c")],
        [vec![60], vec![120; 3], vec![60, 75]]
    );
}

#[test]
fn a_range_does_not_grow_later() {
    let mut week = Week::new("", "a = { duration = '2h..6h', due = 2027-01-04 }");
    week.meeting("mon 12:15", "mon 17:00");
    week.plan();
    assert_eq!(week.minutes("a"), 180);
    week.busy.clear();
    week.assert_steady_until("tue 08:00");
    assert_eq!(week.state("a"), TaskState::Done);
}

#[test]
fn a_range_gives_back_only_what_another_task_needs() {
    let first = "a = { duration = '2h..7h', split = '1h..4h', gap = '0m', start = 2027-01-05, due = 2027-01-05 }\n";
    let mut week = Week::planned("", first);
    assert_eq!(week.minutes("a"), 420);
    let moved = week.edit(
        "",
        &format!("{first}b = {{ duration = '90m', start = 2027-01-05, due = 2027-01-05, priority = 'low' }}"),
    );
    assert_eq!(
        (moved.len(), week.minutes("a"), week.state("b")),
        (1, 390, TaskState::Planned)
    );
}

#[test]
fn the_work_of_a_deleted_block_goes_elsewhere_also_beyond_the_least() {
    let mut week = Week::planned("", "a = { duration = '2h..6h' }");
    let deleted = week.blocks.pop().unwrap();
    week.progress.refused.insert(("a".into(), deleted.span));
    assert_eq!((week.plan(), week.minutes("a")), (vec![], 360));
    assert!(
        week.blocks
            .iter()
            .all(|block| !block.span.overlaps(&deleted.span))
    );
}

#[test]
fn a_resized_block_leaves_the_total_as_it_was() {
    let mut week = Week::planned(
        "",
        "a = { duration = '4h', split = '2h' }\nb = { duration = '2h' }",
    );
    week.drag("a", 0, "sat 10:00", "sat 11:30");
    week.drag("b", 0, "sun 10:00", "sun 11:15");
    assert_eq!(week.plan(), [""; 0]);
    assert_eq!(
        [sizes(&week, "a"), sizes(&week, "b")],
        [vec![30, 90, 120], vec![45, 75]]
    );
    week.assert_steady_until("mon+1 00:00");
}

#[test]
fn a_block_made_longer_takes_the_place_of_later_ones() {
    let mut week = Week::planned("", "a = { duration = '6h' }");
    week.drag("a", 0, "mon 06:00", "mon 11:00");
    week.plan();
    assert_eq!(sizes(&week, "a"), [60, 300]);
}

#[test]
fn a_longer_or_shorter_duration_keeps_the_blocks_that_it_can() {
    let mut week = Week::planned("", "a = { duration = '4h' }");
    assert_eq!(
        (week.edit("", "a = { duration = '6h' }"), week.minutes("a")),
        (vec![], 360)
    );
    assert_eq!(
        (
            week.edit("", "a = { duration = '5h' }").len(),
            week.minutes("a")
        ),
        (1, 300)
    );
    assert_eq!(
        (
            week.edit("", "a = { duration = '3h' }").len(),
            week.minutes("a")
        ),
        (1, 180)
    );
}

#[test]
fn a_block_whose_length_is_edited_keeps_its_start() {
    let mut week = Week::new(
        "",
        "a = { duration = '1h' }\nb = { duration = '4h', start = 2027-01-06 }",
    );
    week.meeting("mon 09:00", "tue 10:00");
    week.plan();
    week.busy.clear();
    week.edit("", "a = { duration = '90m' }\nb = { duration = '3h' }");
    assert_eq!(week.times("a"), ["tue 10:00-11:30"]);
    assert!(
        week.times("b")
            .iter()
            .map(|time| &time[..9])
            .eq(["wed 09:00", "wed 11:15"]),
        "{:?}",
        week.times("b")
    );
    week.now = at("tue 09:55");
    week.edit("", "a = { duration = '30m' }");
    assert_eq!(week.times("a"), ["tue 10:00-10:30"]);
}

#[test]
fn a_finished_task_gets_only_the_time_that_is_added_to_it() {
    let mut week = Week::planned("", "a = { duration = '3h' }");
    week.plan_at("tue 08:00");
    assert_eq!(week.state("a"), TaskState::Done);
    week.edit("", "a = { duration = '210m' }");
    assert_eq!(week.times("a").last().unwrap(), "tue 09:00-09:30");
}

#[test]
fn without_a_record_the_blocks_say_what_a_range_was_given() {
    let mut week = Week::new("", "a = { duration = '2h..6h', due = 2027-01-04 }");
    week.meeting("mon 11:00", "mon 17:00");
    week.plan();
    (week.busy, week.progress) = Default::default();
    assert_eq!((week.plan(), week.minutes("a")), (vec![], 120));
}

#[test]
fn a_frozen_block_grows_rather_than_let_its_own_task_be_late() {
    let mut week = Week::planned(
        "",
        "a = { duration = '2h..4h', hours = 'mon-fri 09:00-13:00', due = 2027-01-04, prefer = { time = 'late' } }",
    );
    assert_eq!(week.times("a"), ["mon 09:00-10:45", "mon 11:00-13:00"]);
    week.meeting("mon 11:00", "mon 13:00");
    week.plan();
    assert_eq!(week.times("a"), ["mon 09:00-11:00"]);
}

#[test]
fn under_a_plain_policy_extra_time_makes_no_task_late() {
    let mut week = Week::new(
        "",
        "a = { duration = '2h..8h', split = false, due = 2027-01-04 }\nb = { duration = '2h', due = 2027-01-04 }",
    );
    week.plan_by(Approach::Afresh(Policy::EarliestDue));
    assert_eq!([week.state("a"), week.state("b")], [TaskState::Planned; 2]);
}

#[test]
fn a_block_that_ends_between_slots_earns_a_range_no_extra_block() {
    let mut week = Week::planned("", "a = { duration = '2h..4h', split = '1h' }");
    week.blocks[0].span.end -= TimeDelta::minutes(10);
    week.blocks[0].pinned = true;
    week.plan();
    let minutes = week.minutes("a");
    for now in ["mon 11:00", "mon 12:00", "mon 13:00"] {
        week.plan_at(now);
        assert_eq!(week.minutes("a"), minutes, "{now}");
    }
}
