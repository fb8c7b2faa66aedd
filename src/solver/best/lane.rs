//! One thread of the search: its plan, the best that it has seen, and annealing over steps of ruin and recreate.

use super::outlook::Outlook;
use super::sketch::sketch;
use super::start;
use crate::solver::board::Board;
use crate::solver::budget::Meter;
use crate::solver::dice::geometric;
use crate::solver::fill::{Filler, Style};
use crate::solver::model::{Layout, Piece, Score, Span};

/// What a stretch of the search is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Room for jobs that are out or late, whatever has to move.
    Room,
    /// The fewest moves.
    Calm,
    Utility,
}

#[derive(Clone, Copy, Debug)]
pub struct Phase {
    pub goal: Goal,
    /// The temperature at the start and at the end.
    pub heat: (f64, f64),
    pub meter: Meter,
}

#[derive(Clone)]
pub struct Lane<'a> {
    pub board: Board<'a>,
    pub outlook: &'a Outlook,
    pub filler: Filler,
    pub best: Layout,
    pub best_score: Score,
    /// Jobs that may differ between the board and the best.
    strayed: Vec<usize>,
    has_strayed: Vec<bool>,
    pub goal: Goal,
    /// Whether the board comes from a sketch that has yet to beat the best.
    is_on_trial: bool,
    /// What a slot of the plan is worth at best.
    slot_worth: f64,
    pub heat: f64,
    /// Jobs of the committed plan that are wanting, and those that were loose when last listed.
    pub wanting: Vec<usize>,
    pub loose: Vec<usize>,
    /// Grows each time that a job finds no room, which makes it dearer to evict.
    pub squeaks: Vec<f64>,
    /// How many times dearer it is to evict a former piece.
    pub stay: f64,
    /// This step's way of filling, the jobs that it has still to fill, and the time that it has freed.
    pub style: Style,
    pub pool: Vec<usize>,
    pub freed: Span,
    /// Where a job looks that finds no room in the focus.
    pub wide: [Span; 2],
    /// How much worse this step may make the plan, and what the jobs that it has filled have gained.
    pub tolerance: f64,
    pub gains: Vec<(usize, f64)>,
    pub blockers: Vec<(usize, Piece)>,
    pub spare: Vec<usize>,
}

impl<'a> Lane<'a> {
    pub fn new(board: Board<'a>, outlook: &'a Outlook, filler: Filler) -> Self {
        let jobs = outlook.jobs.len();
        let mut lane = Self {
            best: board.layout().clone(),
            best_score: board.committed(),
            strayed: Vec::new(),
            has_strayed: vec![false; jobs],
            goal: Goal::Utility,
            heat: 0.0,
            is_on_trial: false,
            slot_worth: 0.0,
            wanting: Vec::new(),
            loose: Vec::new(),
            squeaks: vec![1.0; jobs],
            stay: if board.model.kept.value > 0 { 6.0 } else { 1.0 },
            style: Style::GREEDY,
            pool: Vec::new(),
            wide: Style::GREEDY.focus,
            tolerance: 0.0,
            gains: Vec::new(),
            freed: Span::default(),
            blockers: Vec::new(),
            spare: Vec::new(),
            board,
            outlook,
            filler,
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
        self.wanting.len() * 4 > self.outlook.jobs.len()
    }

    /// Goes on from this layout.
    pub fn go_to(&mut self, layout: &Layout) {
        self.board.load(layout);
        self.note_leap();
    }

    /// Goes on from a sketch, even if that is worse for now.
    pub fn redraw(&mut self, meter: Meter, heat: f64, whim: f64) {
        let outlook = self.outlook;
        let share = meter.share(self.board.work, 0.12);
        let sketch = sketch(&mut self.board, outlook, whim, &mut self.filler.dice, share);
        self.heat = heat;
        let style = Style {
            frugal: true,
            detour_price: self.travel_price() * 4.0,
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
        self.is_on_trial = true;
        self.note_leap();
    }

    /// Goes back to the best plan, if a sketch has not led to a better one.
    pub fn leave_poor_sketch(&mut self) {
        if std::mem::take(&mut self.is_on_trial) {
            self.go_to_best();
        }
    }

    pub fn go_to_best(&mut self) {
        self.go_to(&self.best.clone());
    }

    /// Any job may have changed.
    fn note_leap(&mut self) {
        self.has_strayed.fill(true);
        self.strayed = (0..self.outlook.jobs.len()).collect();
        self.note_best();
        self.survey();
    }

    /// Anneals until the meter has come to `until`, or nothing is left to gain.
    pub fn anneal(&mut self, phase: &Phase, until: f64) {
        self.goal = phase.goal;
        for round in 1_usize.. {
            let progress = phase.meter.progress(self.board.work);
            if progress >= until || self.loose.is_empty() {
                break;
            }
            self.heat = geometric(phase.heat.0, phase.heat.1, progress);
            for _ in 0..4 {
                if phase.goal == Goal::Room && !self.lacks_room() {
                    return;
                }
                self.step();
            }
            if round % (1 + self.outlook.jobs.len() / 4) == 0 {
                self.survey();
            }
        }
    }

    fn step(&mut self) {
        self.board.work += 30;
        self.tolerance = self.heat * self.filler.dice.tolerance();
        let clutter = self.clutter();
        if self.ruin_and_recreate() && self.is_acceptable(self.tolerance + clutter - self.clutter())
        {
            self.accept();
        } else {
            self.board.undo();
        }
    }

    /// Travel and pieces cost nothing in themselves, but fewer of them leave more room. Their price fades with the heat.
    fn clutter(&self) -> f64 {
        self.travel_price() * self.board.travel() as f64
            + 0.5 * self.heat * self.board.line().len() as f64
    }

    pub fn travel_price(&self) -> f64 {
        (self.heat / self.outlook.pitch).min(0.15 * self.slot_worth)
    }

    fn is_acceptable(&mut self, tolerance: f64) -> bool {
        self.board.drop_broken();
        let change = self.board.score() - self.board.committed();
        if change.rank != 0 {
            return change.rank > 0;
        }
        if self.goal != Goal::Room {
            return change.utility() >= -tolerance
                || self.board.committed() + change > self.best_score;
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
        self.spare.clear();
        self.spare.extend(self.board.touched());
        let outlook = self.outlook;
        self.board.commit();
        for &job in &self.spare {
            if !std::mem::replace(&mut self.has_strayed[job], true) {
                self.strayed.push(job);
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
        if self.board.committed().beats(self.best_score) {
            self.is_on_trial = false;
            self.best_score = self.board.committed();
            for job in self.strayed.drain(..) {
                self.has_strayed[job] = false;
                self.best[job].clone_from(&self.board.layout()[job]);
            }
        }
    }
}
