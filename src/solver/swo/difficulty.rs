//! How hard it is to fit so many slots of a job into a domain. Above one, they cannot fit.

use crate::solver::model::Job;
use crate::solver::span::{Slot, Span, net};

/// The slots, over the slots of the domain.
pub fn m1(slots: Slot, domain: &[Span]) -> f64 {
    f64::from(slots) / f64::from(net(domain))
}

/// The least time from first start to last end, over the width of the domain.
pub fn m2(job: &Job, slots: Slot, domain: &[Span]) -> f64 {
    let width = domain
        .first()
        .zip(domain.last())
        .map_or(0, |(first, last)| last.end - first.start);
    f64::from(makespan(job, slots)) / f64::from(width)
}

/// The slots, over those that pieces of the greatest length fill when packed into each interval by itself.
pub fn m3(job: &Job, slots: Slot, domain: &[Span]) -> f64 {
    let packed = domain.iter().map(|span| {
        let pitch = job.longest + job.gap;
        let rest = (span.len() % pitch).min(job.longest);
        span.len() / pitch * job.longest + if rest >= job.shortest { rest } else { 0 }
    });
    f64::from(slots) / f64::from(packed.sum::<Slot>())
}

pub fn makespan(job: &Job, slots: Slot) -> Slot {
    (job.pieces_for(slots) - 1)
        .max(0)
        .saturating_mul(job.gap)
        .saturating_add(slots)
}

/// As Refanidis (2007) defines it.
pub fn difficulty_2007(job: &Job, slots: Slot, domain: &[Span]) -> f64 {
    m1(slots, domain).max(m2(job, slots, domain))
}

/// As Refanidis and Yorke-Smith (2010) define it.
pub fn difficulty_2010(job: &Job, slots: Slot, domain: &[Span]) -> f64 {
    m2(job, slots, domain).max(m3(job, slots, domain))
}
