//! A rule that a plan breaks: which, where, and by how much.

use crate::solver::problem::{ActivityId, Problem, RelationKind};
use crate::solver::span::Span;
use crate::solver::team::Team;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Notice,
    Duration,
    OnePiece,
    PartSize,
    Domain,
    Location,
    /// Someone does it who may not, or two do parts of what is for one.
    Person,
    MinGap,
    MaxSpan,
    /// The violation's `part` is of `a`, and `other` of `b`.
    Constraint(RelationKind),
    Attention,
    Travel,
    /// Its place among the capacities, and its window.
    Capacity(usize, Span),
    /// A new part of an undated activity lies on a workday that is over its limit.
    Spare,
}

/// A part, or fixed time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Party {
    /// `None` for fixed time.
    pub activity: Option<ActivityId>,
    /// Empty for an activity that is left out.
    pub span: Span,
    pub location: Option<usize>,
    pub who: Team,
    /// It is pinned, or fixed.
    pub is_given: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub rule: Rule,
    pub part: Party,
    pub other: Option<Party>,
    /// Whose attention, travel or spare time it is.
    pub person: Option<usize>,
    /// The slots by which the rule is missed, where that can be said.
    pub amount: i64,
    /// The plan is valid all the same: only what is given breaks the rule, or the rule may be relaxed.
    pub is_tolerated: bool,
}

impl Violation {
    pub(super) fn of(rule: Rule, part: Party, amount: impl Into<i64>) -> Self {
        Self {
            rule,
            part,
            other: None,
            person: None,
            amount: amount.into(),
            is_tolerated: part.is_given,
        }
    }

    pub(super) fn between(rule: Rule, part: Party, other: Party, amount: impl Into<i64>) -> Self {
        let is_relaxable = match rule {
            Rule::MaxSpan | Rule::Constraint(RelationKind::MaxDistance) => {
                part.is_given || other.is_given
            }
            Rule::Constraint(RelationKind::Before) => other.is_given,
            _ => false,
        };
        Self {
            other: Some(other),
            is_tolerated: is_relaxable || (part.is_given && other.is_given),
            ..Self::of(rule, part, amount)
        }
    }

    /// In the words of the problem's JSON.
    pub fn describe(&self, problem: &Problem) -> String {
        let name = |party: &Party| match party.activity {
            Some(id) => problem.activity(id).name.as_str(),
            None => "fixed time",
        };
        let own = name(&self.part);
        let other = self.other.as_ref().map_or("", name);
        let what = match self.rule {
            Rule::Notice => format!("{own}: starts before the notice is over"),
            Rule::Duration => format!("{own}: total duration"),
            Rule::OnePiece => format!("{own}: one piece"),
            Rule::PartSize => format!("{own}: part size"),
            Rule::Domain => format!("{own}: domain"),
            Rule::Location => format!("{own}: location"),
            Rule::Person => format!("{own}: person"),
            Rule::MinGap => format!("{own}: min_gap"),
            Rule::MaxSpan => format!("{own}: max_span"),
            Rule::Constraint(kind) => format!("{own}, {other}: {kind:?} does not hold"),
            Rule::Attention => {
                let theirs = self.other.map_or(0, |other| other.span.start);
                format!("slot {}: attention", self.part.span.start.max(theirs))
            }
            Rule::Travel => format!("{own}, {other}: travel"),
            Rule::Spare => format!("{own}: takes spare time, and is not dated"),
            Rule::Capacity(_, window) => {
                let is_day = problem
                    .days
                    .iter()
                    .any(|day| Span::new(day.start, day.end) == window);
                let kind = if is_day { "day" } else { "window" };
                format!("the {kind} from slot {}: cap", window.start)
            }
        };
        let what = match self.person.filter(|_| problem.headcount() > 1) {
            Some(person) => format!("{what} (person {person})"),
            None => what,
        };
        match self.amount {
            0 => what,
            1 => format!("{what}, by 1 slot"),
            slots => format!("{what}, by {slots} slots"),
        }
    }
}
