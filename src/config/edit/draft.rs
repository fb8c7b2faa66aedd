//! The file with changes that are not saved yet. It is sound after each of them, and one that fails leaves no trace.

use std::path::{Path, PathBuf};

use super::new_task::{self, NewTask};
use super::rewrite::{rewrite, try_rewrite};
use super::splice::{Splice, is_inline};
use super::task_key;
use crate::config::diagnostics::syntax;
use crate::config::document::Document;
use crate::config::parse::entry::Entry;
use crate::config::parse::words::unknown;
use crate::config::receipts::{self, Receipts};
use crate::config::{Config, Error, parse};
use crate::domain::task::Task;
use crate::domain::values::LengthRange;
use crate::text::format::{printable, work};

const NOT_ADDED: &str = "the task was not added";
const NOT_CHANGED: &str = "the task was not changed";

#[derive(Clone)]
pub struct Draft {
    path: PathBuf,
    /// What it was made from.
    original: Vec<u8>,
    /// Without the receipts.
    body: Vec<u8>,
    config: Config,
    pub receipts: Receipts,
}

impl Draft {
    /// `bytes` are those of the file at `path`.
    pub fn of(bytes: &[u8], path: &Path) -> Result<Self, Error> {
        let config = parse(bytes, path)?;
        Ok(Self {
            path: path.to_owned(),
            original: bytes.to_owned(),
            body: receipts::removed_from(bytes, path)?,
            receipts: config.receipts.clone(),
            config,
        })
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>, Error> {
        receipts::appended_to(&self.body, &self.receipts, &self.path)
    }

    /// Fails if the file is no longer what the draft was made from.
    pub fn save(&self) -> Result<(), Error> {
        rewrite(&self.path, |old| {
            if old != self.original {
                return Err(Error::saved_meanwhile(&self.path));
            }
            Ok((self.bytes()?, ()))
        })
    }

    /// Fails as [`Self::save`] would for a file that may not be written to.
    pub fn try_save(&self) -> Result<(), Error> {
        try_rewrite(&self.path)
    }

    pub fn add(&mut self, task: &NewTask) -> Result<Task, Error> {
        if task.title.trim().is_empty() {
            return Err(Error::Refused("a task needs a title".to_owned()));
        }
        let id = new_task::free_id(task, &self.config);
        self.splice(NOT_ADDED, |document, tasks| {
            Some(new_task::appending(task, &id, document, tasks))
        })?;
        self.task(&id).cloned()
    }

    /// Sets or removes those keys of a task that a quick entry and its notes give. It keeps its id.
    pub fn correct(&mut self, id: &str, task: &NewTask) -> Result<Task, Error> {
        let mut draft = self.clone();
        let mut values = new_task::values(task, id, &Document::decode(&self.body, &self.path)?);
        values.retain(|(name, _)| {
            ["title", "notes", "duration", "start", "due", "priority"].contains(name)
        });
        // A table that has lost all its keys may be gone.
        values.sort_by_key(|(_, value)| value.is_none());
        for (name, value) in values {
            draft.edit_task(id, |document, tasks, task| match value {
                Some(value) => Some(task_key::set(document, tasks, task, name, &value)),
                None => Some(task_key::remove(document, task, task.member(name)?)),
            })?;
        }
        *self = draft;
        self.task(id).cloned()
    }

    pub fn set_duration(&mut self, id: &str, duration: LengthRange) -> Result<(), Error> {
        let value = format!("\"{}\"", work(duration));
        self.edit_task(id, |document, tasks, task| {
            Some(task_key::set(document, tasks, task, "duration", &value))
        })
    }

    pub(super) fn set_done(&mut self, id: &str, done: bool) -> Result<(), Error> {
        if self.task(id)?.done == done {
            return Ok(());
        }
        self.edit_task(id, |document, tasks, task| {
            // The line that `done` has added goes again. Any other is the user's, and stays.
            let is_ours = |flag: &Entry| {
                let line = document.line(flag.name_span().start);
                document.text[line].trim() == "done = true" && !is_inline(task, document)
            };
            Some(match task.member("done").filter(is_ours) {
                Some(flag) => task_key::remove(document, task, flag),
                None => task_key::set(document, tasks, task, "done", &done.to_string()),
            })
        })
    }

    pub fn task(&self, id: &str) -> Result<&Task, Error> {
        let tasks = &self.config.tasks;
        tasks.iter().find(|task| task.id == *id).ok_or_else(|| {
            let known = tasks.iter().map(|task| task.id.as_str());
            let error = unknown("task", id, known, "see the config for names");
            Error::Refused(printable(&error.to_string()))
        })
    }

    /// `choose` gets the table of all tasks, and that of this one.
    fn edit_task(
        &mut self,
        id: &str,
        choose: impl FnOnce(&Document, Entry, Entry) -> Option<Splice>,
    ) -> Result<(), Error> {
        self.task(id)?;
        self.splice(NOT_CHANGED, |document, tasks| {
            choose(document, tasks?, tasks?.member(id)?)
        })
    }

    /// Makes the splice that `choose` gives, if any, and if the file is sound with it.
    fn splice(
        &mut self,
        refusal: &str,
        choose: impl FnOnce(&Document, Option<Entry>) -> Option<Splice>,
    ) -> Result<(), Error> {
        let document = Document::decode(&self.body, &self.path)?;
        let (root, findings) = syntax::parse(&document);
        let tasks = Entry::all_in(&root, &findings)
            .into_iter()
            .find(|entry| entry.name == "tasks");
        let Some((span, text)) = choose(&document, tasks) else {
            return Ok(());
        };
        let body = document.replacing(span, &text);
        self.config = parse(&body, &self.path).map_err(|error| {
            let reasons: Vec<String> = match error {
                Error::Mistakes(report) => {
                    report.mistakes.iter().map(ToString::to_string).collect()
                }
                other => vec![format!("with it, {}", other.brief())],
            };
            Error::Refused(format!("{refusal}:\n  {}", reasons.join("\n  ")))
        })?;
        self.body = body;
        Ok(())
    }
}
