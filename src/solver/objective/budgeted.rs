//! The slots that budgets get, each up to its least length.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::{Part, total};
use crate::solver::span::Slot;

/// What one activity can count for, so that the sum over all fits its integer.
const MAX_SLOTS: Slot = 200_000;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    if spec.is_budget {
        let slots = counted(spec, total(parts));
        score
            .rank
            .with_tier(spec.priority, |tier| tier.budgeted += slots);
    }
}

/// Of so many slots that a budget has.
#[inline]
pub fn counted(spec: &ActivitySpec, slots: Slot) -> Slot {
    slots.min(spec.min_duration).min(MAX_SLOTS)
}
