//! Tasks in Markdown notes, as the Tasks plugin of Obsidian writes them.
//!
//! `vault` finds the notes, `note` their checkboxes, `fields` what each says, and `identity` which task it is.

mod cache;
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

pub use self::cache::Cache as NoteCache;
use self::cache::signature;
use self::plugin::Plugin;
use self::vault::{Fault, Vault};
pub use self::watch::NoteWatch;
use super::Surroundings;
use crate::config::Completion;
use crate::domain::ids::SourceName;
use crate::domain::source::{Item, Origin};
use crate::domain::time::date_of;
use crate::tasks::source::{Answer, Error, Listing, TaskSource};

pub struct Markdown {
    name: SourceName,
    vault: Vault,
    cache: NoteCache,
    today: NaiveDate,
}

impl Markdown {
    pub fn new(name: SourceName, root: PathBuf, surroundings: Surroundings) -> Self {
        Self {
            cache: NoteCache::of(surroundings.data_dir, &root),
            name,
            vault: Vault::new(root),
            today: date_of(surroundings.zone, surroundings.now),
        }
    }

    fn list(&self, known: &[Item]) -> Result<Listing, Fault> {
        let plugin = Plugin::of(self.vault.root())?;
        let survey = self.vault.survey()?;
        let known_json = serde_json::to_vec(known).ok();
        let made_of = survey
            .signature()
            .map(|notes| signature((notes, &plugin, known_json)));
        if let Some(listing) = made_of.and_then(|it| self.cache.listing(it)) {
            return Ok(listing);
        }

        let mut notes = self.cache.notes();
        let cached = notes.len();
        let scan = self.vault.scan(survey, &mut notes)?;
        if scan.has_read || notes.len() != cached {
            self.cache.save_notes(&notes);
        }
        let listing = identity::items(&scan, &plugin, known);
        // What was in the way of a note need not show in its stamp.
        if let Some(made_of) = made_of.filter(|_| scan.warnings.is_empty()) {
            self.cache.save_listing(made_of, &listing);
        }
        Ok(listing)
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
    fn fetch<'a>(&'a self, known: &'a [Item]) -> Answer<'a, Listing> {
        Box::pin(async {
            self.list(known)
                .map_err(|fault| Error::unreadable(&self.name, fault))
        })
    }

    fn set_completion<'a>(&'a self, item: &'a Item, completion: Completion) -> Answer<'a, ()> {
        Box::pin(async move {
            let set = self.set(item, completion);
            set.map_err(|fault| Error::unwritable(&self.name, fault))
        })
    }
}
