//! Which periods of a habit bear on the plan.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::periods::{NamedPeriod, Periods};
use crate::domain::block::Block;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::progress::{Quota, WATCHED};
use crate::domain::task::{Habit, Task};
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;

pub struct Series<'a, 'b> {
    pub(super) input: &'b PlanningInput<'a>,
    pub(super) task: &'a Task,
    pub(super) habit: &'a Habit,
    /// The task's, sorted.
    pub(super) blocks: &'b [&'a Block],
    pub(super) periods: Periods<'a>,
    /// By its `start` and `due`.
    pub(super) bounds: Span,
}

impl<'a, 'b> Series<'a, 'b> {
    pub fn new(
        input: &'b PlanningInput<'a>,
        task: &'a Task,
        habit: &'a Habit,
        blocks: &'b [&'a Block],
    ) -> Self {
        let periods = Periods::new(input, task, habit, blocks);
        Self {
            input,
            task,
            habit,
            blocks,
            bounds: periods.bounds(),
            periods,
        }
    }

    /// What is left of the habit's time, as far as anything is planned.
    pub(super) fn life(&self) -> Span {
        let now = self.input.now;
        Span::new(
            self.bounds.start.max(now),
            self.bounds.end.min(now + MAX_HORIZON),
        )
    }

    pub(super) fn due(&self, period: &NamedPeriod) -> Moment {
        period.span.end.min(self.bounds.end)
    }

    /// Those that end after `from`, for as long as the habit holds. Each is cut to that time.
    pub fn periods_after(&self, from: Moment) -> impl Iterator<Item = NamedPeriod> {
        let bounds = self.bounds;
        let from = from.max(bounds.start);
        let all = self.periods.after(from);
        all.take_while(move |_| !self.task.done && from < bounds.end)
            .map_while(move |period| {
                let span = period.span.intersection(&bounds)?;
                Some(NamedPeriod { span, ..period })
            })
    }

    /// The periods that are under way or start inside the horizon, or `None` if there are more than `max`.
    ///
    /// Where the horizon has been shortened or the clock set back, they go on for as long as the blocks do.
    pub fn current(&self, max: usize) -> Option<Vec<NamedPeriod>> {
        let PlanningInput { now, progress, .. } = *self.input;
        let is_planned = |period: Span| {
            let earlier = |block: &&Block| block.span.start < period.start;
            let mut later = self.blocks[self.blocks.partition_point(earlier)..].iter();
            // Look 7 days past the period, so that one without blocks does not end the series.
            later
                .find(|block| !block.pinned && !progress.is_carried(block))
                .is_some_and(|block| block.span.start < period.end + TimeDelta::days(7))
        };
        let life = self.life();
        if self.task.done || life.is_empty() {
            return Some(Vec::new());
        }
        // A carried block counts for the period that it belongs to, not the one that it lies in.
        let carried_from = self
            .blocks
            .iter()
            .filter_map(|block| progress.carried_from(block));
        let until = carried_from
            .map(|period| period.end)
            .fold(now + self.input.settings.horizon, Moment::max);
        let is_wanted = |period: &NamedPeriod| {
            let start = period.span.start;
            start < life.end && (start < until || is_planned(period.span))
        };
        let wanted = self.periods.after(life.start).take_while(is_wanted);
        Some(Vec::from_iter(wanted.take(max + 1))).filter(|periods| periods.len() <= max)
    }

    /// The periods that are over, and whose blocks may still change or are carried.
    pub fn past(&self) -> Vec<NamedPeriod> {
        let PlanningInput { now, progress, .. } = *self.input;
        if self.task.done {
            return Vec::new();
        }
        // Under another `timezone`, a period may be over sooner than was recorded.
        let lately = Span::new(now - WATCHED, now + TimeDelta::days(2));
        let is_of_interest = |quota: &Quota| {
            let end = quota.span.end;
            lately.contains(end) || (quota.is_carried && now - MAX_HORIZON < end && end <= now)
        };
        let recorded = progress
            .quotas_of(&self.task.id)
            .filter(|(_, quota)| is_of_interest(quota));
        let recorded: BTreeMap<&str, &Quota> = recorded.collect();
        // The calendar tells of carried work that a new database does not know.
        let to_come = self
            .blocks
            .iter()
            .filter(|block| self.task.carries() && !block.is_history(now));
        let shown = to_come.filter_map(|block| Some(block.job.occurrence.as_ref()?.period()));
        let shown: BTreeSet<&str> = shown.collect();
        // What is carried outlasts the `repeat` that it was missed under.
        let former = |name: &str| {
            let quota = recorded
                .get(name)
                .filter(|quota| self.task.carries() && quota.is_carried)?;
            (!quota.short.is_zero() || shown.contains(name)).then(|| NamedPeriod {
                name: name.to_owned(),
                span: quota.span,
                by_days: false,
            })
        };
        let names: BTreeSet<&str> = recorded.keys().chain(&shown).copied().collect();
        let periods = names
            .into_iter()
            .filter_map(|name| self.periods.named(name).or_else(|| former(name)));
        let is_over =
            |period: &NamedPeriod| period.span.overlaps(&self.bounds) && self.due(period) <= now;
        let mut past = Vec::from_iter(periods.filter(is_over));
        past.sort_by_key(|period| period.span);
        past
    }
}
