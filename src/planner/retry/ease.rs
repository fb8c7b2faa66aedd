//! A second try for activities that only their own frozen blocks, or time beyond the least, keep from being on time.

use std::collections::{HashMap, HashSet};

use crate::solver;
use crate::solver::{
    ActivityId, Algorithm, Invalid, PlanPart, PreviousPlanPart, Problem, Search, Slot,
};

/// `parts`, or a plan with more on time.
pub fn ease(
    problem: &Problem,
    parts: Vec<PlanPart>,
    search: &Search,
) -> Result<Vec<PlanPart>, Invalid> {
    let behind = not_on_time(problem, &parts);
    if behind.is_empty() {
        return Ok(parts);
    }
    let mut eased = problem.clone();
    let helped: HashSet<ActivityId> = if search.algorithm == Algorithm::Best {
        // The freeze holds a block against other tasks, and not against the rest of its own that has had to move.
        let kept: HashSet<_> = parts
            .iter()
            .map(|part| (&part.activity, part.start, part.duration))
            .collect();
        let is_lost =
            |old: &&PreviousPlanPart| !kept.contains(&(&old.activity, old.start, old.duration));
        let disturbed: HashSet<ActivityId> = problem
            .previous
            .iter()
            .filter(is_lost)
            .map(|old| old.activity)
            .collect();
        let helped = &behind & &disturbed;
        eased
            .previous
            .iter_mut()
            .for_each(|old| old.frozen &= !helped.contains(&old.activity));
        helped
    } else {
        // First fit gives each range all that it can take.
        for activity in &mut eased.activities {
            activity.duration.max = activity.duration.min;
            activity.utility.at_max = activity.utility.at_min;
        }
        behind
    };
    if eased == *problem {
        return Ok(parts);
    }
    let other = solver::solve(&eased, search)?.parts;
    let tiers = |parts: &[PlanPart]| solver::check(problem, parts).standing.tiers;
    let is_better =
        !helped.is_subset(&not_on_time(problem, &other)) && tiers(&other) > tiers(&parts);
    Ok(if is_better { other } else { parts })
}

/// The end of each placed activity.
pub fn ends(parts: &[PlanPart]) -> HashMap<ActivityId, Slot> {
    let mut ends: HashMap<ActivityId, Slot> = HashMap::new();
    for part in parts {
        let end = ends.entry(part.activity).or_default();
        *end = part.end().max(*end);
    }
    ends
}

fn not_on_time(problem: &Problem, parts: &[PlanPart]) -> HashSet<ActivityId> {
    let ends = ends(parts);
    let behind = problem.each_activity().filter(|(id, activity)| {
        activity.priority > 0
            && ends
                .get(id)
                .is_none_or(|end| activity.due.is_some_and(|due| *end > due))
    });
    behind.map(|(id, _)| id).collect()
}
