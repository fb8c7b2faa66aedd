//! What an activity earns by itself: for its length, its times and places, and how its parts lie to each other.

use super::pace;
use super::score::{Score, Utility};
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::span::Slot;

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part]) {
    score.utility += Utility::of(earned(spec, parts));
}

pub fn earned(spec: &ActivitySpec, parts: &[Part]) -> f64 {
    if parts.is_empty() {
        return 0.0;
    }
    let mut slots = 0;
    let mut earned = 0.0;
    for part in parts {
        slots += part.len();
        earned += spec.time_utility.sum(part.span())
            + spec.modes[part.mode].utility * f64::from(part.len());
    }
    let mut utility = spec.base
        + spec.per_slot * f64::from(slots - spec.min_duration)
        + earned / f64::from(slots);
    for (relation, worth) in &spec.self_preferences {
        utility += worth * relation.share(parts, parts);
    }
    if let Some(long) = spec.long {
        let lengths = parts.iter().map(|part| part.len());
        utility -= long.cost * f64::from(lengths.filter(|&len| len < long.length).sum::<Slot>());
    }
    if let Some(pace) = &spec.pace {
        utility -= pace::cost(pace, parts);
    }
    utility - spec.part_cost * (parts.len() - 1) as f64
}
