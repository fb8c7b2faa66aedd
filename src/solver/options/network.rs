//! The possible parts as a temporal network: push one, and the others give way as little as they can.
//!
//! Once the order is given, every rule between two parts only ever pushes the second the way that the first went. So
//! each push is forced, and an arrangement is the nearest to the current plan that lies within its bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arrangement::{Arrangement, Position, Side};
use super::placement::{Hole, Placement, relations};
use super::possible::PossiblePart;
use crate::solver::constraints::Relation;
use crate::solver::model::Model;
use crate::solver::span::{FAR, Slot, Span};
use crate::solver::team::Team;

/// Parts are known by their place in the order. Two keep it if they share a person, or a rule holds them apart.
pub struct Network<'a> {
    pub model: &'a Model<'a>,
    pub current: Arrangement,
    parts: Vec<PossiblePart>,
    by_activity: Vec<Vec<usize>>,
    by_person: Vec<Vec<usize>>,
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
        let mut by_person = vec![Vec::new(); problem.headcount()];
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
            for person in placement.demand.team.members() {
                by_person[person].push(i);
            }
            rooms.count(&model.capacities, placement.claim(), placement.span, 1);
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
            by_person,
            longest,
        };
        network.minimise();
        network
    }

    /// Narrows each part's bounds by its neighbour's, so that a push along a full week fails at its first step.
    fn minimise(&mut self) {
        for part in 0..self.parts.len() {
            let first = self.parts[part]
                .starts
                .first_from(self.current.positions[part].earliest);
            for next in Vec::from_iter(self.neighbours(part, Side::Later)) {
                let hole = self.clearance(part, first.unwrap_or(-FAR), next);
                self.current.bar(next, &(hole.end..FAR), Side::Earlier);
            }
        }
        for part in (0..self.parts.len()).rev() {
            let last = self.parts[part]
                .starts
                .last_before(self.current.positions[part].latest + 1);
            for next in Vec::from_iter(self.neighbours(part, Side::Earlier)) {
                let hole = self.clearance(part, last.unwrap_or(FAR), next);
                self.current.bar(next, &(-FAR..hole.start), Side::Later);
            }
        }
    }

    /// For each who takes part, their parts on that side of this one, from the nearest.
    fn beside(&self, part: usize, side: Side) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        self.parts[part]
            .placement
            .demand
            .team
            .members()
            .map(move |person| {
                let own = &self.by_person[person];
                let place = own.partition_point(|&other| other < part);
                let (earlier, later) = match side {
                    Side::Earlier => (&own[..place], &[][..]),
                    Side::Later => (&[][..], &own[place + 1..]),
                };
                earlier.iter().rev().chain(later).copied()
            })
    }

    fn neighbours(&self, part: usize, side: Side) -> impl Iterator<Item = usize> {
        self.beside(part, side).filter_map(|mut parts| parts.next())
    }

    pub fn placement(&self, arrangement: &Arrangement, part: usize) -> Placement {
        self.parts[part]
            .placement
            .at(arrangement.positions[part].start)
    }

    /// Every part of these people within reach of `slots`, and perhaps a few more. A shared one may come several times.
    pub fn near(
        &self,
        arrangement: &Arrangement,
        people: Team,
        slots: Span,
    ) -> impl Iterator<Item = usize> {
        let reach = self.model.spacing.reach;
        let starts = slots.start - reach - self.longest..slots.end + reach;
        let orders = people
            .members()
            .map_while(|person| self.by_person.get(person));
        orders
            .flat_map(move |own| arrangement.starting(own, starts.clone()))
            .copied()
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
        for next in self.neighbours(part, side) {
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
            let is_in_reach = |&other: &usize| {
                let theirs = before.positions[other].start;
                let gap = if side == Side::Later {
                    theirs - placement.span.end
                } else {
                    start - theirs - self.longest
                };
                gap < self.model.spacing.reach
            };
            for other in self
                .beside(part, side)
                .flat_map(|parts| parts.take_while(is_in_reach))
            {
                let hole = self.clearance(part, start, other);
                self.slide(&mut arrangement, other, &hole, side, &mut queue)?;
            }
            let related = self.related_to(placement.activity);
            for (other, relation) in related.filter(|(other, _)| *other != part) {
                let holes = self.parts[other]
                    .placement
                    .holes(self.model, &placement, relation);
                // A day bars only starts, and some slots are in none, so it does not keep the order by itself.
                let order = relation
                    .is_other_day()
                    .then(|| self.clearance(part, start, other));
                for hole in holes.chain(order) {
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
                .count(&self.model.capacities, old.claim(), span, sign);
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
