//! Tasks in Markdown notes, as the Tasks plugin of Obsidian writes them.
//!
//! `vault` finds the notes, `note` their checkboxes, `fields` what each says, and `identity` which task it is.

mod checkbox;
mod fields;
mod identity;
mod line;
mod note;
mod pairing;
mod plugin;
#[cfg(test)]
mod tests;
mod tick;
mod vault;
mod watch;

use std::path::PathBuf;

use chrono::NaiveDate;

use self::plugin::Plugin;
pub use self::vault::keep_only_caches_of;
use self::vault::{Cache, Fault, Vault};
pub use self::watch::NoteWatch;
use super::Surroundings;
use crate::config::{Completion, Rewrite};
use crate::domain::ids::SourceName;
use crate::domain::source::{Item, Origin};
use crate::domain::time::date_of;
use crate::tasks::source::{Answer, Error, Listing, TaskSource};

pub struct Markdown {
    name: SourceName,
    vault: Vault,
    cache_file: PathBuf,
    today: NaiveDate,
}

impl Markdown {
    pub fn new(name: SourceName, root: PathBuf, surroundings: Surroundings) -> Self {
        Self {
            cache_file: Cache::file(surroundings.data_dir, &root),
            name,
            vault: Vault::new(root),
            today: date_of(surroundings.zone, surroundings.now),
        }
    }

    fn list(&self, known: &[Item]) -> Result<Listing<Item>, Fault> {
        let plugin = Plugin::of(self.vault.root())?;
        let mut cache = Cache::load(&self.cache_file);
        let scan = self.vault.scan(&mut cache)?;
        cache.save(&self.cache_file);
        Ok(identity::items(&scan, &plugin, known))
    }

    fn set(&self, item: &Item, completion: Completion) -> Result<(), Fault> {
        let Origin::Markdown(line) = &item.origin else {
            return Ok(());
        };
        let plugin = Plugin::of(self.vault.root())?;
        let path = self.vault.path_of(&line.note);
        tick::in_file(&path, line, completion, &plugin, self.today)
    }
}

impl TaskSource for Markdown {
    type Entry = Item;

    fn fetch<'a>(&'a self, known: &'a [Item]) -> Answer<'a, Listing<Item>> {
        Box::pin(async {
            self.list(known)
                .map_err(|fault| Error::unreadable(&self.name, fault))
        })
    }

    fn set_completion<'a>(
        &'a self,
        item: &'a Item,
        completion: Completion,
    ) -> Answer<'a, Option<Rewrite>> {
        Box::pin(async move {
            let set = self.set(item, completion);
            set.map_err(|fault| Error::unwritable(&self.name, fault))?;
            Ok(None)
        })
    }
}
