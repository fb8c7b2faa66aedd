//! The time that is kept for occurrences beyond the horizon, and who has to leave it.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use crate::domain::task::{Priority, Task};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::expand::job::Job;

/// Of one person's time.
#[derive(Default)]
pub struct Reserved {
    /// For each priority that a habit has, what is kept for it and for higher ones.
    from_priority: BTreeMap<Priority, Time>,
    /// By project, the blocks of its habits with their priorities.
    of_projects: BTreeMap<String, Vec<(Priority, Span)>>,
}

struct Time {
    blocks: SpanSet,
    with_buffers: SpanSet,
}

impl Reserved {
    /// Each block comes with its habit.
    pub fn new(blocks: &[(&Task, Span)], buffer: TimeDelta) -> Self {
        let mut from_priority = BTreeMap::new();
        let mut of_projects: BTreeMap<String, Vec<_>> = BTreeMap::new();
        for &(task, span) in blocks {
            if let Some(project) = &task.project {
                of_projects
                    .entry(project.clone())
                    .or_default()
                    .push((task.priority, span));
            }
            from_priority.entry(task.priority).or_insert_with(|| {
                let counted = blocks
                    .iter()
                    .filter(|(other, _)| other.priority >= task.priority);
                let spans = counted.map(|&(_, span)| span);
                Time {
                    blocks: spans.clone().collect(),
                    with_buffers: spans.map(|span| span.widened(buffer)).collect(),
                }
            });
        }
        Self {
            from_priority,
            of_projects,
        }
    }

    fn down_to(&self, priority: Priority) -> Option<&Time> {
        let first = self.from_priority.range(priority..).next();
        first.map(|(_, time)| time)
    }

    fn taken(&self, priority: Priority, window: Span) -> SpanSet {
        let time = self.down_to(priority);
        time.map(|time| time.with_buffers.within(window))
            .unwrap_or_default()
    }

    /// For any habit, with its buffers.
    pub fn within(&self, window: Span) -> SpanSet {
        self.taken(Priority::Someday, window)
    }

    /// The work of the habits that a task of this priority does not outrank.
    pub fn work(&self, priority: Priority, window: Span) -> TimeDelta {
        let time = self.down_to(priority);
        time.map(|time| time.blocks.length_within(window))
            .unwrap_or_default()
    }

    /// The same, of one project.
    pub fn work_in(&self, project: &str, priority: Priority, window: Span) -> TimeDelta {
        let blocks = self.of_projects.get(project).into_iter().flatten();
        let counted = blocks.filter(|(own, _)| *own >= priority);
        let inside = counted.filter_map(|(_, span)| span.intersection(&window));
        inside.map(|span| span.length()).sum()
    }

    /// What the job takes only rather than be late. A lower habit cannot make it later still, nor keep it out if it is
    /// undated.
    pub fn against(&self, job: &Job) -> SpanSet {
        let on_time = job
            .due
            .map(|due| self.within(Span::new(Moment::MIN_UTC, due)));
        let outranking = self.taken(job.task.priority, job.window);
        outranking
            .iter()
            .chain(on_time.iter().flat_map(SpanSet::iter))
            .collect()
    }
}
