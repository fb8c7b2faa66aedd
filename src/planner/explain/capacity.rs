//! Where the hours of a job go, up to some moment.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use crate::domain::block::{Block, hull};
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::encode::availability::Availability;
use crate::planner::expand::job::Job;
use crate::text::format;
use crate::text::format::{amount, quoted};

/// A task with its blocks that have not ended.
pub struct Occupant<'a> {
    task: &'a Task,
    blocks: Vec<&'a Block>,
}

pub fn occupants<'a>(input: &PlanningInput<'a>) -> Vec<Occupant<'a>> {
    let mut by_task: BTreeMap<&str, Vec<&Block>> = BTreeMap::new();
    for block in input
        .blocks
        .iter()
        .filter(|block| block.span.end > input.now)
    {
        by_task.entry(&block.job.task).or_default().push(block);
    }
    let tasks = input.tasks_by_id();
    by_task
        .into_iter()
        .filter_map(|(id, blocks)| {
            Some(Occupant {
                task: tasks.get(id)?,
                blocks,
            })
        })
        .collect()
}

pub struct CapacityBreakdown<'a> {
    /// Of meetings, other people and refusals; other jobs may have blocks in it.
    pub free: SpanSet,
    meetings: TimeDelta,
    people: TimeDelta,
    refused: TimeDelta,
    /// The tasks whose blocks lie in the free time, with how much of it they take, the most first. A habit's other
    /// occurrences are among them.
    pub rivals: Vec<(&'a Task, TimeDelta)>,
    /// A clause on the first of those blocks that cannot give way.
    pub immovable: Option<String>,
}

impl<'a> CapacityBreakdown<'a> {
    pub fn new(
        input: &PlanningInput,
        availability: &Availability,
        occupants: &[Occupant<'a>],
        job: &Job,
        end: Moment,
    ) -> Self {
        let start = hull(job.movable.iter().copied())
            .map_or(end, |span| span.start)
            .min(input.soonest());
        let hours = availability.hours(job).within(Span::new(start, end));
        let alone = availability.without_meetings(job, hours.clone());
        let together = availability.without_people(job, alone.clone());
        let free = availability.without_refused(job, together.clone());

        let mut rivals = Vec::new();
        let mut held = Vec::new();
        for &Occupant { task, ref blocks } in occupants
            .iter()
            .filter(|other| other.task.competes_with(job.task))
        {
            let mut taken = TimeDelta::zero();
            for block in blocks
                .iter()
                .filter(|block| free.overlaps(block.span) && block.job != job.id)
            {
                taken += free.length_within(block.span);
                held.extend(
                    input
                        .hold_on(block)
                        .map(|hold| (block.span, &task.id, hold)),
                );
            }
            if !taken.is_zero() {
                rivals.push((task, taken));
            }
        }
        rivals.sort_by_key(|(_, taken)| -*taken);
        let lost = |more: &SpanSet, less: &SpanSet| more.length() - less.length();
        Self {
            meetings: lost(&hours, &alone),
            people: lost(&alone, &together),
            refused: lost(&together, &free),
            free,
            rivals,
            immovable: held
                .into_iter()
                .min()
                .map(|(_, task, hold)| format!("{} {hold}", quoted(task))),
        }
    }

    /// Of the free time, by other jobs.
    pub fn taken(&self) -> TimeDelta {
        self.rivals
            .iter()
            .map(|(_, taken)| *taken)
            .sum::<TimeDelta>()
            .min(self.free.length())
    }

    pub fn clauses(&self) -> Vec<String> {
        let is_one = |length: TimeDelta| length.num_minutes() == 60;
        let mut clauses = vec![format!(
            "{} {} free",
            amount(self.free.length()),
            if is_one(self.free.length()) {
                "is"
            } else {
                "are"
            }
        )];
        let names = format::names(self.rivals.iter().map(|(task, _)| task.id.as_str()));
        match self.taken() {
            taken if taken.is_zero() => {}
            taken if taken == self.free.length() => {
                clauses[0] += &format!(", all taken by {names}")
            }
            taken => clauses[0] += &format!(", {} of that taken by {names}", amount(taken)),
        }
        let lost = [
            (
                self.meetings,
                if is_one(self.meetings) {
                    "goes to meetings"
                } else {
                    "go to meetings"
                },
            ),
            (self.people, "would not suit the others"),
            (self.refused, "you turned down"),
        ];
        let lost = lost.into_iter().filter(|(length, _)| !length.is_zero());
        clauses.extend(lost.map(|(length, to)| format!("{} {to}", amount(length))));
        clauses
    }
}
