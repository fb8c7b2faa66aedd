//! The shortest scripts of what the seeded lives have shown.

use super::Household;
use super::step::Edit::*;
use super::step::Step::*;
use super::step::{Chore, Pick, Step};
use crate::sync::simulation::life::story;
use crate::sync::simulation::step::At;

#[track_caller]
fn holds(steps: &[Step]) {
    if let Some(story) = story::<Household>(steps) {
        panic!("{story}");
    }
}

/// For all three together.
const CHORE: Chore = Chore {
    minutes: 60,
    people: [true; 3],
    is_one_of: false,
    due: None,
    is_daily: false,
    follows: false,
};

#[test]
fn who_leaves_keeps_no_copy_of_a_block_that_was_dragged_into_the_past() {
    let long = Set(
        'a',
        Chore {
            minutes: 300,
            ..CHORE
        },
    );
    holds(&[
        long,
        Settle,
        Absent(2, true),
        Wait(300),
        Edit(Pick(0, 0), Drag(At(0, 1030))),
    ]);
}

#[test]
fn a_later_edit_of_one_copy_overrules_the_deletion_of_another() {
    for edit in [Tick, Drag(At(0, 1200))] {
        holds(&[
            Set('a', CHORE),
            Settle,
            Edit(Pick(0, 0), Delete),
            Edit(Pick(2, 0), edit),
        ]);
    }
}
