//! The rules of a plan, each in its own file. The search, `options` and the explanations all go by these; only
//! `check` repeats them.
//!
//! A rule between two parts is a [`Restriction`]: what the one, where it is, leaves to the other.

pub mod attention;
pub mod capacity;
mod different_days;
mod distance;
mod precedence;
pub mod presence;
pub mod spare;
pub mod travel;

use std::ops::Range;

use self::travel::Travel;
use super::problem::{Constraint, Day, Problem, RelationKind};
use super::span::{FAR, Slot, Span};

/// In place of a separation: the two may overlap.
pub const UNBOUND: Slot = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restriction {
    Inside(Span),
    Outside(Span),
    StartsOutside(Span),
}

impl Restriction {
    #[inline]
    pub fn allows(self, part: Span) -> bool {
        match self {
            Self::Inside(span) => span.contains(part),
            Self::Outside(span) => part.end <= span.start || span.end <= part.start,
            Self::StartsOutside(span) => part.start < span.start || span.end <= part.start,
        }
    }

    /// For a part of this length. A range that is open at one end starts or ends at [`FAR`].
    pub fn forbidden_starts(self, len: Slot) -> impl Iterator<Item = Range<Slot>> {
        let ranges = match self {
            Self::Inside(span) => [-FAR..span.start, span.end - len + 1..FAR],
            Self::Outside(span) => [span.start - len + 1..span.end, 0..0],
            Self::StartsOutside(span) => [span.start..span.end, 0..0],
        };
        ranges.into_iter().filter(|range| !range.is_empty())
    }
}

/// How each part of one activity must lie to each part of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Before,
    After,
    Apart(Slot),
    Near(Slot),
    OtherDay,
}

/// A constraint on time, as one of its two activities sees it.
#[derive(Clone, Copy, Debug)]
pub struct BinaryConstraint {
    pub other: usize,
    pub relation: Relation,
}

impl Relation {
    /// As `a` has it to `b`. `None` for a constraint on presence.
    pub fn of(constraint: &Constraint) -> Option<Self> {
        let distance = constraint.distance.unwrap_or(0);
        match constraint.kind {
            RelationKind::Before => Some(Self::Before),
            RelationKind::MinDistance => Some(Self::Apart(distance)),
            RelationKind::MaxDistance => Some(Self::Near(distance)),
            RelationKind::DifferentDays => Some(Self::OtherDay),
            RelationKind::Implies | RelationKind::Excludes => None,
        }
    }

    /// As the other activity sees it.
    pub fn converse(self) -> Self {
        match self {
            Self::Before => Self::After,
            Self::After => Self::Before,
            symmetric => symmetric,
        }
    }

    /// On a part that has this relation to the part at `other`.
    #[inline]
    pub fn restriction(self, other: Span, days: &[Day]) -> Restriction {
        match self {
            Self::Before => precedence::before(other),
            Self::After => precedence::after(other),
            Self::Apart(distance) => distance::apart(other, distance),
            Self::Near(distance) => distance::near(other, distance),
            Self::OtherDay => different_days::other_day(other, days),
        }
    }

    /// Whether it gives way where the other part is pinned. Those do that could leave no time at all.
    pub fn is_relaxable(self) -> bool {
        matches!(self, Self::Before | Self::Near(_))
    }
}

/// What a part asks of the one who does it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    /// A row of [`Travel`].
    pub location: usize,
    pub attention: i32,
}

/// Attention and travel, which hold between any two parts.
pub struct Spacing {
    pub buffer: Slot,
    pub travel: Travel,
    /// No two parts have to be further apart than this.
    pub reach: Slot,
}

impl Spacing {
    pub fn new(problem: &Problem) -> Self {
        let travel = Travel::new(&problem.travel);
        Self {
            buffer: problem.buffer,
            reach: travel.longest().max(problem.buffer),
            travel,
        }
    }

    /// The time that a part with the demand `own` must stay out of, because of the part at `taken` alone.
    #[inline]
    pub fn shadow(&self, taken: Span, theirs: Demand, own: Demand) -> Option<Span> {
        let pause = attention::separation(own.attention, theirs.attention, self.buffer);
        let before = self
            .travel
            .between(own.location, theirs.location)
            .max(pause);
        let after = self
            .travel
            .between(theirs.location, own.location)
            .max(pause);
        (before != UNBOUND).then(|| taken.widened(before, after))
    }
}
