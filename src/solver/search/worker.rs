//! One thread of the search: its plan, the best that it has seen, and annealing over steps of ruin and recreate.

use super::bounds::Outlook;
use super::params::{Cooling, Goal, Params};
use super::relaxation::sketch;
use super::start;
use crate::solver::budget::Meter;
use crate::solver::construct::insertion::{Filler, Style};
use crate::solver::model::Layout;
use crate::solver::objective::score::Score;
use crate::solver::part::Piece;
use crate::solver::rng::geometric;
use crate::solver::solution::Board;
use crate::solver::span::Span;

/// One run of annealing.
#[derive(Clone, Copy, Debug)]
pub struct Phase {
    pub goal: Goal,
    pub cooling: Cooling,
    pub meter: Meter,
}

#[derive(Clone)]
pub struct Lane<'a> {
    pub params: &'a Params,
    pub outlook: &'a Outlook,
    pub board: Board<'a>,
    pub filler: Filler,
    pub goal: Goal,
    pub heat: f64,
    /// Jobs of the committed plan that are wanting, and those that were loose when last listed.
    pub wanting: Vec<usize>,
    pub loose: Vec<usize>,
    /// Grows each time that a job finds no room, which makes it dearer to evict.
    pub squeaks: Vec<f64>,
    /// What a slot of the plan is worth at best.
    slot_worth: f64,
    pub best: Incumbent,
    pub step: Step,
}

/// The best plan that one lane has seen.
#[derive(Clone)]
pub struct Incumbent {
    pub layout: Layout,
    pub score: Score,
    /// Jobs that may differ between it and the board.
    strayed: Vec<usize>,
    has_strayed: Vec<bool>,
    /// Whether the board comes from a sketch that has yet to beat it.
    is_challenged: bool,
}

/// The scratch space of one step.
#[derive(Clone)]
pub struct Step {
    /// How it inserts.
    pub style: Style,
    /// The jobs that it has still to insert. It is a stack: the last element is inserted first.
    pub pool: Vec<usize>,
    pub freed: Span,
    /// Where a job looks that finds no room in the focus.
    pub wide: [Span; 2],
    /// How much worse it may make the plan.
    pub tolerance: f64,
    /// What each job that it has inserted has gained.
    pub gains: Vec<(usize, f64)>,
    pub blockers: Vec<(usize, Piece)>,
    pub spare: Vec<usize>,
}

impl<'a> Lane<'a> {
    pub fn new(board: Board<'a>, outlook: &'a Outlook, filler: Filler, params: &'a Params) -> Self {
        let jobs = outlook.jobs.len();
        let best = Incumbent {
            layout: board.layout().clone(),
            score: board.committed(),
            strayed: Vec::new(),
            has_strayed: vec![false; jobs],
            is_challenged: false,
        };
        let step = Step {
            style: Style::GREEDY,
            pool: Vec::new(),
            freed: Span::default(),
            wide: Style::GREEDY.focus,
            tolerance: 0.0,
            gains: Vec::new(),
            blockers: Vec::new(),
            spare: Vec::new(),
        };
        let mut lane = Self {
            params,
            outlook,
            board,
            filler,
            goal: Goal::Utility,
            heat: 0.0,
            wanting: Vec::new(),
            loose: Vec::new(),
            squeaks: vec![1.0; jobs],
            slot_worth: 0.0,
            best,
            step,
        };
        lane.survey();
        lane
    }

    /// Lists the wanting and the loose jobs.
    pub fn survey(&mut self) {
        let jobs = 0..self.outlook.jobs.len();
        self.board.work += 2 * jobs.len() as u64;
        self.wanting = jobs
            .clone()
            .filter(|&job| self.outlook.is_wanting(&self.board, job))
            .collect();
        let placed = jobs.clone().filter(|&job| self.board.is_placed(job));
        let worth: f64 = placed
            .clone()
            .map(|job| self.outlook.jobs[job].ideal.abs())
            .sum();
        let slots: i64 = placed
            .map(|job| i64::from(self.board.model.jobs[job].least))
            .sum();
        self.slot_worth = worth / (slots + self.board.travel()).max(1) as f64;
        self.loose = jobs
            .filter(|&job| self.outlook.is_loose(&self.board, job))
            .collect();
    }

    /// Whether a job with a rank is wanting.
    pub fn lacks_room(&self) -> bool {
        self.wanting
            .iter()
            .any(|&job| self.outlook.jobs[job].top_rank > 0)
    }

    /// Whether so many jobs are out that the question is which to place, more than when.
    pub fn is_selective(&self) -> bool {
        self.wanting.len() * self.params.annealing.selective_ratio > self.outlook.jobs.len()
    }

    /// Goes on from this layout.
    pub fn go_to(&mut self, layout: &Layout) {
        self.board.load(layout);
        self.note_leap();
    }

    /// Goes on from a sketch, even if that is worse for now.
    pub fn redraw(&mut self, meter: Meter, heat: f64, whim: f64) {
        let outlook = self.outlook;
        let params = &self.params.relaxation;
        let share = meter.share(self.board.work, params.share);
        let sketch = sketch(
            &mut self.board,
            outlook,
            params,
            whim,
            &mut self.filler.dice,
            share,
        );
        self.heat = heat;
        let style = Style {
            frugal: true,
            detour_price: self.travel_price() * params.travel_price_factor,
            ..Style::GREEDY
        };
        start::follow(
            &mut self.board,
            outlook,
            &mut self.filler,
            sketch,
            style,
            meter,
        );
        self.best.is_challenged = true;
        self.note_leap();
    }

    /// Goes back to the best plan, if a sketch has not led to a better one.
    pub fn leave_poor_sketch(&mut self) {
        if std::mem::take(&mut self.best.is_challenged) {
            self.go_to_best();
        }
    }

    pub fn go_to_best(&mut self) {
        self.go_to(&self.best.layout.clone());
    }

    /// Any job may have changed.
    fn note_leap(&mut self) {
        self.best.has_strayed.fill(true);
        self.best.strayed = (0..self.outlook.jobs.len()).collect();
        self.note_best();
        self.survey();
    }

    /// Anneals until the meter has come to `until`, or nothing is left to gain.
    pub fn anneal(&mut self, phase: &Phase, until: f64) {
        let params = &self.params.annealing;
        self.goal = phase.goal;
        for round in 1_usize.. {
            let progress = phase.meter.progress(self.board.work);
            if progress >= until || self.loose.is_empty() {
                break;
            }
            self.heat = geometric(phase.cooling.initial, phase.cooling.last, progress);
            for _ in 0..params.steps_per_temperature {
                if phase.goal == Goal::Room && !self.lacks_room() {
                    return;
                }
                self.take_step();
            }
            if round % (1 + self.outlook.jobs.len() / params.activities_per_survey) == 0 {
                self.survey();
            }
        }
    }

    fn take_step(&mut self) {
        self.board.work += 30;
        self.step.tolerance = self.heat * self.filler.dice.sample_exponential();
        let clutter = self.clutter();
        if self.ruin_and_recreate()
            && self.is_acceptable(self.step.tolerance + clutter - self.clutter())
        {
            self.accept();
        } else {
            self.board.undo();
        }
    }

    /// Travel and pieces cost nothing in themselves, but fewer of them leave more room. Their price fades with the heat.
    fn clutter(&self) -> f64 {
        self.travel_price() * self.board.travel() as f64
            + self.params.annealing.part_price * self.heat * self.board.line().len() as f64
    }

    pub fn travel_price(&self) -> f64 {
        (self.heat / self.outlook.pitch)
            .min(self.params.annealing.max_travel_price * self.slot_worth)
    }

    fn is_acceptable(&mut self, tolerance: f64) -> bool {
        self.board.drop_broken();
        let change = self.board.score() - self.board.committed();
        if change.rank != 0 {
            return change.rank > 0;
        }
        if self.goal != Goal::Room {
            return change.utility() >= -tolerance
                || self.board.committed() + change > self.best.score;
        }
        // Among plans of one rank, the one that leaves out less is nearer to the next.
        let model = self.board.model;
        let missed = self.board.touched().iter().map(|&job| {
            let lost =
                self.board.committed_for(job).rank - model.score(job, self.board.pieces(job)).rank;
            lost.signum() as f64 * f64::from(model.jobs[job].least) * self.squeaks[job]
        });
        missed.sum::<f64>() <= tolerance
    }

    fn accept(&mut self) {
        self.step.spare.clear();
        self.step.spare.extend(self.board.touched());
        let outlook = self.outlook;
        self.board.commit();
        for &job in &self.step.spare {
            if !std::mem::replace(&mut self.best.has_strayed[job], true) {
                self.best.strayed.push(job);
            }
            match (
                self.wanting.binary_search(&job),
                outlook.is_wanting(&self.board, job),
            ) {
                (Ok(index), false) => _ = self.wanting.remove(index),
                (Err(index), true) => self.wanting.insert(index, job),
                _ => {}
            }
        }
        self.note_best();
    }

    fn note_best(&mut self) {
        if self.board.committed().beats(self.best.score) {
            self.best.is_challenged = false;
            self.best.score = self.board.committed();
            for job in self.best.strayed.drain(..) {
                self.best.has_strayed[job] = false;
                self.best.layout[job].clone_from(&self.board.layout()[job]);
            }
        }
    }
}
