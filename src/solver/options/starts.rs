//! The starts that a part may have whatever the other parts do: by its domain, the notice and what is given.

use std::ops::Range;

use super::placement::Placement;
use crate::solver::model::{Leeway, Model};
use crate::solver::span::{FAR, Slot, Span};

/// Sorted ranges, none of them empty.
pub struct Starts(Vec<Range<Slot>>);

impl Starts {
    /// A part may stay at its `current` start though the notice is not over. It keeps the rules that can be relaxed,
    /// unless it breaks them where it is, or its activity cannot keep them.
    pub fn new(model: &Model, placement: &Placement, current: Option<Slot>) -> Self {
        let problem = model.problem;
        let activity = &problem.activities[placement.activity];
        let spec = &model.activities[placement.activity];
        let leeway = Leeway::new(problem, activity, &spec.constraints);
        let keeps_rules = match current {
            Some(start) => leeway.relaxable.contains(placement.at(start).span),
            None => spec.may_keep_relaxable(),
        };
        let bounds = if keeps_rules {
            leeway.relaxable
        } else {
            Span::new(-FAR, FAR)
        };
        let mut ranges = Vec::new();
        for window in model.given.windows(activity, placement.demand, &leeway) {
            let window = window.intersection(bounds);
            let starts = window.start..window.end - placement.duration() + 1;
            if let Some(start) =
                current.filter(|start| *start < problem.notice && starts.contains(start))
            {
                ranges.push(start..start + 1);
            }
            ranges.push(starts.start.max(problem.notice)..starts.end);
        }
        ranges.retain(|range| !range.is_empty());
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
