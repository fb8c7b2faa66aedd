//! An even pace: each part beyond an activity's share of a stretch of time costs utility.

use crate::solver::part::Part;
use crate::solver::problem::Pace;
use crate::solver::span::{FAR, Slot, Span};

/// `parts` are sorted.
pub fn cost(pace: &Pace, mut parts: &[Part]) -> f64 {
    let mut excess = 0;
    while let Some(first) = parts.first() {
        let (stretch, share) = share_at(pace, first.start);
        let (inside, rest) = parts.split_at(parts.partition_point(|part| part.start < stretch.end));
        excess += inside.len().saturating_sub(share);
        parts = rest;
    }
    pace.cost * excess as f64
}

/// What one more part adds to that.
pub fn added_cost(pace: &Pace, parts: &[Part], new: Part) -> f64 {
    let (stretch, share) = share_at(pace, new.start);
    let from = |slot: Slot| parts.partition_point(|part| part.start < slot);
    pace.cost * f64::from(from(stretch.end) - from(stretch.start) >= share)
}

/// The slots strictly inside `span` at which a share begins.
pub fn breakpoints(pace: &Pace, span: Span) -> impl Iterator<Item = Slot> {
    let passed = pace
        .shares
        .partition_point(|share| share.start <= span.start);
    let starts = pace.shares[passed..].iter().map(|share| share.start);
    starts.take_while(move |&start| start < span.end)
}

/// The time before the first share has none.
fn share_at(pace: &Pace, slot: Slot) -> (Span, usize) {
    let (begun, later) = pace
        .shares
        .split_at(pace.shares.partition_point(|share| share.start <= slot));
    let end = later.first().map_or(FAR, |next| next.start);
    begun.last().map_or((Span::new(0, end), 0), |share| {
        (Span::new(share.start, end), share.parts.into())
    })
}
