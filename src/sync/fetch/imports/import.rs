//! One source: reading it, and whether to plan from that or from what is stored.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::backdrop::Backdrop;
use crate::domain::ids::TaskId;
use crate::domain::plan_settings::MAX_TASKS;
use crate::domain::source::{
    Item, ItemState, Origin, PastWork, Record, Snapshot, SourceKind, SourceSettings,
};
use crate::domain::time::{Moment, Zone};
use crate::store::{self, Store};
use crate::tasks::snapshot::{self, DOUBT, Occasion};
use crate::tasks::sources::{self, Surroundings};
use crate::tasks::{self, Listing, TaskSource};
use crate::text::format::clock;

/// Which sources are read. For the others, what they held in the last cycle stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Database,
    Machine,
    Network,
}

pub struct Import {
    pub settings: SourceSettings,
    pub source: Box<dyn TaskSource>,
    /// `None` if it is out of reach.
    fetched: Option<Result<Listing, tasks::Error>>,
    past: BTreeMap<TaskId, PastWork>,
    /// Of its notes, with every link followed.
    real_root: PathBuf,
}

/// How the reading of a source went.
#[derive(Default)]
pub struct Standing {
    /// It has just been read, and is believed.
    pub is_current: bool,
    /// How many of its open items have become tasks.
    pub listed: usize,
    pub failure: Option<String>,
    pub warnings: Vec<String>,
}

impl Import {
    pub async fn read(
        settings: SourceSettings,
        old: Option<&Snapshot>,
        surroundings: Surroundings<'_>,
        reach: Reach,
        store: &mut Store,
    ) -> Result<Self, store::Error> {
        let needed = match settings.kind {
            SourceKind::GoogleTasks(_) => Reach::Network,
            _ => Reach::Machine,
        };
        let source = sources::open(&settings, surroundings);
        let mut fetched = None;
        if needed <= reach {
            let records = old.iter().flat_map(|old| &old.records);
            let known = Vec::from_iter(records.map(|record| record.item.clone()));
            fetched = Some(source.fetch(&known).await);
        }
        let past = match &fetched {
            Some(Ok(listing)) if snapshot::has_newcomers(old, &listing.entries) => {
                store.past_work(&settings.name, surroundings.now).await?
            }
            _ => BTreeMap::new(),
        };
        let real_root = match &settings.kind {
            SourceKind::Markdown(root) => root.canonicalize().unwrap_or_else(|_| root.clone()),
            _ => PathBuf::new(),
        };
        Ok(Self {
            real_root,
            settings,
            source,
            fetched,
            past,
        })
    }

    /// With the snapshot to plan from, unless it has never been read. It may have `room` open items.
    pub fn judge(
        &self,
        old: Option<&Snapshot>,
        is_named: &dyn Fn(&Record) -> bool,
        room: usize,
        backdrop: &Backdrop,
    ) -> (Option<Snapshot>, Standing) {
        let listing = match self.listing(room) {
            Ok(Some(listing)) => listing,
            Ok(None) => return (old.cloned(), Standing::default()),
            Err(failure) => {
                let sequel = old.map_or("", |_| "; its tasks are planned as they last were");
                let standing = Standing {
                    failure: Some(failure + sequel),
                    ..Standing::default()
                };
                return (old.cloned(), standing);
            }
        };
        let blocks = backdrop.calendars.iter().flat_map(|shown| shown.blocks);
        let occasion = Occasion {
            settings: &self.settings,
            now: backdrop.now,
            today: backdrop.today,
            past: &self.past,
            shown: &Vec::from_iter(blocks.map(|block| block.job.task.clone())),
            is_named,
        };
        let snapshot = snapshot::advance(old, &listing.entries, &occasion);
        let doubt = snapshot
            .empty_since
            .map(|since| doubt(since, backdrop.zone));
        let standing = Standing {
            is_current: doubt.is_none(),
            warnings: doubt.into_iter().chain(listing.warnings.clone()).collect(),
            ..Standing::default()
        };
        (Some(snapshot), standing)
    }

    /// The same for the same item, whichever source reads it.
    pub fn place(&self, item: &Item) -> (PathBuf, usize, ItemState) {
        let root = &self.real_root;
        let (name, line) = match &item.origin {
            Origin::Markdown(line) if root.ends_with(&line.note) => (root.clone(), line.number),
            Origin::Markdown(line) => (root.join(&line.note), line.number),
            _ => (item.key.clone().into(), 0),
        };
        (name, line, item.state)
    }

    fn listing(&self, room: usize) -> Result<Option<&Listing>, String> {
        let Some(fetched) = &self.fetched else {
            return Ok(None);
        };
        let listing = fetched.as_ref().map_err(ToString::to_string)?;
        let open = listing.entries.iter().filter(|item| item.is_open()).count();
        if open <= room {
            return Ok(Some(listing));
        }
        let why = format!(
            "it has {open} open tasks, and the limit of {MAX_TASKS} in all leaves room for {room}; let it read less"
        );
        Err(tasks::Error::unreadable(&self.settings.name, why).to_string())
    }
}

fn doubt(since: Moment, zone: Zone) -> String {
    format!(
        "all tasks are gone at once. That may be a mishap, so they are planned as they were until {}, or until it has \
         another",
        clock(zone, since + DOUBT)
    )
}
