//! Finds the time that is free for an activity, as lists of spans and never slot by slot.

use std::ops::Range;

use super::Solution;
use crate::solver::constraints::travel::ANYWHERE;
use crate::solver::constraints::{Demand, Relation, Restriction, attention};
use crate::solver::model::ActivitySpec;
use crate::solver::span::{Slot, Span, subtract, touching};

/// Time in which an activity may have a part.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The part lies inside this.
    pub span: Span,
    /// Where the part sticks out of this, neighbours have to slide. It may be backwards.
    pub free: Span,
    pub mode: usize,
    /// Where the part goes in the timeline of its team's lead, if neighbours may slide for it.
    pub index: Option<usize>,
    /// Slots of travel that the part adds between its neighbours.
    pub detour: Slot,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub holes: Vec<Span>,
    pub between: Vec<Gap>,
    changes: Vec<(Slot, i32)>,
}

impl Solution<'_> {
    /// The part of `range` that the activity's constraints and its own parts leave.
    pub fn feasible_range(&self, activity: usize, range: Span) -> Span {
        let spec = &self.model.activities[activity];
        let mut bounds = range.intersection(spec.range);
        let own = (activity, Relation::Near(spec.span));
        for (other, relation) in spec
            .constraints
            .iter()
            .map(|constraint| (constraint.other, constraint.relation))
            .chain([own])
        {
            let (Some(first), Some(last)) = (
                self.assignment[other].first(),
                self.assignment[other].last(),
            ) else {
                continue;
            };
            // A restriction from their whole extent is that from each of their parts.
            let extent = first.span().hull(last.span());
            if let Restriction::Inside(span) = relation.restriction(extent, &[]) {
                bounds = bounds.intersection(span);
            }
        }
        bounds
    }

    /// Adds the gaps inside `range` that take a part of the activity with nothing moved. Days are not looked at.
    pub fn free_gaps(&mut self, activity: usize, range: Span, gaps: &mut Vec<Gap>) {
        self.free_gaps_under(activity, &self.model.activities[activity], range, gaps);
    }

    /// The same, under the usual or the squeezed rules of the activity.
    pub fn free_gaps_under(
        &mut self,
        activity: usize,
        spec: &ActivitySpec,
        range: Span,
        gaps: &mut Vec<Gap>,
    ) {
        let bounds = self.feasible_range(activity, range);
        if bounds.len() < spec.shortest {
            return;
        }

        let travel = &self.model.spacing.travel;
        for index in 0..spec.modes.len() {
            let demand = spec.demand(index);
            if !self.is_open_to(activity, demand.team) {
                continue;
            }
            let timeline = &self.timelines[demand.team.lead()];
            let entries = timeline.around(bounds);
            self.work += 10 + entries.len() as u64;
            let mut between = std::mem::take(&mut self.scratch.between);
            between.clear();
            let mut start = bounds.start;
            let mut last_location = ANYWHERE;
            let open = |span: Span, detour: Slot, between: &mut Vec<Gap>| {
                between.push(Gap {
                    span,
                    free: span,
                    mode: index,
                    index: None,
                    detour,
                });
            };
            for entry in &timeline[entries.clone()] {
                let Some(shadow) = timeline.shadow(entry, demand) else {
                    continue;
                };
                if shadow.start - start >= spec.shortest {
                    let span = Span::new(start, shadow.start.min(bounds.end));
                    open(
                        span,
                        travel.detour(last_location, demand.location, entry.demand.location),
                        &mut between,
                    );
                }
                // A long journey can cast a shadow back over earlier gaps.
                for gap in between
                    .iter_mut()
                    .rev()
                    .take_while(|gap| gap.span.end > shadow.start)
                {
                    gap.span.end = shadow.start;
                    gap.free.end = shadow.start;
                }
                start = start.max(shadow.end);
                if entry.demand.location != ANYWHERE {
                    last_location = entry.demand.location;
                }
            }
            open(
                Span::new(start, bounds.end),
                travel.detour(last_location, demand.location, ANYWHERE),
                &mut between,
            );
            self.scratch.between = between;
            self.scratch.holes.clear();
            self.add_crowded(demand.team.lead(), entries, bounds, spec.attention);
            self.add_companions(demand, bounds);
            self.narrow(activity, spec, index, bounds, gaps);
        }
    }

    /// Adds holes where anyone in the team but its lead has no room.
    #[inline]
    pub(super) fn add_companions(&mut self, demand: Demand, range: Span) {
        for person in demand.team.members().skip(1) {
            let timeline = &self.timelines[person];
            let entries = timeline.around(range);
            self.work += 10 + entries.len() as u64;
            let near = timeline[entries.clone()].iter();
            self.scratch
                .holes
                .extend(near.filter_map(|entry| timeline.shadow(entry, demand)));
            self.add_crowded(person, entries, range, demand.attention);
        }
    }

    /// Adds holes where parts and fixed time that could each share a slot with the activity are too much together.
    pub(super) fn add_crowded(
        &mut self,
        person: usize,
        entries: Range<usize>,
        range: Span,
        own: i32,
    ) {
        if !attention::is_partial(own) {
            return;
        }
        let timeline = &self.timelines[person];
        let buffer = timeline.buffer;
        let given = &self.model.given.partial_load[person];
        let given = given[given.partition_point(|(span, _)| span.end <= range.start)..].iter();
        let given = given.take_while(|(span, _)| span.start < range.end + buffer);
        let sharing = timeline[entries].iter().filter_map(|entry| {
            let theirs = entry.demand.attention;
            let is_sharing = theirs > 0 && theirs + own <= attention::FULL;
            is_sharing.then(|| (attention::held(entry.part.span(), buffer), theirs))
        });
        let Scratch { changes, holes, .. } = &mut self.scratch;
        let load = attention::load(sharing.chain(given.copied()), changes);
        holes.extend(attention::crowded(load, own).map(|span| span.widened(buffer, 0)));
        self.work += 2 * changes.len() as u64;
    }

    /// Cuts the gaps found between entries down to the mode's windows, less the holes and the distances the
    /// activity keeps.
    pub(super) fn narrow(
        &mut self,
        activity: usize,
        spec: &ActivitySpec,
        mode: usize,
        bounds: Span,
        gaps: &mut Vec<Gap>,
    ) {
        let Scratch { holes, between, .. } = &mut self.scratch;
        let mut keep_from = |other: usize, relation: Relation| {
            for part in &self.assignment[other] {
                let Restriction::Outside(hole) = relation.restriction(part.span(), &[]) else {
                    break;
                };
                holes.push(hole);
            }
        };
        keep_from(activity, Relation::Apart(spec.gap));
        for constraint in &spec.constraints {
            keep_from(constraint.other, constraint.relation);
        }
        holes.sort_unstable();
        let windows = touching(&spec.modes[mode].windows, bounds);
        let mut first = 0;
        for gap in between.iter().filter(|gap| gap.span.len() >= spec.shortest) {
            while windows
                .get(first)
                .is_some_and(|window| window.end <= gap.span.start)
            {
                first += 1;
            }
            let inside = windows[first..]
                .iter()
                .take_while(|window| window.start < gap.span.end);
            let spans = inside
                .map(|window| window.intersection(gap.span))
                .filter(|span| span.len() >= spec.shortest);
            subtract(spans, holes, |span| {
                if span.len() >= spec.shortest {
                    gaps.push(Gap { span, ..*gap });
                }
            });
        }
        self.work += (3 * between.len() + windows.len() + holes.len()) as u64;
    }
}
