//! The first plan: greedy passes around the previous parts that are still possible.
//!
//! Promoting what fell short between passes is the idea of squeaky wheel optimisation, without its look ahead.

use std::cmp::Reverse;

use super::bounds::Bounds;
use super::params::PhaseParams;
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::earliest::place_early;
use crate::solver::construct::insertion::{
    GreedyInsertion, InsertionParams, restore_frozen, restore_unfrozen,
};
use crate::solver::construct::order::predecessors_first;
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Span};

/// Commits the best of a few greedy plans. After each, the activities that fell short go to the front of their class.
pub fn construct(
    solution: &mut Solution,
    bounds: &Bounds,
    inserter: &mut GreedyInsertion,
    params: &PhaseParams,
    stop: StoppingCriterion,
) {
    let model = solution.model;
    let mut queue: Vec<usize> = (0..model.activities.len())
        .filter(|&activity| bounds.activities[activity].viable)
        .collect();
    let density = |activity: usize| {
        bounds.activities[activity].upper_bound / f64::from(model.activities[activity].min_duration)
    };
    queue.sort_by(|&a, &b| density(b).total_cmp(&density(a)));
    let mut by_deadline = queue.clone();
    by_deadline.sort_by_key(|&activity| {
        if bounds.activities[activity].urgency > 0 {
            bounds.activities[activity].deadline
        } else {
            FAR
        }
    });
    queue.clone_from(&by_deadline);
    for round in 0..params.construction_rounds {
        // The second round asks whether all is on time in plain order of deadlines.
        queue.sort_by_key(|&activity| Reverse(bounds.activities[activity].urgency));
        let order = predecessors_first(model, if round == 1 { &by_deadline } else { &queue });
        let insertion = InsertionParams {
            earliest: round % 2 == 1,
            min_duration_only: true,
            restore: false,
            ..InsertionParams::GREEDY
        };
        build(solution, bounds, inserter, &order, insertion, stop);
        solution.drop_broken();
        let short = |activity: usize| {
            model.score(activity, solution.parts(activity)).rank
                < bounds.activities[activity].top_rank
        };
        let is_content = !queue.iter().any(|&activity| short(activity));
        queue.sort_by_cached_key(|&activity| !short(activity));
        solution.commit_if_better();
        if is_content || stop.progress(solution.work) > params.construction_share {
            break;
        }
    }
}

/// Commits a plan in which each activity lies as near to its stretch of the relaxation as there is room, longest parts
/// first.
pub fn follow(
    solution: &mut Solution,
    bounds: &Bounds,
    inserter: &mut GreedyInsertion,
    mut relaxation: Vec<(usize, Span)>,
    insertion: InsertionParams,
    stop: StoppingCriterion,
) {
    let activities = &solution.model.activities;
    relaxation
        .iter()
        .for_each(|&(activity, _)| solution.clear(activity));
    relaxation.sort_by_key(|&(activity, _)| {
        Reverse((
            activities[activity].shortest,
            activities[activity].min_duration,
        ))
    });
    for (activity, interval) in relaxation {
        if stop.is_overdue() {
            break;
        }
        let end = if bounds.activities[activity].punctual {
            activities[activity].due
        } else {
            FAR
        };
        for (stretch, slide) in [(1, false), (2, true), (4, true), (16, true), (FAR, true)] {
            let margin = (interval.len() / 2 + 1).saturating_mul(stretch).min(FAR);
            if inserter.insert_by(
                solution,
                activity,
                &InsertionParams {
                    range: interval.widened(margin, margin),
                    slide,
                    ..insertion
                },
                end,
            ) {
                break;
            }
        }
    }
    solution.drop_broken();
    solution.commit();
}

fn build(
    solution: &mut Solution,
    bounds: &Bounds,
    inserter: &mut GreedyInsertion,
    order: &[usize],
    insertion: InsertionParams,
    stop: StoppingCriterion,
) {
    order.iter().for_each(|&activity| solution.clear(activity));
    order
        .iter()
        .for_each(|&activity| restore_frozen(solution, activity, FAR));
    if solution.model.kept.value > 0 {
        order
            .iter()
            .for_each(|&activity| restore_unfrozen(solution, activity, FAR));
    }

    for &activity in order {
        let activity_bounds = &bounds.activities[activity];
        let worth_it = activity_bounds.urgency > 0 || activity_bounds.upper_bound > 0.0;
        if solution.is_whole(activity) || !worth_it || stop.is_overdue() {
            continue;
        }
        let placed = inserter.insert_by(solution, activity, &insertion, activity_bounds.deadline)
            || inserter.insert(
                solution,
                activity,
                &InsertionParams {
                    slide: true,
                    ..insertion
                },
            )
            || (activity_bounds.urgency > 0 && place_early(solution, inserter, activity));
        // What it has may be why the rest does not fit.
        while !placed
            && !solution.is_whole(activity)
            && let Some(&part) = solution.parts(activity).last()
        {
            solution.remove(activity, part);
            inserter.insert(solution, activity, &insertion);
        }
    }
}
