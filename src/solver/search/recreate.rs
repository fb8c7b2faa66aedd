//! The second half of a step: makes the jobs in the pool whole again, and offers the freed time to wanting jobs.

use super::params::{Goal, InsertionOrder};
use super::worker::Lane;
use crate::solver::construct::insertion::{Style, restore_unfrozen};
use crate::solver::objective::score::Rank;
use crate::solver::part::total;
use crate::solver::span::{FAR, Slot};

/// What `refill` may do for a job that does not fit as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// Give up one of its pieces.
    Try,
    /// Also look beyond the focus, go back to former pieces, and slide.
    Insist,
}

impl Lane<'_> {
    /// `first` goes first, to end by the given slot. Up to `forces` jobs may evict others. False if rank is surely lost.
    pub fn recreate(&mut self, first: Option<(usize, Slot)>, mut forces: usize) -> bool {
        self.offer();
        self.order_pool();
        if let Some((job, _)) = first {
            self.step.pool.retain(|&other| other != job);
            self.step.pool.push(job);
        }
        let mut hope: Rank = self.step.pool.iter().map(|&job| self.lacking(job)).sum();
        let mut late = std::mem::take(&mut self.step.spare);
        late.clear();
        // Jobs that need each other could fetch one another without end.
        let mut fetches = 2 * self.outlook.jobs.len();
        while let Some(job) = self.step.pool.pop() {
            let rules = &self.board.model.jobs[job];
            let was_placed =
                self.wanting.binary_search(&job).is_err() || self.board.committed_for(job).rank > 0;
            let had = self.board.committed_for(job).rank;
            let helped = first.filter(|first| first.0 == job);
            let was_on_time =
                had % self.board.model.firm_rank >= rules.placed_rank + rules.on_time_rank;
            let end = helped.map_or(if was_on_time { rules.due } else { FAR }, |(_, end)| end);
            let on_time = if self.outlook.jobs[job].punctual {
                rules.due
            } else {
                FAR
            };
            let effort = if was_placed {
                Effort::Insist
            } else {
                Effort::Try
            };
            let mut placed = self.refill(job, on_time, effort);
            if !placed
                && forces > 0
                && (had > 0 || helped.is_some() || (was_placed && !self.is_selective()))
            {
                forces -= 1;
                self.squeak(job);
                placed = (end > rules.due && self.refill(job, end, Effort::Try))
                    || self.force_afresh(job, end);
            }
            if placed {
                self.fetch_prerequisites(job, &mut fetches, &mut forces);
            } else if rules.due < rules.range.end {
                late.push(job);
                hope -= if was_on_time { rules.on_time_rank } else { 0 };
            } else {
                self.board.clear(job);
                hope -= had;
            }
            if hope == 0 && late.is_empty() && self.goal != Goal::Room && self.is_hopeless(job) {
                hope = -1;
            }
            if hope < 0 {
                break;
            }
        }
        let is_promising = hope >= 0;
        if is_promising {
            self.finish(&late);
        }
        self.step.spare = late;
        is_promising
    }

    /// Inserts the jobs that could not be on time, and lets those at their least length grow.
    fn finish(&mut self, late: &[usize]) {
        for &job in late {
            if !self.refill(job, FAR, Effort::Insist) {
                self.board.clear(job);
            }
        }
        if self.step.style.frugal && self.goal != Goal::Room {
            for index in 0..self.board.touched().len() {
                self.grow(self.board.touched()[index]);
            }
        }
    }

    fn fetch_prerequisites(&mut self, job: usize, fetches: &mut usize, forces: &mut usize) {
        for &needed in &self.board.model.jobs[job].needs {
            if !self.board.is_placed(needed) && !self.step.pool.contains(&needed) && *fetches > 0 {
                *fetches -= 1;
                self.fetch(needed, forces);
            }
        }
    }

    /// Notes what the job has gained, and says whether the rest of the pool is unlikely to make up for all losses.
    fn is_hopeless(&mut self, job: usize) -> bool {
        let board = &self.board;
        let model = self.board.model;
        let rules = &model.jobs[job];
        let pieces = board.pieces(job);
        let growth =
            rules.per_slot.max(0.0) * f64::from(rules.most - total(pieces).max(rules.least));
        self.step.gains.push((
            job,
            (model.score(job, pieces) - board.committed_for(job)).utility() + growth,
        ));
        let mut balance = self.step.tolerance
            + self.heat
            + self.step.gains.iter().map(|gain| gain.1).sum::<f64>();
        let potential = |job: usize| {
            let kept = model.kept.utility() * model.jobs[job].formers.len() as f64;
            (self.outlook.jobs[job].ideal + kept
                - board.committed_for(job).utility()
                - board.committed_wishes(job))
            .max(0.0)
        };
        let unmet = |job: usize| self.outlook.jobs[job].wished - board.committed_wishes(job);
        if balance < 0.0 {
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
                .map(|&job| potential(job))
                .sum::<f64>();
        }
        self.board.work += 6;
        balance < 0.0
    }

    /// The rank that the job could still gain over the committed plan.
    fn lacking(&self, job: usize) -> Rank {
        self.outlook.jobs[job].top_rank - self.board.committed_for(job).rank
    }

    fn squeak(&mut self, job: usize) {
        if self.goal == Goal::Room {
            self.squeaks[job] += self.params.recreate.penalty_increment;
        }
    }

    /// Places a job that another needs, and queues it so that its own needs are seen to.
    fn fetch(&mut self, job: usize, forces: &mut usize) {
        let on_time = self.board.model.jobs[job].due;
        let mut placed = self.refill(job, on_time, Effort::Try)
            || (on_time < FAR && self.refill(job, FAR, Effort::Try));
        if !placed
            && (*forces > 0
                || self
                    .filler
                    .dice
                    .chance(self.params.recreate.prerequisite_ejection_chance))
        {
            *forces = forces.saturating_sub(1);
            placed = self.force_afresh(job, self.outlook.jobs[job].deadline);
        }
        if placed {
            self.enlist(job);
        }
    }

    fn force_afresh(&mut self, job: usize, end: Slot) -> bool {
        let rules = &self.board.model.jobs[job];
        let params = &self.params.recreate;
        if self.step.style.restore && self.filler.dice.chance(params.restore_chance) {
            restore_unfrozen(&mut self.board, job, end);
        }
        while !rules.can_reach(total(self.board.pieces(job)), rules.least, rules.most) {
            let Some(piece) = self.filler.dice.pick(self.board.pieces(job)) else {
                return false;
            };
            self.board.remove(job, piece);
        }
        let samples = params.min_ejection_samples..params.max_ejection_samples.of(self.goal);
        let samples = self.filler.dice.log_uniform(&samples) as usize;
        self.board.is_whole(job) || self.force(job, end, samples)
    }

    /// Adds wanting jobs that could use the freed time to the pool.
    fn offer(&mut self) {
        let params = &self.params.recreate;
        let count = self.wanting.len();
        let reach = self.board.model.reach;
        for i in 0..count.min(params.max_offers) {
            let job = self.wanting[if count > params.max_offers {
                self.filler.dice.below(count)
            } else {
                i
            }];
            let rules = &self.board.model.jobs[job];
            if rules
                .range
                .meet(self.step.freed.widened(reach, reach))
                .len()
                <= 0
            {
                continue;
            }
            if !self.board.is_placed(job) {
                self.enlist(job);
            } else if self.step.freed.start < rules.due
                && self
                    .filler
                    .dice
                    .chance(params.late_offer_chance / count as f64)
            {
                self.take_job(job);
            }
        }
    }

    /// The pool is a stack, so each order puts its first job last.
    fn order_pool(&mut self) {
        let model = self.board.model;
        let prospects = &self.outlook.jobs;
        let dice = &mut self.filler.dice;
        dice.shuffle(&mut self.step.pool);
        let params = &self.params.recreate;
        match params.orders[dice.below(params.orders.len())] {
            InsertionOrder::LongestFirst => {
                self.step.pool.sort_by_key(|&job| model.jobs[job].shortest)
            }
            InsertionOrder::EarliestDeadlineFirst => {
                self.step.pool.sort_by_key(|&job| -prospects[job].deadline)
            }
            InsertionOrder::MostSensitiveFirst => {
                let density = |job: usize| prospects[job].swing / f64::from(model.jobs[job].least);
                self.step
                    .pool
                    .sort_by(|&a, &b| density(a).total_cmp(&density(b)));
            }
            InsertionOrder::MostValuableFirst => self
                .step
                .pool
                .sort_by(|&a, &b| prospects[a].ideal.total_cmp(&prospects[b].ideal)),
            InsertionOrder::Random => {}
        }
        if dice.chance(params.ranked_first_chance) {
            self.step
                .pool
                .sort_by_key(|&job| self.board.committed_for(job).rank > 0);
        }
    }

    /// Makes the job whole by `end`.  Fails without a change.
    fn refill(&mut self, job: usize, end: Slot, effort: Effort) -> bool {
        let insist = effort == Effort::Insist;
        if self
            .filler
            .fill_by(&mut self.board, job, &self.step.style, end)
        {
            return true;
        }
        let mark = self.board.mark();
        let style = Style {
            restore: false,
            frugal: true,
            slide: true,
            ..self.step.style
        };
        let wide = Style {
            focus: self.step.wide,
            ..self.step.style
        };
        if insist
            && wide.focus != style.focus
            && self.filler.dice.chance(self.params.recreate.widen_chance)
            && self.filler.fill_by(&mut self.board, job, &wide, end)
        {
            return true;
        }
        if insist && self.step.style.restore {
            restore_unfrozen(&mut self.board, job, end);
        }
        if let Some(piece) = self.filler.dice.pick(self.board.pieces(job)) {
            self.board.remove(job, piece);
        } else if !insist || self.step.style.slide {
            return false;
        }
        let filled = self.filler.fill_by(&mut self.board, job, &style, end);
        if !filled {
            self.board.undo_to(mark);
        }
        filled
    }

    /// Lets a job that is short of its most length take more.
    fn grow(&mut self, job: usize) {
        let model = self.board.model;
        let rules = &self.board.model.jobs[job];
        let Some(piece) = self.filler.dice.pick(self.board.pieces(job)) else {
            return;
        };
        if rules.per_slot <= 0.0 || total(self.board.pieces(job)) == rules.most {
            return;
        }
        let mark = self.board.mark();
        let before = model.score(job, self.board.pieces(job));
        self.board.remove(job, piece);
        let grown = self.filler.fill(
            &mut self.board,
            job,
            &Style {
                frugal: false,
                ..self.step.style
            },
        );
        if !grown || model.score(job, self.board.pieces(job)) < before {
            self.board.undo_to(mark);
        }
    }
}
