//! The whole days of its margin that an activity keeps.

use super::score::{Margins, Score};
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    if !spec.margin.is_empty() && !spec.is_short(parts) {
        score.margins += Margins::of(spec.priority, spec.days_kept(parts));
    }
}
