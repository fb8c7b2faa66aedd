//! The problem's rules, each as the starts that one part in its place forbids to another.

use std::ops::Range;

use crate::solver::problem::{Day, Fixed, Problem, RelationKind};
use crate::solver::span::{FAR, Slot};

/// Forbidden starts.
pub type Hole = Range<Slot>;

/// A part in a place.
#[derive(Clone, Copy)]
pub struct Placement {
    pub activity: usize,
    pub time: Fixed,
}

impl Placement {
    pub fn duration(&self) -> Slot {
        self.time.end - self.time.start
    }

    pub fn at(&self, start: Slot) -> Self {
        Self {
            time: Fixed {
                start,
                end: start + self.duration(),
                ..self.time
            },
            ..*self
        }
    }

    /// What it counts towards the day's cap.
    pub fn load_on(&self, day: &Day) -> Slot {
        if self.time.attention == 0 {
            0
        } else {
            (self.time.end.min(day.end) - self.time.start.max(day.start)).max(0)
        }
    }
}

/// What the parts of one activity ask of each part of another, or of its own other parts.
#[derive(Clone, Copy)]
pub enum ArcKind {
    /// It starts at most this long before their end.
    StartsWithin(Slot),
    /// It ends at most this long after their start.
    EndsWithin(Slot),
    Apart(Slot),
    Earlier,
    Later,
    OtherDay,
    Never,
}

pub struct Constraints<'a> {
    pub problem: &'a Problem,

    /// For each activity, with the activity that is bound.
    pub arcs: Vec<Vec<(usize, ArcKind)>>,
    /// Parts this far apart never [`Self::clash`].
    pub reach: Slot,
    /// Some day has a cap.
    pub capped: bool,
}

impl<'a> Constraints<'a> {
    /// The problem must be valid.
    pub fn new(problem: &'a Problem) -> Self {
        let within = |distance| {
            [
                ArcKind::StartsWithin(distance),
                ArcKind::EndsWithin(distance),
            ]
        };
        let mut arcs = Vec::new();
        for (i, activity) in problem.activities.iter().enumerate() {
            let gap = ArcKind::Apart(activity.parts.map_or(0, |parts| parts.min_gap));
            let span = activity
                .parts
                .and_then(|parts| parts.max_span)
                .into_iter()
                .flat_map(within);
            arcs.push(span.chain([gap]).map(|arc| (i, arc)).collect::<Vec<_>>());
        }
        for constraint in &problem.constraints {
            let a = constraint.a.index();
            let b = constraint.b.index();
            let distance = constraint.distance.unwrap_or(0);
            let both_ways = match constraint.kind {
                RelationKind::Before => vec![[ArcKind::Later, ArcKind::Earlier]],
                RelationKind::MinDistance => vec![[ArcKind::Apart(distance); 2]],
                RelationKind::MaxDistance => within(distance).map(|arc| [arc; 2]).to_vec(),
                RelationKind::DifferentDays => vec![[ArcKind::OtherDay; 2]],
                RelationKind::Excludes => vec![[ArcKind::Never; 2]],
                RelationKind::Implies => Vec::new(),
            };
            for [on_b, on_a] in both_ways {
                arcs[a].push((b, on_b));
                arcs[b].push((a, on_a));
            }
        }
        let reach = problem
            .travel
            .iter()
            .flatten()
            .fold(problem.buffer, |max, &slots| max.max(slots));
        Self {
            problem,
            arcs,
            reach,
            capped: problem.days.iter().any(|day| day.cap.is_some()),
        }
    }

    pub fn placement(
        &self,
        activity: usize,
        start: Slot,
        duration: Slot,
        location: Option<usize>,
    ) -> Placement {
        let attention = self.problem.activities[activity].attention;
        Placement {
            activity,
            time: Fixed {
                start,
                end: start + duration,
                attention,
                location,
            },
        }
    }

    /// Where `placement` would lack the attention or the time to travel, because of `taken` alone.
    pub fn clash(&self, taken: &Fixed, placement: &Placement) -> Option<Hole> {
        let exclusive =
            taken.attention + placement.time.attention > 100 && !self.held(taken).is_empty();
        let buffer = exclusive.then_some((self.problem.buffer, self.problem.buffer));
        let travel = &self.problem.travel;
        let ways = placement
            .time
            .location
            .zip(taken.location)
            .map(|(from, to)| (travel[from][to], travel[to][from]));
        let margins = buffer
            .into_iter()
            .chain(ways.filter(|&ways| ways != (0, 0)));
        let (before, after) = margins.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
        Some(taken.start - before - placement.duration() + 1..taken.end + after)
    }

    /// Where `arc` from the part at `taken` does not let `placement` start.
    pub fn hole(&self, arc: ArcKind, taken: &Fixed, placement: &Placement) -> Option<Hole> {
        let duration = placement.duration();
        Some(match arc {
            ArcKind::StartsWithin(distance) => -FAR..taken.end - distance,
            ArcKind::EndsWithin(distance) => taken.start + distance - duration + 1..FAR,
            ArcKind::Apart(gap) => taken.start - gap - duration + 1..taken.end + gap,
            ArcKind::Earlier => taken.start - duration + 1..FAR,
            ArcKind::Later => -FAR..taken.end,
            ArcKind::OtherDay => self
                .days(taken.start..taken.start + 1)
                .next()
                .map(|(_, day)| day.start..day.end)?,
            ArcKind::Never => -FAR..FAR,
        })
    }

    /// The days that meet `slots`, with their indices.
    pub fn days(&self, slots: Range<Slot>) -> impl Iterator<Item = (usize, &Day)> {
        let first = self
            .problem
            .days
            .partition_point(|day| day.end <= slots.start);
        (first..)
            .zip(&self.problem.days[first..])
            .take_while(move |(_, day)| day.start < slots.end)
    }

    /// Adds `placement` to the load of each day, or with a `sign` of -1 takes it away.
    pub fn count(&self, placement: &Placement, sign: Slot, loads: &mut [Slot]) {
        for (i, day) in self.days(placement.time.start..placement.time.end) {
            loads[i] = loads[i].saturating_add(sign * placement.load_on(day));
        }
    }

    /// The slots in which `taken` holds attention.
    pub fn held(&self, taken: &Fixed) -> Range<Slot> {
        taken.start..if taken.attention == 0 {
            taken.start
        } else {
            taken.end + self.problem.buffer
        }
    }

    /// A slot in which `placement`, `others` and fixed time need too much attention, though no two of them may clash.
    pub fn crowded(
        &self,
        placement: &Placement,
        others: impl Iterator<Item = Fixed>,
    ) -> Option<Slot> {
        if matches!(placement.time.attention, 0 | 100) {
            return None;
        }
        let own = self.held(&placement.time);
        let all = others
            .chain(self.problem.fixed.iter().copied())
            .chain([placement.time]);
        let beside: Vec<_> = all
            .filter(|other| other.start < own.end && own.start < self.held(other).end)
            .collect();
        let load = |slot| -> u64 {
            beside
                .iter()
                .filter(|other| self.held(other).contains(&slot))
                .map(|other| u64::from(other.attention))
                .sum()
        };
        beside
            .iter()
            .map(|other| other.start.max(own.start))
            .find(|&slot| load(slot) > 100)
    }
}
