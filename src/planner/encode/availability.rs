//! The time that a job could use, as far as that does not depend on other tasks.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::domain::people::{PersonId, Team};
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::domain::values::Hours;
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;

pub struct Availability<'a> {
    input: PlanningInput<'a>,
    /// Each person's, with their buffer around it.
    busy: HashMap<&'a PersonId, SpanSet>,
    /// Each distinct set of hours that a person has, from now to the reach of the plan.
    hours: HashMap<(&'a PersonId, Cow<'a, Hours>), SpanSet>,
    refused: HashMap<&'a str, Vec<Span>>,
}

impl<'a> Availability<'a> {
    pub fn new(input: &PlanningInput<'a>, jobs: &[Job<'a>]) -> Self {
        let busy = input.settings.people().map(|person| {
            let own = input.busy.iter().filter(|busy| busy.person == person.id);
            (
                &person.id,
                own.map(|busy| busy.span.widened(person.buffer)).collect(),
            )
        });
        let mut windows: HashMap<(&PersonId, Cow<Hours>), Span> = HashMap::new();
        for job in jobs.iter().filter(|job| !job.window.is_empty()) {
            for person in input.settings.members(&job.task.who.people) {
                let window = windows
                    .entry((&person.id, job.task.hours_for(person)))
                    .or_insert(job.window);
                *window = window.hull(&job.window);
            }
        }
        let hours = windows.into_iter().map(|((person, hours), window)| {
            let time = input.itinerary_for(person).hours(&hours, window);
            ((person, hours), time)
        });
        let mut refused: HashMap<&str, Vec<Span>> = HashMap::new();
        for (task, span) in &input.progress.refused {
            refused.entry(task).or_default().push(*span);
        }
        Self {
            input: *input,
            busy: busy.collect(),
            hours: hours.collect(),
            refused,
        }
    }

    /// The hours inside its window that all of `team` have.
    pub fn hours(&self, job: &Job, team: &Team) -> SpanSet {
        let each = self.input.settings.members(team).map(|person| {
            let own = self.hours.get(&(&person.id, job.task.hours_for(person)));
            own.map(|hours| hours.within(job.window))
                .unwrap_or_default()
        });
        each.reduce(|all, own| all.intersection(&own))
            .unwrap_or_default()
    }

    /// `time` less the meetings of anyone in `team`. A task that takes no attention goes on through them.
    pub fn without_meetings(&self, task: &Task, team: &Team, time: SpanSet) -> SpanSet {
        let theirs = team.iter().filter_map(|person| self.busy.get(person));
        theirs
            .filter(|_| task.attention > 0)
            .fold(time, |time, busy| time.without(busy))
    }

    /// `time` less the busy time of those in its `with`.
    pub fn without_outsiders(&self, job: &Job, time: SpanSet) -> SpanSet {
        let theirs = job
            .task
            .with
            .iter()
            .filter_map(|address| self.input.outsiders.get(address));
        theirs.fold(time, |time, busy| time.without(busy))
    }

    /// `time` less what has been turned down for this task.
    pub fn without_refused(&self, job: &Job, time: SpanSet) -> SpanSet {
        match self.refused.get(job.task.id.as_str()) {
            Some(refused) => time.without(&refused.iter().copied().collect()),
            None => time,
        }
    }

    pub fn free_for(&self, job: &Job, team: &Team) -> SpanSet {
        let time = self.without_meetings(job.task, team, self.hours(job, team));
        self.without_refused(job, self.without_outsiders(job, time))
    }

    /// For those who have it. While that is open, for anyone who could.
    pub fn free(&self, job: &Job) -> SpanSet {
        if let Some(team) = job.team(&self.input) {
            return self.free_for(job, &team);
        }
        let teams = job.teams(&self.input);
        let each = teams.iter().map(|team| self.free_for(job, team));
        each.fold(SpanSet::default(), |all, own| all.union(&own))
    }
}
