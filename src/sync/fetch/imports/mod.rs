//! The sources besides the config, and their tasks beside its own.

mod backdrop;
mod import;

use std::collections::{BTreeMap, BTreeSet, HashSet};

pub use self::backdrop::{Backdrop, Shown};
pub use self::import::Reach;
use self::import::{Import, Standing};
use crate::domain::block::Block;
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::source::{ItemState, Record, Snapshot, Snapshots, SourceSettings};
use crate::domain::task::{Task, limits};
use crate::domain::time::Moment;
use crate::store::{self, Store};
use crate::tasks::sources::Surroundings;
use crate::tasks::ties::Names;
use crate::tasks::{TaskSource, definition};
use crate::text::format::count;
use crate::text::safe::{printable, quoted};

/// Of one source. The rest are counted.
const MAX_WARNINGS: usize = 10;

/// The public fields are as the latest [`Self::gather`] has left them.
#[derive(Default)]
pub struct Imports {
    sources: Vec<Import>,
    stored: Snapshots,
    /// To be stored.
    pub snapshots: Snapshots,
    /// One for each source.
    pub standings: BTreeMap<SourceName, Standing>,
    /// The tasks that were ticked at their source, and are open there again.
    pub reopened: BTreeSet<TaskId>,
}

impl Imports {
    /// For when the config cannot tell which sources there are.
    pub fn as_stored(snapshots: Snapshots) -> Self {
        Self {
            snapshots,
            ..Self::default()
        }
    }

    pub async fn read(
        all: Vec<SourceSettings>,
        surroundings: Surroundings<'_>,
        reach: Reach,
        store: &mut Store,
    ) -> Result<Self, store::Error> {
        let stored = store.snapshots().await?;
        let mut sources = Vec::new();
        for settings in all {
            let old = stored.get(&settings.name);
            sources.push(Import::read(settings, old, surroundings, reach, store).await?);
        }
        Ok(Self {
            sources,
            stored,
            ..Self::default()
        })
    }

    /// The config's `own` tasks, and then those of each source. It reads nothing, and can be called again.
    pub fn gather(&mut self, own: &[Task], backdrop: &Backdrop) -> Vec<Task> {
        let mut tasks = own.to_vec();
        let mut places = HashSet::new();
        self.reopened.clear();
        for import in &self.sources {
            let settings = &import.settings;
            let names = Names::new(own, settings);
            let is_named = |record: &Record| names.has(record);
            let room = limits::room_beside(&tasks, backdrop.horizon);
            let old = self.stored.get(&settings.name);
            let (mut snapshot, mut standing) = import.judge(old, &is_named, room, backdrop);
            let records = snapshot.as_mut().map_or(&mut [][..], |it| &mut it.records);
            if let Some(shown) = &backdrop.calendars {
                records
                    .iter_mut()
                    .for_each(|record| shown.note_time(record, backdrop.zone));
            }

            // What an earlier source has too is that one's.
            let is_own = |record: &&Record| !places.contains(&import.place(&record.item));
            let own_records = records.iter().filter(is_own);
            let (mut listed, circles) = definition::tasks(
                own_records,
                settings,
                &is_named,
                (backdrop.now, backdrop.zone),
            );
            places.extend(records.iter().map(|record| import.place(&record.item)));
            if listed.len() > room {
                listed.retain(|(_, task)| !task.done);
            }
            standing.listed = listed.iter().filter(|(_, task)| !task.done).count();
            standing.warnings.extend(circles);
            standing
                .warnings
                .extend(names.resolve(&mut tasks[..own.len()], &listed));
            tasks.extend(listed.into_iter().map(|(_, task)| task));

            self.reopened.extend(reopened(old, records));
            self.snapshots
                .extend(snapshot.map(|it| (settings.name.clone(), it)));
            standing.warnings = readable(&standing.warnings, &settings.name);
            self.standings.insert(settings.name.clone(), standing);
        }
        tasks
    }

    /// In the order of the config.
    pub fn settings(&self) -> impl Iterator<Item = &SourceSettings> {
        self.sources.iter().map(|import| &import.settings)
    }

    pub fn source(&self, name: &SourceName) -> Option<(&SourceSettings, &dyn TaskSource)> {
        let import = self.sources.iter().find(|it| it.settings.name == *name)?;
        Some((&import.settings, &*import.source))
    }

    /// `None` for a task of the config.
    pub fn record(&self, task: &Task) -> Option<&Record> {
        let records = &self.snapshots.get(&task.source)?.records;
        records.iter().find(|record| record.id == task.id)
    }

    /// The one open record of that name, or of that title.
    pub fn record_named<'a>(&'a self, name: &str) -> Option<&'a Record> {
        let named = |settings: &'a SourceSettings| {
            let records = self
                .snapshots
                .get(&settings.name)
                .into_iter()
                .flat_map(|it| &it.records);
            let names = Names::one(name, settings);
            records.filter(move |record| record.item.is_open() && names.has(record))
        };
        let mut found = self.settings().flat_map(named);
        found.next().filter(|_| found.next().is_none())
    }

    /// Tells of a source that cannot be read or is empty, and has `blocks` to come of tasks that the database knows
    /// nothing of. A plan would delete those.
    pub fn blind_spot(&self, blocks: &[Block], now: Moment) -> Option<String> {
        let to_come = || blocks.iter().filter(|block| !block.is_history(now));
        let has_unknown_blocks = |name: &SourceName| {
            let records = self.stored.get(name).into_iter().flat_map(|it| &it.records);
            let known: HashSet<&TaskId> = records.map(|record| &record.id).collect();
            let mut tasks = to_come().map(|block| &block.job.task);
            tasks.any(|id| name.name_in(id).is_some() && !known.contains(id))
        };
        let trouble = |(name, standing): (&SourceName, &Standing)| {
            let mut records = self
                .snapshots
                .get(name)
                .into_iter()
                .flat_map(|it| &it.records);
            let is_empty = records.all(|record| !record.item.is_open());
            let emptiness =
                || is_empty.then(|| format!("the source {} has no open task", quoted(name)));
            standing
                .failure
                .clone()
                .or_else(emptiness)
                .filter(|_| has_unknown_blocks(name))
        };
        self.standings.iter().find_map(trouble)
    }

    pub fn failures(&self) -> Vec<String> {
        self.standings
            .values()
            .filter_map(|it| it.failure.clone())
            .collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.standings
            .values()
            .flat_map(|it| it.warnings.clone())
            .collect()
    }
}

fn readable(warnings: &[String], source: &SourceName) -> Vec<String> {
    let (shown, rest) = warnings.split_at(warnings.len().min(MAX_WARNINGS));
    let more = format!("there is cause for {}", count(rest.len(), "more warning"));
    let placed =
        |warning: &String| printable(&format!("in the source {}, {warning}", quoted(source)));
    let all = shown.iter().chain(rest.first().map(|_| &more));
    all.map(placed).collect()
}

fn reopened(old: Option<&Snapshot>, new: &[Record]) -> Vec<TaskId> {
    let records = old.into_iter().flat_map(|old| &old.records);
    let ticked = records.filter(|record| record.item.state == ItemState::Done);
    let ticked: HashSet<&TaskId> = ticked.map(|record| &record.id).collect();
    let is_reopened = |record: &&Record| record.item.is_open() && ticked.contains(&record.id);
    new.iter()
        .filter(is_reopened)
        .map(|record| record.id.clone())
        .collect()
}
