//! The SWO of Refanidis and Yorke-Smith (2010): the most valuable job first, each placed so that the estimate of the
//! whole plan stays highest.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::build::{Builder, Propagation, Trial, hurry};
use super::estimate::{Estimates, overall};
use crate::solver::budget::Meter;
use crate::solver::model::Model;
use crate::solver::solution::Board;

/// It stops after so many rounds in a row without a better plan.
const MAX_IDLE_ROUNDS: usize = 3;
/// The share of the budget that one round may take, and the progress after which none starts.
const ROUND_SHARE: f64 = 0.6;
const LAST_ROUND_BEFORE: f64 = 0.9;

pub fn by_utility<'a>(model: &'a Model, meter: Meter) -> Board<'a> {
    let mut board = Board::new(model);
    let mut queue: Vec<usize> = (0..model.jobs.len()).collect();
    if !queue.is_empty() {
        let Builder {
            board,
            domains,
            estimates,
            ..
        } = Builder::new(&mut board, &queue, Propagation::ForwardChecking, meter);
        let hopes = estimates.each(board, &domains, 0);
        queue.sort_by_key(|&job| Reverse(hopes[job]));
    }
    let mut tried = HashSet::new();
    let mut idle = 0;
    while idle < MAX_IDLE_ROUNDS {
        tried.insert(queue.clone());
        let harmed_by = build(&mut board, &queue, meter);
        idle = if board.commit_if_better() {
            0
        } else {
            idle + 1
        };
        let promoted = Some(promote(&queue, &harmed_by))
            .filter(|next| *next != queue && meter.progress(board.work) < LAST_ROUND_BEFORE);
        let Some(next) = promoted.and_then(|next| fresh(next, &tried)) else {
            break;
        };
        queue = next;
    }
    board
}

/// Builds a plan, and returns for each job those ahead of it that lowered its estimate.
fn build(board: &mut Board, queue: &[usize], meter: Meter) -> Vec<Vec<usize>> {
    let model = board.model;
    let mut harmed_by = vec![Vec::new(); queue.len()];
    let mut builder = Builder::new(
        board,
        queue,
        Propagation::ForwardChecking,
        meter.share(board.work, ROUND_SHARE),
    );
    for (position, &job) in queue.iter().enumerate() {
        let open = &queue[position..];
        let rest = &queue[position + 1..];
        let before = builder.estimates.each(builder.board, &builder.domains, job);
        let rate = |trial: Trial| {
            let each = trial
                .estimates
                .each(trial.board, trial.domains, trial.open[0]);
            let is_viable = [job]
                .iter()
                .chain(&model.jobs[job].needs)
                .all(|&needed| each[needed].is_some());
            is_viable.then(|| overall(trial.board, &each))
        };
        let placed = builder.place(open, rate);
        if builder.is_out_of_time() {
            hurry(builder.board, open, meter);
            break;
        }
        if !placed {
            retract(builder.board, job);
            builder.domains.read(builder.board, rest);
            builder.estimates = Estimates::new(builder.board, &builder.domains);
        }
        builder.look_ahead(rest, job);
        let after = builder.estimates.each(builder.board, &builder.domains, job);
        rest.iter()
            .filter(|&&other| after[other] < before[other])
            .for_each(|&other| harmed_by[other].push(job));
    }
    harmed_by
}

/// Takes out the job, and all that need it.
fn retract(board: &mut Board, job: usize) {
    let mut lost = vec![job];
    while let Some(job) = lost.pop() {
        board.clear(job);
        lost.extend(
            board.model.jobs[job]
                .needed_by
                .iter()
                .filter(|&&other| board.is_placed(other)),
        );
    }
}

/// Puts each job ahead of all that harmed it.
pub fn promote(queue: &[usize], harmed_by: &[Vec<usize>]) -> Vec<usize> {
    let mut next = Vec::new();
    let mut harms = vec![usize::MAX; harmed_by.len()];
    for &job in queue {
        harmed_by[job].iter().for_each(|&other| harms[other] = job);
        next.insert(
            next.iter()
                .position(|&other: &usize| harms[other] == job)
                .unwrap_or(next.len()),
            job,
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
