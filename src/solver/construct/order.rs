//! Orders in which to insert activities.

use std::cmp::Reverse;

use crate::solver::constraints::Relation;
use crate::solver::model::Model;

/// The same order, but each activity comes after those that it follows or needs, as far as circles allow.
pub fn predecessors_first(model: &Model, order: &[usize]) -> Vec<usize> {
    let mut position = vec![0; model.activities.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(i, &activity)| position[activity] = i);
    let mut seen = vec![false; model.activities.len()];
    let mut sorted = Vec::new();
    let mut stack: Vec<_> = order
        .iter()
        .rev()
        .map(|&activity| (activity, false))
        .collect();
    while let Some((activity, ready)) = stack.pop() {
        if ready {
            sorted.push(activity);
        } else if !std::mem::replace(&mut seen[activity], true) {
            stack.push((activity, true));
            let spec = &model.activities[activity];
            let from = stack.len();
            let follows = |other: usize| {
                spec.constraints.iter().any(|constraint| {
                    constraint.other == other && constraint.relation == Relation::Before
                })
            };
            let earlier = spec
                .constraints
                .iter()
                .filter(|constraint| constraint.relation == Relation::After)
                .map(|constraint| constraint.other);
            let needed = spec
                .presence
                .needs
                .iter()
                .copied()
                .filter(|&other| !follows(other));
            stack.extend(earlier.chain(needed).map(|other| (other, false)));
            stack[from..].sort_by_key(|&(other, _)| Reverse(position[other]));
        }
    }
    sorted
}
