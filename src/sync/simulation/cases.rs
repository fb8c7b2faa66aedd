//! The shortest scripts of faults that the seeded lives have shown.

use super::{
    step::{Answer::*, Ask::*, At, Call::*, Fault::*, Hand::*, Key::*, Setting::*, Step, Step::*},
    story,
};

#[track_caller]
fn holds(steps: &[Step]) {
    if let Some(story) = story(steps) {
        panic!("{story}");
    }
}

const HOUR: Step = Set('a', Length(60, 60));
const HABIT: Step = Set('h', Length(60, 60));

#[test]
fn a_conflict_over_an_id_that_is_free_is_no_deletion_by_the_user() {
    holds(&[HABIT, Troubled(Sync, Write(2), Once(Conflict))]);
}

#[test]
fn an_edit_just_before_blocks_go_to_another_calendar_is_kept() {
    holds(&[HOUR, Settle, User(Drag(0, At(2, 1000))), Choose(Primary(true))]);
}

#[test]
fn a_block_that_was_left_behind_in_a_calendar_is_taken_up_on_the_way_back() {
    let refused = Troubled(Sync, Write(0), Once(Refused));
    holds(&[HOUR, Settle, Choose(Primary(true)), refused, Settle, Choose(Primary(false))]);
}
