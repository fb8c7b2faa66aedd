//! The keys of a problem that make a plan fit to live with, and the one that gives that up for a due slot.

use serde::{Deserialize, Serialize};

use super::{Activity, PartRules, Problem, Ranking, RelationKind, SlotRange};
use crate::solver::span::{Slot, Span};

/// One person's working hours of one day. Only parts that take attention count in them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Workday {
    #[serde(default)]
    pub person: usize,
    /// What is still open of them, sorted.
    pub hours: Vec<Span>,
    /// All their slots, open or not.
    pub size: Slot,
    /// Those that meetings and given parts take.
    #[serde(default)]
    pub taken: Slot,
    /// What parts take of `hours` beyond so many slots is spare time, which is for due dates alone.
    #[serde(default)]
    pub limit: Option<Slot>,
}

/// What a broken-up workday costs in utility: nothing while it is half free without its longest part, and all of this
/// when it is a quarter free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Shape {
    /// For each part that follows one of another activity.
    pub switch_cost: f64,
    /// For each slot of a free stretch that is shorter than `useful`.
    pub sliver_cost: f64,
    pub useful: Slot,
}

/// Utility that is lost for each slot in a part shorter than `length`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LongParts {
    pub length: Slot,
    pub cost: f64,
}

/// Utility that is lost for each part beyond a share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pace {
    /// Sorted.
    pub shares: Vec<Share>,
    pub cost: f64,
}

/// How many parts may start from here up to the next share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(expecting = "[start, parts]")]
pub struct Share {
    pub start: Slot,
    pub parts: u16,
}

/// Looser rules, which an activity falls back on rather than be late. Previous parts that need them may stay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Squeeze {
    /// It may be cut into parts this short, even if it is otherwise one piece.
    pub size: Option<Slot>,
    pub min_gap: Option<Slot>,
    /// Time that it may use besides its domain.
    pub domain: Vec<Span>,
}

impl Problem {
    /// By activity, whether it is dated, or one that is needs it or follows it. Those may use spare time.
    pub fn serves_a_due_date(&self) -> Vec<bool> {
        let mut awaited = vec![Vec::new(); self.activities.len()];
        for link in &self.constraints {
            match link.kind {
                RelationKind::Before => awaited[link.b.index()].push(link.a.index()),
                RelationKind::Implies => awaited[link.a.index()].push(link.b.index()),
                _ => {}
            }
        }
        let mut serves = vec![false; self.activities.len()];
        let is_dated = |&index: &usize| {
            self.activities[index].due.is_some() || self.ranking == Ranking::Counts
        };
        let mut waiting = Vec::from_iter((0..serves.len()).filter(is_dated));
        while let Some(index) = waiting.pop() {
            if !serves[index] && self.activities[index].priority > 0 {
                serves[index] = true;
                waiting.extend(&awaited[index]);
            }
        }
        serves
    }
}

impl Workday {
    /// From its first open slot to its last.
    pub fn extent(&self) -> Span {
        let ends = self.hours.first().zip(self.hours.last());
        ends.map_or(Span::NONE, |(first, last)| first.hull(*last))
    }
}

impl Activity {
    /// With the rules of its `squeeze` as its own. `None` if it has none.
    pub fn squeezed(&self) -> Option<Self> {
        let squeeze = self.squeeze.as_ref()?;
        let mut parts = self.parts.unwrap_or(PartRules {
            size: self.duration,
            single: true,
            ..PartRules::default()
        });
        if let Some(size) = squeeze.size {
            parts.size = SlotRange {
                min: parts.size.min.min(size),
                ..parts.size
            };
            parts.single = false;
        }
        parts.min_gap = parts.min_gap.min(squeeze.min_gap.unwrap_or(Slot::MAX));
        let mut domain = [&self.domain[..], &squeeze.domain].concat();
        if !squeeze.domain.is_empty() {
            // Unlike `unite`, this joins spans that only touch, so that a part can lie across both.
            domain.sort_unstable();
            domain.dedup_by(|next, kept| {
                let joins = next.start <= kept.end;
                if joins {
                    *kept = kept.hull(*next);
                }
                joins
            });
        }
        Some(Self {
            parts: Some(parts),
            domain,
            squeeze: None,
            ..self.clone()
        })
    }
}
