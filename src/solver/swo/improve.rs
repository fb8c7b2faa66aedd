//! The local search of Alexiadis and Refanidis (2016): trimming, then hill climbing or annealing.

use std::collections::VecDeque;

use super::transform::{Edit, TRANSFORMATIONS, Transformation, Wanted};
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::Assignment;
use crate::solver::objective::score::Score;
use crate::solver::objective::utility;
use crate::solver::part::{Part, total};
use crate::solver::rng::{Rng, geometric};
use crate::solver::solution::Solution;
use crate::solver::span::net;

/// A plan that uses more than this share of the open time is trimmed.
const TIGHT: f64 = 0.9;
/// How many of the latest plans annealing may not return to.
const TABU: usize = 20;
/// The chance of going back to the best plan, at each step that leaves annealing far below it.
const BACKTRACK: f64 = 0.001;

/// The share of the budget for annealing, and its temperatures in units of the mean utility of an activity.
const COOLING_SHARE: f64 = 0.95;
const INITIAL_TEMPERATURE: f64 = 0.8;
const FINAL_TEMPERATURE: f64 = 0.002;

/// The best plan seen.
struct Record {
    score: Score,
    assignment: Assignment,
}

impl Record {
    fn new(solution: &Solution) -> Self {
        Self {
            score: solution.committed(),
            assignment: solution.assignment().clone(),
        }
    }

    fn note(&mut self, solution: &Solution) {
        if solution.committed().beats(self.score) {
            self.score = solution.committed();
            self.assignment.clone_from(solution.assignment());
        }
    }
}

/// Takes the best neighbour until none is better.
pub fn climb(mut solution: Solution, stop: StoppingCriterion) -> Assignment {
    let mut record = Record::new(&solution);
    trim(&mut solution);
    ascend(&mut solution, stop);
    record.note(&solution);
    record.assignment
}

/// Anneals, and then climbs from the best plan to its local optimum.
pub fn anneal(mut solution: Solution, stop: StoppingCriterion, mut rng: Rng) -> Assignment {
    let activities = &solution.model.activities;
    let mut record = Record::new(&solution);
    let worth = activities
        .iter()
        .zip(solution.assignment())
        .map(|(spec, parts)| utility::earned(spec, parts).abs())
        .sum::<f64>();
    let worth = (worth / activities.len().max(1) as f64).max(1e-6);
    let cooling = stop
        .share(solution.work, COOLING_SHARE)
        .scaled_to_size(solution.work, activities.len());
    trim(&mut solution);
    let mut tabu = VecDeque::new();
    while let progress @ ..1.0 = cooling.progress(solution.work)
        && !activities.is_empty()
    {
        let temperature = worth * geometric(INITIAL_TEMPERATURE, FINAL_TEMPERATURE, progress);
        if !try_neighbour(&mut solution, &mut rng) {
            continue;
        }
        let change = solution.score() - solution.committed();
        let is_tolerable = change >= Score::of(-temperature * rng.sample_exponential());
        let print = is_tolerable.then(|| fingerprint(&mut solution));
        let Some(print) = print.filter(|print| !tabu.contains(print)) else {
            solution.undo();
            continue;
        };
        solution.commit();
        record.note(&solution);
        if solution.committed() < record.score - Score::of(temperature * activities.len() as f64)
            && rng.chance(BACKTRACK)
        {
            solution.load(&record.assignment);
        }
        tabu.push_front(print);
        tabu.truncate(TABU);
    }
    solution.load(&record.assignment);
    ascend(&mut solution, stop);
    solution.assignment().clone()
}

/// Picks a transformation, an activity, a part and then an edit. If that is valid, it is left uncommitted.
fn try_neighbour(solution: &mut Solution, rng: &mut Rng) -> bool {
    let activities = solution.model.activities.len();
    solution.work += 20;
    let kind = TRANSFORMATIONS[rng.below(TRANSFORMATIONS.len())];
    let is_for_unplaced = kind == Transformation::AddActivity;
    let first = rng.below(activities);
    let mut in_turn = (first..activities).chain(0..first);
    let Some(activity) = in_turn.find(|&activity| solution.is_placed(activity) != is_for_unplaced)
    else {
        return false;
    };
    let Some(part) = rng.pick(&kind.subjects(solution, activity)) else {
        return false;
    };
    let edits = kind.edits(solution, activity, part, &mut Wanted::Sample(rng));
    edits
        .get(rng.below(edits.len()))
        .is_some_and(|edit| edit.apply(solution))
}

fn fingerprint(solution: &mut Solution) -> u64 {
    solution.work += solution.part_count() as u64 / 2;
    let words = solution.entries().flat_map(|entry| {
        [
            entry.activity as u64,
            entry.part.start as u64,
            entry.part.end as u64,
            u64::from(entry.demand.location) + ((entry.demand.team.lead() as u64) << 32),
        ]
    });
    words.fold(0, |print: u64, word| {
        (print ^ word)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29)
    })
}

fn ascend(solution: &mut Solution, stop: StoppingCriterion) {
    while let Some(edit) = best_neighbour(solution, stop) {
        edit.apply(solution);
        solution.commit();
    }
}

/// The best of those that beat the plan, as far as the budget lets it look.
fn best_neighbour(solution: &mut Solution, stop: StoppingCriterion) -> Option<Edit> {
    let mut bar = solution.committed();
    let mut best = None;
    for (kind, activity) in TRANSFORMATIONS
        .into_iter()
        .flat_map(|kind| (0..solution.model.activities.len()).map(move |activity| (kind, activity)))
        .collect::<Vec<_>>()
    {
        for part in kind.subjects(solution, activity) {
            if stop.is_spent(solution.work) {
                return best;
            }
            for edit in kind.edits(solution, activity, part, &mut Wanted::Every) {
                if let Some(score) = edit
                    .apply(solution)
                    .then(|| solution.score())
                    .filter(|score| score.beats(bar))
                {
                    bar = score;
                    best = Some(edit);
                }
                solution.undo();
            }
        }
    }
    best
}

/// In a tight plan, cuts each activity down towards its least length, so that the transformations have room.
pub fn trim(solution: &mut Solution) {
    let model = solution.model;
    let timeline = Vec::from_iter(solution.entries().copied());
    let used: f64 = timeline
        .iter()
        .map(|entry| {
            f64::from(entry.part.len()) * f64::from(entry.demand.attention) / 100.0
                * entry.demand.team.size() as f64
        })
        .sum();
    let people = 0..model.problem.headcount();
    let open: f64 = people
        .map(|person| f64::from(net(&model.open_time(person))))
        .sum();
    if used + solution.travel() as f64 <= TIGHT * open {
        return;
    }
    for entry in timeline.iter().filter(|entry| {
        model.activities[entry.activity]
            .previous(entry.part)
            .is_none()
    }) {
        let spec = &model.activities[entry.activity];
        let part = entry.part;
        let spare = (total(solution.parts(entry.activity)) - spec.min_duration)
            .min(part.len() - spec.shortest);
        if spare > 0
            && Edit::of(
                entry.activity,
                &[part],
                &[Part {
                    end: part.end - spare,
                    ..part
                }],
            )
            .apply(solution)
        {
            solution.commit();
        }
    }
}
