//! The first half of a step: takes some parts out, and may force one in.

use super::params::{Operator, Phase};
use super::worker::Worker;
use crate::solver::construct::insertion::InsertionParams;
use crate::solver::part::{Part, total};
use crate::solver::problem::Ranking;
use crate::solver::span::{FAR, Slot, Span};
use crate::solver::team::Team;

impl Worker<'_> {
    /// Leaves uncommitted changes, and says whether they are worth pricing.
    pub fn ruin_and_recreate(&mut self) -> bool {
        self.step.pool.clear();
        self.step.gains.clear();
        self.step.freed = Span::new(FAR, 0);
        self.step.freed_for = Team::NOBODY;
        let params = &self.params.ruin;
        let rng = &mut self.inserter.rng;
        if !self.tight.is_empty() && rng.chance(params.margin_chance.of(self.phase)) {
            let tight = rng.pick(&self.tight);
            return tight.is_some_and(|activity| self.widen_margin(activity));
        }
        let may_help = rng.chance(params.help_chance.of(self.phase));
        let (activity, is_helped) = match rng.pick(&self.wanting) {
            Some(activity) if may_help => (Some(activity), true),
            _ => (rng.pick(&self.movable), false),
        };
        let Some(activity) = activity else {
            return false;
        };
        let part = rng.pick(self.solution.parts(activity));
        self.choose_insertion(activity);
        let part = match part {
            Some(part) if !is_helped => part,
            _ => return self.help(activity),
        };
        if self.phase == Phase::MinimiseMoves && self.inserter.rng.chance(params.restore_chance) {
            return self.restore_previous(activity);
        }
        let has_choice = self.solution.model.activities[activity].has_choice();
        if has_choice
            && self.solution.given_to(activity).is_none()
            && self.inserter.rng.chance(params.hand_over_chance)
        {
            return self.hand_over(activity, part);
        }
        match self.inserter.rng.weighted(&params.operators) {
            Operator::Relocate => self.relocate_with_ejection(activity, part),
            Operator::Related => self.ruin_related(activity, part),
            Operator::String => self.ruin_strings(part.start, None),
            Operator::TwoStrings => {
                self.take_part(activity, part);
                let elsewhere = self.sample(activity, FAR).map(|part| part.start);
                self.ruin_strings(part.start, elsewhere)
            }
        }
    }

    /// Gives all of the activity to someone else, who may have to make room.
    fn hand_over(&mut self, activity: usize, part: Part) -> bool {
        let spec = &self.solution.model.activities[activity];
        let end = spec.aim(self.solution.parts(activity));
        let insertion = InsertionParams {
            barred: spec.team(part),
            ..self.step.insertion
        };
        self.take_activity(activity);
        if !self
            .inserter
            .insert_by(&mut self.solution, activity, &insertion, end)
        {
            let theirs = self
                .sample(activity, end)
                .filter(|&new| spec.team(new) != spec.team(part));
            if !theirs.is_some_and(|new| self.insert_ejecting(activity, new)) {
                return false;
            }
        }
        let ejections = self.ejections();
        self.recreate(None, ejections)
    }

    fn ruin_strings(&mut self, first: Slot, second: Option<Slot>) -> bool {
        [first]
            .into_iter()
            .chain(second)
            .for_each(|slot| self.take_string(slot));
        self.narrow(first, second.unwrap_or(first));
        let ejections = self.ejections();
        self.recreate(None, ejections)
    }

    /// How many activities of this step may eject others.
    fn ejections(&mut self) -> usize {
        let more = self.params.ruin.ejection_chance.of(self.phase);
        let mut ejections = 0;
        while self.inserter.rng.chance(more) {
            ejections += 1;
        }
        ejections
    }

    /// Gives an unsatisfied activity the first pick.
    fn help(&mut self, activity: usize) -> bool {
        let params = &self.params.ruin;
        let spec = &self.solution.model.activities[activity];
        if !spec.previous_parts.is_empty() && self.inserter.rng.chance(params.help_restore_chance) {
            return self.restore_previous(activity);
        }
        let is_late = spec.end(self.solution.parts(activity)) > spec.due;
        let is_punctual = spec.target.end <= spec.due;
        if is_late
            && self.solution.model.problem.ranking == Ranking::Full
            && (!is_punctual || self.inserter.rng.chance(params.advance_chance))
        {
            return self.advance(activity);
        }
        for index in (0..self.solution.parts(activity).len()).rev() {
            let part = self.solution.parts(activity)[index];
            if !spec.target.contains(part.span()) {
                self.take_part(activity, part);
            }
        }
        if self.inserter.rng.chance(params.help_clear_chance) {
            self.take_activity(activity);
        }
        let aims = spec.target.end < FAR && self.inserter.rng.chance(params.help_on_time_chance);
        let end = if aims { spec.target.end } else { FAR };
        for _ in 0..self.inserter.rng.below(params.help_strings) {
            if let Some(part) = self.sample(activity, end) {
                self.step.person = self.inserter.rng.member(spec.team(part));
                self.take_string(part.start);
            }
        }
        let ejections = 1 + self.ejections();
        self.recreate(Some((activity, end)), ejections)
    }

    /// Gives a tight activity the first pick, for one more day of its margin.
    fn widen_margin(&mut self, activity: usize) -> bool {
        self.choose_insertion(activity);
        let spec = &self.solution.model.activities[activity];
        let end = spec.end_for(spec.days_kept(self.solution.parts(activity)) + 1);
        while let Some(&part) = self.solution.parts(activity).last()
            && part.end > end
        {
            self.take_part(activity, part);
        }
        let ejections = 1 + self.ejections();
        self.recreate(Some((activity, end)), ejections)
    }

    /// Makes a late activity less late: forces more of it in before it is due, or before the day on which it ends.
    fn advance(&mut self, activity: usize) -> bool {
        let model = self.solution.model;
        let spec = &model.activities[activity];
        let Some(&last) = self.solution.parts(activity).last() else {
            return false;
        };
        let last_day = model
            .days_in(spec, Span::new(last.end - 1, last.end))
            .next();
        let has_time = spec.range.start + spec.shortest <= spec.due;
        let end = match last_day {
            Some(day) if day.start > spec.due && (!has_time || self.inserter.rng.chance(0.5)) => {
                day.start
            }
            _ if has_time => spec.due,
            _ => last.end,
        };
        while let Some(&part) = self.solution.parts(activity).last()
            && (part == last || part.end > end)
        {
            self.take_part(activity, part);
        }
        if self.inserter.rng.chance(0.5)
            && let Some(part) = self.inserter.rng.pick(self.solution.parts(activity))
        {
            self.take_part(activity, part);
        }
        let Some(sooner) = self.sample(activity, end) else {
            return false;
        };
        let ejections = self.ejections();
        self.insert_ejecting(activity, sooner) && self.recreate(None, ejections)
    }

    /// Puts the activity on one of its previous parts again.
    fn restore_previous(&mut self, activity: usize) -> bool {
        let spec = &self.solution.model.activities[activity];
        let previous = self
            .inserter
            .rng
            .pick(&spec.previous_parts)
            .map(|previous| previous.part);
        let lost = previous.filter(|part| !self.solution.parts(activity).contains(part));
        for index in (0..self.solution.parts(activity).len()).rev() {
            let part = self.solution.parts(activity)[index];
            if spec.previous(part).is_none() {
                self.take_part(activity, part);
            }
        }
        if lost.is_some_and(|part| !self.insert_ejecting_within_total(activity, part)) {
            return false;
        }
        let ejections = self.ejections();
        self.recreate(None, ejections)
    }

    fn insert_ejecting_within_total(&mut self, activity: usize, part: Part) -> bool {
        let spec = &self.solution.model.activities[activity];
        while !spec.can_reach(
            total(self.solution.parts(activity)) + part.len(),
            spec.min_duration,
            spec.max_duration,
        ) {
            let Some(own) = self.inserter.rng.pick(self.solution.parts(activity)) else {
                return false;
            };
            self.take_part(activity, own);
        }
        self.queue_for_repair(activity);
        self.insert_ejecting(activity, part)
    }

    /// Forces a part of the activity to a time that it likes.
    fn relocate_with_ejection(&mut self, activity: usize, part: Part) -> bool {
        let params = &self.params.ruin;
        let spec = &self.solution.model.activities[activity];
        let end = spec.aim(self.solution.parts(activity));
        if self.inserter.rng.chance(params.relocate_clear_chance) {
            self.take_activity(activity)
        } else {
            self.take_part(activity, part)
        }
        let value = |part: &Part| spec.curve.mean(part.span());
        let samples = (0..1 + self.inserter.rng.below(params.relocate_samples))
            .filter_map(|_| self.sample(activity, end));
        let Some(liked) = samples.max_by(|a, b| value(a).total_cmp(&value(b))) else {
            return false;
        };
        let ejections = self.ejections();
        self.narrow(part.start, liked.start);
        self.insert_ejecting(activity, liked) && self.recreate(None, ejections)
    }

    /// Takes out the activity, with some of those that it is related to.
    fn ruin_related(&mut self, activity: usize, part: Part) -> bool {
        let params = &self.params.ruin;
        let model = self.solution.model;
        let spec = &self.solution.model.activities[activity];
        self.take_activity(activity);
        let constrained = spec
            .constraints
            .iter()
            .map(|constraint| constraint.other)
            .chain(spec.presence.needed_by.iter().copied());
        let related = (spec.constraints.len()
            + spec.presence.needed_by.len()
            + spec.preferences.len()) as f64;
        for other in constrained.chain(
            spec.preferences
                .iter()
                .map(|&preference| model.preferences[preference].other(activity)),
        ) {
            if self
                .inserter
                .rng
                .chance((params.related_count / related).min(params.related_max_chance))
            {
                self.take_activity(other);
            }
        }
        if self.inserter.rng.chance(params.related_string_chance) {
            self.take_string(part.start);
        }
        if !spec.has_rank() && self.inserter.rng.chance(params.related_drop_chance) {
            self.step.pool.retain(|&other| other != activity);
        }
        let ejections = self.ejections();
        self.recreate(None, ejections)
    }

    /// Takes out a few neighbouring parts around a slot, of the step's person.
    fn take_string(&mut self, slot: Slot) {
        let count = self
            .inserter
            .rng
            .log_uniform(&self.params.ruin.string_length) as usize;
        let first = self
            .solution
            .timeline(self.step.person)
            .index_at(slot)
            .saturating_sub(self.inserter.rng.below(count));
        for _ in 0..count {
            let Some(entry) = self.solution.timeline(self.step.person).get(first).copied() else {
                break;
            };
            self.take_part(entry.activity, entry.part);
        }
    }

    pub fn take_part(&mut self, activity: usize, part: Part) {
        self.solution.remove(activity, part);
        self.step.freed = Span::new(
            self.step.freed.start.min(part.start),
            self.step.freed.end.max(part.end),
        );
        let team = self.solution.model.activities[activity].team(part);
        self.step.freed_for = self.step.freed_for.union(team);
        self.queue_for_repair(activity);
    }

    pub fn take_activity(&mut self, activity: usize) {
        while let Some(&part) = self.solution.parts(activity).last() {
            self.take_part(activity, part);
        }
    }

    pub fn queue_for_repair(&mut self, activity: usize) {
        if !self.step.pool.contains(&activity) {
            self.step.pool.push(activity);
            self.step.gains.retain(|gain| gain.0 != activity);
        }
    }
}
