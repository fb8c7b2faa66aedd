//! Activities that are in the plan at all: the required, the dated and the undated.

use super::score::Score;
use crate::solver::model::ActivitySpec;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec) {
    let rank = &mut score.rank;
    rank.required += i32::from(spec.is_required);
    rank.with_tier(spec.priority, |tier| {
        tier.presence(spec.is_dated).placed += 1
    });
}
