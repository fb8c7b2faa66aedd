//! How hard it is to fit so many slots of an activity into a domain. Above one, they cannot fit.

use super::domains::{Domains, makespan};
use crate::solver::model::ActivitySpec;
use crate::solver::part::total;
use crate::solver::solution::Solution;
use crate::solver::span::{Slot, Span, net};

/// The slots, over the slots of the domain.
pub fn m1(slots: Slot, domain: &[Span]) -> f64 {
    f64::from(slots) / f64::from(net(domain))
}

/// The least time from first start to last end, over the width of the domain.
pub fn m2(spec: &ActivitySpec, slots: Slot, domain: &[Span]) -> f64 {
    let width = domain
        .first()
        .zip(domain.last())
        .map_or(0, |(first, last)| last.end - first.start);
    f64::from(makespan(spec, slots)) / f64::from(width)
}

/// The slots, over those that parts of the greatest length fill when packed into each interval by itself.
pub fn m3(spec: &ActivitySpec, slots: Slot, domain: &[Span]) -> f64 {
    let packed = domain.iter().map(|span| {
        let pitch = spec.longest + spec.gap;
        let rest = (span.len() % pitch).min(spec.longest);
        span.len() / pitch * spec.longest + if rest >= spec.shortest { rest } else { 0 }
    });
    f64::from(slots) / f64::from(packed.sum::<Slot>())
}

/// As Refanidis (2007) defines it.
pub fn difficulty_2007(spec: &ActivitySpec, slots: Slot, domain: &[Span]) -> f64 {
    m1(slots, domain).max(m2(spec, slots, domain))
}

/// As Refanidis and Yorke-Smith (2010) define it.
pub fn difficulty_2010(spec: &ActivitySpec, slots: Slot, domain: &[Span]) -> f64 {
    m2(spec, slots, domain).max(m3(spec, slots, domain))
}

/// Of what the activity lacks. A whole activity counts as lacking one slot, or finishing it would make the product
/// jump.
pub fn difficulty(solution: &Solution, domains: &Domains, activity: usize) -> f64 {
    let spec = &solution.model.activities[activity];
    let domain = domains.of(activity);
    let lacking = spec.min_duration - total(solution.parts(activity));
    if lacking > 0 {
        difficulty_2007(spec, lacking, domain)
    } else {
        1.0 / f64::from(spec.range.len().max(1))
    }
}

/// The product of the activities' difficulties, each over its `unit` so that it cannot underflow. Nothing if one cannot
/// fit.
pub fn overall_difficulty(
    solution: &Solution,
    domains: &Domains,
    activities: &[usize],
    units: &[f64],
) -> Option<f64> {
    activities
        .iter()
        .zip(units)
        .try_fold(1.0, |product, (&activity, unit)| {
            Some(difficulty(solution, domains, activity))
                .filter(|&own| own <= 1.0)
                .map(|own| product * own / unit)
        })
}
