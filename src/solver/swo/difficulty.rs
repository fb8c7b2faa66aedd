//! How hard it is to fit so many slots of an activity into a domain. Above one, they cannot fit.

use crate::solver::model::ActivitySpec;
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

pub fn makespan(spec: &ActivitySpec, slots: Slot) -> Slot {
    (spec.parts_for(slots) - 1)
        .max(0)
        .saturating_mul(spec.gap)
        .saturating_add(slots)
}

/// As Refanidis (2007) defines it.
pub fn difficulty_2007(spec: &ActivitySpec, slots: Slot, domain: &[Span]) -> f64 {
    m1(slots, domain).max(m2(spec, slots, domain))
}

/// As Refanidis and Yorke-Smith (2010) define it.
pub fn difficulty_2010(spec: &ActivitySpec, slots: Slot, domain: &[Span]) -> f64 {
    m2(spec, slots, domain).max(m3(spec, slots, domain))
}
