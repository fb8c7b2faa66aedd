//! `max_per_day` and `max_per_week`, of people, of projects and of tasks. Each holds for each person by themselves, and
//! each day or week of that is a capacity.

use std::collections::{BTreeMap, HashMap};

use chrono::{NaiveDate, TimeDelta};

use super::Encoding;
use super::rhythm::Rhythm;
use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::people::{Person, PersonId};
use crate::domain::plan_settings::Caps;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::domain::time::{Span, monday_of};
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::solver::{self, Activity, ActivityId, Capacity};

/// Whose cap it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner<'a> {
    Person,
    Project(&'a str),
    Task(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Per {
    Day,
    Week,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cap<'a> {
    pub owner: Owner<'a>,
    /// Whose blocks count.
    pub person: &'a PersonId,
    pub per: Per,
    /// The day or the week.
    pub window: Span,
}

impl Owner<'_> {
    /// Whether the blocks of `task` count. One that has left the config takes all attention, and has no project.
    pub fn counts(self, task: Option<&Task>) -> bool {
        match self {
            Self::Person => task.is_none_or(|task| task.attention > 0),
            Self::Project(name) => task.is_some_and(|task| task.project.as_deref() == Some(name)),
            Self::Task(id) => task.is_some_and(|task| task.id == id),
        }
    }
}

/// Those that bind the task where this person does it, and the caps that each has.
pub fn owners<'a>(
    input: &PlanningInput<'a>,
    task: &'a Task,
    person: &Person,
) -> impl Iterator<Item = (Owner<'a>, Caps)> + use<'a> {
    let of_person = Caps {
        per_day: person.max_per_day,
        per_week: None,
    };
    let project = task.project.as_deref();
    let all = [
        (task.attention > 0).then_some((Owner::Person, of_person)),
        project.map(|name| (Owner::Project(name), input.settings.caps_of(project))),
        Some((Owner::Task(&task.id), task.caps)),
    ];
    all.into_iter()
        .flatten()
        .filter(|(_, caps)| *caps != Caps::default())
}

/// The days and the weeks that `window` touches.
fn windows(itinerary: Itinerary, window: Span) -> Vec<(Per, Span)> {
    let days = Vec::from_iter(itinerary.days(window));
    let mut mondays = Vec::from_iter(days.iter().map(|&(date, _)| monday_of(date)));
    mondays.dedup();
    let week = |monday: NaiveDate| {
        let [start, end] =
            [monday, monday + TimeDelta::weeks(1)].map(|date| itinerary.day_start(date));
        (Per::Week, Span::new(start, end))
    };
    let days = days.into_iter().map(|(_, day)| (Per::Day, day));
    days.chain(mondays.into_iter().map(week)).collect()
}

impl<'a> Encoding<'a> {
    /// Given blocks count to the minute, so what the solver counts for pinned parts is allowed for.
    pub(super) fn add_caps(&mut self, window: Span) {
        for (index, person) in self.input.settings.people().enumerate() {
            self.add_caps_of(index, person, window);
        }
    }

    fn add_caps_of(&mut self, index: usize, person: &'a Person, window: Span) {
        let input = &self.input;
        let mut groups: BTreeMap<Owner, (Caps, Vec<ActivityId>)> = BTreeMap::new();
        let has_pin = |activity: &Activity| {
            activity
                .pinned
                .iter()
                .any(|part| activity.team_of_pinned(part).has(index))
        };
        for (id, activity) in self.problem.each_activity() {
            if activity.everyone().has(index) || has_pin(activity) {
                for (owner, caps) in owners(input, self.job(id).task, person) {
                    groups.entry(owner).or_insert((caps, Vec::new())).1.push(id);
                }
            }
        }
        if groups.is_empty() {
            return;
        }
        let windows = windows(input.itinerary_for(&person.id), window);
        let tasks = input.tasks_by_id();
        for (owner, (caps, members)) in groups {
            let given = given(input, &self.fixed_blocks, owner, &person.id, &tasks);
            let pinned = members
                .iter()
                .flat_map(|&id| &self.problem.activity(id).pinned);
            let pinned = pinned.filter(|part| part.who.is_some_and(|who| who.has(index)));
            let pinned = Vec::from_iter(pinned.map(|part| part.span()));
            for &(per, window) in &windows {
                let most = match per {
                    Per::Day => caps.per_day,
                    Per::Week => caps.per_week,
                };
                let Some(most) = most else { continue };
                let slots =
                    solver::Span::new(self.grid.floor(window.start), self.grid.floor(window.end));
                let inside = given.iter().filter_map(|span| span.intersection(&window));
                let used: TimeDelta = inside.map(|span| span.length()).sum();
                let counted = pinned
                    .iter()
                    .map(|span| span.intersection(slots).len().max(0));
                self.problem.capacities.push(Capacity {
                    window: slots,
                    person: Some(index),
                    members: (owner != Owner::Person).then(|| members.clone()),
                    limit: (self.grid.slots_within(most - used) + counted.sum::<solver::Slot>())
                        .max(0),
                });
                self.caps.push(Cap {
                    owner,
                    person: &person.id,
                    per,
                    window,
                });
            }
        }
    }

    /// Takes off each shared cap the work of the habits to come that no job there outranks. Its blocks may stay.
    pub(super) fn lower_caps(&mut self, rhythm: &Rhythm) {
        let open = self
            .jobs
            .iter()
            .filter(|job| job.state() != TaskState::Done);
        for (capacity, cap) in self.problem.capacities.iter_mut().zip(&self.caps) {
            let Cap {
                owner,
                person,
                window,
                ..
            } = *cap;
            let reserved = rhythm.reserved(person);
            if reserved.within(window).is_empty() {
                continue;
            }
            let there = open.clone().filter(|job| {
                owner.counts(Some(job.task))
                    && job.task.who.people.has(person)
                    && job.window.overlaps(&window)
            });
            let work = match (owner, there.clone().map(|job| job.task.priority).max()) {
                (Owner::Person, Some(top)) => reserved.work(top, window),
                (Owner::Project(name), Some(top)) => reserved.work_in(name, top, window),
                _ => continue,
            };
            let blocks = there
                .flat_map(Job::blocks)
                .filter(|block| block.who.has(person));
            let inside = blocks.filter_map(|block| block.span.intersection(&window));
            let planned: solver::Slot = inside.map(|span| self.grid.around(span).len()).sum();
            let lowered = capacity.limit - self.grid.slots_for(work);
            capacity.limit = lowered.max(planned).min(capacity.limit);
        }
    }
}

/// The times of those of a person's blocks that count for `owner`.
pub fn given(
    input: &PlanningInput,
    blocks: &[&Block],
    owner: Owner,
    person: &PersonId,
    tasks: &HashMap<&str, &Task>,
) -> Vec<Span> {
    let counts = |block: &&&Block| {
        let task = tasks.get(&*block.job.task).copied();
        let is_theirs = task.map_or(block.who.has(person), |task| {
            input.team_of(task, block).has(person)
        });
        block.counts() && is_theirs && owner.counts(task)
    };
    blocks
        .iter()
        .filter(counts)
        .map(|block| block.span)
        .collect()
}
