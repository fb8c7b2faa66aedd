//! Dated activities that end by their due slot. One that relaxes a rule, or is short, does not count.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    let is_in_time = spec.is_dated && spec.end(parts) <= spec.due;
    if is_in_time && spec.keeps_relaxable(parts) && !spec.is_short(parts) {
        score
            .rank
            .with_tier(spec.priority, |tier| tier.on_time += 1);
    }
}
