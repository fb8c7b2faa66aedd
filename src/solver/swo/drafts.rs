//! The few extreme plans of an activity from which Refanidis and Yorke-Smith (2010) estimate what it can still earn.

use super::difficulty::difficulty_2010;
use crate::solver::model::ActivitySpec;
use crate::solver::part::{Part, total};
use crate::solver::problem::RelationKind;
use crate::solver::span::{Slot, Span};

/// All of an activity's parts, by start.
pub type Draft = Vec<Part>;

#[derive(Clone, Copy)]
enum Direction {
    Forwards,
    Backwards,
}

/// An activity, the parts that it has, and the time left for more.
#[derive(Clone, Copy)]
pub struct Drafter<'a> {
    pub spec: &'a ActivitySpec,
    pub has: &'a [Part],
    pub domain: &'a [Span],
}

impl Drafter<'_> {
    /// The totals to aim at: the least, and the most if that differs.
    pub fn aims(&self) -> impl Iterator<Item = Slot> + use<> {
        [self.spec.min_duration].into_iter().chain(
            (self.spec.max_duration > self.spec.min_duration && !self.is_settled())
                .then_some(self.spec.max_duration),
        )
    }

    fn is_settled(&self) -> bool {
        self.domain.is_empty()
            || total(self.has) == self.spec.max_duration
            || !(self.spec.splits || self.has.is_empty())
    }

    pub fn is_schedulable(&self) -> bool {
        let lacking = self.spec.min_duration - total(self.has);
        lacking <= 0 || difficulty_2010(self.spec, lacking, self.domain) <= 1.0
    }

    pub fn earliest(&self, aim: Slot) -> Option<Draft> {
        self.pack(
            self.domain.iter().copied(),
            aim,
            self.spec.gap,
            Direction::Forwards,
        )
    }

    pub fn latest(&self, aim: Slot) -> Option<Draft> {
        self.pack(
            self.domain.iter().rev().copied(),
            aim,
            self.spec.gap,
            Direction::Backwards,
        )
    }

    /// From the end of the domain that the activity prefers.
    pub fn preferred(&self, aim: Slot, gap: Slot) -> Option<Draft> {
        if self.spec.rises {
            self.pack(
                self.domain.iter().rev().copied(),
                aim,
                gap,
                Direction::Backwards,
            )
        } else {
            self.pack(self.domain.iter().copied(), aim, gap, Direction::Forwards)
        }
    }

    /// With the widest gap that works, up to `preferred`.
    pub fn spread(&self, aim: Slot, preferred: Slot) -> Option<Draft> {
        let mut low = self.spec.gap;
        let mut high = preferred;
        let mut widest = None;
        let mut gap = high;
        while low <= high {
            match self.preferred(aim, gap) {
                Some(draft) => (low, widest) = (gap + 1, Some(draft)),
                None => high = gap - 1,
            }
            gap = low.midpoint(high);
        }
        widest
    }

    /// One for each of the sorted `starts` that lies in the domain, packed from there.
    pub fn starting_at(&self, aim: Slot, starts: &[Slot]) -> Vec<Draft> {
        if self.is_settled() {
            return self.earliest(aim).into_iter().collect();
        }
        let from = |&start: &Slot| {
            let rest = &self.domain[self.domain.partition_point(|span| span.end <= start)..];
            rest.first().filter(|span| span.start <= start)?;
            self.pack(
                rest.iter()
                    .map(|span| Span::new(span.start.max(start), span.end)),
                aim,
                self.spec.gap,
                Direction::Forwards,
            )
        };
        starts.iter().filter_map(from).collect()
    }

    /// One draft for each of the activity's own preferences, at each aim.
    pub fn alone(&self) -> Vec<Draft> {
        let mut drafts = Vec::new();
        for aim in self.aims() {
            drafts.extend(self.preferred(aim, self.spec.gap));
            if self.is_settled() {
                continue;
            }
            for (relation, _) in &self.spec.self_preferences {
                if relation.kind == RelationKind::MinDistance {
                    drafts.extend(self.spread(aim, relation.distance));
                    continue;
                }
                for draft in self
                    .domain
                    .iter()
                    .flat_map(|span| self.starting_at(aim, &[span.start]))
                {
                    let is_compact = hull(&draft).len() <= relation.distance;
                    drafts.push(draft);
                    if is_compact {
                        break;
                    }
                }
            }
        }
        drafts
    }

    /// Adds parts of the greatest length to those that it has, `gap` apart, through `spans` in their order.
    fn pack(
        &self,
        spans: impl Iterator<Item = Span>,
        aim: Slot,
        gap: Slot,
        direction: Direction,
    ) -> Option<Draft> {
        let spec = self.spec;
        let mut draft = self.has.to_vec();
        let mut placed = total(self.has);
        let is_exact_aim = aim == spec.min_duration && spec.can_reach(placed, aim, aim);
        let mut left = Span::ALL;
        for span in spans {
            while placed < aim {
                let room = span.intersection(left);
                let max_duration = if is_exact_aim { aim } else { spec.max_duration };
                let Some(len) = spec.next_size(placed, room.len(), spec.min_duration, max_duration)
                else {
                    break;
                };
                let part = match direction {
                    Direction::Forwards => Part::new(room.start, len, 0),
                    Direction::Backwards => Part::new(room.end - len, len, 0),
                };
                match direction {
                    Direction::Forwards => left.start = part.end + gap,
                    Direction::Backwards => left.end = part.start - gap,
                }
                draft.push(part);
                placed += len;
            }
            if placed >= aim {
                break;
            }
        }
        draft.sort_unstable();
        (placed >= spec.min_duration).then_some(draft)
    }
}

/// The pairs of drafts that could meet a preference of this relation best.
pub fn pairs(
    kind: RelationKind,
    [a, b]: [Drafter; 2],
    [aim_a, aim_b]: [Slot; 2],
) -> Vec<[Draft; 2]> {
    let in_order = || Some([a.earliest(aim_a)?, b.latest(aim_b)?]);
    let reversed = || Some([a.latest(aim_a)?, b.earliest(aim_b)?]);
    match kind {
        RelationKind::Before => in_order().into_iter().collect(),
        RelationKind::MinDistance => in_order().into_iter().chain(reversed()).collect(),
        _ => {
            let mut starts: Vec<Slot> = a
                .domain
                .iter()
                .chain(b.domain)
                .map(|span| span.start)
                .collect();
            starts.sort_unstable();
            starts.dedup();
            nearest(
                &a.starting_at(aim_a, &starts),
                &b.starting_at(aim_b, &starts),
            )
        }
    }
}

/// Leaves out each pair in which one draft lies wholly before the other, and either could come closer without overlap.
fn nearest(ours: &[Draft], theirs: &[Draft]) -> Vec<[Draft; 2]> {
    let precedes = |first: Option<&Draft>, second: Option<&Draft>| {
        first
            .zip(second)
            .is_some_and(|(p, q)| hull(p).end <= hull(q).start)
    };
    let mut pairs = Vec::new();
    for (i, own) in ours.iter().enumerate() {
        let first = theirs
            .partition_point(|other| precedes(Some(other), Some(own)))
            .saturating_sub(1);
        let last = theirs.partition_point(|other| !precedes(Some(own), Some(other)));
        for other in theirs.iter().take(last + 1).skip(first) {
            if !precedes(ours.get(i + 1), Some(other))
                && !precedes(Some(other), ours.get(i.wrapping_sub(1)))
            {
                pairs.push([own.clone(), other.clone()]);
            }
        }
    }
    pairs
}

fn hull(draft: &[Part]) -> Span {
    draft
        .first()
        .zip(draft.last())
        .map_or(Span::NONE, |(first, last)| Span::new(first.start, last.end))
}
