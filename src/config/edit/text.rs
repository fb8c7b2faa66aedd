//! The file in the middle of an edit, when it is TOML but need not be a sound config.

use std::path::Path;

use super::splice::Splice;
use super::task_keys::Typed;
use super::{removal, setting};
use crate::config::Error;
use crate::config::diagnostics::syntax;
use crate::config::document::Document;
use crate::config::parse::entry::Entry;

pub struct Text<'a> {
    pub bytes: Vec<u8>,
    pub path: &'a Path,
}

impl Text<'_> {
    /// `look` gets the table of all tasks, if there is one.
    pub fn read<T>(&self, look: impl FnOnce(&Document, Option<Entry>) -> T) -> Result<T, Error> {
        let document = Document::decode(&self.bytes, self.path)?;
        let (root, findings) = syntax::parse(&document);
        let mut entries = Entry::all_in(&root, &findings).into_iter();
        Ok(look(&document, entries.find(|it| it.name == "tasks")))
    }

    /// The splices are in the order of the text, and do not overlap.
    pub fn splice<S: IntoIterator<Item = Splice>>(
        &mut self,
        choose: impl FnOnce(&Document, Option<Entry>) -> S,
    ) -> Result<(), Error> {
        self.bytes = self.read(|document, tasks| document.replacing(choose(document, tasks)))?;
        Ok(())
    }

    pub fn set(&mut self, id: &str, name: &str, value: &Typed) -> Result<(), Error> {
        if matches!(value, Typed::List(items) if items.is_empty()) {
            return self.unset(id, &[name]);
        }
        self.splice(|document, tasks| {
            let value = value.toml(name, document)?;
            let task = tasks?.member(id)?;
            Some(setting::set(document, tasks?, task, name, &value))
        })
    }

    /// `key` is the path inside the task.
    pub fn unset(&mut self, id: &str, key: &[&str]) -> Result<(), Error> {
        self.splice(|document, _| removal::key(document, id, key))
    }
}
