//! A rough plan that settles in which part of the horizon each activity belongs.
//!
//! In a full plan, activities that are related can hardly move as a group. Here each activity is one interval,
//! intervals may overlap at a price, and an interval that moves drags those related to it along.

use super::overlap::OverlapPenalty;
use super::params::RelaxationParams;
use crate::solver::bounds::Bounds;
use crate::solver::budget::StoppingCriterion;
use crate::solver::constraints::Relation;
use crate::solver::model::Model;
use crate::solver::part::Part;
use crate::solver::rng::{Rng, geometric};
use crate::solver::solution::Solution;
use crate::solver::span::{Slot, Span};

struct Relaxation<'a> {
    params: &'a RelaxationParams,
    model: &'a Model<'a>,
    /// Each activity's interval, if it has one, and where that may go.
    intervals: Vec<Option<Part>>,
    ranges: Vec<Span>,
    /// The share of each slot of its interval that an activity takes. One that has a choice takes some of everyone's.
    densities: Vec<f64>,
    /// How many times its time utility counts.
    weights: Vec<f64>,
    /// By person.
    overlaps: Vec<OverlapPenalty>,
    /// The utility that a usual activity has at stake.
    stake: f64,
    /// The intervals that this step has moved, as they were.
    moved: Vec<(usize, Part)>,
}

/// The stretch in which each activity should go. For variety, time utilities are off by a factor of up to `noise`.
pub fn relax(
    solution: &mut Solution,
    bounds: &Bounds,
    params: &RelaxationParams,
    noise: f64,
    rng: &mut Rng,
    stop: StoppingCriterion,
) -> Vec<(usize, Span)> {
    let model = solution.model;
    let work = &mut solution.work;
    let activities: Vec<usize> = (0..model.activities.len())
        .filter(|&activity| bounds.activities[activity].viable)
        .collect();
    let mut relaxation = Relaxation::new(model, bounds, params, &activities, noise, rng);
    loop {
        let progress = stop.progress(*work);
        if progress >= 1.0 {
            return activities
                .iter()
                .filter_map(|&activity| Some((activity, relaxation.intervals[activity]?.span())))
                .collect();
        }
        let temperature =
            relaxation.stake * geometric(params.cooling.initial, params.cooling.last, progress);
        for _ in 0..params.steps_per_temperature {
            let activity = activities[rng.below(activities.len())];
            relaxation.step(activity, temperature, rng);
            *work += 4 + 10 * relaxation.moved.len() as u64;
        }
    }
}

impl<'a> Relaxation<'a> {
    fn new(
        model: &'a Model<'a>,
        bounds: &Bounds,
        params: &'a RelaxationParams,
        activities: &[usize],
        noise: f64,
        rng: &mut Rng,
    ) -> Self {
        let count = model.activities.len();
        let mean = |of: &dyn Fn(usize) -> f64| {
            activities.iter().map(|&activity| of(activity)).sum::<f64>() / activities.len() as f64
        };
        let stake = mean(&|activity| bounds.activities[activity].utility_range);
        let length = mean(&|activity| model.activities[activity].min_duration.into());
        let overlap = |person: usize| {
            let own = activities
                .iter()
                .filter(|&&activity| model.activities[activity].everyone.has(person));
            OverlapPenalty::new(model, person, params, own.count(), stake / length)
        };
        let mut relaxation = Self {
            params,
            model,
            intervals: vec![None; count],
            ranges: vec![Span::NONE; count],
            densities: vec![0.0; count],
            weights: (0..count)
                .map(|_| rng.log_uniform(&(1.0 / noise..noise)))
                .collect(),
            overlaps: (0..model.problem.headcount()).map(overlap).collect(),
            stake,
            moved: Vec::new(),
        };
        for &activity in activities {
            let spec = &model.activities[activity];
            let range = spec.range.intersection(spec.target);
            let slots = if spec.per_slot > 0.0 {
                spec.min_duration.midpoint(spec.max_duration)
            } else {
                spec.min_duration
            };
            let gaps = (spec.parts_for(slots) - 1).saturating_mul(spec.gap);
            let interval = Part::new(
                range.start,
                slots.saturating_add(gaps).min(range.len()).max(1),
                0,
            );
            relaxation.intervals[activity] = Some(interval);
            relaxation.ranges[activity] = range;
            relaxation.densities[activity] = f64::from(slots) * f64::from(spec.attention)
                / 100.0
                / f64::from(interval.len())
                / spec.teams.len() as f64;
            relaxation.occupy(activity, interval, 1.0);
        }
        relaxation
    }

    fn step(&mut self, activity: usize, temperature: f64, rng: &mut Rng) {
        self.moved.clear();
        let (Some(interval), range) = (self.intervals[activity], self.ranges[activity]) else {
            return;
        };
        let stride = if rng.chance(self.params.jump_chance) {
            range.len()
        } else {
            interval
                .len()
                .saturating_mul(self.params.stride)
                .min(range.len())
        };
        let start = rng.between(
            (interval.start - stride).max(range.start - interval.len() / 2),
            (interval.start + stride).min(range.end),
        );
        let mut gain = self.shift(activity, start);
        let mut next = 0;
        while let Some(&(leader, _)) = self.moved.get(next) {
            next += 1;
            for constraint in &self.model.activities[leader].constraints {
                let (Some(own), Some(other)) =
                    (self.intervals[leader], self.intervals[constraint.other])
                else {
                    continue;
                };
                let by = violation(constraint.relation, own, other);
                if by != 0
                    && self.moved.len() < self.params.max_dragged
                    && self.moved.iter().all(|moved| moved.0 != constraint.other)
                {
                    gain += self.shift(constraint.other, other.start + by);
                }
            }
        }
        if gain < -temperature * rng.sample_exponential() {
            for index in 0..self.moved.len() {
                let (activity, old) = self.moved[index];
                if let Some(new) = self.intervals[activity].replace(old) {
                    self.occupy(activity, new, -1.0);
                    self.occupy(activity, old, 1.0);
                }
            }
        }
    }

    /// Moves the interval as near to `start` as it may go, and returns the gain.
    fn shift(&mut self, activity: usize, start: Slot) -> f64 {
        let (Some(old), range) = (self.intervals[activity], self.ranges[activity]) else {
            return 0.0;
        };
        let new = old.at(start.min(range.end - old.len()).max(range.start));
        self.moved.push((activity, old));
        self.intervals[activity] = Some(new);
        let overlap_cost = self.occupy(activity, old, -1.0) + self.occupy(activity, new, 1.0);
        self.worth(activity, new) - self.worth(activity, old) - overlap_cost
    }

    /// Adds the interval for all who could do the activity, or with a `sign` of -1 takes it back. Returns what that costs.
    fn occupy(&mut self, activity: usize, interval: Part, sign: f64) -> f64 {
        let density = sign * self.densities[activity];
        let people = self.model.activities[activity].everyone.members();
        people
            .map(|person| self.overlaps[person].add(interval.span(), density))
            .sum()
    }

    fn worth(&self, activity: usize, interval: Part) -> f64 {
        let spec = &self.model.activities[activity];
        let mut worth = self.weights[activity] * spec.curve.mean(interval.span());
        for preference in spec
            .preferences
            .iter()
            .map(|&preference| &self.model.preferences[preference])
        {
            worth += preference.earned(
                activity,
                &[interval],
                self.intervals[preference.other(activity)].as_slice(),
            );
        }
        for constraint in &spec.constraints {
            let by = self.intervals[constraint.other].map_or(0, |other| {
                violation(constraint.relation, interval, other).abs()
            });
            worth -= if by > 0 {
                self.stake * (1.0 + f64::from(by) / self.overlaps[spec.everyone.lead()].width())
            } else {
                0.0
            };
        }
        worth
    }
}

/// How far the other interval has to move to honour the relation. Keeping apart is left to the full plan.
fn violation(relation: Relation, own: Part, other: Part) -> Slot {
    match relation {
        Relation::Before => (own.end - other.start).max(0),
        Relation::After => (own.start - other.end).min(0),
        Relation::Near(distance) => {
            (own.end - distance - other.start).max(0) + (own.start + distance - other.end).min(0)
        }
        Relation::Apart(_) | Relation::OtherDay(_) => 0,
    }
}
