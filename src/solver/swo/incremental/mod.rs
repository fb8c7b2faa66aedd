//! The incremental SWO of Refanidis (2007), with priorities.
//!
//! Old activities keep their order and their places, and new ones join the queue behind them by difficulty. `construct`
//! gives each that lacks time some that is free. Whoever then falls short is promoted to the front, and may `displace`
//! those behind it, who are constructed again and may be promoted in turn. Everyone else keeps their place, so a
//! round costs only what it changes. A chain of promotions stands if the plan is better for it.

mod construct;
mod displace;
mod margins;

use std::cmp::Reverse;

use super::difficulty::difficulty;
use super::domains::Domains;
use super::queue::Queue;
use crate::solver::bounds::{Bounds, Class};
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::insertion::GreedyInsertion;
use crate::solver::model::{Assignment, Model, PreviousPart};
use crate::solver::part::{Part, total};
use crate::solver::rng::Rng;
use crate::solver::solution::Solution;
use crate::solver::span::FAR;

use self::construct::Style;

/// The most promotions that follow from one trouble maker.
const MAX_CHAIN: usize = 6;
/// After so many chains in a row that gain nothing, the rest of their class is passed over.
const MAX_IDLE_CHAINS: usize = 12;
/// A gain costs fewer moves here than anywhere later. So the loop goes on past a budget of work, with less patience, for
/// up to so many steps for each activity.
const OVERTIME_IDLE_CHAINS: usize = 3;
const OVERTIME_STEPS: u64 = 25_000;
/// Starting over is not tried if it gives up more previous parts than local search could bring back.
const MAX_UPROOTED: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promotion {
    On,
    /// Nobody is promoted. It shows what promotion is worth.
    Off,
}

/// What an activity is promoted for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// To end by its deadline, or else as soon as it can.
    InTime,
    /// To keep so many days of its margin.
    Margin(usize),
}

pub struct Swo<'a> {
    pub bounds: &'a Bounds,
    promotion: Promotion,
    /// Of the viable activities.
    pub queue: Queue,
    /// In the chains that stand.
    pub promotions: usize,
    /// Those that the current chain has promoted.
    in_chain: Vec<usize>,
    domains: Domains,
    inserter: GreedyInsertion,
}

impl<'a> Swo<'a> {
    pub fn new(model: &Model, bounds: &'a Bounds, promotion: Promotion) -> Self {
        let mut empty = Solution::new(model);
        let mut domains = Domains::default();
        let alone = |activity: usize| {
            let range = model.activities[activity].until(bounds.activities[activity].deadline);
            domains.read_one(&mut empty, activity, range);
            difficulty(&empty, &domains, activity)
        };
        let difficulties = Vec::from_iter((0..model.activities.len()).map(alone));

        // Optional activities compete by what a slot of theirs is worth, as in the SWO of 2010.
        let claim = |activity: usize| {
            let own = &bounds.activities[activity];
            match own.class {
                Class::OPTIONAL => (
                    false,
                    own.upper_bound / f64::from(model.activities[activity].min_duration),
                ),
                _ => (true, difficulties[activity]),
            }
        };
        let mut new = Vec::from_iter(0..model.activities.len());
        new.sort_by(|&a, &b| {
            let [a, b] = [a, b].map(claim);
            b.0.cmp(&a.0).then(b.1.total_cmp(&a.1))
        });
        let old = model.problem.queue.iter().map(|id| id.index());
        let mut may_join = Vec::from_iter(bounds.activities.iter().map(|own| own.viable));
        let order = old
            .chain(new)
            .filter(|&activity| std::mem::take(&mut may_join[activity]));
        Self {
            bounds,
            promotion,
            queue: Queue::new(order.collect()),
            promotions: 0,
            in_chain: Vec::new(),
            domains,
            inserter: GreedyInsertion::new(Rng::new(0)),
        }
    }

    /// Commits a first plan to an empty solution. The constructions are finished whatever `stop` says.
    ///
    /// Returns the size of the change: how many parts the previous ones lacked.
    pub fn start(&mut self, solution: &mut Solution, stop: StoppingCriterion) -> usize {
        let model = solution.model;
        let is_held = |old: &PreviousPart| old.frozen || old.weight > 0;
        let mut previous = model
            .activities
            .iter()
            .flat_map(|spec| &spec.previous_parts);
        if !previous.all(is_held) {
            self.restore(solution, |_| true);
            self.construct(
                solution,
                self.queue.order().to_vec(),
                Style::LookingAhead,
                stop,
            );
            solution.commit_if_better();
            solution.assign(&vec![Vec::new(); model.activities.len()]);
        }
        self.restore(solution, is_held);
        let kept = solution.assignment().clone();
        let lacking = |&activity: &usize| {
            let spec = &model.activities[activity];
            spec.parts_for(spec.min_duration - total(&kept[activity])) as usize
        };
        let change = self.queue.order().iter().map(lacking).sum();
        self.construct(
            solution,
            self.queue.order().to_vec(),
            Style::LookingAhead,
            stop,
        );
        solution.commit_if_better();
        self.promote_trouble_makers(solution, None, stop);
        let rank = solution.committed().rank;
        self.construct_by_deadline(solution, &kept, None, stop);
        if solution.committed().rank > rank {
            self.promote_trouble_makers(solution, None, stop);
        }
        self.promote_for_margins(solution, stop);
        change
    }

    /// Does what it can for `class`, in a solution from which lower classes have been set aside.
    pub fn serve(&mut self, solution: &mut Solution, class: Class, stop: StoppingCriterion) {
        self.construct(solution, self.by_class(Some(class)), Style::Preferred, stop);
        solution.commit_if_better();
        self.promote_trouble_makers(solution, Some(class), stop);
    }

    /// If `class` still falls short, tries a plan that up to its last such deadline keeps nothing but frozen parts.
    pub fn start_over(&mut self, solution: &mut Solution, class: Class, stop: StoppingCriterion) {
        let short = self.trouble_makers(solution, Some(class));
        let Some(end) = short
            .iter()
            .map(|&activity| self.bounds.activities[activity].deadline)
            .max()
        else {
            return;
        };
        let mut base = solution.assignment().clone();
        let mut uprooted = 0;
        for (spec, parts) in solution.model.activities.iter().zip(&mut base) {
            let goes = |part: &mut Part| {
                part.start < end && spec.previous(*part).is_none_or(|old| !old.frozen)
            };
            let gone = parts.extract_if(.., goes);
            uprooted += gone
                .filter(|&part| spec.previous(part).is_some_and(|old| old.weight > 0))
                .count();
        }
        if uprooted <= MAX_UPROOTED {
            self.construct_by_deadline(solution, &base, Some(class), stop);
        }
    }

    /// Takes on `served`, and fits those that were set aside for `class` around it. Commits that if it is better.
    pub fn complete(
        &mut self,
        solution: &mut Solution,
        served: &Assignment,
        class: Class,
        stop: StoppingCriterion,
    ) {
        let before = solution.assignment().clone();
        solution.assign(served);
        let mut order = self.by_class(None);
        order.retain(|&activity| self.bounds.is_set_aside(activity, Some(class)));
        for &activity in &order {
            for &part in &before[activity] {
                solution.try_add_within_total(activity, part);
            }
        }
        self.construct(solution, order, Style::Preferred, stop);
        if solution.commit_if_better() {
            self.promote_trouble_makers(solution, None, stop);
            self.promote_for_margins(solution, stop);
        }
    }

    /// Adds the wanted previous parts that still fit: frozen ones first, then by weight, class and queue.
    fn restore(&self, solution: &mut Solution, is_wanted: impl Fn(&PreviousPart) -> bool) {
        let specs = &solution.model.activities;
        let mut parts = Vec::new();
        for activity in self.by_class(None) {
            let own = specs[activity]
                .previous_parts
                .iter()
                .filter(|old| is_wanted(old));
            parts.extend(own.map(|old| (activity, old)));
        }
        parts.sort_by_key(|(_, old)| Reverse((old.frozen, old.weight)));
        for (activity, old) in parts {
            solution.try_add_within_total(activity, old.part);
        }
    }

    /// The queue, without those set aside for `class`, and with higher classes first.
    fn by_class(&self, class: Option<Class>) -> Vec<usize> {
        let mut order = self.queue.order().to_vec();
        order.retain(|&activity| !self.bounds.is_set_aside(activity, class));
        order.sort_by_key(|&activity| Reverse(self.bounds.activities[activity].class));
        order
    }

    /// Difficulty does not see that many easy activities can share one hard deadline. So while any falls short, this
    /// tries the order of deadlines from `base`, across classes and then within them.
    fn construct_by_deadline(
        &mut self,
        solution: &mut Solution,
        base: &Assignment,
        class: Option<Class>,
        stop: StoppingCriterion,
    ) {
        let all = &self.bounds.activities;
        let mut across = self.by_class(class);
        across.sort_by_key(|&activity| match all[activity].class {
            Class::OPTIONAL => FAR,
            _ => all[activity].deadline,
        });
        let mut within = across.clone();
        within.sort_by_key(|&activity| Reverse(all[activity].class));
        for order in [across, within] {
            if self.trouble_makers(solution, class).is_empty() {
                return;
            }
            solution.assign(base);
            self.construct(solution, order, Style::Packed, stop);
            solution.commit_if_better();
        }
    }

    /// Those of `class`, or of any, that fall short: the highest first, and then the shortest.
    fn trouble_makers(&self, solution: &Solution, class: Option<Class>) -> Vec<usize> {
        let all = &self.bounds.activities;
        let mut short = self.queue.order().to_vec();
        short.retain(|&activity| class.is_none_or(|class| class == all[activity].own_class));
        short.retain(|&activity| self.falls_short(solution, activity));
        short.sort_by_key(|&activity| {
            (
                Reverse(all[activity].own_class),
                solution.model.activities[activity].min_duration,
            )
        });
        short
    }

    /// With the uncommitted changes.
    fn falls_short(&self, solution: &Solution, activity: usize) -> bool {
        let rank = solution
            .model
            .score(activity, solution.parts(activity))
            .rank;
        let top = self.bounds.activities[activity].top_rank;
        rank < top || (!solution.has_enough(activity) && !top.is_zero())
    }

    /// The loop of analysing, promoting and constructing, for as long as it gains.
    fn promote_trouble_makers(
        &mut self,
        solution: &mut Solution,
        class: Option<Class>,
        stop: StoppingCriterion,
    ) {
        let all = &self.bounds.activities;
        let limit = solution.work + OVERTIME_STEPS * self.queue.order().len() as u64;
        let mut has_failed = vec![false; all.len()];
        let mut has_gained = self.promotion == Promotion::On;
        while std::mem::take(&mut has_gained) {
            let short = self.trouble_makers(solution, class);
            for peers in short.chunk_by(|&a, &b| all[a].own_class == all[b].own_class) {
                let mut idle = 0;
                for &activity in peers {
                    let patience = if stop.is_spent(solution.work) {
                        OVERTIME_IDLE_CHAINS
                    } else {
                        MAX_IDLE_CHAINS
                    };
                    if idle >= patience || solution.work > limit || stop.is_overdue() {
                        break;
                    }
                    if !has_failed[activity] && self.falls_short(solution, activity) {
                        let gains = self.chain(solution, activity, Goal::InTime);
                        has_failed[activity] = !gains;
                        idle = if gains { 0 } else { idle + 1 };
                        has_gained |= gains;
                    }
                }
            }
        }
    }

    /// Promotes a trouble maker, and then whoever falls short for that. Commits the result if it is better.
    fn chain(&mut self, solution: &mut Solution, first: usize, goal: Goal) -> bool {
        let before = self.queue.clone();
        let mut waiting = vec![(first, goal)];
        self.in_chain.clear();
        while self.in_chain.len() < MAX_CHAIN
            && let Some((trouble, goal)) = waiting.pop()
        {
            let position = self
                .queue
                .order()
                .iter()
                .position(|&other| other == trouble);
            if !position.is_some_and(|position| position == 0 || self.queue.promote(position)) {
                break;
            }
            self.in_chain.push(trouble);
            solution.work += self.queue.order().len() as u64 / 8;
            self.construct_displacing(solution, trouble, goal);
            solution.drop_broken();
            if solution.score().beats(solution.committed()) {
                break;
            }
            waiting = self.losers(solution);
            waiting.retain(|(loser, _)| !self.in_chain.contains(loser));
        }
        let gains = solution.commit_if_better();
        if gains {
            self.queue.forget_no_goods();
            self.promotions += self.in_chain.len();
        } else {
            self.queue = before;
        }
        gains
    }

    /// Those that the uncommitted changes leave worse off, with what they had. The highest is last, and margins first.
    fn losers(&self, solution: &Solution) -> Vec<(usize, Goal)> {
        let loss = |&activity: &usize| {
            let now = solution.model.score(activity, solution.parts(activity));
            let before = solution.committed_for(activity);
            let goal = if now.rank < before.rank {
                Goal::InTime
            } else {
                Goal::Margin(before.margins.days())
            };
            (now.above_moves() < before.above_moves()).then_some((activity, goal))
        };
        let mut losers = Vec::from_iter(solution.touched().iter().filter_map(loss));
        losers.sort_by_key(|&(activity, goal)| {
            (goal == Goal::InTime, self.bounds.activities[activity].class)
        });
        losers
    }
}
