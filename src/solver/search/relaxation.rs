//! A rough plan that settles in which part of the horizon each job belongs.
//!
//! In a full plan, jobs that are tied together can hardly move as a group. Here each job is one block, blocks may
//! overlap at a price, and a block that moves drags those tied to it along.

use super::bounds::Outlook;
use super::overlap::Crowd;
use super::params::RelaxationParams;
use crate::solver::budget::Meter;
use crate::solver::constraints::Bond;
use crate::solver::model::Model;
use crate::solver::part::Piece;
use crate::solver::rng::{Dice, geometric};
use crate::solver::solution::Board;
use crate::solver::span::{Slot, Span};

struct Sketch<'a> {
    params: &'a RelaxationParams,
    model: &'a Model<'a>,
    /// Each job's block, if it has one, and where that may go.
    blocks: Vec<Option<Piece>>,
    ranges: Vec<Span>,
    /// The share of each slot of its block that a job takes.
    densities: Vec<f64>,
    /// How many times its time utility counts.
    weights: Vec<f64>,
    crowd: Crowd,
    /// The utility that a usual job has at stake.
    stake: f64,
    /// The blocks that this step has moved, as they were.
    moved: Vec<(usize, Piece)>,
}

/// The stretch in which each job should go. For variety, time utilities are off by a factor of up to `whim`.
pub fn sketch(
    board: &mut Board,
    outlook: &Outlook,
    params: &RelaxationParams,
    whim: f64,
    dice: &mut Dice,
    meter: Meter,
) -> Vec<(usize, Span)> {
    let model = board.model;
    let work = &mut board.work;
    let jobs: Vec<usize> = (0..model.jobs.len())
        .filter(|&job| outlook.jobs[job].viable)
        .collect();
    let mut sketch = Sketch::new(model, outlook, params, &jobs, whim, dice);
    loop {
        let progress = meter.progress(*work);
        if progress >= 1.0 {
            return jobs
                .iter()
                .filter_map(|&job| Some((job, sketch.blocks[job]?.span())))
                .collect();
        }
        let heat = sketch.stake * geometric(params.cooling.initial, params.cooling.last, progress);
        for _ in 0..params.steps_per_temperature {
            let job = jobs[dice.below(jobs.len())];
            sketch.step(job, heat, dice);
            *work += 4 + 10 * sketch.moved.len() as u64;
        }
    }
}

impl<'a> Sketch<'a> {
    fn new(
        model: &'a Model<'a>,
        outlook: &Outlook,
        params: &'a RelaxationParams,
        jobs: &[usize],
        whim: f64,
        dice: &mut Dice,
    ) -> Self {
        let count = model.jobs.len();
        let mean = |of: &dyn Fn(usize) -> f64| {
            jobs.iter().map(|&job| of(job)).sum::<f64>() / jobs.len() as f64
        };
        let stake = mean(&|job| outlook.jobs[job].swing);
        let length = mean(&|job| model.jobs[job].least.into());
        let mut sketch = Self {
            params,
            model,
            blocks: vec![None; count],
            ranges: vec![Span::NONE; count],
            densities: vec![0.0; count],
            weights: (0..count)
                .map(|_| dice.log_uniform(&(1.0 / whim..whim)))
                .collect(),
            crowd: Crowd::new(model, params, jobs.len(), stake / length),
            stake,
            moved: Vec::new(),
        };
        for &job in jobs {
            let rules = &model.jobs[job];
            let range = if outlook.jobs[job].punctual {
                rules.range.meet(Span::new(0, rules.due))
            } else {
                rules.range
            };
            let slots = if rules.per_slot > 0.0 {
                rules.least.midpoint(rules.most)
            } else {
                rules.least
            };
            let gaps = (rules.pieces_for(slots) - 1).saturating_mul(rules.gap);
            let block = Piece::new(
                range.start,
                slots.saturating_add(gaps).min(range.len()).max(1),
                0,
            );
            sketch.blocks[job] = Some(block);
            sketch.ranges[job] = range;
            sketch.densities[job] =
                f64::from(slots) * f64::from(rules.attention) / 100.0 / f64::from(block.len());
            sketch.crowd.add(block.span(), sketch.densities[job]);
        }
        sketch
    }

    fn step(&mut self, job: usize, heat: f64, dice: &mut Dice) {
        self.moved.clear();
        let (Some(block), range) = (self.blocks[job], self.ranges[job]) else {
            return;
        };
        let stride = if dice.chance(self.params.jump_chance) {
            range.len()
        } else {
            block
                .len()
                .saturating_mul(self.params.stride)
                .min(range.len())
        };
        let start = dice.between(
            (block.start - stride).max(range.start - block.len() / 2),
            (block.start + stride).min(range.end),
        );
        let mut gain = self.shift(job, start);
        let mut next = 0;
        while let Some(&(leader, _)) = self.moved.get(next) {
            next += 1;
            for tie in &self.model.jobs[leader].ties {
                let (Some(own), Some(other)) = (self.blocks[leader], self.blocks[tie.other]) else {
                    continue;
                };
                let by = strain(tie.bond, own, other);
                if by != 0
                    && self.moved.len() < self.params.max_dragged
                    && self.moved.iter().all(|moved| moved.0 != tie.other)
                {
                    gain += self.shift(tie.other, other.start + by);
                }
            }
        }
        if gain < -heat * dice.sample_exponential() {
            for &(job, old) in &self.moved {
                if let Some(new) = self.blocks[job].replace(old) {
                    self.crowd.add(new.span(), -self.densities[job]);
                    self.crowd.add(old.span(), self.densities[job]);
                }
            }
        }
    }

    /// Moves the block as near to `start` as it may go, and returns the gain.
    fn shift(&mut self, job: usize, start: Slot) -> f64 {
        let (Some(old), range) = (self.blocks[job], self.ranges[job]) else {
            return 0.0;
        };
        let new = old.at(start.min(range.end - old.len()).max(range.start));
        self.moved.push((job, old));
        self.blocks[job] = Some(new);
        let crowding = self.crowd.add(old.span(), -self.densities[job])
            + self.crowd.add(new.span(), self.densities[job]);
        self.worth(job, new) - self.worth(job, old) - crowding
    }

    fn worth(&self, job: usize, block: Piece) -> f64 {
        let rules = &self.model.jobs[job];
        let mut worth = self.weights[job] * rules.curve.mean(block.span());
        for wish in rules.wishes.iter().map(|&wish| &self.model.wishes[wish]) {
            worth += wish.earned(job, &[block], self.blocks[wish.other(job)].as_slice());
        }
        for tie in &rules.ties {
            let by = self.blocks[tie.other].map_or(0, |other| strain(tie.bond, block, other).abs());
            worth -= if by > 0 {
                self.stake * (1.0 + f64::from(by) / self.crowd.width())
            } else {
                0.0
            };
        }
        worth
    }
}

/// How far the other block has to move to honour the bond. Keeping apart is left to the full plan.
fn strain(bond: Bond, own: Piece, other: Piece) -> Slot {
    match bond {
        Bond::Before => (own.end - other.start).max(0),
        Bond::After => (own.start - other.end).min(0),
        Bond::Near(most) => {
            (own.end - most - other.start).max(0) + (own.start + most - other.end).min(0)
        }
        Bond::Apart(_) | Bond::OtherDay => 0,
    }
}
