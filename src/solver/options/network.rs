//! The possible parts as a temporal network: push one, and the others give way as little as they can.
//!
//! Once the order is given, every rule between two parts only ever pushes the second the way that the first went. So
//! each push is forced, and an arrangement is the nearest to the current plan that lies within its bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::arrangement::{Arrangement, Position, Side};
use super::placement::{Hole, Placement, relations};
use super::possible::PossiblePart;
use crate::solver::constraints::Relation;
use crate::solver::model::Model;
use crate::solver::span::{FAR, Slot, Span};

/// Parts are known by their place in the order.
pub struct Network<'a> {
    pub model: &'a Model<'a>,
    pub current: Arrangement,
    parts: Vec<PossiblePart>,
    by_activity: Vec<Vec<usize>>,
    longest: Slot,
}

impl<'a> Network<'a> {
    pub fn new(model: &'a Model, mut parts: Vec<PossiblePart>) -> Self {
        let problem = model.problem;
        parts.sort_by_key(|part| {
            (
                part.placement.span.start,
                Reverse(part.placement.span.end),
                part.index,
            )
        });
        let mut by_activity = vec![Vec::new(); problem.activities.len()];
        let mut positions = Vec::new();
        let mut rooms = model.capacities.unused();
        for (
            i,
            PossiblePart {
                index, placement, ..
            },
        ) in parts.iter().enumerate()
        {
            let start = placement.span.start;
            let due = problem.activities[placement.activity]
                .due
                .filter(|&due| placement.span.end <= due);
            let latest = due.map_or(FAR, |due| due.min(FAR) - placement.duration());
            let (earliest, latest) = if problem.previous[*index].frozen {
                (start, start)
            } else {
                (-FAR, latest)
            };
            positions.push(Position {
                start,
                earliest,
                latest,
            });
            by_activity[placement.activity].push(i);
            rooms.count(&model.capacities, placement.activity, placement.span, 1);
        }
        let longest = parts
            .iter()
            .map(|part| part.placement.duration())
            .max()
            .unwrap_or(0);
        let current = Arrangement {
            positions,
            rooms,
            slid: Vec::new(),
            distance: 0,
        };
        let mut network = Self {
            model,
            current,
            parts,
            by_activity,
            longest,
        };
        network.minimise();
        network
    }

    /// Narrows each part's bounds by its neighbour's, so that a push along a full week fails at its first step.
    fn minimise(&mut self) {
        for part in 1..self.parts.len() {
            let first = self.parts[part - 1]
                .starts
                .first_from(self.current.positions[part - 1].earliest);
            let hole = self.clearance(part - 1, first.unwrap_or(-FAR), part);
            self.current.bar(part, &(hole.end..FAR), Side::Earlier);
        }
        for part in (1..self.parts.len()).rev() {
            let last = self.parts[part]
                .starts
                .last_before(self.current.positions[part].latest + 1);
            let hole = self.clearance(part, last.unwrap_or(FAR), part - 1);
            self.current.bar(part - 1, &(-FAR..hole.start), Side::Later);
        }
    }

    pub fn placement(&self, arrangement: &Arrangement, part: usize) -> Placement {
        self.parts[part]
            .placement
            .at(arrangement.positions[part].start)
    }

    /// Every part within reach of `slots`, and perhaps a few more.
    pub fn near(&self, arrangement: &Arrangement, slots: Span) -> Range<usize> {
        arrangement.starting(
            slots.start - self.model.spacing.reach - self.longest
                ..slots.end + self.model.spacing.reach,
        )
    }

    /// The parts that the activity's rules bind.
    pub fn related_to(&self, activity: usize) -> impl Iterator<Item = (usize, Relation)> {
        relations(self.model, activity).flat_map(|(other, relation)| {
            self.by_activity[other]
                .iter()
                .map(move |&part| (part, relation))
        })
    }

    /// As in [`super::Opening`].
    pub fn slides(&self, arrangement: &Arrangement) -> Vec<(usize, Slot)> {
        let mut slid = arrangement.slid.clone();
        slid.sort_unstable();
        slid.into_iter()
            .map(|part| (self.parts[part].index, arrangement.positions[part].start))
            .collect()
    }

    /// The arrangement once `part` has left `hole` on that side, if it can.
    pub fn pushed(
        &self,
        before: &Arrangement,
        part: usize,
        hole: &Hole,
        side: Side,
    ) -> Option<Arrangement> {
        // Most pushes fail at the next part, and are spared the copy.
        let start = self.beyond(before, part, hole, side)?;
        let next = if side == Side::Later {
            Some(part + 1)
        } else {
            part.checked_sub(1)
        };
        if let Some(next) = next.filter(|&next| next < self.parts.len()) {
            self.beyond(before, next, &self.clearance(part, start, next), side)?;
        }
        let mut arrangement = before.clone();
        let mut queue = BinaryHeap::new();
        self.slide(&mut arrangement, part, hole, side, &mut queue)?;
        while let Some((_, part, start)) = queue.pop() {
            let placement = self.placement(&arrangement, part);
            if placement.span.start != start {
                continue;
            }
            let ahead = if side == Side::Later {
                part + 1..self.parts.len()
            } else {
                0..part
            };
            for step in 1..=ahead.len() {
                let other = if side == Side::Later {
                    part + step
                } else {
                    part - step
                };
                let theirs = before.positions[other].start;
                let gap = if side == Side::Later {
                    theirs - placement.span.end
                } else {
                    start - theirs - self.longest
                };
                if gap >= self.model.spacing.reach {
                    break;
                }
                self.slide(
                    &mut arrangement,
                    other,
                    &self.clearance(part, start, other),
                    side,
                    &mut queue,
                )?;
            }
            let related = self.related_to(placement.activity);
            for (other, relation) in related.filter(|(other, _)| *other != part) {
                for hole in self.parts[other]
                    .placement
                    .holes(self.model, &placement, relation)
                {
                    let binds = match (hole.start, hole.end) {
                        (start, _) if start == -FAR => side == Side::Later,
                        (_, FAR) => side == Side::Earlier,
                        _ => ahead.contains(&other),
                    };
                    if binds {
                        self.slide(&mut arrangement, other, &hole, side, &mut queue)?;
                    }
                }
            }
        }
        Some(arrangement)
    }

    /// What `other` must stay clear of when `part` is at `start`. Two parts that overlap in the current plan only keep
    /// the order of their starts.
    fn clearance(&self, part: usize, start: Slot, other: usize) -> Hole {
        let own = &self.parts[part].placement;
        let theirs = &self.parts[other].placement;
        theirs.clash(self.model, &own.at(start)).unwrap_or_else(|| {
            if own.span.overlaps(theirs.span) {
                start + 1..start
            } else {
                start - theirs.duration() + 1..start + own.duration()
            }
        })
    }

    /// The nearest start that the part may have on that side of `hole`.
    fn beyond(
        &self,
        arrangement: &Arrangement,
        part: usize,
        hole: &Hole,
        side: Side,
    ) -> Option<Slot> {
        let starts = &self.parts[part].starts;
        let position = arrangement.positions[part];
        match side {
            Side::Earlier if position.start < hole.start => Some(position.start),
            Side::Later if position.start >= hole.end => Some(position.start),
            Side::Earlier => starts
                .last_before(hole.start)
                .filter(|&start| start >= position.earliest),
            Side::Later => starts
                .first_from(hole.end)
                .filter(|&start| start <= position.latest),
        }
    }

    /// Takes the part to that side of `hole`, unless it is there, and queues it so that the hindmost push first.
    fn slide(
        &self,
        arrangement: &mut Arrangement,
        part: usize,
        hole: &Hole,
        side: Side,
        queue: &mut Queue,
    ) -> Option<()> {
        let start = self.beyond(arrangement, part, hole, side)?;
        if start == arrangement.positions[part].start {
            return Some(());
        }
        let old = self.placement(arrangement, part);
        if old.span.start == self.parts[part].placement.span.start {
            arrangement.slid.push(part);
        }
        arrangement.distance += i64::from((start - old.span.start).abs());
        for (span, sign) in [(old.span, -1), (old.at(start).span, 1)] {
            arrangement
                .rooms
                .count(&self.model.capacities, old.activity, span, sign);
        }
        let position = &mut arrangement.positions[part];
        position.start = start;
        *(if side == Side::Later {
            &mut position.earliest
        } else {
            &mut position.latest
        }) = start;
        queue.push((
            if side == Side::Later {
                self.parts.len() - part
            } else {
                part
            },
            part,
            start,
        ));
        Some(())
    }
}

/// Urgency, a part, and the start that it slid to.
type Queue = BinaryHeap<(usize, usize, Slot)>;
