//! The days from the one on which an activity is due to the one on which it ends.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::problem::Day;
use crate::solver::span::Slot;

/// What one activity can count for, so that the sum over all fits its integer.
const MAX_DAYS: usize = 100_000;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part], days: &[Day]) {
    let late = between(spec.due, spec.end(parts), days);
    score
        .rank
        .with_tier(spec.priority, |tier| tier.days_late -= late);
}

/// The days that start at `due` or later, and before `end`.
#[inline]
pub fn between(due: Slot, end: Slot, days: &[Day]) -> i32 {
    if end <= due {
        return 0;
    }
    let begun = |slot: Slot| days.partition_point(|day| day.start < slot);
    (begun(end) - begun(due)).min(MAX_DAYS) as i32
}
