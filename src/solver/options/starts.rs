//! The starts that a part may have whatever the other parts do: by its domain, the notice and fixed time.

use std::ops::Range;

use super::constraints::{Constraints, Placement};
use crate::solver::span::{FAR, Slot, Span};

/// Sorted ranges, none of them empty.
pub struct Starts(Vec<Range<Slot>>);

impl Starts {
    /// A part may stay at its `current` start though the notice is not over.
    pub fn new(constraints: &Constraints, placement: &Placement, current: Option<Slot>) -> Self {
        let problem = constraints.problem;
        let mut holes: Vec<_> = problem
            .fixed
            .iter()
            .filter_map(|fixed| constraints.clash(fixed, placement))
            .collect();
        match current.filter(|&start| start < problem.notice) {
            Some(start) => holes.extend([-FAR..start, start + 1..problem.notice]),
            None => holes.push(-FAR..problem.notice),
        }
        let mut outside = -FAR;
        for &Span { start, end } in &problem.activities[placement.activity].domain {
            if end - start >= placement.duration() {
                holes.push(outside..start);
                outside = end - placement.duration() + 1;
            }
        }
        holes.push(outside..FAR);
        holes.retain(|hole| !hole.is_empty());
        holes.sort_by_key(|hole| hole.start);

        let mut ranges = Vec::new();
        let mut free = -FAR;
        for hole in holes {
            if free < hole.start {
                ranges.push(free..hole.start);
            }
            free = free.max(hole.end);
        }
        Self(ranges)
    }

    pub fn contains(&self, start: Slot) -> bool {
        self.first_from(start) == Some(start)
    }

    pub fn first_from(&self, slot: Slot) -> Option<Slot> {
        self.0
            .get(self.0.partition_point(|range| range.end <= slot))
            .map(|range| range.start.max(slot))
    }

    pub fn last_before(&self, slot: Slot) -> Option<Slot> {
        self.0[..self.0.partition_point(|range| range.start < slot)]
            .last()
            .map(|range| range.end.min(slot) - 1)
    }
}
