//! Shares out the activities that have a choice of people, so that nobody has more work by a deadline than time.
//!
//! In a full week, a long activity can change hands only if others do too. Steps that move parts seldom find such a
//! circle, but it is soon found where only sums of slots count.

use super::params::SharingParams;
use super::worker::Worker;
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::{ActivitySpec, Model};
use crate::solver::rng::geometric;
use crate::solver::span::{Slot, Span, overlap};
use crate::solver::team::Team;

/// What an activity asks of whoever does it.
#[derive(Clone, Copy, PartialEq)]
struct Work {
    slots: f64,
    /// An index among all deadlines.
    deadline: usize,
}

/// An activity that has a choice.
#[derive(Clone, PartialEq)]
struct Choice {
    activity: usize,
    work: Work,
    team: Team,
}

/// The ways of sharing out that the search has had.
#[derive(Default)]
pub struct Tried(Vec<Vec<Choice>>);

/// By person and deadline, their work until then less their time.
struct Excess(Vec<Vec<f64>>);

struct Shares {
    choices: Vec<Choice>,
    excess: Excess,
    /// The slots that cannot be on time.
    late: f64,
}

impl Excess {
    fn new(model: &Model, deadlines: &[Slot]) -> Self {
        let of_person = |person: usize| {
            let open = model.open_time(person);
            let until = |&end: &Slot| -f64::from(overlap(&open, Span::new(0, end)));
            deadlines.iter().map(until).collect()
        };
        Self((0..model.problem.headcount()).map(of_person).collect())
    }

    /// Or with a `sign` of -1 takes it back. Returns by how much the slots have grown that cannot be on time.
    fn add(&mut self, team: Team, work: Work, sign: f64) -> f64 {
        let growth = |person: usize| {
            let before = self.of(person);
            for excess in &mut self.0[person][work.deadline..] {
                *excess += sign * work.slots;
            }
            self.of(person) - before
        };
        team.members().map(growth).sum()
    }

    fn of(&self, person: usize) -> f64 {
        self.0[person].iter().copied().fold(0.0, f64::max)
    }
}

impl Worker<'_> {
    /// Gives each such activity to a team until that is taken back, and takes out those that change hands. Returns false,
    /// having done nothing, if it finds no new way in which all could be on time.
    pub fn share_out(&mut self, tried: &mut Tried, stop: StoppingCriterion) -> bool {
        let Some(choices) = self.anneal_shares(self.present_shares(), tried, stop) else {
            return false;
        };
        for &Choice { activity, team, .. } in &choices {
            if !self.solution.is_open_to(activity, team) {
                self.solution.clear(activity);
            }
            self.solution.give(activity, team);
        }
        self.solution.commit();
        self.take_stock();
        tried.0.push(choices);
        true
    }

    fn present_shares(&self) -> Shares {
        let model = self.solution.model;
        let counts = |&(activity, spec): &(usize, &ActivitySpec)| {
            self.bounds.activities[activity].viable
                && spec.has_rank()
                && !self.bounds.is_set_aside(activity, self.class)
        };
        let counted = Vec::from_iter(model.activities.iter().enumerate().filter(counts));
        let mut deadlines = Vec::from_iter(counted.iter().map(|(_, spec)| spec.target.end));
        deadlines.sort_unstable();
        deadlines.dedup();
        let mut excess = Excess::new(model, &deadlines);
        let mut choices = Vec::new();
        let mut late = 0.0;
        for (activity, spec) in counted {
            let work = Work {
                slots: f64::from(spec.min_duration) * f64::from(spec.attention) / 100.0,
                deadline: deadlines.partition_point(|&end| end < spec.target.end),
            };
            let team = self.solution.team_of(activity).unwrap_or(spec.teams[0]);
            late += excess.add(team, work, 1.0);
            let may_change_hands = spec.has_choice() && !spec.has_frozen_part();
            choices.extend(may_change_hands.then_some(Choice {
                activity,
                work,
                team,
            }));
        }
        Shares {
            choices,
            excess,
            late,
        }
    }

    /// Of the untried shares that leave nothing late, those that keep the most activities where they are.
    fn anneal_shares(
        &mut self,
        present: Shares,
        tried: &Tried,
        stop: StoppingCriterion,
    ) -> Option<Vec<Choice>> {
        let Shares {
            mut choices,
            mut excess,
            mut late,
        } = present;
        let SharingParams {
            steps_per_choice,
            cooling,
            change_price,
            ..
        } = self.params.sharing;
        let mean =
            choices.iter().map(|choice| choice.work.slots).sum::<f64>() / choices.len() as f64;
        let (solution, rng) = (&mut self.solution, &mut self.inserter.rng);
        let work_of_step = 4 + excess.0[0].len() as u64 / 2;
        let steps = (steps_per_choice * choices.len() as u64).min(stop.steps() / work_of_step);
        solution.work += steps * work_of_step;
        let mut changes = 0;
        let (mut fewest, mut best) = (i32::MAX, None);
        for step in 0..steps {
            if late < 0.5 && changes < fewest && !tried.0.contains(&choices) {
                (fewest, best) = (changes, Some(choices.clone()));
            }
            let index = rng.below(choices.len());
            let Choice {
                activity,
                work,
                team: old,
            } = &mut choices[index];
            let new = rng
                .pick(&solution.model.activities[*activity].teams)
                .unwrap_or(*old);
            let growth = excess.add(*old, *work, -1.0) + excess.add(new, *work, 1.0);
            let is_change = |team: Team| i32::from(!solution.is_open_to(*activity, team));
            let more_changes = is_change(new) - is_change(*old);
            let temperature =
                mean * geometric(cooling.initial, cooling.last, step as f64 / steps as f64);
            if growth + change_price * f64::from(more_changes)
                <= temperature * rng.sample_exponential()
            {
                (*old, late, changes) = (new, late + growth, changes + more_changes);
            } else {
                excess.add(new, *work, -1.0);
                excess.add(*old, *work, 1.0);
            }
        }
        best
    }
}
