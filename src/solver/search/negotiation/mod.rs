//! Negotiated congestion, as McMurchie and Ebeling (1995) route wires.
//!
//! In a full plan a part can hardly move, as there is nowhere for it to go. In a draft, parts may overlap and break
//! their links, at a price. One after another takes the time that is best for it, and time that stays overbooked grows
//! dearer, until those who need it least give way.

mod congestion;
mod step;
#[cfg(test)]
mod tests;
mod values;
mod worth;

use std::iter::repeat_n;

use self::congestion::Congestion;
use self::values::SlotValues;
use super::params::{Cooling, NegotiationParams};
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::{ActivitySpec, Assignment, Model};
use crate::solver::part::Part;
use crate::solver::rng::{Rng, geometric};
use crate::solver::solution::Solution;
use crate::solver::span::{Slot, Span};

/// The most numbers that congestion may keep.
const MAX_SIZE: u64 = 1 << 20;
/// The steps of a bidder take time by the square of its parts.
const MAX_PARTS: Slot = 100;
const SET_UP_STEPS: u64 = 1000;
/// Between two looks at the budget.
const STEPS_PER_CHECK: usize = 32;

/// An activity that takes part, and the time that it may ask for.
#[derive(Clone, Copy, Debug)]
pub struct Bidder {
    pub activity: usize,
    pub range: Span,
    /// The utility that depends on its parts.
    pub stake: f64,
}

/// One that takes no attention overbooks nothing, and one of very many parts would take too long.
pub fn may_bid(spec: &ActivitySpec) -> bool {
    spec.attention > 0 && (!spec.splits || spec.max_duration / spec.shortest <= MAX_PARTS)
}

pub struct Negotiation<'a> {
    model: &'a Model<'a>,
    params: &'a NegotiationParams,
    /// The utility that a usual bidder has at stake.
    stake: f64,
    bidders: Vec<Bidder>,
    /// The most that any has at stake for each slot of its least length.
    top_stake: f64,
    /// The least length of a usual bidder.
    length: f64,
    draft: Assignment,
    congestion: Congestion<'a>,
    values: SlotValues,
    terms: Terms,
    /// The parts that a step has taken out, and those that it has put in.
    taken: Vec<Part>,
    put: Vec<Part>,
    rng: Rng,
    work: u64,
}

/// They harden as the negotiation goes on.
#[derive(Clone, Copy, Default)]
struct Terms {
    temperature: f64,
    /// Of a slot that is overbooked, and of one that breaks a link or a rule of its own activity.
    overlap_price: f32,
    breach_price: f32,
}

impl<'a> Negotiation<'a> {
    /// From the solution's plan, in which all but the bidders stay as they are. `None` if the budget is too short to
    /// come to anything, as it is where slots are very fine or places very many.
    pub fn new(
        solution: &Solution<'a>,
        params: &'a NegotiationParams,
        bidders: Vec<Bidder>,
        mut rng: Rng,
        stop: StoppingCriterion,
    ) -> Option<Self> {
        let model = solution.model;
        let length = |bidder: &Bidder| f64::from(model.activities[bidder.activity].min_duration);
        let slots: f64 = bidders.iter().map(length).sum();
        let rows = model.problem.travel.len() as f64 + 1.0;
        let least_work = slots * (params.least_steps_per_slot + rows);
        if bidders.is_empty()
            || Congestion::size(model) > MAX_SIZE
            || (stop.steps() as f64) < least_work
        {
            return None;
        }
        let mut negotiation = Self {
            model,
            params,
            stake: bidders.iter().map(|bidder| bidder.stake).sum::<f64>() / bidders.len() as f64,
            top_stake: bidders
                .iter()
                .map(|bidder| bidder.stake / length(bidder))
                .fold(0.0, f64::max),
            length: slots / bidders.len() as f64,
            bidders,
            draft: vec![Vec::new(); model.activities.len()],
            congestion: Congestion::new(model),
            values: SlotValues::new(&mut rng),
            terms: Terms::default(),
            taken: Vec::new(),
            put: Vec::new(),
            rng,
            work: solution.work + SET_UP_STEPS + Congestion::size(model) / 16,
        };
        negotiation.set_terms(0.0);
        for entry in solution.entries() {
            negotiation.add(entry.activity, entry.part);
        }
        Some(negotiation)
    }

    /// Lays each bidder out anew, in its stretch of a relaxation.
    pub fn start_from(&mut self, relaxation: &[(usize, Span)]) {
        let mut stretches = vec![None; self.draft.len()];
        for &(activity, stretch) in relaxation {
            stretches[activity] = Some(stretch);
        }
        let bidders = self.bidders.clone();
        for bidder in &bidders {
            while let Some(&part) = self.draft[bidder.activity].last() {
                self.remove(bidder.activity, part);
            }
        }
        for bidder in bidders {
            self.complete(bidder, stretches[bidder.activity].unwrap_or(bidder.range));
        }
    }

    /// The draft when the budget is spent, which may break rules, and the solution's work by then.
    pub fn run(mut self, stop: StoppingCriterion) -> (Assignment, u64) {
        let bidders = std::mem::take(&mut self.bidders);
        let mut round = Vec::new();
        while let progress @ ..1.0 = stop.progress(self.work) {
            self.set_terms(progress);
            self.work += self.congestion.forget(self.params.history_decay);
            round.clear();
            for &bidder in &bidders {
                if self.note_trouble(bidder.activity) {
                    round.extend(repeat_n(bidder, self.params.steps_in_trouble));
                }
            }
            for &bidder in &bidders {
                round.extend(repeat_n(bidder, self.draft[bidder.activity].len().max(1)));
            }
            for some in round.chunks(STEPS_PER_CHECK) {
                if !stop.is_spent(self.work) {
                    some.iter().for_each(|&bidder| self.step(bidder));
                }
            }
        }
        (self.draft, self.work)
    }

    fn set_terms(&mut self, progress: f64) {
        let params = self.params;
        let price = |Cooling { initial, last }| {
            geometric(
                initial * self.stake / self.length,
                last * self.top_stake,
                progress,
            ) as f32
        };
        self.terms = Terms {
            temperature: self.stake
                * geometric(params.cooling.initial, params.cooling.last, progress),
            overlap_price: price(params.overlap_price),
            breach_price: price(params.breach_price),
        };
    }

    /// Whether any of its parts breaks a rule. What they overbook grows dearer.
    fn note_trouble(&mut self, activity: usize) -> bool {
        let parts = &self.draft[activity];
        self.work += 2 * parts.len() as u64;
        let mut is_troubled = false;
        for (index, &part) in parts.iter().enumerate() {
            is_troubled |= self
                .congestion
                .remember(activity, part, self.params.history_rise)
                || self.breach(activity, part, &parts[..index]) > 0.0;
        }
        is_troubled
    }

    fn add(&mut self, activity: usize, part: Part) {
        self.work += self.congestion.count(activity, part, 1);
        let own = &mut self.draft[activity];
        own.insert(own.partition_point(|other| *other < part), part);
    }

    fn remove(&mut self, activity: usize, part: Part) {
        self.work += self.congestion.count(activity, part, -1);
        let own = &mut self.draft[activity];
        own.remove(own.partition_point(|other| *other < part));
    }
}
