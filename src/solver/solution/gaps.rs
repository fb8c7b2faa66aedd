//! Finds the time that is free for an activity, as lists of spans and never slot by slot.

use std::ops::Range;

use super::Solution;
use crate::solver::constraints::Relation;
use crate::solver::span::{Slot, Span, loads, subtract, touching};

/// Time in which an activity may have a part.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The part lies inside this.
    pub span: Span,
    /// Where the part sticks out of this, neighbours have to slide. It may be backwards.
    pub free: Span,
    pub location_option: usize,
    /// Where the part goes in the timeline, if neighbours may slide for it.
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
            match relation {
                Relation::Before => bounds.end = bounds.end.min(first.start),
                Relation::After => bounds.start = bounds.start.max(last.end),
                Relation::Near(distance) => {
                    bounds =
                        bounds.intersection(Span::new(last.end - distance, first.start + distance))
                }
                Relation::Apart(_) | Relation::OtherDay => {}
            }
        }
        bounds
    }

    /// Adds the gaps inside `range` that take a part of the activity with nothing moved. Days are not looked at.
    pub fn free_gaps(&mut self, activity: usize, range: Span, gaps: &mut Vec<Gap>) {
        let spec = &self.model.activities[activity];
        let bounds = self.feasible_range(activity, range);
        if bounds.len() < spec.shortest {
            return;
        }
        let entries = self.around(bounds);
        for (index, location_option) in spec.location_options.iter().enumerate() {
            self.work += 10 + entries.len() as u64;
            let mut between = std::mem::take(&mut self.scratch.between);
            between.clear();
            let mut start = bounds.start;
            let mut last_location = 0;
            let open = |span: Span, detour: Slot, between: &mut Vec<Gap>| {
                between.push(Gap {
                    span,
                    free: span,
                    location_option: index,
                    index: None,
                    detour,
                });
            };
            for entry in &self.timeline[entries.clone()] {
                let Some(shadow) = self.shadow(entry, location_option.location, spec.attention)
                else {
                    continue;
                };
                if shadow.start - start >= spec.shortest {
                    let span = Span::new(start, shadow.start.min(bounds.end));
                    open(
                        span,
                        self.detour(last_location, location_option.location, entry.location),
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
                last_location = if entry.location == 0 {
                    last_location
                } else {
                    entry.location
                };
            }
            open(
                Span::new(start, bounds.end),
                self.detour(last_location, location_option.location, 0),
                &mut between,
            );
            self.scratch.between = between;
            self.scratch.holes.clear();
            self.add_crowded(entries.clone(), bounds, spec.attention);
            self.narrow(activity, index, bounds, gaps);
        }
    }

    #[inline]
    pub(super) fn detour(&self, from: usize, via: usize, to: usize) -> Slot {
        let travel = |from, to| self.model.travel(from, to).max(0);
        travel(from, via) + travel(via, to) - travel(from, to)
    }

    /// Adds holes where parts and fixed time that could each share a slot with the activity are too much together.
    pub(super) fn add_crowded(&mut self, entries: Range<usize>, range: Span, attention: i32) {
        if attention == 0 || attention == 100 {
            return;
        }
        let buffer = self.model.buffer;
        let fixed = &self.model.partial_load;
        let fixed = fixed[fixed.partition_point(|(span, _)| span.end <= range.start)..]
            .iter()
            .copied();
        let sharing = self.timeline[entries]
            .iter()
            .filter(|entry| entry.attention > 0 && entry.attention + attention <= 100);
        let held = sharing.map(|entry| (entry.part.span().widened(0, buffer), entry.attention));
        let Scratch { changes, holes, .. } = &mut self.scratch;
        changes.clear();
        for (span, load) in
            held.chain(fixed.take_while(|(span, _)| span.start < range.end + buffer))
        {
            changes.extend([(span.start, load), (span.end, -load)]);
        }
        self.work += 2 * changes.len() as u64;
        holes.extend(
            loads(changes)
                .filter(|(_, load)| load + attention > 100)
                .map(|(span, _)| span.widened(buffer, 0)),
        );
    }

    /// Cuts the gaps found between entries down to the location option's windows, less the holes and the distances the
    /// activity keeps.
    pub(super) fn narrow(
        &mut self,
        activity: usize,
        location_option: usize,
        bounds: Span,
        gaps: &mut Vec<Gap>,
    ) {
        let spec = &self.model.activities[activity];
        let Scratch { holes, between, .. } = &mut self.scratch;
        holes.extend(
            self.assignment[activity]
                .iter()
                .map(|own| own.span().widened(spec.gap, spec.gap)),
        );
        for constraint in &spec.constraints {
            if let Relation::Apart(distance) = constraint.relation {
                holes.extend(
                    self.assignment[constraint.other]
                        .iter()
                        .map(|other| other.span().widened(distance, distance)),
                );
            }
        }
        holes.sort_unstable();
        let windows = touching(&spec.location_options[location_option].windows, bounds);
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
