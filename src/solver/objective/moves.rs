//! Previous parts that the plan lacks. The empty plan has lost them all, and each that is kept earns its weight back.

use super::score::{Score, Utility};
use crate::solver::model::{ActivitySpec, Model};
use crate::solver::part::Part;
use crate::solver::problem::{Problem, Ranking};

#[inline]
pub fn add(score: &mut Score, spec: &ActivitySpec, parts: &[Part], problem: &Problem) {
    if spec.previous_parts.is_empty() {
        return;
    }
    let kept = parts.iter().filter_map(|&part| spec.previous(part));
    let weight: i32 = kept.map(|old| old.weight).sum();
    // One that may go anywhere at no cost has not agreed to give its time up.
    let stays_in =
        spec.is_released && problem.ranking == Ranking::Full && spec.end(parts) <= spec.due;
    *score += worth(weight + i32::from(stays_in), problem);
}

/// Of saving so many moves.
#[inline]
pub fn worth(moves: i32, problem: &Problem) -> Score {
    let mut score = Score::default();
    if problem.ranking == Ranking::Full {
        score.moves = moves;
    }
    score.utility = Utility::of(problem.move_cost * f64::from(moves));
    score
}

/// The moves of the empty plan.
pub fn previous_weight(problem: &Problem) -> i32 {
    let mut previous = Vec::from_iter(problem.previous.iter().map(|old| (old.part(), old.weight)));
    previous.sort_by_key(|&(part, weight)| (part, std::cmp::Reverse(weight)));
    previous.dedup_by_key(|&mut (part, _)| part);
    previous.iter().map(|&(_, weight)| i32::from(weight)).sum()
}

pub fn all_lost(model: &Model) -> Score {
    let problem = model.problem;
    let is_released = |spec: &&ActivitySpec| spec.is_released && problem.ranking == Ranking::Full;
    let released = model.activities.iter().filter(is_released).count() as i32;
    worth(-previous_weight(problem) - released, problem)
}
