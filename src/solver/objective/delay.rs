//! Late work goes first where that moves nothing: each late slot counts by how late it is, and by its priority.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::span::Slot;

/// What one activity can count for, so that the sum over all fits its integer.
const MAX_DELAY: i64 = 100_000_000_000_000;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    let up_to = |end: Slot| {
        let late = i64::from((end - spec.due).max(0));
        late * (late + 1) / 2
    };
    let late = parts.iter().rev().take_while(|part| part.end > spec.due);
    let delay: i64 = late.map(|part| up_to(part.end) - up_to(part.start)).sum();
    score.delay -= (delay * weight(spec)).min(MAX_DELAY);
}

/// Any weights that rise with priority put the higher of two late activities first.
fn weight(spec: &ActivitySpec) -> i64 {
    1 << (2 * spec.priority)
}
