//! Orders in which to insert jobs.

use std::cmp::Reverse;

use crate::solver::constraints::Bond;
use crate::solver::model::Model;

/// The same order, but each job comes after those that it follows or needs, as far as circles allow.
pub fn predecessors_first(model: &Model, order: &[usize]) -> Vec<usize> {
    let mut position = vec![0; model.jobs.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(i, &job)| position[job] = i);
    let mut seen = vec![false; model.jobs.len()];
    let mut sorted = Vec::new();
    let mut stack: Vec<_> = order.iter().rev().map(|&job| (job, false)).collect();
    while let Some((job, ready)) = stack.pop() {
        if ready {
            sorted.push(job);
        } else if !std::mem::replace(&mut seen[job], true) {
            stack.push((job, true));
            let rules = &model.jobs[job];
            let from = stack.len();
            let follows = |other: usize| {
                rules
                    .ties
                    .iter()
                    .any(|tie| tie.other == other && tie.bond == Bond::Before)
            };
            let earlier = rules
                .ties
                .iter()
                .filter(|tie| tie.bond == Bond::After)
                .map(|tie| tie.other);
            let needed = rules.needs.iter().copied().filter(|&other| !follows(other));
            stack.extend(earlier.chain(needed).map(|other| (other, false)));
            stack[from..].sort_by_key(|&(other, _)| Reverse(position[other]));
        }
    }
    sorted
}
