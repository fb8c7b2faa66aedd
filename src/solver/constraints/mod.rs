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

use self::travel::{Row, Travel};
use super::problem::{Constraint, Day, Problem, RelationKind};
use super::span::{FAR, Slot, Span};
use super::team::Team;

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
    /// By the days of this person.
    OtherDay(usize),
}

/// A constraint on time, as one of its two activities sees it.
#[derive(Clone, Copy, Debug)]
pub struct BinaryConstraint {
    pub other: usize,
    pub relation: Relation,
}

impl Relation {
    /// As `a` has it to `b`. `None` for a constraint on presence.
    pub fn of(problem: &Problem, constraint: &Constraint) -> Option<Self> {
        let distance = constraint.distance.unwrap_or(0);
        match constraint.kind {
            RelationKind::Before => Some(Self::Before),
            RelationKind::MinDistance => Some(Self::Apart(distance)),
            RelationKind::MaxDistance => Some(Self::Near(distance)),
            RelationKind::DifferentDays => Some(Self::OtherDay(
                problem.activity(constraint.a).everyone().lead(),
            )),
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

    /// On a part that has this relation to the part at `other`. `days` are by person, and without any no day counts.
    #[inline]
    pub fn restriction(self, other: Span, days: &[&[Day]]) -> Restriction {
        match self {
            Self::Before => precedence::before(other),
            Self::After => precedence::after(other),
            Self::Apart(distance) => distance::apart(other, distance),
            Self::Near(distance) => distance::near(other, distance),
            Self::OtherDay(person) => {
                different_days::other_day(other, days.get(person).copied().unwrap_or_default())
            }
        }
    }

    #[inline]
    pub fn is_other_day(self) -> bool {
        matches!(self, Self::OtherDay(_))
    }

    /// Whether it gives way where the other part is pinned. Those do that could leave no time at all.
    pub fn is_relaxable(self) -> bool {
        matches!(self, Self::Before | Self::Near(_))
    }
}

/// What a part asks, and of whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    pub location: Row,
    pub attention: i32,
    pub team: Team,
}

/// Attention and travel, which hold between any two parts of one person.
pub struct Spacing {
    /// By person.
    pub buffers: Vec<Slot>,
    pub travel: Travel,
    /// No two parts have to be further apart than this.
    pub reach: Slot,
}

impl Spacing {
    pub fn new(problem: &Problem) -> Self {
        let travel = Travel::new(&problem.travel);
        let buffers =
            Vec::from_iter((0..problem.headcount()).map(|person| problem.buffer_of(person)));
        Self {
            reach: buffers.iter().copied().fold(travel.longest(), Slot::max),
            buffers,
            travel,
        }
    }

    /// The time that a part with the demand `own` must stay out of, because of the part at `taken` alone.
    pub fn shadow(&self, taken: Span, theirs: Demand, own: Demand) -> Option<Span> {
        let in_both = own.team.intersection(theirs.team).members();
        let buffer = in_both.map(|person| self.buffers[person]).max()?;
        self.shadow_with(buffer, taken, theirs, own)
    }

    /// The same for one person who takes part in both, and has this buffer.
    #[inline]
    pub fn shadow_with(
        &self,
        buffer: Slot,
        taken: Span,
        theirs: Demand,
        own: Demand,
    ) -> Option<Span> {
        let pause = attention::separation(own.attention, theirs.attention, buffer);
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
