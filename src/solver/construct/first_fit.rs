//! Plain first fit: activities in a fixed order, each as early as it can go.

use std::cmp::Reverse;

use super::earliest::{Length, place_early};
use super::insertion::{GreedyInsertion, InsertionParams, restore_frozen};
use super::order::predecessors_first;
use crate::solver::model::{Assignment, Model};
use crate::solver::problem::Activity;
use crate::solver::rng::Rng;
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Slot};

pub fn earliest_due(model: &Model) -> Assignment {
    first_fit(model, |a| {
        let end = a.domain.last().map(|interval| interval.end);
        a.due.filter(|&due| due < FAR).or(end)
    })
}

pub fn earliest_start(model: &Model) -> Assignment {
    first_fit(model, |a| a.domain.first().map(|interval| interval.start))
}

/// Ranges get all that they can take, unless more activities are on time with least lengths.
fn first_fit(model: &Model, key: impl Fn(&Activity) -> Option<Slot>) -> Assignment {
    let activities = &model.problem.activities;
    let mut order: Vec<usize> = (0..activities.len()).collect();
    order.sort_by_key(|&activity| {
        (
            key(&activities[activity]),
            Reverse(activities[activity].priority),
        )
    });
    let mut solution = Solution::new(model);
    let mut inserter = GreedyInsertion::new(Rng::new(0));
    let order = predecessors_first(model, &order);
    let mut build = |length| {
        solution.undo();
        for &activity in &order {
            restore_frozen(&mut solution, activity, FAR);
        }
        for &activity in &order {
            if !place_early(&mut solution, &mut inserter, activity, length)
                && !inserter.fill_budget(&mut solution, activity, &InsertionParams::PACKED)
            {
                solution.clear(activity);
            }
        }
        solution.drop_broken();
        (solution.score().rank, solution.assignment().clone())
    };
    let most = build(Length::Most);
    let least = build(Length::Least);
    if least.0 > most.0 { least.1 } else { most.1 }
}
