//! A late task takes time that comes free, even where it stays late. No other block moves for that.

use std::collections::HashSet;

use super::ease::ends;
use crate::solver;
use crate::solver::{ActivityId, Invalid, PlanPart, PreviousPlanPart, Problem, Search};

/// Brings the last part of each late activity forward, round after round, for as long as that makes one end sooner.
pub fn catch_up(
    problem: &Problem,
    mut parts: Vec<PlanPart>,
    search: &Search,
) -> Result<Vec<PlanPart>, Invalid> {
    const ROUNDS: usize = 24;
    for _ in 0..ROUNDS {
        let Some(round) = one_round(problem, &parts) else {
            break;
        };
        let sooner = solver::solve(&round, search)?.parts;
        if solver::check(&round, &sooner).standing <= solver::check(&round, &parts).standing {
            break;
        }
        parts = sooner;
    }
    Ok(parts)
}

/// The problem in which a late activity is on time if it ends any sooner. `None` if none is late.
fn one_round(problem: &Problem, parts: &[PlanPart]) -> Option<Problem> {
    let ends = ends(parts);
    let is_late = |id: &ActivityId| problem.activity(*id).due.is_some_and(|due| ends[id] > due);
    let late: HashSet<ActivityId> = ends.keys().copied().filter(is_late).collect();
    if late.is_empty() {
        return None;
    }

    let mut round = problem.clone();
    for (index, activity) in round.activities.iter_mut().enumerate() {
        let id = ActivityId::new(index);
        let end = ends.get(&id).copied().unwrap_or(0);
        activity.domain.retain(|run| run.start < end);
        for run in &mut activity.domain {
            run.end = run.end.min(end);
        }
        if late.contains(&id) {
            activity.required = true;
            activity.due = Some(end - 1);
        }
    }
    let frozen: HashSet<_> = problem
        .previous
        .iter()
        .filter(|old| old.frozen)
        .map(|old| (&old.activity, old.start))
        .collect();
    let previous = |part: &PlanPart| {
        let is_last_of_late = late.contains(&part.activity) && part.end() == ends[&part.activity];
        let frozen = !is_last_of_late || frozen.contains(&(&part.activity, part.start));
        PreviousPlanPart {
            activity: part.activity,
            start: part.start,
            duration: part.duration,
            location: part.location,
            frozen,
        }
    };
    round.previous = parts.iter().map(previous).collect();
    Some(round)
}
