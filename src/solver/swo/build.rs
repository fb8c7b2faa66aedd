//! The greedy construction that both forms of SWO share: an activity's parts one by one, each the best by a look ahead.

use std::cmp::Reverse;

use super::domains::Domains;
use super::estimate::Estimates;
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::insertion::{GreedyInsertion, InsertionParams, restore_frozen};
use crate::solver::model::ActivitySpec;
use crate::solver::objective::moves;
use crate::solver::objective::score::Utility;
use crate::solver::part::{Part, total};
use crate::solver::rng::Rng;
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Slot, Span};

/// Beyond about so many starts or lengths for a part, only evenly spaced ones are tried.
const MAX_STARTS: Slot = 1000;
const MAX_LENGTHS: Slot = 12;
/// The share of the budget that is divided among the parts still to be chosen, and the most that one activity counts
/// for.
const RATING_SHARE: f64 = 0.7;
const MAX_PARTS_AHEAD: Slot = 10;

/// The plan with one more part of the first of the `open` activities, and the time that this leaves to each of them.
pub struct Trial<'a, 'b> {
    pub solution: &'b mut Solution<'a>,
    pub domains: &'b Domains,
    pub estimates: &'b Estimates,
    pub open: &'b [usize],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Propagation {
    ForwardChecking,
    /// Bounds consistency too, which is sound only if all activities have to be placed.
    Full,
}

pub struct Builder<'a, 'b> {
    pub solution: &'b mut Solution<'a>,
    pub domains: Domains,
    pub estimates: Estimates,
    propagation: Propagation,
    stop: StoppingCriterion,
}

impl<'a, 'b> Builder<'a, 'b> {
    /// Takes the activities of the queue out of the solution, but for their frozen parts.
    pub fn new(
        solution: &'b mut Solution<'a>,
        queue: &[usize],
        propagation: Propagation,
        stop: StoppingCriterion,
    ) -> Self {
        queue.iter().for_each(|&activity| solution.clear(activity));
        queue
            .iter()
            .for_each(|&activity| restore_frozen(solution, activity, FAR));
        let mut domains = Domains::default();
        domains.read(solution, queue);
        if propagation == Propagation::Full {
            domains.propagate(solution, queue);
        }
        Self {
            estimates: Estimates::new(solution, &domains),
            solution,
            domains,
            propagation,
            stop,
        }
    }

    pub fn is_out_of_time(&self) -> bool {
        self.stop.is_spent(self.solution.work)
    }

    /// Checks forward from the solution to the `open` activities, after `current` has gained a part or been decided.
    pub fn look_ahead(&mut self, open: &[usize], current: usize) {
        self.domains.read(self.solution, open);
        if self.propagation == Propagation::Full {
            self.domains.propagate(self.solution, open);
        }
        self.estimates.update(self.solution, &self.domains, current);
    }

    /// Gives the first of the `open` activities parts for as long as `rate` finds one, and says whether that made it
    /// whole. A part beyond the least length has to rate higher than the plan without it.
    pub fn place<R: PartialOrd>(
        &mut self,
        open: &[usize],
        rate: impl Fn(Trial) -> Option<R>,
    ) -> bool {
        let activity = open[0];
        while let Some((rating, part)) = self.best_part(open, &rate) {
            if self.solution.is_whole(activity) {
                self.domains.read(self.solution, &open[1..]);
                let trial = Trial {
                    solution: self.solution,
                    domains: &self.domains,
                    estimates: &self.estimates,
                    open,
                };
                if rate(trial).is_some_and(|without| without >= rating) {
                    break;
                }
            }
            self.solution.add(activity, part);
            if self.is_out_of_time() {
                hurry(self.solution, &open[..1], self.stop);
                break;
            }
            self.look_ahead(open, activity);
        }
        self.solution.is_whole(activity)
    }

    /// Among equals, the earliest and then the longest. When time is short, only those best for the activity itself are
    /// rated.
    fn best_part<R: PartialOrd>(
        &mut self,
        open: &[usize],
        rate: &impl Fn(Trial) -> Option<R>,
    ) -> Option<(R, Part)> {
        let activity = open[0];
        let model = self.solution.model;
        let parts_left: Slot = open
            .iter()
            .map(|&activity| {
                model.activities[activity]
                    .parts_for(model.activities[activity].min_duration)
                    .min(MAX_PARTS_AHEAD)
            })
            .sum();
        let stop = self
            .stop
            .share(self.solution.work, RATING_SHARE / f64::from(parts_left));
        let mut domains = self.domains.clone();
        let mut best = None::<(R, Part)>;
        for part in choices(self.solution, activity) {
            if (best.is_some() && stop.is_spent(self.solution.work)) || self.is_out_of_time() {
                break;
            }
            let mark = self.solution.mark();
            if !self.solution.try_add(activity, part) {
                continue;
            }
            domains.prune(&self.domains, self.solution, open, part);
            if self.propagation == Propagation::Full {
                domains.propagate(self.solution, open);
            }
            let rating = rate(Trial {
                solution: self.solution,
                domains: &domains,
                estimates: &self.estimates,
                open,
            });
            self.solution.undo_to(mark);
            let order = |part: Part| (part.start, Reverse(part.end), part.mode);
            if let Some(rating) = rating
                && best.as_ref().is_none_or(|(bar, held)| {
                    rating > *bar || (rating == *bar && order(part) < order(*held))
                })
            {
                best = Some((rating, part));
            }
        }
        best
    }
}

/// Places the activities by their own utility, with no look ahead, unless the budget is overdue.
pub fn hurry(solution: &mut Solution, activities: &[usize], stop: StoppingCriterion) {
    let mut inserter = GreedyInsertion::new(Rng::new(0));
    for &activity in activities {
        if !solution.is_whole(activity)
            && (stop.is_overdue() || !inserter.insert(solution, activity, &InsertionParams::GREEDY))
        {
            solution.clear(activity);
        }
    }
}

/// The lengths of a next part after which a total in range is still in reach.
pub fn valid_lengths(spec: &ActivitySpec, placed: Slot) -> impl Iterator<Item = Slot> {
    let longest = if spec.splits || placed == 0 {
        spec.longest.min(spec.max_duration - placed)
    } else {
        0
    };
    let lengths = spaced(
        spec.shortest,
        longest,
        (longest - spec.shortest) / MAX_LENGTHS + 1,
    );
    lengths.filter(move |len| spec.can_reach(placed + len, spec.min_duration, spec.max_duration))
}

/// The parts of this length that the gaps in the solution take, ignoring days.
pub fn free_parts(
    solution: &mut Solution,
    activity: usize,
    lengths: impl IntoIterator<Item = Slot>,
) -> Vec<Part> {
    let mut gaps = Vec::new();
    let mut parts = Vec::new();
    solution.free_gaps(activity, Span::ALL, &mut gaps);
    let slots: i64 = gaps.iter().map(|gap| i64::from(gap.span.len())).sum();
    let step = (slots / i64::from(MAX_STARTS)).min(FAR.into()) as Slot + 1;
    for len in lengths {
        for gap in &gaps {
            parts.extend(
                spaced(gap.span.start, gap.span.end - len, step)
                    .map(|start| Part::new(start, len, gap.mode)),
            );
        }
        let previous_parts = solution.model.activities[activity]
            .previous_parts
            .iter()
            .map(|previous| previous.part);
        parts.extend(previous_parts.filter(|part| part.len() == len));
    }
    solution.work += parts.len() as u64;
    parts
}

/// Both ends included.
fn spaced(first: Slot, last: Slot, step: Slot) -> impl Iterator<Item = Slot> {
    (first..last)
        .step_by(step.max(1) as usize)
        .chain((first <= last).then_some(last))
}

/// The activity's possible next parts, the best for its own sake first.
fn choices(solution: &mut Solution, activity: usize) -> Vec<Part> {
    let model = solution.model;
    let spec = &solution.model.activities[activity];
    let mut parts = free_parts(
        solution,
        activity,
        valid_lengths(spec, total(solution.parts(activity))),
    );
    solution.work += 5 * parts.len() as u64;
    parts.sort_by_cached_key(|part| {
        let kept = moves::worth(
            spec.previous(*part).map_or(0, |old| old.weight),
            model.problem,
        );
        let utility = spec.curve.mean(part.span())
            + spec.modes[part.mode].utility
            + spec.per_slot * f64::from(part.len());
        (
            part.end > spec.due,
            Reverse((kept.moves, kept.utility + Utility::of(utility))),
            Reverse(part.len()),
        )
    });
    parts
}
