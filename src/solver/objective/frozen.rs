//! Frozen parts that are kept. In the full ranking one may also grow, which holds its time against others as well.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::problem::Ranking;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part], ranking: Ranking) {
    for old in spec.previous_parts.iter().filter(|old| old.frozen) {
        let has_grown =
            |part: &Part| part.mode == old.part.mode && part.span().contains(old.part.span());
        let is_kept = match ranking {
            Ranking::Counts => parts.contains(&old.part),
            Ranking::Full => parts.iter().any(has_grown),
        };
        score.rank.frozen += i32::from(is_kept);
    }
}
