//! The SWO of Refanidis and Yorke-Smith (2010): the most valuable activity first, each placed so that the estimate of
//! the whole plan stays highest.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::build::{Builder, Propagation, Trial, hurry};
use super::estimate::{Estimates, overall};
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::Model;
use crate::solver::solution::Solution;

/// It stops after so many rounds in a row without a better plan.
const MAX_IDLE_ROUNDS: usize = 3;
/// The share of the budget that one round may take, and the progress after which none starts.
const ROUND_SHARE: f64 = 0.6;
const LAST_ROUND_BEFORE: f64 = 0.9;

pub fn by_utility<'a>(model: &'a Model, stop: StoppingCriterion) -> Solution<'a> {
    let mut solution = Solution::new(model);
    let mut queue: Vec<usize> = (0..model.activities.len()).collect();
    if !queue.is_empty() {
        let Builder {
            solution,
            domains,
            estimates,
            ..
        } = Builder::new(&mut solution, &queue, Propagation::ForwardChecking, stop);
        let estimated = estimates.each(solution, &domains, 0);
        queue.sort_by_key(|&activity| Reverse(estimated[activity]));
    }
    let mut tried = HashSet::new();
    let mut idle = 0;
    while idle < MAX_IDLE_ROUNDS {
        tried.insert(queue.clone());
        let harmed_by = build(&mut solution, &queue, stop);
        idle = if solution.commit_if_better() {
            0
        } else {
            idle + 1
        };
        let promoted = Some(promote(&queue, &harmed_by))
            .filter(|next| *next != queue && stop.progress(solution.work) < LAST_ROUND_BEFORE);
        let Some(next) = promoted.and_then(|next| fresh(next, &tried)) else {
            break;
        };
        queue = next;
    }
    solution
}

/// Builds a plan, and returns for each activity those ahead of it that lowered its estimate.
fn build(solution: &mut Solution, queue: &[usize], stop: StoppingCriterion) -> Vec<Vec<usize>> {
    let mut harmed_by = vec![Vec::new(); queue.len()];
    let mut builder = Builder::new(
        solution,
        queue,
        Propagation::ForwardChecking,
        stop.share(solution.work, ROUND_SHARE),
    );
    for (position, &activity) in queue.iter().enumerate() {
        let open = &queue[position..];
        let rest = &queue[position + 1..];
        let before = builder
            .estimates
            .each(builder.solution, &builder.domains, activity);
        let rate = |trial: Trial| {
            let each = trial
                .estimates
                .each(trial.solution, trial.domains, trial.open[0]);
            each[activity].map(|_| overall(trial.solution, &each))
        };
        let placed = builder.place(open, rate);
        if builder.is_out_of_time() {
            hurry(builder.solution, open, stop);
            break;
        }
        if !placed {
            retract(builder.solution, activity);
            builder.domains.read(builder.solution, rest);
            builder.estimates = Estimates::new(builder.solution, &builder.domains);
        }
        builder.look_ahead(rest, activity);
        let after = builder
            .estimates
            .each(builder.solution, &builder.domains, activity);
        rest.iter()
            .filter(|&&other| after[other] < before[other])
            .for_each(|&other| harmed_by[other].push(activity));
    }
    harmed_by
}

/// Takes out the activity, and all that need it.
fn retract(solution: &mut Solution, activity: usize) {
    let mut lost = vec![activity];
    while let Some(activity) = lost.pop() {
        solution.clear(activity);
        lost.extend(
            solution.model.activities[activity]
                .presence
                .needed_by
                .iter()
                .filter(|&&other| solution.is_placed(other)),
        );
    }
}

/// Puts each activity ahead of all that harmed it.
pub fn promote(queue: &[usize], harmed_by: &[Vec<usize>]) -> Vec<usize> {
    let mut next = Vec::new();
    let mut harms = vec![usize::MAX; harmed_by.len()];
    for &activity in queue {
        harmed_by[activity]
            .iter()
            .for_each(|&other| harms[other] = activity);
        next.insert(
            next.iter()
                .position(|&other: &usize| harms[other] == activity)
                .unwrap_or(next.len()),
            activity,
        );
    }
    next
}

/// The order, turned right until it is one that has not been tried.
pub fn fresh(mut order: Vec<usize>, tried: &HashSet<Vec<usize>>) -> Option<Vec<usize>> {
    for _ in 0..order.len() {
        if !tried.contains(&order) {
            return Some(order);
        }
        order.rotate_right(1);
    }
    None
}
