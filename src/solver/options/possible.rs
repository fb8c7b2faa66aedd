//! The parts of the current plan that are still possible together.

use std::cmp::Reverse;

use super::constraints::{Constraints, Placement};
use super::starts::Starts;

pub struct PossiblePart {
    /// In `problem.previous`.
    pub index: usize,
    pub placement: Placement,
    pub starts: Starts,
}

/// Of two parts that no longer go together, the frozen one stands, then the more important, then the earlier.
pub fn parts(constraints: &Constraints, replaced: Option<usize>) -> Vec<PossiblePart> {
    let problem = constraints.problem;
    let others = problem
        .previous
        .iter()
        .enumerate()
        .filter(|(index, _)| Some(*index) != replaced);
    let mut queue: Vec<_> = others
        .map(|(index, part)| (index, part, part.activity.index()))
        .collect();
    queue.sort_by_key(|&(_, part, activity)| {
        let activity = &problem.activities[activity];
        (
            Reverse((part.frozen, activity.required, activity.priority)),
            part.start,
        )
    });
    let mut possible = Vec::new();
    let mut loads = vec![0; problem.days.len()];
    for (index, part, activity) in queue {
        let locations = &problem.activities[activity].locations;
        if part.duration < 1
            || !part
                .location
                .map_or(locations.is_empty(), |own| locations.contains(&own))
        {
            continue;
        }
        let placement = constraints.placement(activity, part.start, part.duration, part.location);
        let starts = Starts::new(constraints, &placement, Some(part.start));
        let mut days = constraints.days(placement.time.start..placement.time.end);
        let under_caps = days.all(|(i, day)| {
            day.cap
                .is_none_or(|cap| placement.load_on(day) <= cap - loads[i])
        });
        if under_caps
            && starts.contains(part.start)
            && goes_with(constraints, &placement, &possible)
        {
            constraints.count(&placement, 1, &mut loads);
            possible.push(PossiblePart {
                index,
                placement,
                starts,
            });
        }
    }
    possible
}

fn goes_with(constraints: &Constraints, placement: &Placement, possible: &[PossiblePart]) -> bool {
    let allows = |other: &Placement| {
        let arcs = constraints.arcs[placement.activity]
            .iter()
            .filter(|(activity, _)| *activity == other.activity);
        let holes = arcs.filter_map(|&(_, arc)| constraints.hole(arc, &placement.time, other));
        !holes
            .chain(constraints.clash(&placement.time, other))
            .any(|hole| hole.contains(&other.time.start))
    };
    possible.iter().all(|other| allows(&other.placement))
        && constraints
            .crowded(placement, possible.iter().map(|other| other.placement.time))
            .is_none()
}
