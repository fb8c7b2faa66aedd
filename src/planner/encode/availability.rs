//! The time that a job could use, as far as that does not depend on other tasks.

use std::collections::HashMap;

use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::domain::values::Hours;
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;

pub struct Availability<'a> {
    input: PlanningInput<'a>,
    /// With the buffer around it.
    busy: SpanSet,
    /// Each distinct set of hours, from now to the reach of the plan.
    hours: HashMap<&'a Hours, SpanSet>,
    refused: HashMap<&'a str, Vec<Span>>,
}

impl<'a> Availability<'a> {
    pub fn new(input: &PlanningInput<'a>, jobs: &[Job<'a>]) -> Self {
        let busy = input
            .busy
            .iter()
            .map(|busy| busy.span.widened(input.settings.buffer))
            .collect();
        let mut windows: HashMap<&Hours, Span> = HashMap::new();
        for job in jobs.iter().filter(|job| !job.window.is_empty()) {
            let window = windows.entry(&job.task.hours).or_insert(job.window);
            *window = window.hull(&job.window);
        }
        let hours = windows
            .into_iter()
            .map(|(hours, window)| (hours, input.hours(hours, window)));
        let mut refused: HashMap<&str, Vec<Span>> = HashMap::new();
        for (task, span) in &input.progress.refused {
            refused.entry(task).or_default().push(*span);
        }
        Self {
            input: *input,
            busy,
            hours: hours.collect(),
            refused,
        }
    }

    /// Its hours inside its window.
    pub fn hours(&self, job: &Job) -> SpanSet {
        self.hours
            .get(&job.task.hours)
            .map(|hours| hours.within(job.window))
            .unwrap_or_default()
    }

    /// `time` less the user's meetings. A task that takes no attention goes on through them.
    pub fn without_meetings(&self, task: &Task, time: SpanSet) -> SpanSet {
        if task.attention == 0 {
            time
        } else {
            time.without(&self.busy)
        }
    }

    /// `time` less the busy time of the people in its `with`.
    pub fn without_people(&self, job: &Job, time: SpanSet) -> SpanSet {
        let theirs = job
            .task
            .with
            .iter()
            .filter_map(|person| self.input.people.get(person));
        theirs.fold(time, |time, busy| time.without(busy))
    }

    /// `time` less what the user has turned down for this task.
    pub fn without_refused(&self, job: &Job, time: SpanSet) -> SpanSet {
        match self.refused.get(job.task.id.as_str()) {
            Some(refused) => time.without(&refused.iter().copied().collect()),
            None => time,
        }
    }

    pub fn free(&self, job: &Job) -> SpanSet {
        self.without_refused(
            job,
            self.without_people(job, self.without_meetings(job.task, self.hours(job))),
        )
    }
}
