//! Google Tasks, through the link to the account.
//!
//! The API has no way to ask what has changed, so each reading lists all open tasks, and then asks after each known one
//! that is missing.

mod calls;
mod decode;

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::PathBuf;

use self::calls::{COMPLETED, Calls, NEEDS_ACTION};
use self::decode::List;
pub use self::decode::has_code;
use super::Surroundings;
use crate::config::Completion;
use crate::domain::ids::SourceName;
use crate::domain::plan_settings::MAX_TASKS;
use crate::domain::source::{Item, Origin};
use crate::domain::time::Moment;
use crate::net;
use crate::tasks::source::{Answer, Error, Listing, TaskSource};
use crate::text::format::count;
use crate::text::safe::{names, quoted};
use crate::text::suggest::did_you_mean;

/// Each costs a request in every cycle.
const MAX_LISTS: usize = 100;
/// In one reading. The tasks that are left over wait for the next.
const MAX_LOOKUPS: usize = 300;

pub struct GoogleTasks {
    name: SourceName,
    /// `None` for all.
    lists: Option<Vec<String>>,
    data_dir: PathBuf,
    api_url: String,
    now: Moment,
    calls: OnceCell<Result<Calls, net::Error>>,
}

impl GoogleTasks {
    pub fn new(name: SourceName, lists: Option<Vec<String>>, surroundings: Surroundings) -> Self {
        Self {
            name,
            lists,
            data_dir: surroundings.data_dir.to_owned(),
            api_url: surroundings.api_url.to_owned(),
            now: surroundings.now,
            calls: OnceCell::new(),
        }
    }

    fn calls(&self) -> Result<&Calls, net::Error> {
        let open = || Calls::open(&self.data_dir, &self.api_url, self.now);
        self.calls.get_or_init(open).as_ref().map_err(Clone::clone)
    }

    async fn list(&self, known: &[Item]) -> Result<Listing, net::Error> {
        let lists = self.chosen_lists().await?;
        let mut listing = Listing::default();
        let mut seen = HashSet::new();
        for list in &lists {
            let tasks = self.calls()?.open_tasks(&list.id, MAX_TASKS).await?;
            let items = decode::items(tasks, list, &mut listing.warnings);
            // Pages are no snapshot, so a task that is being moved can show twice.
            let is_new = |item: &Item| seen.insert(item.key.clone());
            listing.entries.extend(items.into_iter().filter(is_new));
            if seen.len() > MAX_TASKS {
                return Ok(listing);
            }
        }

        let missing = known
            .iter()
            .filter(|it| it.is_open() && !seen.contains(&it.key));
        let missing = Vec::from_iter(missing);
        let mut lookups = 0;
        for (index, &item) in missing.iter().enumerate() {
            match self.look_for(item, &lists, &mut lookups).await {
                Ok(found) => listing.entries.extend(found),
                Err(error) => {
                    let rest = &missing[index..];
                    listing.entries.extend(rest.iter().copied().cloned());
                    listing.warnings.push(format!(
                        "the next cycle finds out what became of {} that Google no longer lists: {error}",
                        count(rest.len(), "task")
                    ));
                    break;
                }
            }
        }
        Ok(listing)
    }

    /// A task that is moved to another list leaves no trace in the first.
    async fn look_for(
        &self,
        item: &Item,
        lists: &[List],
        lookups: &mut usize,
    ) -> Result<Option<Item>, net::Error> {
        let (own, others): (Vec<_>, Vec<_>) = lists.iter().partition(|it| it.id == list_of(item));
        if own.is_empty() {
            return Ok(None);
        }
        for list in own.into_iter().chain(others) {
            *lookups += 1;
            if *lookups > MAX_LOOKUPS {
                let why = format!("one cycle asks {MAX_LOOKUPS} times at most");
                return Err(net::Error::Refused(why));
            }
            if let Some(task) = self.calls()?.task(&list.id, &item.key).await? {
                // Only a listing shows whether it has subtasks.
                let hindrance = item.hindrance;
                let found = decode::item(&task, list, &mut Vec::new());
                return Ok(found.map(|found| Item { hindrance, ..found }));
            }
        }
        Ok(None)
    }

    async fn chosen_lists(&self) -> Result<Vec<List>, net::Error> {
        let all = self.calls()?.lists().await?.into_iter().filter_map(|list| {
            Some(List {
                id: list.id?,
                title: list.title.unwrap_or_default(),
            })
        });
        let lists = choose(all.collect(), self.lists.as_deref()).map_err(net::Error::Refused)?;
        if lists.len() > MAX_LISTS {
            let lists = lists.len();
            let why =
                format!("it has {lists} lists, and the limit is {MAX_LISTS}; name those to read");
            return Err(net::Error::Refused(why));
        }
        Ok(lists)
    }
}

/// A name may be in any letter case, and stands for every list that has it.
fn choose(mut all: Vec<List>, wanted: Option<&[String]>) -> Result<Vec<List>, String> {
    let Some(wanted) = wanted else {
        return Ok(all);
    };
    let is_called = |list: &List, name: &str| {
        list.id == name || list.title.trim().to_lowercase() == name.to_lowercase()
    };
    let is_unknown = |name: &&String| !all.iter().any(|list| is_called(list, name));
    if let Some(name) = wanted.iter().find(is_unknown) {
        let titles = || all.iter().map(|list| list.title.as_str());
        let advice =
            did_you_mean(name, titles()).unwrap_or_else(|| format!("it has {}", names(titles())));
        return Err(format!(
            "the account has no list {}; {advice}",
            quoted(name)
        ));
    }
    all.retain(|list| wanted.iter().any(|name| is_called(list, name)));
    Ok(all)
}

fn list_of(item: &Item) -> &str {
    match &item.origin {
        Origin::GoogleTasks { list, .. } => list,
        _ => "",
    }
}

impl TaskSource for GoogleTasks {
    fn fetch<'a>(&'a self, known: &'a [Item]) -> Answer<'a, Listing> {
        Box::pin(async {
            let listed = self.list(known).await;
            listed.map_err(|error| Error::unreadable(&self.name, error))
        })
    }

    fn set_completion<'a>(&'a self, item: &'a Item, completion: Completion) -> Answer<'a, ()> {
        let status = match completion {
            Completion::Done => COMPLETED,
            Completion::Open => NEEDS_ACTION,
        };
        Box::pin(async move {
            let set = async {
                self.calls()?
                    .set_status(list_of(item), &item.key, status)
                    .await
            };
            set.await
                .map_err(|error| Error::unwritable(&self.name, error))
        })
    }
}
