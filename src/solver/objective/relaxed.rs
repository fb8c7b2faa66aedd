//! Activities that break a rule to pinned parts. It ranks just below being placed, so nothing else is worth it.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    if !spec.keeps_relaxable(parts) {
        let rank = &mut score.rank;
        rank.with_tier(spec.priority, |tier| {
            tier.presence(spec.is_dated).relaxed -= 1
        });
    }
}
