//! One thread of the search: its plan, the best that it has seen, and annealing over steps of ruin and recreate.

use super::params::{Cooling, Params, Phase};
use crate::solver::bounds::{Bounds, Class};
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::model::{ActivitySpec, Assignment};
use crate::solver::objective::score::{Margins, Rank, Score};
use crate::solver::part::Part;
use crate::solver::problem::Ranking;
use crate::solver::rng::geometric;
use crate::solver::solution::Solution;
use crate::solver::span::Span;
use crate::solver::team::Team;

/// Where moves are a level of their own, annealing weighs the dearest as so much utility.
const MOVE_ENERGY: f64 = 1e9;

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
    /// Those that were tight when last listed.
    pub tight: Vec<usize>,
    /// The class that it seeks room for, with lower ones set aside. `None` for all.
    pub class: Option<Class>,
    /// Those of the unsatisfied that it seeks room for.
    pub wanting: Vec<usize>,
    /// The energy of one step of the score's `moves`, and of the dearest move.
    pub move_step: f64,
    pub move_price: f64,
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
    /// Whether the solution comes from a draft that has yet to beat it.
    pub is_challenged: bool,
}

/// The scratch space of one step.
#[derive(Clone)]
pub struct Step {
    /// How it inserts.
    pub insertion: InsertionParams,
    /// The activities that it has still to insert. It is a stack: the last element is inserted first.
    pub pool: Vec<usize>,
    /// The one whose timeline it looks at.
    pub person: usize,
    /// The time that it has freed, and whose that is.
    pub freed: Span,
    pub freed_for: Team,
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
        class: Option<Class>,
    ) -> Self {
        let problem = solution.model.problem;
        let weight = problem
            .previous
            .iter()
            .map(|old| old.weight)
            .max()
            .unwrap_or(0);
        let move_price = match problem.ranking {
            Ranking::Counts => problem.move_cost * f64::from(weight),
            Ranking::Full => MOVE_ENERGY * f64::from(weight.min(1)),
        };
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
            person: 0,
            freed: Span::default(),
            freed_for: Team::NOBODY,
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
            tight: Vec::new(),
            class,
            wanting: Vec::new(),
            move_step: MOVE_ENERGY / f64::from(weight.max(1)),
            move_price,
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
        let bounds = self.bounds;
        let class = self.class;
        self.solution.work += 2 * bounds.activities.len() as u64;
        let activities =
            (0..bounds.activities.len()).filter(|&activity| !bounds.is_set_aside(activity, class));
        self.unsatisfied = activities
            .clone()
            .filter(|&activity| self.bounds.is_unsatisfied(&self.solution, activity))
            .collect();
        self.list_wanting();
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
        self.tight.clone_from(&self.movable);
        self.tight
            .retain(|&activity| bounds.is_tight(&self.solution, activity));
    }

    fn list_wanting(&mut self) {
        let is_meant = |activity: &usize| {
            self.phase == Phase::Packing
                || self
                    .class
                    .is_none_or(|class| class == self.bounds.activities[*activity].own_class)
        };
        self.wanting.clear();
        self.wanting
            .extend(self.unsatisfied.iter().copied().filter(is_meant));
    }

    /// Whether it seeks room for an activity with a rank.
    pub fn lacks_room(&self) -> bool {
        let has_rank = |&activity: &usize| self.solution.model.activities[activity].has_rank();
        self.wanting.iter().any(has_rank)
    }

    /// Whether the levels from moves up are surely at their best.
    pub fn is_settled(&self) -> bool {
        !self.lacks_room() && self.tight.is_empty() && self.moved() == 0
    }

    /// The levels of a change that annealing may trade against each other, as one number.
    pub fn energy(&self, change: &Score) -> f64 {
        change.utility.value() + self.move_step * f64::from(change.moves)
    }

    /// Whether so many activities are out that the question is which to place, more than when.
    pub fn is_selective(&self) -> bool {
        self.unsatisfied.len() * self.params.annealing.selective_ratio
            > self.bounds.activities.len()
    }

    /// Goes on from this assignment.
    pub fn go_to(&mut self, assignment: &Assignment) {
        self.solution.load(assignment);
        self.take_stock();
    }

    /// Goes back to the best plan, if a draft has not led to a better one.
    pub fn leave_poor_draft(&mut self) {
        if std::mem::take(&mut self.best.is_challenged) {
            self.go_to_best();
        }
    }

    pub fn go_to_best(&mut self) {
        self.go_to(&self.best.assignment.clone());
    }

    /// After a commit in which any activity may have changed.
    pub fn take_stock(&mut self) {
        self.best.is_dirty.fill(true);
        self.best.dirty = (0..self.bounds.activities.len()).collect();
        self.note_best();
        self.list_candidates();
    }

    /// Anneals until the budget has come to `until`, or nothing is left to gain.
    pub fn anneal(&mut self, run: &AnnealingRun, until: f64) {
        let params = &self.params.annealing;
        self.phase = run.phase;
        self.list_wanting();
        for round in 1_usize.. {
            let progress = run.stop.progress(self.solution.work);
            if progress >= until || self.movable.is_empty() {
                break;
            }
            self.temperature = geometric(run.cooling.initial, run.cooling.last, progress);
            for _ in 0..params.steps_per_temperature {
                if run.phase.seeks_room() && !self.lacks_room() {
                    return;
                }
                self.take_step();
            }
            if round % (1 + self.bounds.activities.len() / params.activities_per_survey) == 0 {
                self.list_candidates();
                if run.phase == Phase::MinimiseMoves && self.is_settled() {
                    return;
                }
            }
        }
    }

    /// The previous parts that it has lost, and that are still possible by themselves.
    pub fn moved(&self) -> usize {
        let activities = self
            .solution
            .model
            .activities
            .iter()
            .zip(self.solution.assignment());
        let lost = |(spec, parts): (&ActivitySpec, &Vec<Part>)| {
            spec.previous_parts
                .iter()
                .filter(|old| old.weight > 0 && !parts.contains(&old.part))
                .count()
        };
        activities.map(lost).sum()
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
                * self.solution.part_count() as f64
    }

    pub fn travel_price(&self) -> f64 {
        (self.temperature / self.bounds.mean_nearest_travel)
            .min(self.params.annealing.max_travel_price * self.slot_worth)
    }

    fn is_acceptable(&mut self, tolerance: f64) -> bool {
        self.solution.drop_broken();
        let change = self.solution.score() - self.solution.committed();
        if self.phase == Phase::Packing {
            return self.solution.committed() + change > self.best.score
                || self.more_left_over() <= tolerance;
        }
        if !change.rank.is_zero() {
            return change.rank > Rank::default();
        }
        if self.phase != Phase::Feasibility && change.margins != Margins::default() {
            return change.margins > Margins::default();
        }
        if self.phase == Phase::Utility && (change.moves, change.spare, change.delay) != (0, 0, 0) {
            return change > Score::default();
        }
        if self.phase != Phase::Feasibility {
            return self.energy(&change) >= -tolerance
                || self.solution.committed() + change > self.best.score;
        }
        // Among plans of one rank, the one that leaves out less is nearer to the next.
        let model = self.solution.model;
        let missed = self.solution.touched().iter().map(|&activity| {
            let rank = model.score(activity, self.solution.parts(activity)).rank;
            let lost = self.solution.committed_for(activity).rank.cmp(&rank);
            f64::from(lost as i8)
                * f64::from(model.activities[activity].min_duration)
                * self.penalty_weights[activity]
        });
        missed.sum::<f64>() <= tolerance
    }

    /// What the uncommitted changes add to the slots that are not done in time, each by its penalty weight.
    fn more_left_over(&self) -> f64 {
        let model = self.solution.model;
        let growth = |&activity: &usize| {
            let spec = &model.activities[activity];
            let top = self.bounds.activities[activity].top_rank;
            let left_over = |rank: Rank| match -rank.tier(spec.priority).work_late {
                _ if rank >= top => 0,
                0 if rank.tier(spec.priority).on_time > 0 && rank.frozen == top.frozen => {
                    -rank.tier(spec.priority).squeezed
                }
                late if late > 0 && rank.frozen == top.frozen => late,
                _ => spec.min_duration - rank.tier(spec.priority).budgeted,
            };
            let after = left_over(model.score(activity, self.solution.parts(activity)).rank);
            f64::from(after - left_over(self.solution.committed_for(activity).rank))
                * self.penalty_weights[activity]
        };
        self.solution.touched().iter().map(growth).sum()
    }

    fn accept(&mut self) {
        self.step.spare.clear();
        self.step.spare.extend(self.solution.touched());
        let bounds = self.bounds;
        self.solution.commit();
        let mut has_changed = false;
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
                _ => continue,
            }
            has_changed = true;
        }
        if has_changed {
            self.list_wanting();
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
