//! What cannot be on time does as much as it can before it is due.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::span::Slot;

/// What one activity can count for, so that the sum over all fits its integer.
const MAX_SLOTS: Slot = 200_000;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    if spec.end(parts) > spec.due {
        let in_time = |part: &Part| (part.end.min(spec.due) - part.start).max(0);
        let late = left_over(spec, parts.iter().map(in_time).sum());
        score
            .rank
            .with_tier(spec.priority, |tier| tier.work_late -= late);
    }
}

/// Of the least length, when so many slots are done in time.
#[inline]
pub fn left_over(spec: &ActivitySpec, in_time: Slot) -> Slot {
    (spec.min_duration - in_time).clamp(0, MAX_SLOTS)
}
