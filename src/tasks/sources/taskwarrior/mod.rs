//! Taskwarrior 2.6 or 3, through its own command.

mod command;
mod export;

use std::collections::{BTreeSet, HashSet};

use self::command::{Fault, Program};
use self::export::{Exported, is_uuid};
use super::Surroundings;
use crate::config::Completion;
use crate::domain::ids::SourceName;
use crate::domain::source::{Item, ItemState};
use crate::domain::time::Zone;
use crate::tasks::source::{Answer, Error, Listing, TaskSource};
use crate::text::safe::quoted;

/// `status:pending` alone leaves out those that wait.
const OPEN: &str = "( status:pending or status:waiting )";
/// In one filter.
const MAX_UUIDS: usize = 200;

pub struct Taskwarrior {
    name: SourceName,
    filter: String,
    program: Program,
    /// In which a time may be midnight: the plan's, and that of the terminal where it was typed.
    zones: [Zone; 2],
}

impl Taskwarrior {
    pub fn new(name: SourceName, filter: String, surroundings: Surroundings) -> Self {
        Self {
            name,
            filter,
            program: Program::new(surroundings.data_dir),
            zones: [surroundings.zone, Zone::of_system()],
        }
    }

    async fn list(&self, known: &[Item]) -> Result<Listing, Fault> {
        // In parentheses and as one argument, no word of it can be taken for a command or a setting.
        let own = (!self.filter.is_empty()).then(|| format!("( {} )", self.filter));
        let filter = Vec::from_iter([OPEN].into_iter().chain(own.as_deref()));
        let mut listing = Listing::default();
        for task in self.export(&filter, &mut listing.warnings).await? {
            if task.state() == ItemState::Open {
                let item = task.item(self.zones, &mut listing.warnings);
                listing.entries.push(item);
            }
        }

        let open: HashSet<String> = listing.entries.iter().map(|it| it.key.clone()).collect();
        let awaited = listing.entries.iter().flat_map(|item| &item.after);
        let was_open = known.iter().filter(|item| item.is_open());
        let others = was_open.map(|item| &item.key).chain(awaited);
        let others = BTreeSet::from_iter(others.filter(|key| is_uuid(key) && !open.contains(*key)));
        let others = Vec::from_iter(others.into_iter().map(String::as_str));
        let mut found = Vec::new();
        for uuids in others.chunks(MAX_UUIDS) {
            found.extend(self.export(uuids, &mut Vec::new()).await?);
        }
        for task in found.iter().filter(|task| !open.contains(&task.uuid)) {
            let state = match task.state() {
                ItemState::Open => {
                    listing.warnings.extend(outside(task, &listing.entries));
                    ItemState::Gone
                }
                closed => closed,
            };
            let item = task.item(self.zones, &mut Vec::new());
            listing.entries.push(item.with_state(state));
        }
        Ok(listing)
    }

    async fn export(
        &self,
        filter: &[&str],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Exported>, Fault> {
        let json = self.program.export(filter).await?;
        export::read(&json, warnings).ok_or(Fault::NoExport)
    }

    async fn set(&self, uuid: &str, completion: Completion) -> Result<(), Fault> {
        let found = self.export(&[uuid], &mut Vec::new()).await?;
        let task = found.iter().find(|task| task.uuid == uuid);
        match (task.map(Exported::state), completion) {
            (Some(ItemState::Open), Completion::Done) => self.program.change(uuid, &["done"]).await,
            (Some(ItemState::Done), Completion::Open) => {
                self.program
                    .change(uuid, &["modify", "status:pending"])
                    .await
            }
            (Some(ItemState::Gone) | None, _) => Err(Fault::Deleted),
            _ => Ok(()),
        }
    }
}

/// A warning for each of `items` that waits for a task which the filter leaves out.
fn outside(blocker: &Exported, items: &[Item]) -> Vec<String> {
    let waiting = items
        .iter()
        .filter(|item| item.is_open() && item.after.contains(&blocker.uuid));
    let warning = |item: &Item| {
        format!(
            "{} depends on {}, which the filter leaves out, so it is planned without waiting for that",
            quoted(&item.text),
            quoted(&blocker.description)
        )
    };
    waiting.map(warning).collect()
}

impl TaskSource for Taskwarrior {
    fn fetch<'a>(&'a self, known: &'a [Item]) -> Answer<'a, Listing> {
        Box::pin(async {
            let listed = self.list(known).await;
            listed.map_err(|fault| Error::unreadable(&self.name, fault))
        })
    }

    fn set_completion<'a>(&'a self, item: &'a Item, completion: Completion) -> Answer<'a, ()> {
        Box::pin(async move {
            let set = self.set(&item.key, completion).await;
            set.map_err(|fault| Error::unwritable(&self.name, fault))
        })
    }
}
