//! `before`: every part of one activity ends by the start of every part of another.

use super::Restriction;
use crate::solver::span::{FAR, Span};

#[inline]
pub fn before(other: Span) -> Restriction {
    Restriction::Inside(Span::new(-FAR, other.start))
}

#[inline]
pub fn after(other: Span) -> Restriction {
    Restriction::Inside(Span::new(other.end, FAR))
}
