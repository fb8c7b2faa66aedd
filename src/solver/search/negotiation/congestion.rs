//! Who asks for each slot and each capacity, and what it costs to ask for one that is taken.
//!
//! A slot grows dearer for as long as it is overbooked, and cheaper again afterwards.

use std::ops::Range;

use super::values::SlotValues;
use crate::solver::constraints::capacity::{Claim, Rooms};
use crate::solver::constraints::travel::Row;
use crate::solver::constraints::{Demand, UNBOUND, attention};
use crate::solver::model::Model;
use crate::solver::part::Part;
use crate::solver::span::{Slot, Span};

const FULL: f32 = attention::FULL as f32;

pub struct Congestion<'a> {
    model: &'a Model<'a>,
    horizon: usize,
    rows: usize,
    /// By person, place and slot: the attention that a part there would find taken. A journey takes all of it.
    loads: Vec<f32>,
    /// By person and slot, a factor on the price.
    history: Vec<f32>,
    rooms: Rooms,
    /// By capacity, the same factor.
    capacity_history: Vec<f32>,
}

/// The attention that a slot lacks for a part which needs `own`, where `load` is taken.
#[inline]
fn lack(load: f32, own: f32) -> f32 {
    let over = load + (own - FULL);
    if over > 0.0 { over } else { 0.0 }
}

impl<'a> Congestion<'a> {
    /// How many numbers it keeps.
    pub fn size(model: &Model) -> u64 {
        let problem = model.problem;
        problem.horizon as u64 * (problem.headcount() * (problem.travel.len() + 1)) as u64
    }

    pub fn new(model: &'a Model<'a>) -> Self {
        let problem = model.problem;
        let horizon = problem.horizon as usize;
        let mut congestion = Self {
            model,
            horizon,
            rows: problem.travel.len() + 1,
            loads: vec![0.0; Self::size(model) as usize],
            history: vec![1.0; problem.headcount() * horizon],
            rooms: model.capacities.unused(),
            capacity_history: vec![1.0; model.capacities.windows().len()],
        };
        for (person, given) in model.given.partial_load.iter().enumerate() {
            for &(span, load) in given {
                for row in 0..congestion.rows {
                    congestion.load(person, row as Row, span, load as f32);
                }
            }
        }
        congestion
    }

    /// Of the slots that lie inside the horizon, in a table that has this line for them.
    #[inline]
    fn indices(&self, line: usize, span: Span) -> Range<usize> {
        let index = |slot: Slot| line * self.horizon + (slot.max(0) as usize).min(self.horizon);
        index(span.start)..index(span.end)
    }

    #[inline]
    fn load(&mut self, person: usize, row: Row, span: Span, load: f32) {
        let slots = self.indices(person * self.rows + row as usize, span);
        self.loads[slots].iter_mut().for_each(|own| *own += load);
    }

    /// Each slot's load at this place, with its history.
    #[inline]
    fn slots(&self, person: usize, row: Row, span: Span) -> impl Iterator<Item = (&f32, &f32)> {
        let loads = &self.loads[self.indices(person * self.rows + row as usize, span)];
        loads.iter().zip(&self.history[self.indices(person, span)])
    }

    /// Counts a part, or with a `sign` of -1 takes it back. Returns the steps that this took.
    pub fn count(&mut self, activity: usize, part: Part, sign: Slot) -> u64 {
        let model = self.model;
        let own = model.activities[activity].demand(part.mode);
        for person in own.team.members() {
            let buffer = model.spacing.buffers[person] * Slot::from(own.attention > 0);
            for row in 0..self.rows as Row {
                let (come, go) = (
                    model.travel(row, own.location),
                    model.travel(own.location, row),
                );
                let load = if go == UNBOUND {
                    own.attention
                } else {
                    attention::FULL
                };
                let shadow = part.span().widened(come.max(buffer), go.max(buffer));
                self.load(person, row, shadow, (sign * load) as f32);
            }
        }
        let claim = model.claim(activity, part);
        self.rooms
            .count(&model.capacities, claim, part.span(), sign);
        (own.team.size() * self.rows) as u64 * (1 + part.len() as u64 / 32)
    }

    /// The slots that one more part would overbook, each by its history.
    pub fn cost(&self, activity: usize, part: Part) -> f32 {
        let model = self.model;
        let own = model.activities[activity].demand(part.mode);
        let attention = own.attention as f32;
        let mut cost = 0.0;
        for person in own.team.members() {
            for (&load, history) in self.slots(person, own.location, part.span()) {
                cost += lack(load, attention) * history;
            }
        }
        cost /= attention;
        for (capacity, slots) in model
            .capacities
            .on(model.claim(activity, part), part.span())
        {
            let beyond = (slots - self.rooms.of(capacity)).clamp(0, slots);
            cost += beyond as f32 * self.capacity_history[capacity];
        }
        cost
    }

    /// Takes that cost, at this price, off each slot's value to a part of `len` slots.
    pub fn charge(
        &self,
        values: &mut SlotValues,
        activity: usize,
        own: Demand,
        len: Slot,
        price: f32,
    ) {
        let range = values.range();
        let attention = own.attention as f32;
        let per_percent = price / attention;
        for person in own.team.members() {
            let slots = self.slots(person, own.location, range);
            for (value, (&load, history)) in values.of(range).iter_mut().zip(slots) {
                *value -= lack(load, attention) * history * per_percent;
            }
        }
        let capacities = &self.model.capacities;
        let claim = Claim {
            activity,
            team: own.team,
        };
        for (capacity, _) in capacities.on(claim, range) {
            let beyond = (len - self.rooms.of(capacity)).clamp(0, len);
            let cost = beyond as f32 / len as f32 * self.capacity_history[capacity];
            values.add(capacities.windows()[capacity], -price * cost);
        }
    }

    /// Makes what a counted part overbooks dearer by `rise`, and says whether there is any.
    pub fn remember(&mut self, activity: usize, part: Part, rise: f32) -> bool {
        let model = self.model;
        let own = model.activities[activity].demand(part.mode);
        let mut is_overbooked = false;
        for person in own.team.members() {
            let loads = self.indices(person * self.rows + own.location as usize, part.span());
            let history = self.indices(person, part.span());
            for (&load, history) in self.loads[loads].iter().zip(&mut self.history[history]) {
                if load > FULL {
                    *history += rise;
                    is_overbooked = true;
                }
            }
        }
        let claim = model.claim(activity, part);
        if let Some(capacity) = self.rooms.exceeded(&model.capacities, claim, part.span()) {
            self.capacity_history[capacity] += rise;
            is_overbooked = true;
        }
        is_overbooked
    }

    /// Takes this share off what history has added to each price. Returns the steps that this took.
    pub fn forget(&mut self, share: f32) -> u64 {
        for history in [&mut self.history, &mut self.capacity_history] {
            history
                .iter_mut()
                .for_each(|own| *own += (1.0 - *own) * share);
        }
        self.history.len() as u64 / 64
    }
}
