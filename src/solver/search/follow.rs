//! From a relaxation to a real plan.

use std::cmp::Reverse;

use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Span};

/// Commits a plan in which each activity lies as near to its stretch of the relaxation as there is room, longest parts
/// first.
pub fn follow(
    solution: &mut Solution,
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
        let end = activities[activity].target.end;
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
