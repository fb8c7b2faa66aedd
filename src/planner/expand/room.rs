//! How many occurrences some hours could hold, were the calendar empty.

use std::collections::BTreeSet;

use chrono::{NaiveDate, TimeDelta};

use super::job::Job;
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;

pub struct Room<'a> {
    pub input: &'a PlanningInput<'a>,
    pub task: &'a Task,
    pub hours: SpanSet,
    /// Each occurrence takes another day.
    pub by_days: bool,
}

impl Room<'_> {
    /// At a glance, whether there is time for a whole occurrence.
    pub fn holds_one(&self) -> bool {
        self.hours.length() >= self.task.duration.min
            && self.hours.longest() >= self.task.min_block()
    }

    /// How many occurrences fit beside `jobs`, if each takes `length`.
    pub fn occurrences(&self, length: TimeDelta, jobs: &[Job]) -> usize {
        let task = self.task;
        let blocks = jobs.iter().flat_map(Job::blocks);
        let used: SpanSet = blocks.map(|block| block.span).collect();
        if !self.by_days && task.block_sizes().is_none() {
            let gap = self.gap();
            let near = used.iter().map(|span| span.widened(gap)).collect();
            return parts_in(&self.hours.without(&near), length, gap);
        }
        let free = self.hours.without(&used);
        let usable = free.iter().filter(|span| span.length() >= task.min_block());
        let usable: SpanSet = usable.collect();
        let work: TimeDelta = usable.iter().map(|span| self.work_in(span)).sum();
        let by_length = (work.num_seconds() / length.num_seconds().max(1)) as usize;
        if !self.by_days {
            return by_length;
        }
        by_length.min(self.days(&usable).difference(&self.days(&used)).count())
    }

    /// The most that it holds of a task that is split.
    pub fn work(&self) -> TimeDelta {
        self.hours.iter().map(|span| self.work_in(span)).sum()
    }

    fn gap(&self) -> TimeDelta {
        self.task.gap.unwrap_or(self.input.settings.slot)
    }

    /// What one stretch holds of a task's work, between its gaps and under its caps.
    fn work_in(&self, span: Span) -> TimeDelta {
        let task = self.task;
        let Some(sizes) = task.block_sizes() else {
            return span.length();
        };
        let parts = parts_in(&SpanSet::from_iter([span]), sizes.max, self.gap()) as i32;
        let shared = span.length() - self.gap() * parts;
        let work = if shared >= sizes.min * (parts + 1) {
            shared
        } else {
            sizes.max * parts
        };
        let days = span.length().num_days() as i32 + 1;
        let cap = self.input.caps(task).per_day;
        cap.map_or(work, |cap| work.min(cap * days))
    }

    /// Those on which a block could start.
    fn days(&self, time: &SpanSet) -> BTreeSet<NaiveDate> {
        let itinerary = self.input.itinerary_of(self.task);
        itinerary.start_days(&self.task.hours, time.iter(), self.task.min_block())
    }
}

/// How many pieces of this length fit into `time`, with `gap` between them.
fn parts_in(time: &SpanSet, length: TimeDelta, gap: TimeDelta) -> usize {
    let step = (length + gap).num_seconds().max(1);
    let mut parts = 0;
    let mut soonest = Moment::MIN_UTC;
    for span in time.iter() {
        let start = span.start.max(soonest);
        let fitting = (span.end + gap - start).num_seconds().max(0) / step;
        parts += fitting as usize;
        soonest = start + TimeDelta::seconds(fitting * step);
    }
    parts
}
