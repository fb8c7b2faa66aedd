//! `min_distance` and `max_distance`. Between the parts of one activity, they are `min_gap` and `max_span`.

use super::Restriction;
use crate::solver::span::{Slot, Span};

/// The nearest ends are at least `distance` apart.
#[inline]
pub fn apart(other: Span, distance: Slot) -> Restriction {
    Restriction::Outside(other.widened(distance, distance))
}

/// The remotest ends are at most `distance` apart.
#[inline]
pub fn near(other: Span, distance: Slot) -> Restriction {
    Restriction::Inside(Span::new(other.end - distance, other.start + distance))
}
