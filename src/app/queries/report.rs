//! `report`: the hours worked, planned and short in some days, by task and project. It works offline.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::Sum;

use chrono::{Datelike, Months, NaiveDate, TimeDelta};
use serde::{Serialize, Serializer};

use super::who::person_named;
use crate::app::{Error, Installation};
use crate::domain::ids::TaskId;
use crate::domain::people::{ME, PersonId};
use crate::domain::status::{TaskState, TaskStatus};
use crate::domain::task::{IfLate, Priority};
use crate::domain::time::{Span, monday_of};
use crate::planner;
use crate::sync::{self, BrokenConfig, Observed, Reach, Request, reconcile};

#[derive(Clone, Copy)]
pub enum Days {
    /// So many before this one.
    Week {
        back: u8,
    },
    Month {
        back: u8,
    },
    /// Both included. With no end, up to today.
    From(NaiveDate, Option<NaiveDate>),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Hours"))]
pub struct Timesheet {
    pub from: NaiveDate,
    /// Inclusive.
    pub to: NaiveDate,
    /// Without it, it is everybody's, and a shared block counts once.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub who: Option<PersonId>,
    /// Project by project, and in each the longest first.
    pub tasks: Vec<TaskHours>,
    /// The longest first.
    pub projects: Vec<ProjectHours>,
    pub total: Amounts,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TaskHours {
    pub id: TaskId,
    pub title: String,
    pub project: Option<String>,
    #[serde(flatten)]
    pub amounts: Amounts,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ProjectHours {
    pub name: String,
    #[serde(flatten)]
    pub amounts: Amounts,
}

#[derive(Clone, Copy, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Amounts {
    #[serde(serialize_with = "in_hours")]
    #[cfg_attr(test, ts(as = "f64"))]
    pub worked: TimeDelta,
    /// In blocks that are to come, under way, or waiting for a tick.
    #[serde(serialize_with = "in_hours")]
    #[cfg_attr(test, ts(as = "f64"))]
    pub planned: TimeDelta,
    /// Due in these days, and without a block.
    #[serde(serialize_with = "in_hours")]
    #[cfg_attr(test, ts(as = "f64"))]
    pub short: TimeDelta,
}

/// To four places, which tells minutes apart.
pub fn hours(length: TimeDelta) -> f64 {
    (length.as_seconds_f64() / 3600.0 * 1e4).round() / 1e4
}

fn in_hours<S: Serializer>(length: &TimeDelta, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_f64(hours(*length))
}

impl Amounts {
    pub fn each(self) -> [TimeDelta; 3] {
        [self.worked, self.planned, self.short]
    }

    pub fn all(self) -> TimeDelta {
        self.each().into_iter().sum()
    }
}

impl Sum for Amounts {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, more| Self {
            worked: sum.worked + more.worked,
            planned: sum.planned + more.planned,
            short: sum.short + more.short,
        })
    }
}

impl Days {
    /// The first and the last.
    fn around(self, today: NaiveDate) -> (NaiveDate, NaiveDate) {
        match self {
            Self::Week { back } => {
                let monday = monday_of(today) - TimeDelta::weeks(back.into());
                (monday, monday + TimeDelta::days(6))
            }
            Self::Month { back } => {
                let first = today.with_day(1).unwrap_or(today) - Months::new(back.into());
                (first, first + Months::new(1) - TimeDelta::days(1))
            }
            Self::From(first, last) => (first, last.unwrap_or(today.max(first))),
        }
    }
}

pub async fn run(
    installation: &Installation,
    days: Days,
    who: Option<&str>,
) -> Result<Timesheet, Error> {
    let installation = &Installation {
        on_broken_config: BrokenConfig::UseStored,
        ..installation.clone()
    };
    let present = installation.inputs_within(Reach::Database).await?;
    let itinerary = present.itinerary_for(&ME);
    let (from, to) = days.around(itinerary.local(present.now).date());
    let [start, end] = [from, to + TimeDelta::days(1)].map(|date| itinerary.day_start(date));
    let span = Span::new(start, end);
    let loaded = installation.with_store(async |store| {
        Ok(sync::fetch_stored(
            installation,
            store,
            &Request::Sync,
            Some(span),
            Reach::Database,
        )
        .await?)
    });
    let inputs = loaded.await?;
    let definitions = inputs.definitions();

    let observed = reconcile(&inputs);
    let who = who
        .map(|name| person_named(name, &observed.state))
        .transpose()?;
    let line = |(id, amounts): (TaskId, Amounts)| TaskHours {
        title: observed.state.tasks.title(&id).to_owned(),
        project: definitions.get(&id).and_then(|task| task.project.clone()),
        id,
        amounts,
    };
    let lines = amounts(&observed, who.as_ref(), span)?
        .into_iter()
        .map(line);
    let tasks = Vec::from_iter(lines.filter(|task| !task.amounts.all().is_zero()));
    Ok(Timesheet {
        who,
        ..Timesheet::new(from, to, tasks)
    })
}

fn amounts(
    observed: &Observed,
    who: Option<&PersonId>,
    span: Span,
) -> Result<BTreeMap<TaskId, Amounts>, Error> {
    let state = &observed.state;
    let input = observed.input();
    let mut all: BTreeMap<TaskId, Amounts> = BTreeMap::new();
    for block in state
        .blocks
        .iter()
        .filter(|block| block.counts() && who.is_none_or(|person| block.who.has(person)))
    {
        if let Some(inside) = block.span.intersection(&span) {
            let own = all.entry(block.job.task.clone()).or_default();
            let sum = if block.is_worked() {
                &mut own.worked
            } else {
                &mut own.planned
            };
            *sum += inside.length();
        }
    }

    let tasks = input.tasks_by_id();
    let is_someday = |id: &TaskId| {
        tasks
            .get(&**id)
            .is_some_and(|task| task.priority == Priority::Someday)
    };
    let definitions = observed.inputs.definitions();
    let is_theirs = |id: &TaskId| {
        who.is_none_or(|person| {
            definitions
                .get(id)
                .map_or(person.is_me(), |task| task.who.people.has(person))
        })
    };
    let is_due_then = |due| span.start < due && due <= span.end;
    for ((task, _), quota) in &state.progress.quotas {
        if is_due_then(quota.span.end) && !is_someday(task) && is_theirs(task) {
            all.entry(task.clone()).or_default().short += quota.short;
        }
    }
    // A task that is new since the last cycle has no block either, and is not short for that.
    let stored = state.task_statuses.iter();
    let left_out =
        Vec::from_iter(stored.filter(|line| line.state == TaskState::Unplaced && !line.is_someday));
    let is_short_then = |status: &TaskStatus| {
        let task = tasks[&*status.task];
        // One that is overdue is still owed today, unless it is skipped.
        let is_then = match status
            .due
            .filter(|&due| due > input.now || task.if_late == IfLate::Skip)
        {
            Some(due) => is_due_then(due),
            None => span.contains(input.now),
        };
        is_then
            && is_theirs(&task.id)
            && task.habit.is_none()
            && left_out.iter().any(|line| line.id == status.task)
    };
    if !left_out.is_empty() {
        let statuses = planner::assess(&input).map_err(sync::Error::from)?.statuses;
        for status in statuses.into_iter().filter(is_short_then) {
            let short = (status.needed - status.worked - status.planned).max(TimeDelta::zero());
            all.entry(status.task).or_default().short += short;
        }
    }
    Ok(all)
}

impl Timesheet {
    fn new(from: NaiveDate, to: NaiveDate, mut tasks: Vec<TaskHours>) -> Self {
        tasks.sort_by(|a, b| a.project.cmp(&b.project));
        let of_project = |own: &[TaskHours]| {
            Some(ProjectHours {
                name: own[0].project.clone()?,
                amounts: own.iter().map(|task| task.amounts).sum(),
            })
        };
        let groups = tasks.chunk_by(|a, b| a.project == b.project);
        let mut projects = Vec::from_iter(groups.filter_map(of_project));
        projects.sort_by_key(|project| Reverse(project.amounts.all()));
        tasks.sort_by_cached_key(|task| {
            let is_own = |project: &ProjectHours| task.project.as_ref() == Some(&project.name);
            let place = projects.iter().position(is_own).unwrap_or(usize::MAX);
            (place, Reverse(task.amounts.all()))
        });
        Self {
            from,
            to,
            who: None,
            total: tasks.iter().map(|task| task.amounts).sum(),
            tasks,
            projects,
        }
    }
}
