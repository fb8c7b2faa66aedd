//! A plan as it is shown.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::ids::{BlockId, TaskId};
use crate::domain::people::PersonId;
use crate::domain::time::{Moment, Span, Zone};
use crate::store::{State, TaskLine};

#[derive(Clone, Debug, Default)]
pub struct Agenda {
    pub now: Moment,
    pub zone: Zone,
    /// Those that have not ended.
    pub blocks: Vec<Block>,
    /// The events that overlap the time from now to the horizon.
    pub busy: Vec<Busy>,
    pub horizon: Moment,
    pub tasks: Vec<TaskLine>,
    /// The plan is for several people.
    pub has_others: bool,
    titles: BTreeMap<TaskId, String>,
    /// Those of the blocks that end after their job is due.
    late: BTreeSet<BlockId>,
}

impl Agenda {
    pub fn of(state: &State, now: Moment) -> Self {
        let coverage = state.busy.coverage.as_ref();
        let horizon = coverage.map_or(now, |coverage| coverage.end(now));
        let is_shown = |busy: &&Busy| busy.span.overlaps(&Span::new(now, horizon));
        let zone = state.zone();
        let tasks = HashMap::<_, _>::from_iter(state.tasks.listed.iter().map(|it| (&it.id, it)));
        let is_late = |block: &&Block| {
            let task = tasks.get(&block.job.task).copied();
            state.progress.is_late(block, task, zone)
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
                .meetings
                .iter()
                .filter(is_shown)
                .cloned()
                .collect(),
            horizon,
            tasks: state.task_statuses.clone(),
            has_others: state
                .settings
                .iter()
                .any(|settings| settings.planning.has_others()),
            titles: state.tasks.titles.clone(),
            late: state
                .blocks
                .iter()
                .filter(is_late)
                .map(|block| block.id.clone())
                .collect(),
        }
    }

    /// Leaves what concerns one person. A task that one of several does concerns those who have it, and all while it is at
    /// risk.
    pub fn narrow_to(&mut self, person: &PersonId) {
        let is_anothers = |task: &TaskLine| {
            let mut own = self
                .blocks
                .iter()
                .filter(|block| block.job.task == task.id)
                .peekable();
            !task.is_at_risk() && own.peek().is_some() && own.all(|block| !block.who.has(person))
        };
        self.tasks
            .retain(|task| task.people.has(person) && !is_anothers(task));
        self.blocks.retain(|block| block.who.has(person));
        self.busy.retain(|busy| busy.person == *person);
    }

    pub fn title<'a>(&'a self, task: &'a str) -> &'a str {
        self.titles.get(task).map_or(task, String::as_str)
    }

    pub fn is_late(&self, block: &Block) -> bool {
        self.late.contains(&block.id)
    }
}
