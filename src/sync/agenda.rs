//! A plan as it is shown.

use std::collections::BTreeMap;

use chrono_tz::Tz;

use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::status::TaskState;
use crate::domain::time::{Moment, Span};
use crate::store::{State, TaskRecord};

#[derive(Clone, Debug, Default)]
pub struct Agenda {
    pub now: Moment,
    pub zone: Tz,
    /// Those that have not ended.
    pub blocks: Vec<Block>,
    /// The events that meet the time from now to the horizon.
    pub busy: Vec<Busy>,
    pub horizon: Moment,
    /// In the order of the config.
    pub tasks: Vec<TaskLine>,
    titles: BTreeMap<String, String>,
    /// Of the tasks that are late.
    dues: BTreeMap<String, Moment>,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct TaskLine {
    pub id: String,
    pub title: String,
    pub state: TaskState,
    /// Why it is late or unplaced.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub reason: String,
}

impl Agenda {
    pub fn of(state: &State, now: Moment) -> Self {
        let (zone, horizon) = state.coverage.as_ref().map_or((Tz::UTC, now), |coverage| {
            (coverage.zone, coverage.end(now))
        });
        let mut listed: Vec<_> = state
            .tasks
            .iter()
            .filter(|(_, record)| record.position.is_some())
            .collect();
        listed.sort_by_key(|(_, record)| record.position);
        let line = |(id, record): (&String, &TaskRecord)| TaskLine {
            id: id.clone(),
            title: record.title.clone(),
            state: record.state,
            reason: record.reason.clone(),
        };
        Self {
            now,
            zone,
            blocks: state
                .blocks
                .iter()
                .filter(|block| block.span.end > now)
                .cloned()
                .collect(),
            busy: state
                .busy
                .iter()
                .filter(|busy| busy.span.overlaps(&Span::new(now, horizon)))
                .cloned()
                .collect(),
            horizon,
            tasks: listed.into_iter().map(line).collect(),
            titles: state
                .tasks
                .iter()
                .map(|(id, record)| (id.clone(), record.title.clone()))
                .collect(),
            dues: state
                .tasks
                .iter()
                .filter(|(_, record)| record.state == TaskState::Late)
                .filter_map(|(id, record)| Some((id.clone(), record.due?)))
                .collect(),
        }
    }

    pub fn title<'a>(&'a self, task: &'a str) -> &'a str {
        self.titles.get(task).map_or(task, String::as_str)
    }

    /// Whether the block ends after its task is due.
    pub fn is_late(&self, block: &Block) -> bool {
        self.dues
            .get(&block.job.task)
            .is_some_and(|due| block.span.end > *due)
    }
}
