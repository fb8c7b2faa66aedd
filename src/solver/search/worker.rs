//! One thread of the search: its plan, the best that it has seen, and annealing over steps of ruin and recreate.

use super::bounds::Bounds;
use super::params::{Cooling, Params, Phase};
use super::relaxation::relax;
use super::start;
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::model::Assignment;
use crate::solver::objective::score::Score;
use crate::solver::part::Part;
use crate::solver::rng::geometric;
use crate::solver::solution::Solution;
use crate::solver::span::Span;

/// One run of annealing.
#[derive(Clone, Copy, Debug)]
pub struct AnnealingRun {
    pub phase: Phase,
    pub cooling: Cooling,
    pub stop: StoppingCriterion,
}

#[derive(Clone)]
pub struct Worker<'a> {
    pub params: &'a Params,
    pub bounds: &'a Bounds,
    pub solution: Solution<'a>,
    pub inserter: GreedyInsertion,
    pub phase: Phase,
    pub temperature: f64,
    /// Activities of the committed plan that are unsatisfied, and those that were movable when last listed.
    pub unsatisfied: Vec<usize>,
    pub movable: Vec<usize>,
    /// Grows each time that an activity finds no room, which makes it dearer to eject.
    pub penalty_weights: Vec<f64>,
    /// What a slot of the plan is worth at best.
    slot_worth: f64,
    pub best: Incumbent,
    pub step: Step,
}

/// The best plan that one worker has seen.
#[derive(Clone)]
pub struct Incumbent {
    pub assignment: Assignment,
    pub score: Score,
    /// Activities that may differ between it and the solution.
    dirty: Vec<usize>,
    is_dirty: Vec<bool>,
    /// Whether the solution comes from a relaxation that has yet to beat it.
    is_challenged: bool,
}

/// The scratch space of one step.
#[derive(Clone)]
pub struct Step {
    /// How it inserts.
    pub insertion: InsertionParams,
    /// The activities that it has still to insert. It is a stack: the last element is inserted first.
    pub pool: Vec<usize>,
    pub freed: Span,
    /// Where an activity looks that finds no room in the focus.
    pub wide: [Span; 2],
    /// How much worse it may make the plan.
    pub tolerance: f64,
    /// What each activity that it has inserted has gained.
    pub gains: Vec<(usize, f64)>,
    pub blockers: Vec<(usize, Part)>,
    pub spare: Vec<usize>,
}

impl<'a> Worker<'a> {
    pub fn new(
        solution: Solution<'a>,
        bounds: &'a Bounds,
        inserter: GreedyInsertion,
        params: &'a Params,
    ) -> Self {
        let activities = bounds.activities.len();
        let best = Incumbent {
            assignment: solution.assignment().clone(),
            score: solution.committed(),
            dirty: Vec::new(),
            is_dirty: vec![false; activities],
            is_challenged: false,
        };
        let step = Step {
            insertion: InsertionParams::GREEDY,
            pool: Vec::new(),
            freed: Span::default(),
            wide: InsertionParams::GREEDY.focus,
            tolerance: 0.0,
            gains: Vec::new(),
            blockers: Vec::new(),
            spare: Vec::new(),
        };
        let mut worker = Self {
            params,
            bounds,
            solution,
            inserter,
            phase: Phase::Utility,
            temperature: 0.0,
            unsatisfied: Vec::new(),
            movable: Vec::new(),
            penalty_weights: vec![1.0; activities],
            slot_worth: 0.0,
            best,
            step,
        };
        worker.list_candidates();
        worker
    }

    /// Lists the unsatisfied and the movable activities.
    pub fn list_candidates(&mut self) {
        let activities = 0..self.bounds.activities.len();
        self.solution.work += 2 * activities.len() as u64;
        self.unsatisfied = activities
            .clone()
            .filter(|&activity| self.bounds.is_unsatisfied(&self.solution, activity))
            .collect();
        let placed = activities
            .clone()
            .filter(|&activity| self.solution.is_placed(activity));
        let worth: f64 = placed
            .clone()
            .map(|activity| self.bounds.activities[activity].upper_bound.abs())
            .sum();
        let slots: i64 = placed
            .map(|activity| i64::from(self.solution.model.activities[activity].min_duration))
            .sum();
        self.slot_worth = worth / (slots + self.solution.travel()).max(1) as f64;
        self.movable = activities
            .filter(|&activity| self.bounds.is_movable(&self.solution, activity))
            .collect();
    }

    /// Whether an activity with a rank is unsatisfied.
    pub fn lacks_room(&self) -> bool {
        self.unsatisfied
            .iter()
            .any(|&activity| self.bounds.activities[activity].top_rank > 0)
    }

    /// Whether so many activities are out that the question is which to place, more than when.
    pub fn is_selective(&self) -> bool {
        self.unsatisfied.len() * self.params.annealing.selective_ratio
            > self.bounds.activities.len()
    }

    /// Goes on from this assignment.
    pub fn go_to(&mut self, assignment: &Assignment) {
        self.solution.load(assignment);
        self.mark_all_dirty();
    }

    /// Goes on from a relaxation, even if that is worse for now.
    pub fn restart_from_relaxation(
        &mut self,
        stop: StoppingCriterion,
        temperature: f64,
        noise: f64,
    ) {
        let bounds = self.bounds;
        let params = &self.params.relaxation;
        let share = stop.share(self.solution.work, params.share);
        let relaxation = relax(
            &mut self.solution,
            bounds,
            params,
            noise,
            &mut self.inserter.rng,
            share,
        );
        self.temperature = temperature;
        let insertion = InsertionParams {
            min_duration_only: true,
            detour_price: self.travel_price() * params.travel_price_factor,
            ..InsertionParams::GREEDY
        };
        start::follow(
            &mut self.solution,
            bounds,
            &mut self.inserter,
            relaxation,
            insertion,
            stop,
        );
        self.best.is_challenged = true;
        self.mark_all_dirty();
    }

    /// Goes back to the best plan, if a relaxation has not led to a better one.
    pub fn leave_poor_relaxation(&mut self) {
        if std::mem::take(&mut self.best.is_challenged) {
            self.go_to_best();
        }
    }

    pub fn go_to_best(&mut self) {
        self.go_to(&self.best.assignment.clone());
    }

    /// Any activity may have changed.
    fn mark_all_dirty(&mut self) {
        self.best.is_dirty.fill(true);
        self.best.dirty = (0..self.bounds.activities.len()).collect();
        self.note_best();
        self.list_candidates();
    }

    /// Anneals until the budget has come to `until`, or nothing is left to gain.
    pub fn anneal(&mut self, run: &AnnealingRun, until: f64) {
        let params = &self.params.annealing;
        self.phase = run.phase;
        for round in 1_usize.. {
            let progress = run.stop.progress(self.solution.work);
            if progress >= until || self.movable.is_empty() {
                break;
            }
            self.temperature = geometric(run.cooling.initial, run.cooling.last, progress);
            for _ in 0..params.steps_per_temperature {
                if run.phase == Phase::Feasibility && !self.lacks_room() {
                    return;
                }
                self.take_step();
            }
            if round % (1 + self.bounds.activities.len() / params.activities_per_survey) == 0 {
                self.list_candidates();
            }
        }
    }

    fn take_step(&mut self) {
        self.solution.work += 30;
        self.step.tolerance = self.temperature * self.inserter.rng.sample_exponential();
        let auxiliary_cost = self.auxiliary_cost();
        if self.ruin_and_recreate()
            && self.is_acceptable(self.step.tolerance + auxiliary_cost - self.auxiliary_cost())
        {
            self.accept();
        } else {
            self.solution.undo();
        }
    }

    /// Travel and parts cost nothing in themselves, but fewer of them leave more room. Their price fades with the
    /// temperature.
    fn auxiliary_cost(&self) -> f64 {
        self.travel_price() * self.solution.travel() as f64
            + self.params.annealing.part_price
                * self.temperature
                * self.solution.timeline().len() as f64
    }

    pub fn travel_price(&self) -> f64 {
        (self.temperature / self.bounds.mean_nearest_travel)
            .min(self.params.annealing.max_travel_price * self.slot_worth)
    }

    fn is_acceptable(&mut self, tolerance: f64) -> bool {
        self.solution.drop_broken();
        let change = self.solution.score() - self.solution.committed();
        if change.rank != 0 {
            return change.rank > 0;
        }
        if self.phase != Phase::Feasibility {
            return change.utility() >= -tolerance
                || self.solution.committed() + change > self.best.score;
        }
        // Among plans of one rank, the one that leaves out less is nearer to the next.
        let model = self.solution.model;
        let missed = self.solution.touched().iter().map(|&activity| {
            let lost = self.solution.committed_for(activity).rank
                - model.score(activity, self.solution.parts(activity)).rank;
            lost.signum() as f64
                * f64::from(model.activities[activity].min_duration)
                * self.penalty_weights[activity]
        });
        missed.sum::<f64>() <= tolerance
    }

    fn accept(&mut self) {
        self.step.spare.clear();
        self.step.spare.extend(self.solution.touched());
        let bounds = self.bounds;
        self.solution.commit();
        for &activity in &self.step.spare {
            if !std::mem::replace(&mut self.best.is_dirty[activity], true) {
                self.best.dirty.push(activity);
            }
            match (
                self.unsatisfied.binary_search(&activity),
                bounds.is_unsatisfied(&self.solution, activity),
            ) {
                (Ok(index), false) => _ = self.unsatisfied.remove(index),
                (Err(index), true) => self.unsatisfied.insert(index, activity),
                _ => {}
            }
        }
        self.note_best();
    }

    fn note_best(&mut self) {
        if self.solution.committed().beats(self.best.score) {
            self.best.is_challenged = false;
            self.best.score = self.solution.committed();
            for activity in self.best.dirty.drain(..) {
                self.best.is_dirty[activity] = false;
                self.best.assignment[activity].clone_from(&self.solution.assignment()[activity]);
            }
        }
    }
}
