//! Dated activities that end by their due slot. Relaxing a rule earns none that.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    if spec.is_dated && spec.end(parts) <= spec.due && spec.keeps_relaxable(parts) {
        score
            .rank
            .with_tier(spec.priority, |tier| tier.on_time += 1);
    }
}
