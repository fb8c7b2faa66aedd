//! New parts that need the looser rules of `squeeze`. It ranks just below being on time and placed, so nothing else is
//! worth one.

use super::score::Score;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    let Some(loose) = &spec.squeezed else { return };
    let has_window = |rules: &ActivitySpec, part: Part| {
        let mode = &rules.modes[part.mode];
        mode.window_around(part.span()).is_some()
    };
    let is_scrap = |part: Part| {
        part.len() < spec.shortest
            || (!spec.splits && parts.len() > 1)
            || (!has_window(spec, part) && has_window(loose, part))
    };
    let scraps = parts
        .iter()
        .filter(|&&part| is_scrap(part) && !spec.holds(part));
    let too_close = parts.windows(2).filter(|pair| {
        pair[1].start - pair[0].end < spec.gap && !(spec.holds(pair[0]) && spec.holds(pair[1]))
    });
    let count = (scraps.count() + too_close.count()) as i32;
    score
        .rank
        .with_tier(spec.priority, |tier| tier.squeezed -= count);
}
