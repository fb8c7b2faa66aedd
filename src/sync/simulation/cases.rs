//! The shortest scripts of faults that the seeded lives have shown.

use super::life::story;
use super::step::Answer::*;
use super::step::Ask::*;
use super::step::Call::*;
use super::step::Fault::*;
use super::step::Hand::{Finish, *};
use super::step::Key::*;
use super::step::Setting::*;
use super::step::Step::*;
use super::step::{At, Every, Step};
use super::world::World;

#[track_caller]
fn holds(steps: &[Step]) {
    if let Some(story) = story::<World>(steps) {
        panic!("{story}");
    }
}

const DAY: i64 = 24 * 60;
const HOUR: Step = Set('a', Length(60, 60));
const HABIT: Step = Set('h', Length(60, 60));

#[test]
fn a_conflict_over_an_id_that_is_free_is_no_deletion_by_the_user() {
    holds(&[HABIT, Troubled(Sync, Write(2), Once(Conflict))]);
}

#[test]
fn an_edit_just_before_blocks_go_to_another_calendar_is_kept() {
    holds(&[
        HOUR,
        Settle,
        User(Drag(0, At(2, 1000))),
        Choose(Primary(true)),
    ]);
}

#[test]
fn a_block_that_was_left_behind_in_a_calendar_is_taken_up_on_the_way_back() {
    let refused = Troubled(Sync, Write(0), Once(Refused));
    holds(&[
        HOUR,
        Settle,
        Choose(Primary(true)),
        refused,
        Settle,
        Choose(Primary(false)),
    ]);
}

#[test]
fn a_block_is_not_in_two_calendars_when_its_time_comes() {
    holds(&[
        HOUR,
        Settle,
        Choose(Primary(true)),
        Troubled(Sync, Write(0), Once(Unavailable)),
        Wait(65),
    ]);
}

#[test]
fn a_purge_reaches_the_calendar_that_blocks_went_to_before() {
    holds(&[
        HOUR,
        Choose(Primary(true)),
        Settle,
        Choose(Primary(false)),
        Run(Purge),
    ]);
}

#[test]
fn an_insert_whose_reply_was_lost_is_found_far_away() {
    holds(&[
        HOUR,
        Troubled(Sync, Write(1), LostReply),
        User(Drag(0, At(45, 1000))),
        Remove('a'),
    ]);
}

#[test]
fn one_answer_that_an_event_is_unknown_is_no_deletion_by_the_user() {
    holds(&[
        HOUR,
        Settle,
        User(Drag(0, At(45, 1000))),
        Troubled(Sync, Any(2), Once(NotFound)),
    ]);
}

#[test]
fn properties_that_another_app_dropped_are_put_back() {
    holds(&[HOUR, Settle, User(Strip(0))]);
}

#[test]
fn a_clock_that_jumps_back_deletes_no_worked_block() {
    holds(&[
        HOUR,
        HABIT,
        Settle,
        Wait(2 * DAY),
        Set('a', Done(true)),
        Settle,
        Wait(-9 * DAY),
        Settle,
        Wait(9 * DAY),
    ]);
}

#[test]
fn a_block_that_starts_while_the_calendar_is_read_stays() {
    holds(&[
        HOUR,
        Settle,
        User(MeetOn(0)),
        Wait(58),
        Troubled(Sync, Any(0), Slow(5)),
    ]);
}

#[test]
fn a_block_that_starts_while_others_are_written_stays() {
    let meeting = User(Meet(At(0, 900), 120));
    holds(&[
        HOUR,
        Set('b', Length(60, 60)),
        Settle,
        meeting,
        Troubled(Sync, Write(0), Slow(130)),
    ]);
}

#[test]
fn a_block_of_long_ago_that_is_dragged_here_counts_once() {
    let long_ago = [
        Set('a', Length(240, 240)),
        Set('a', Split(60, 60)),
        Settle,
        Wait(100 * DAY),
        Settle,
    ];
    holds(
        &[
            &long_ago[..],
            &[User(Revive(1, At(1, 1000))), Set('a', Length(300, 300))],
        ]
        .concat(),
    );
}

#[test]
fn a_block_whose_time_passes_before_it_is_written_is_planned_again() {
    holds(&[HOUR, Troubled(Sync, Write(0), Slow(130))]);
}

#[test]
fn a_finished_occurrence_loses_a_block_that_was_dragged_out_of_its_period() {
    let split = [HABIT, Set('h', Split(30, 30)), Settle];
    holds(
        &[
            &split[..],
            &[
                User(Drag(1, At(2, 1500))),
                Wait(DAY),
                Settle,
                User(Finish(0)),
            ],
        ]
        .concat(),
    );
}

#[test]
fn an_occurrence_that_is_skipped_just_before_a_purge_stays_skipped() {
    holds(&[
        HABIT,
        Set('h', Split(30, 30)),
        Settle,
        User(Delete(1)),
        Run(Purge),
    ]);
}

#[test]
fn the_users_copy_of_a_block_whose_insert_was_not_recorded_is_no_mirror() {
    holds(&[
        HOUR,
        Troubled(Sync, Write(0), KilledAfter),
        User(Copy(1, At(0, 900))),
    ]);
}

#[test]
fn a_deletion_after_a_lost_reply_refuses_the_time_that_the_event_had() {
    holds(&[
        Set('a', Length(120, 120)),
        Set('b', Length(240, 240)),
        Set('b', SkipIfLate(true)),
        Set('c', Length(120, 120)),
        Set('c', Priority(0)),
        Set('d', Length(240, 240)),
        User(Meet(At(1, 900), 120)),
        User(Meet(At(3, 1150), 240)),
        Wait(DAY),
        Troubled(Sync, Write(4), LostReply),
        User(Delete(3)),
        User(Delete(0)),
        Troubled(Sync, Write(0), Outage(Unavailable)),
    ]);
}

#[test]
fn work_that_is_carried_from_beyond_the_horizon_keeps_its_period() {
    holds(&[
        Set('h', Carry(true)),
        Set('h', MaxPerWeek(3)),
        User(Meet(At(0, 900), 240)),
        Settle,
        Wait(-DAY),
    ]);
}

#[test]
fn both_marks_on_a_past_block_of_a_habit_are_settled_in_one_cycle() {
    holds(&[HABIT, Settle, Wait(3 * DAY), User(More(1)), User(Later(1))]);
}

#[test]
fn a_purge_that_leaves_a_notice_says_so() {
    let purge = Troubled(Purge, Write(1), Once(NotFound));
    holds(&[HOUR, Choose(Notices(true)), Settle, purge]);
}

#[test]
fn a_later_that_a_purge_is_the_first_to_see_outlasts_it() {
    holds(&[HOUR, Settle, User(Later(0)), Run(Purge)]);
}

#[test]
fn a_rejected_mark_that_goes_with_its_block_leaves_no_notice() {
    holds(&[
        HOUR,
        Choose(Notices(true)),
        Settle,
        Remove('a'),
        User(More(0)),
    ]);
}

#[test]
fn a_block_that_is_put_off_while_under_way_keeps_its_event_through_a_fault() {
    let failed = Troubled(Sync, Write(0), Once(Refused));
    holds(&[HOUR, Settle, Wait(65), User(Later(0)), failed, Wait(DAY)]);
}

#[test]
fn a_notice_names_a_rejected_mark_as_its_title_is_left() {
    let marks = [Remove('a'), User(More(0)), User(Later(0))];
    holds(
        &[
            &[HOUR, Choose(Notices(true)), Settle, Wait(DAY)][..],
            &marks,
        ]
        .concat(),
    );
}

#[test]
fn undoing_a_reopening_leaves_a_tick_that_the_user_has_made_since() {
    let reopened = [
        Set('a', Length(180, 180)),
        Settle,
        User(Finish(0)),
        Run(Reopen('a')),
    ];
    for undo in [Run(Undo), Troubled(Undo, Write(0), KilledAfter)] {
        holds(&[&reopened[..], &[undo]].concat());
    }
}

/// The ids of the two events are random, and must not decide which mark acts first.
#[test]
fn more_time_for_one_occurrence_outlasts_later_on_another() {
    for _ in 0..8 {
        holds(&[
            Set('h', Repeat(Every::Week(2))),
            Settle,
            User(Later(1)),
            User(More(0)),
        ]);
    }
}

#[test]
fn later_acts_on_an_event_of_the_first_version() {
    holds(&[Set('b', Length(60, 120)), Settle, Upgrade, User(Later(0))]);
}
