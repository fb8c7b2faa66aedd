//! The smallest changes to the config that get a task planned. Each is tried by the planner before it is offered.

use std::collections::BTreeSet;
use std::iter::successors;

use chrono::{Days, NaiveDate, TimeDelta};
use serde::Serialize;

use super::assessment;
use super::reasons::Reasoner;
use crate::domain::ids::TaskId;
use crate::domain::people::{PersonId, Team};
use crate::domain::plan_settings::PlanSettings;
use crate::domain::status::TaskState;
use crate::domain::task::{Priority, Split, Task};
use crate::domain::time::date_of;
use crate::domain::values::{Hours, LengthRange, When, show_length};
use crate::planner::encode::people::load;
use crate::planner::expand::job::Job;
use crate::planner::expand::jobs::{jobs, reach_of};
use crate::planner::plan::{Effort, plan_within};
use crate::planner::{Approach, PlanningInput};
use crate::text::format::amount;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Fix {
    pub task: TaskId,
    pub title: String,
    pub key: &'static str,
    /// What goes between the quotes in the config.
    pub value: String,
    /// Where it has to be made, if its task is not the config's. The planner leaves this to its caller.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elsewhere: Option<String>,
}

/// A new value for one key.
#[derive(Clone)]
enum KeyEdit {
    Due(NaiveDate),
    Start(NaiveDate),
    Duration(TimeDelta),
    Split(LengthRange),
    Gap(TimeDelta),
    Within(TimeDelta),
    MaxPerDay(TimeDelta),
    MaxPerWeek(TimeDelta),
    Times(u32),
    Hours(Hours),
    Priority(Priority),
    Who(PersonId),
}

const PRIORITIES: &[Priority] = Priority::ALL.split_at(1).1;

impl KeyEdit {
    fn apply(&self, task: &mut Task, settings: &PlanSettings) {
        match self.clone() {
            KeyEdit::Due(date) => task.due = Some(When::Date(date)),
            KeyEdit::Start(date) => task.start = Some(When::Date(date)),
            KeyEdit::Duration(length) => task.duration = LengthRange::exactly(length),
            KeyEdit::Split(sizes) => task.split = Split::Into(sizes),
            KeyEdit::Gap(length) => task.gap = Some(length),
            KeyEdit::Within(length) => task.within = Some(length),
            KeyEdit::MaxPerDay(length) => task.caps.per_day = Some(length),
            KeyEdit::MaxPerWeek(length) => task.caps.per_week = Some(length),
            KeyEdit::Times(times) => task.habit.iter_mut().for_each(|habit| habit.times = times),
            KeyEdit::Hours(hours) => {
                task.hours = hours;
                task.who.personal_hours = None;
            }
            KeyEdit::Priority(priority) => task.priority = priority,
            KeyEdit::Who(person) => {
                task.who.people = Team::of(&person);
                task.who.is_one_of = false;
                if let Some(hours) = settings.hours_of(&task.who) {
                    task.hours = hours;
                }
            }
        }
    }

    fn fix(&self, task: &Task) -> Fix {
        let (key, value) = match self {
            KeyEdit::Due(date) => ("due", date.to_string()),
            KeyEdit::Start(date) => ("start", date.to_string()),
            KeyEdit::Duration(length) => ("duration", amount(*length)),
            KeyEdit::Split(sizes) => ("split", sizes.to_string()),
            KeyEdit::Gap(length) => ("gap", show_length(*length)),
            KeyEdit::Within(length) => ("within", show_length(*length)),
            KeyEdit::MaxPerDay(length) => ("max_per_day", amount(*length)),
            KeyEdit::MaxPerWeek(length) => ("max_per_week", amount(*length)),
            KeyEdit::Times(times) => ("times", times.to_string()),
            KeyEdit::Hours(hours) => ("hours", hours.to_string()),
            KeyEdit::Priority(priority) => ("priority", priority.name().to_owned()),
            KeyEdit::Who(person) => ("who", person.to_string()),
        };
        Fix {
            task: task.id.clone(),
            title: task.title.clone(),
            key,
            value,
            elsewhere: None,
        }
    }
}

struct Trials<'a> {
    stored: &'a PlanningInput<'a>,
    afresh: &'a BTreeSet<TaskId>,
    /// The task that is to be planned.
    subject: &'a Task,
    /// The last day whose busy time is known.
    last_day: NaiveDate,
}

/// Fixes for the job at `index`, tried from the `stored` plan as the next cycle would.
pub fn fixes(
    stored: &PlanningInput,
    afresh: &BTreeSet<TaskId>,
    reasoner: &Reasoner,
    jobs: &[Job],
    index: usize,
) -> Vec<Fix> {
    const MAX_OTHERS: usize = 3;
    let job = &jobs[index];
    let last_day = date_of(stored.zone, reach_of(stored, jobs) - TimeDelta::days(1));
    let trials = Trials {
        stored,
        afresh,
        subject: job.task,
        last_day,
    };
    if job.held_for.is_some() {
        return Vec::new();
    }
    let prerequisites = reasoner.prerequisites(index).map(|(_, other)| &jobs[other]);
    let prerequisites = prerequisites
        .filter(|other| other.state() != TaskState::Done)
        .take(MAX_OTHERS);
    let mut fixes: Vec<Fix> = Vec::new();
    for one in [job].into_iter().chain(prerequisites) {
        fixes.extend(
            trials
                .easings(one)
                .iter()
                .filter_map(|edits| trials.smallest(one.task, edits)),
        );
        fixes.extend(trials.given_away(one.task, jobs));
    }
    let rivals = reasoner
        .capacity(job, job.due.unwrap_or(job.window.end))
        .rivals;
    let rivals = rivals
        .into_iter()
        .map(|(task, _)| task)
        .filter(|task| task.id != job.task.id);
    for rival in rivals.take(MAX_OTHERS) {
        let lower: Vec<KeyEdit> = PRIORITIES
            .iter()
            .copied()
            .rev()
            .filter(|level| *level < rival.priority)
            .map(KeyEdit::Priority)
            .collect();
        fixes.extend(
            trials
                .smallest(rival, &trials.later_dues(rival))
                .or_else(|| trials.smallest(rival, &lower)),
        );
        fixes.extend(trials.given_away(rival, jobs));
    }
    let mut seen = BTreeSet::new();
    fixes.retain(|fix| seen.insert((fix.task.clone(), fix.key)));
    fixes
}

impl Trials<'_> {
    /// For each key that could ease `job`, its values from the smallest change to the largest.
    fn easings(&self, job: &Job) -> Vec<Vec<KeyEdit>> {
        let task = job.task;
        let slot = self.stored.settings.slot;
        let hour = TimeDelta::hours(1);
        let fixed = job.fixed_length();
        let slots = (task.duration.min.num_seconds() - 1) / slot.num_seconds();
        let shorter = (1..=slots.min(10_000) as i32)
            .rev()
            .map(|slots| slot * slots)
            .take_while(|length| *length > fixed);

        let sizes = task.block_sizes().unwrap_or(task.duration);
        let mut parts = vec![hour * 2, hour, hour / 2, hour / 4, slot];
        parts.retain(|part| slot <= *part && *part < sizes.min);
        parts.dedup();
        let smaller = parts
            .into_iter()
            .map(|min| KeyEdit::Split(LengthRange { min, ..sizes }));

        let widenings = [(0, 1), (1, 1), (1, 2), (1, 3), (2, 4), (3, 6)];
        let wider =
            widenings.map(|(before, after)| task.hours.widened(hour * before, hour * after));
        let weekend = "sat,sun 09:00-17:00"
            .parse()
            .ok()
            .map(|weekend| task.hours.union(&weekend));
        let new_hours = |all: Vec<Hours>| {
            all.into_iter()
                .filter(|hours| *hours != task.hours)
                .map(KeyEdit::Hours)
                .collect()
        };

        let today = date_of(self.stored.zone, self.stored.now);
        let start = task
            .start
            .map(|start| start.as_start(self.stored.zone))
            .filter(|start| *start > self.stored.now);
        let last_earlier = start.map(|start| {
            date_of(self.stored.zone, start - TimeDelta::seconds(1)).min(self.last_day)
        });
        let earlier = successors(last_earlier, NaiveDate::pred_opt).take_while(|day| *day >= today);
        let fewer = task
            .habit
            .iter()
            .flat_map(|habit| (1..habit.times).rev())
            .map(KeyEdit::Times);

        let has_gap = task.block_sizes().is_some() && task.gap != Some(TimeDelta::zero());
        let raised = |cap: Option<TimeDelta>, hours: i32| {
            cap.into_iter()
                .flat_map(move |cap| (1..=hours).map(move |more| cap + hour * more))
        };
        vec![
            self.later_dues(task),
            raised(task.caps.per_day, 12)
                .map(KeyEdit::MaxPerDay)
                .collect(),
            raised(task.caps.per_week, 60)
                .map(KeyEdit::MaxPerWeek)
                .collect(),
            shorter.map(KeyEdit::Duration).collect(),
            smaller.collect(),
            Vec::from_iter(has_gap.then_some(KeyEdit::Gap(TimeDelta::zero()))),
            new_hours(wider.to_vec()),
            new_hours(Vec::from_iter(weekend)),
            earlier.map(KeyEdit::Start).collect(),
            fewer.collect(),
            task.within
                .into_iter()
                .flat_map(|max| {
                    [1, 2, 3, 7, 14].map(|days| KeyEdit::Within(max + TimeDelta::days(days)))
                })
                .collect(),
            PRIORITIES
                .iter()
                .copied()
                .filter(|level| *level > task.priority)
                .map(KeyEdit::Priority)
                .collect(),
        ]
    }

    /// For a task that one person does: the first of the others who could, from the one who has least to do.
    fn given_away(&self, task: &Task, jobs: &[Job]) -> Option<Fix> {
        const MAX_TRIED: usize = 4;
        let who = &task.who;
        if who.people.is_shared() && !who.is_one_of {
            return None;
        }
        let people = self.stored.settings.people();
        let mut others = Vec::from_iter(people.filter(|person| {
            !who.people.has(&person.id) && !self.stored.unread.contains(&person.id)
        }));
        others.sort_by_cached_key(|person| load(self.stored, jobs, person));
        let mut edits = others
            .into_iter()
            .take(MAX_TRIED)
            .map(|person| KeyEdit::Who(person.id.clone()));
        edits.find_map(|edit| self.smallest(task, &[edit]))
    }

    fn later_dues(&self, task: &Task) -> Vec<KeyEdit> {
        let (Some(due), None) = (task.due, &task.habit) else {
            return Vec::new();
        };
        let first = date_of(
            self.stored.zone,
            due.as_due(self.stored.zone).max(self.stored.now),
        );
        let last = self.last_day.min(first + Days::new(90));
        first
            .iter_days()
            .take_while(|day| *day <= last)
            .map(KeyEdit::Due)
            .collect()
    }

    /// The first of `edits` that works, taking it that the later ones then work too.
    fn smallest(&self, task: &Task, edits: &[KeyEdit]) -> Option<Fix> {
        // Short searches find the edit. The cycle's own search then has the last word.
        let seems_to_work = |edit: &KeyEdit| self.works(task, edit, Effort::Quick);
        let (last, rest) = edits.split_last().filter(|(last, _)| seems_to_work(last))?;
        let found = rest.get(rest.partition_point(|edit| !seems_to_work(edit)));
        found
            .into_iter()
            .chain([last])
            .find(|edit| self.works(task, edit, Effort::Full))
            .map(|edit| edit.fix(task))
    }

    fn works(&self, edited: &Task, edit: &KeyEdit, effort: Effort) -> bool {
        let mut tasks = self.stored.tasks.to_vec();
        tasks
            .iter_mut()
            .filter(|task| task.id == edited.id)
            .for_each(|task| edit.apply(task, self.stored.settings));
        let trial = PlanningInput {
            tasks: &tasks,
            ..*self.stored
        };
        let Ok(plan) = plan_within(
            &trial,
            Approach::Keep {
                except: self.afresh,
                fallback: &[],
            },
            effort,
        ) else {
            return false;
        };
        let planned = PlanningInput {
            blocks: &plan.blocks,
            ..trial
        };
        let Ok(jobs) = jobs(&planned) else {
            return false;
        };
        let own: Vec<&Job> = jobs
            .iter()
            .filter(|job| job.task.id == self.subject.id)
            .collect();
        own.first().is_some_and(|job| {
            assessment::state(&planned, job.task, own.iter().copied()) == TaskState::Planned
        })
    }
}
