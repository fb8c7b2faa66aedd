//! The second half of a step: makes the activities in the pool whole again, and offers the freed time to unsatisfied
//! activities.

use std::cmp::Ordering;

use super::params::{InsertionOrder, Phase};
use super::worker::Worker;
use crate::solver::construct::insertion::{InsertionParams, restore_unfrozen};
use crate::solver::objective::score::Rank;
use crate::solver::part::total;
use crate::solver::span::{FAR, Slot};

/// What `reinsert` may do for an activity that does not fit as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// Give up one of its parts.
    Try,
    /// Also look beyond the focus, go back to previous parts, and slide.
    Insist,
}

impl Worker<'_> {
    /// `first` goes first, to end by the given slot. Up to `ejections` activities may eject others. False if rank is
    /// surely lost.
    pub fn recreate(&mut self, first: Option<(usize, Slot)>, mut ejections: usize) -> bool {
        self.offer();
        self.order_pool();
        if let Some((activity, _)) = first {
            self.step.pool.retain(|&other| other != activity);
            self.step.pool.push(activity);
        }
        // The most rank that the step can still gain, and how that compares with none.
        let mut rank_bound = Rank::default();
        let mut outlook = Ordering::Equal;
        for &activity in &self.step.pool {
            let own = &self.bounds.activities[activity];
            if own.is_ranked && own.top_rank != self.solution.committed_for(activity).rank {
                rank_bound += own.top_rank - self.solution.committed_for(activity).rank;
                outlook = Ordering::Greater;
            }
        }
        let may_widen_margin = self
            .step
            .pool
            .iter()
            .any(|activity| self.tight.contains(activity));
        let mut late = std::mem::take(&mut self.step.spare);
        late.clear();
        // Activities that need each other could fetch one another without end.
        let mut fetches = 2 * self.bounds.activities.len();
        let mut is_promising = true;
        while is_promising && let Some(activity) = self.step.pool.pop() {
            let spec = &self.solution.model.activities[activity];
            let is_ranked = self.bounds.activities[activity].is_ranked;
            let had_rank = is_ranked && !self.solution.committed_for(activity).rank.is_zero();
            let was_placed = had_rank || self.unsatisfied.binary_search(&activity).is_err();
            let helped = first.filter(|first| first.0 == activity);
            let was_on_time = had_rank
                && self
                    .solution
                    .committed_for(activity)
                    .rank
                    .tier(spec.priority)
                    .on_time
                    > 0;
            let end = helped.map_or(
                if was_on_time { spec.target.end } else { FAR },
                |(_, end)| end,
            );
            let effort = if was_placed {
                Effort::Insist
            } else {
                Effort::Try
            };
            let mut placed = self.reinsert_for_margin(activity, end, &mut ejections)
                || self.reinsert(activity, spec.target.end, effort);
            if !placed
                && ejections > 0
                && (had_rank || helped.is_some() || (was_placed && !self.is_selective()))
            {
                ejections -= 1;
                self.penalise(activity);
                placed = (end > spec.target.end && self.reinsert(activity, end, Effort::Try))
                    || self.complete_from_scratch(activity, end.max(spec.target.end));
            }
            placed = placed
                || self.inserter.insert_squeezing(
                    &mut self.solution,
                    activity,
                    &self.step.insertion,
                );
            if placed {
                self.fetch_prerequisites(activity, &mut fetches, &mut ejections);
            } else if spec.is_budget || !spec.target.contains(spec.range) {
                late.push(activity);
                rank_bound.with_tier(spec.priority, |tier| tier.on_time -= i32::from(was_on_time));
            } else {
                self.solution.clear(activity);
                if had_rank {
                    rank_bound -= self.solution.committed_for(activity).rank;
                }
            }
            if !placed && had_rank {
                outlook = rank_bound.cmp(&Rank::default());
            }
            is_promising = match outlook {
                Ordering::Greater => true,
                Ordering::Equal => {
                    !late.is_empty()
                        || self.phase.seeks_room()
                        || may_widen_margin
                        || !self.is_hopeless(activity)
                }
                Ordering::Less => self.phase == Phase::Packing,
            };
        }
        if is_promising {
            self.finish(&late);
        }
        self.step.spare = late;
        is_promising
    }

    /// Makes the activity whole by `end` or within the margin that it had, whichever is sooner, if that keeps any.
    fn reinsert_for_margin(&mut self, activity: usize, end: Slot, ejections: &mut usize) -> bool {
        let spec = &self.solution.model.activities[activity];
        if spec.margin.is_empty() || self.phase.seeks_room() {
            return false;
        }
        let had = self.solution.committed_for(activity).margins.days();
        let end = end.min(spec.end_for(had));
        if end >= spec.target.end {
            return false;
        }
        if self.reinsert(activity, end, Effort::Insist) {
            return true;
        }
        let may_eject = *ejections > 0;
        *ejections -= usize::from(may_eject);
        may_eject && self.complete_from_scratch(activity, end)
    }

    /// Inserts the activities that could not be on time, and lets those at their least length grow.
    fn finish(&mut self, late: &[usize]) {
        for &activity in late {
            let insertion = self.step.insertion;
            if !self.reinsert(activity, FAR, Effort::Insist)
                && !self
                    .inserter
                    .fill_budget(&mut self.solution, activity, &insertion)
            {
                self.solution.clear(activity);
            }
        }
        if self.step.insertion.min_duration_only && !self.phase.seeks_room() {
            for index in 0..self.solution.touched().len() {
                self.grow(self.solution.touched()[index]);
            }
        }
    }

    fn fetch_prerequisites(&mut self, activity: usize, fetches: &mut usize, ejections: &mut usize) {
        for &needed in &self.solution.model.activities[activity].presence.needs {
            if !self.solution.is_placed(needed) && !self.step.pool.contains(&needed) && *fetches > 0
            {
                *fetches -= 1;
                self.fetch(needed, ejections);
            }
        }
    }

    /// Notes what the activity has gained, and says whether the rest of the pool is unlikely to make up for all losses.
    fn is_hopeless(&mut self, activity: usize) -> bool {
        let solution = &self.solution;
        let model = self.solution.model;
        let spec = &model.activities[activity];
        let parts = solution.parts(activity);
        let growth = spec.per_slot.max(0.0)
            * f64::from(spec.max_duration - total(parts).max(spec.min_duration));
        let gain = self.energy(&model.score(activity, parts))
            - self.energy(solution.committed_for(activity));
        self.step.gains.push((activity, gain + growth));
        let mut balance = self.step.tolerance
            + self.temperature
            + self.step.gains.iter().map(|gain| gain.1).sum::<f64>()
            + solution.balance_change().value().max(0.0);
        let potential = |activity: usize| {
            let previous = model.activities[activity].previous_parts.len();
            let lacking =
                self.move_price * previous as f64 - self.energy(solution.committed_for(activity));
            let most = self.bounds.activities[activity].upper_bound + lacking;
            (most - solution.committed_preferences(activity)).max(0.0)
        };
        let unmet = |activity: usize| {
            self.bounds.activities[activity].max_preference_utility
                - solution.committed_preferences(activity)
        };
        if balance < 0.0 {
            let on_workdays = solution.at_stake_on_workdays();
            // Spare time outranks utility, but not moves.
            let spare = f64::from(on_workdays.spare.signum()) * self.move_step / 2.0;
            balance += on_workdays.utility.value() + spare;
            balance += self
                .step
                .gains
                .iter()
                .map(|gain| unmet(gain.0))
                .sum::<f64>();
            balance += self
                .step
                .pool
                .iter()
                .map(|&activity| potential(activity))
                .sum::<f64>();
        }
        self.solution.work += 6;
        balance < 0.0
    }

    fn penalise(&mut self, activity: usize) {
        if self.phase.seeks_room() {
            self.penalty_weights[activity] += self.params.recreate.penalty_increment;
        }
    }

    /// Places an activity that another needs, and queues it so that its own needs are seen to.
    fn fetch(&mut self, activity: usize, ejections: &mut usize) {
        let on_time = self.solution.model.activities[activity].target.end;
        let mut placed = self.reinsert(activity, on_time, Effort::Try)
            || (on_time < FAR && self.reinsert(activity, FAR, Effort::Try));
        if !placed
            && (*ejections > 0
                || self
                    .inserter
                    .rng
                    .chance(self.params.recreate.prerequisite_ejection_chance))
        {
            *ejections = ejections.saturating_sub(1);
            placed =
                self.complete_from_scratch(activity, self.bounds.activities[activity].deadline);
        }
        if placed {
            self.queue_for_repair(activity);
        }
    }

    fn complete_from_scratch(&mut self, activity: usize, end: Slot) -> bool {
        let spec = &self.solution.model.activities[activity];
        let params = &self.params.recreate;
        if self.step.insertion.restore && self.inserter.rng.chance(params.restore_chance) {
            restore_unfrozen(&mut self.solution, activity, end);
        }
        while !spec.can_reach(
            total(self.solution.parts(activity)),
            spec.min_duration,
            spec.max_duration,
        ) {
            let Some(part) = self.inserter.rng.pick(self.solution.parts(activity)) else {
                return false;
            };
            self.solution.remove(activity, part);
        }
        let samples = params.min_ejection_samples..params.max_ejection_samples.of(self.phase);
        let samples = self.inserter.rng.log_uniform(&samples) as usize;
        self.solution.is_whole(activity) || self.complete_ejecting(activity, end, samples)
    }

    /// Adds unsatisfied activities that could use the freed time to the pool.
    fn offer(&mut self) {
        let params = &self.params.recreate;
        let count = self.unsatisfied.len();
        let reach = self.solution.model.spacing.reach;
        for i in 0..count.min(params.max_offers) {
            let activity = self.unsatisfied[if count > params.max_offers {
                self.inserter.rng.below(count)
            } else {
                i
            }];
            let spec = &self.solution.model.activities[activity];
            if spec
                .range
                .intersection(self.step.freed.widened(reach, reach))
                .len()
                <= 0
                || !spec.everyone.meets(self.step.freed_for)
            {
                continue;
            }
            if !self.solution.is_placed(activity) {
                self.queue_for_repair(activity);
            } else if self.step.freed.start < spec.due
                && self
                    .inserter
                    .rng
                    .chance(params.late_offer_chance / count as f64)
            {
                self.take_activity(activity);
            }
        }
    }

    /// The pool is a stack, so each order puts its first activity last.
    fn order_pool(&mut self) {
        let model = self.solution.model;
        let all_bounds = &self.bounds.activities;
        let rng = &mut self.inserter.rng;
        rng.shuffle(&mut self.step.pool);
        let params = &self.params.recreate;
        match params.orders[rng.below(params.orders.len())] {
            InsertionOrder::LongestFirst => self
                .step
                .pool
                .sort_by_key(|&activity| model.activities[activity].shortest),
            InsertionOrder::EarliestDeadlineFirst => self
                .step
                .pool
                .sort_by_key(|&activity| -all_bounds[activity].deadline),
            InsertionOrder::MostSensitiveFirst => {
                let density = |activity: usize| {
                    all_bounds[activity].utility_range
                        / f64::from(model.activities[activity].min_duration)
                };
                self.step
                    .pool
                    .sort_by(|&a, &b| density(a).total_cmp(&density(b)));
            }
            InsertionOrder::MostValuableFirst => self.step.pool.sort_by(|&a, &b| {
                all_bounds[a]
                    .upper_bound
                    .total_cmp(&all_bounds[b].upper_bound)
            }),
            InsertionOrder::Random => {}
        }
        if rng.chance(params.ranked_first_chance) {
            self.step.pool.sort_by_key(|&activity| {
                all_bounds[activity].is_ranked
                    && !self.solution.committed_for(activity).rank.is_zero()
            });
        }
    }

    /// Makes the activity whole by `end`. Fails without a change.
    fn reinsert(&mut self, activity: usize, end: Slot, effort: Effort) -> bool {
        let insist = effort == Effort::Insist;
        if self
            .inserter
            .insert_by(&mut self.solution, activity, &self.step.insertion, end)
        {
            return true;
        }
        let mark = self.solution.mark();
        let insertion = InsertionParams {
            restore: false,
            min_duration_only: true,
            slide: true,
            ..self.step.insertion
        };
        let wide = InsertionParams {
            focus: self.step.wide,
            ..self.step.insertion
        };
        if insist
            && wide.focus != insertion.focus
            && self.inserter.rng.chance(self.params.recreate.widen_chance)
            && self
                .inserter
                .insert_by(&mut self.solution, activity, &wide, end)
        {
            return true;
        }
        if insist && self.step.insertion.restore {
            restore_unfrozen(&mut self.solution, activity, end);
        }
        if let Some(part) = self.inserter.rng.pick(self.solution.parts(activity)) {
            self.solution.remove(activity, part);
        } else if !insist || self.step.insertion.slide {
            return false;
        }
        let filled = self
            .inserter
            .insert_by(&mut self.solution, activity, &insertion, end);
        if !filled {
            self.solution.undo_to(mark);
        }
        filled
    }

    /// Lets an activity that is short of its greatest length take more.
    fn grow(&mut self, activity: usize) {
        let model = self.solution.model;
        let spec = &self.solution.model.activities[activity];
        let Some(part) = self.inserter.rng.pick(self.solution.parts(activity)) else {
            return;
        };
        if spec.per_slot <= 0.0 || total(self.solution.parts(activity)) == spec.max_duration {
            return;
        }
        let mark = self.solution.mark();
        let before = model.score(activity, self.solution.parts(activity));
        self.solution.remove(activity, part);
        let grown = self.inserter.insert(
            &mut self.solution,
            activity,
            &InsertionParams {
                min_duration_only: false,
                ..self.step.insertion
            },
        );
        if !grown || model.score(activity, self.solution.parts(activity)) < before {
            self.solution.undo_to(mark);
        }
    }
}
