//! The problem's rules, each as the starts that one part in its place forbids to another.

use std::ops::Range;

use crate::solver::problem::{Day, Fixed, Problem, Relation};
use crate::solver::span::Slot;

/// Forbidden starts.
pub type Hole = Range<Slot>;

/// Beyond every slot of a valid problem, with room left to add to it.
pub const FAR: Slot = Slot::MAX / 2;

/// A part in a place.
#[derive(Clone, Copy)]
pub struct Piece {
    pub activity: usize,
    pub time: Fixed,
}

impl Piece {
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
pub enum Link {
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

pub struct Rules<'a> {
    pub problem: &'a Problem,

    /// For each activity, with the activity that is bound.
    pub links: Vec<Vec<(usize, Link)>>,
    /// Parts this far apart never [`Self::clash`].
    pub reach: Slot,
    /// Some day has a cap.
    pub capped: bool,
}

impl<'a> Rules<'a> {
    /// The problem must be valid.
    pub fn new(problem: &'a Problem) -> Self {
        let within = |distance| [Link::StartsWithin(distance), Link::EndsWithin(distance)];
        let mut links = Vec::new();
        for (i, activity) in problem.activities.iter().enumerate() {
            let gap = Link::Apart(activity.parts.map_or(0, |parts| parts.min_gap));
            let span = activity
                .parts
                .and_then(|parts| parts.max_span)
                .into_iter()
                .flat_map(within);
            links.push(span.chain([gap]).map(|link| (i, link)).collect::<Vec<_>>());
        }
        for constraint in &problem.constraints {
            let a = constraint.a.index();
            let b = constraint.b.index();
            let distance = constraint.distance.unwrap_or(0);
            let both_ways = match constraint.relation {
                Relation::Before => vec![[Link::Later, Link::Earlier]],
                Relation::MinDistance => vec![[Link::Apart(distance); 2]],
                Relation::MaxDistance => within(distance).map(|link| [link; 2]).to_vec(),
                Relation::DifferentDays => vec![[Link::OtherDay; 2]],
                Relation::Excludes => vec![[Link::Never; 2]],
                Relation::Implies => Vec::new(),
            };
            for [on_b, on_a] in both_ways {
                links[a].push((b, on_b));
                links[b].push((a, on_a));
            }
        }
        let reach = problem
            .travel
            .iter()
            .flatten()
            .fold(problem.buffer, |most, &slots| most.max(slots));
        Self {
            problem,
            links,
            reach,
            capped: problem.days.iter().any(|day| day.cap.is_some()),
        }
    }

    pub fn piece(
        &self,
        activity: usize,
        start: Slot,
        duration: Slot,
        location: Option<usize>,
    ) -> Piece {
        let attention = self.problem.activities[activity].attention;
        Piece {
            activity,
            time: Fixed {
                start,
                end: start + duration,
                attention,
                location,
            },
        }
    }

    /// Where `piece` would lack the attention or the time to travel, because of `taken` alone.
    pub fn clash(&self, taken: &Fixed, piece: &Piece) -> Option<Hole> {
        let exclusive =
            taken.attention + piece.time.attention > 100 && !self.held(taken).is_empty();
        let buffer = exclusive.then_some((self.problem.buffer, self.problem.buffer));
        let travel = &self.problem.travel;
        let ways = piece
            .time
            .location
            .zip(taken.location)
            .map(|(from, to)| (travel[from][to], travel[to][from]));
        let margins = buffer
            .into_iter()
            .chain(ways.filter(|&ways| ways != (0, 0)));
        let (before, after) = margins.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
        Some(taken.start - before - piece.duration() + 1..taken.end + after)
    }

    /// Where `link` from the part at `taken` does not let `piece` start.
    pub fn hole(&self, link: Link, taken: &Fixed, piece: &Piece) -> Option<Hole> {
        let duration = piece.duration();
        Some(match link {
            Link::StartsWithin(distance) => -FAR..taken.end - distance,
            Link::EndsWithin(distance) => taken.start + distance - duration + 1..FAR,
            Link::Apart(gap) => taken.start - gap - duration + 1..taken.end + gap,
            Link::Earlier => taken.start - duration + 1..FAR,
            Link::Later => -FAR..taken.end,
            Link::OtherDay => self
                .days(taken.start..taken.start + 1)
                .next()
                .map(|(_, day)| day.start..day.end)?,
            Link::Never => -FAR..FAR,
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

    /// Adds `piece` to the load of each day, or with a `sign` of -1 takes it away.
    pub fn count(&self, piece: &Piece, sign: Slot, loads: &mut [Slot]) {
        for (i, day) in self.days(piece.time.start..piece.time.end) {
            loads[i] = loads[i].saturating_add(sign * piece.load_on(day));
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

    /// A slot in which `piece`, `others` and fixed time need too much attention, though no two of them may clash.
    pub fn crowded(&self, piece: &Piece, others: impl Iterator<Item = Fixed>) -> Option<Slot> {
        if matches!(piece.time.attention, 0 | 100) {
            return None;
        }
        let own = self.held(&piece.time);
        let all = others
            .chain(self.problem.fixed.iter().copied())
            .chain([piece.time]);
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
