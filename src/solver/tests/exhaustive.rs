//! On tiny problems, the search finds what trying every plan finds.

use super::{best, random, text};
use crate::solver::check::Verdict;
use crate::solver::*;

/// Every list of parts, by start, whose sizes and total the activity allows.
fn placements(
    id: ActivityId,
    activity: &Activity,
    begun: &[PlanPart],
    all: &mut Vec<Vec<PlanPart>>,
) {
    let slots: Slot = begun.iter().map(|part| part.duration).sum();
    if slots == 0 || slots >= activity.duration.min {
        all.push(begun.to_vec());
    }
    if slots > 0 && activity.parts.is_none() {
        return;
    }
    let size = activity.part_sizes();
    for duration in size.min..=size.max.min(activity.duration.max - slots) {
        let starts = activity
            .domain
            .iter()
            .flat_map(|&Span { start, end }| start..=end - duration);
        for start in starts.filter(|&start| begun.last().is_none_or(|last| last.end() <= start)) {
            for location_option in 0..activity.locations.len().max(1) {
                let part = PlanPart {
                    activity: id,
                    start,
                    duration,
                    location: activity.locations.get(location_option).copied(),
                };
                placements(id, activity, &[begun, &[part]].concat(), all);
            }
        }
    }
}

/// The best plan, by the checker alone. Nothing if there are too many plans to try.
fn optimum(problem: &Problem) -> Option<Verdict> {
    let mut unlinked = problem.clone();
    unlinked
        .constraints
        .retain(|constraint| constraint.kind != RelationKind::Implies);
    let mut plans = vec![Vec::new()];
    for (id, activity) in problem.each_activity() {
        let mut own = Vec::new();
        placements(id, activity, &[], &mut own);
        if plans.len() * own.len() > 500 {
            return None;
        }
        let longer = plans
            .iter()
            .flat_map(|plan| own.iter().map(|parts| [plan.as_slice(), parts].concat()));
        plans = longer
            .filter(|plan| check(&unlinked, plan).faults.is_empty())
            .collect();
    }
    let valid = plans
        .iter()
        .map(|plan| check(problem, plan))
        .filter(|verdict| verdict.faults.is_empty());
    valid.max_by(|a, b| {
        a.standing
            .cmp(&b.standing)
            .then(a.utility.total_cmp(&b.utility))
    })
}

#[test]
fn best_equals_exhaustive_search() {
    let mut tried = 0;
    let mut missed = Vec::new();
    for seed in 0..random::cases(200) {
        let problem = random::problem(seed, 1 + seed as usize % 4, 8 + (seed % 5) as Slot);
        let Some(optimum) = optimum(&problem) else {
            continue;
        };
        let found = check(&problem, &best(&problem).parts);
        tried += 1;
        if found.standing != optimum.standing || (found.utility - optimum.utility).abs() > 1e-6 {
            missed.push(format!(
                "seed {seed}: {found:?}, not {optimum:?}\n{}",
                text(&problem)
            ));
        }
    }
    assert!(
        tried > 150 && missed.is_empty(),
        "missed {} of {tried}\n{}",
        missed.len(),
        missed.join("\n")
    );
}
