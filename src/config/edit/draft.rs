//! The file with changes that are not saved yet. It is sound after each of them, and one that fails leaves no trace.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::outline::Outline;
use super::removal::{self, CommentsAbove};
use super::rewrite::{rewrite, try_rewrite};
use super::splice::is_inline;
use super::task_keys::{TaskKeys, Typed, key_named};
use super::text::Text;
use super::{new_task, renaming};
use crate::config::document::{self, Document};
use crate::config::error::Diagnostic;
use crate::config::keys::PREFER;
use crate::config::parse::names::unknown;
use crate::config::receipts::{self, Receipts};
use crate::config::{Config, Error, parse, warnings_in};
use crate::domain::ids::TaskId;
use crate::domain::task::Task;
use crate::domain::values::{LengthRange, ParseError};
use crate::text::format::work;
use crate::text::safe::{printable, quoted};

const NOT_ADDED: &str = "the task was not added";
const NOT_CHANGED: &str = "the task was not changed";
const NOT_REMOVED: &str = "nothing was taken out of the config";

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

    pub fn load(path: &Path) -> Result<Self, Error> {
        Self::of(&document::read(path)?, path)
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>, Error> {
        receipts::appended_to(&self.body, &self.receipts, &self.path)
    }

    /// Fails if the file is no longer what the draft was made from.
    pub fn save(&self) -> Result<(), Error> {
        let saved = rewrite(&self.path, |old| {
            if old != self.original {
                return Err(Error::saved_meanwhile(&self.path));
            }
            Ok((self.bytes()?, ()))
        });
        saved.map(drop)
    }

    /// Fails as [`Self::save`] would for a file that may not be written to.
    pub fn try_save(&self) -> Result<(), Error> {
        try_rewrite(&self.path)
    }

    pub fn task(&self, id: &str) -> Result<&Task, Error> {
        let tasks = &self.config.tasks;
        tasks.iter().find(|task| task.id == *id).ok_or_else(|| {
            let known = tasks.iter().map(|task| task.id.as_str());
            let error = unknown("task", id, known, "see the config for keys");
            Error::refused(printable(&error.to_string()))
        })
    }

    /// Those that the task has itself, as they are written.
    pub fn keys_of(&self, id: &str) -> Result<TaskKeys, Error> {
        self.task(id)?;
        let text = self.text();
        let keys = text.read(|_, tasks| Some(TaskKeys::of(tasks?.member(id)?)))?;
        Ok(keys.unwrap_or_default())
    }

    /// What is allowed in the task, but likely not meant.
    pub fn warnings_of(&self, id: &str) -> Result<Vec<Diagnostic>, Error> {
        let document = Document::decode(&self.body, &self.path)?;
        let outline = Outline::of(&document);
        let own = |(at, warning): (usize, ParseError)| {
            let (_, key) = outline.key_at(at).filter(|(task, _)| *task == id)?;
            Some(Diagnostic::new(key, &warning))
        };
        let warnings = warnings_in(&document, &self.path).into_iter();
        Ok(warnings.filter_map(own).collect())
    }

    /// Its id is made of its title, and is none of `reserved_ids`.
    pub fn add(&mut self, keys: &TaskKeys, reserved_ids: &[TaskId]) -> Result<Task, Error> {
        let title = keys.text("title").filter(|title| !title.trim().is_empty());
        let title = title.ok_or_else(|| Error::about("title", "a task needs a title"))?;
        let listed = self.config.tasks.iter().map(|task| &task.id);
        let taken = listed.chain(reserved_ids).map(TaskId::as_str).collect();
        let id = new_task::free_id(&new_task::own_key(title, &self.config.sources), &taken);
        self.change(NOT_ADDED, &id, |text| {
            text.splice(|document, tasks| [new_task::appending(keys, &id, document, tasks)])
        })?;
        self.task(&id).cloned()
    }

    /// Each of `unset` is a key, or as in `prefer.time` one under `prefer`. One that the task lacks stays so.
    pub fn edit(&mut self, id: &str, set: &TaskKeys, unset: &[String]) -> Result<Task, Error> {
        self.task(id)?;
        let mut unset: Vec<Vec<&str>> = unset
            .iter()
            .map(|key| path_of(key, set))
            .collect::<Result<_, _>>()?;
        // Each of these takes the place of the other.
        for [given, other] in [["who", "one_of"], ["one_of", "who"]] {
            unset.extend((set.has(given) && !set.has(other)).then(|| vec![other]));
        }
        let mut draft = self.clone();
        draft.change(NOT_CHANGED, id, |text| {
            // A task in dotted keys lasts only while it has one.
            for (name, value) in set.iter() {
                text.set(id, name, value)?;
            }
            unset.iter().try_for_each(|key| text.unset(id, key))
        })?;
        let emptied = |_| Error::refused(format!("{NOT_CHANGED}: nothing would be left of it"));
        let task = draft.task(id).cloned().map_err(emptied)?;
        *self = draft;
        Ok(task)
    }

    /// Sets or removes those keys of a task that a quick entry and its notes give. It keeps its id.
    pub fn correct(&mut self, id: &str, keys: &TaskKeys) -> Result<Task, Error> {
        let given = |name| {
            keys.text(name)
                .filter(|text| name != "title" || *text != id)
        };
        let names = ["title", "notes", "duration", "start", "due", "priority"].into_iter();
        let lacking = names.clone().filter(|name| given(name).is_none());
        let unset = Vec::from_iter(lacking.map(str::to_owned));
        let set = names.fold(TaskKeys::default(), |set, name| set.with(name, given(name)));
        self.edit(id, &set, &unset)
    }

    pub fn set_duration(&mut self, id: &str, duration: LengthRange) -> Result<(), Error> {
        let keys = TaskKeys::default().with("duration", Some(work(duration)));
        self.edit(id, &keys, &[]).map(drop)
    }

    pub(super) fn set_done(&mut self, id: &str, done: bool) -> Result<(), Error> {
        if self.task(id)?.done == done {
            return Ok(());
        }
        // The line that `done` has added goes again. Any other is the user's, and stays.
        let is_ours = self.text().read(|document, tasks| {
            let task = tasks?.member(id)?;
            let line = document.line(task.member("done")?.name_span().start);
            Some(document.text[line].trim() == "done = true" && !is_inline(task, document))
        })?;
        self.change(NOT_CHANGED, id, |text| match is_ours {
            Some(true) => text.unset(id, &["done"]),
            _ => text.set(id, "done", &Typed::Flag(done)),
        })
    }

    /// The ties of other tasks follow.
    pub fn rename(&mut self, old: &str, new: &str) -> Result<Task, Error> {
        self.task(old)?;
        if self.task(new).is_ok() {
            let why = format!("another task has the key {}", quoted(new));
            return Err(Error::about("rename", &why));
        }
        if new.trim().is_empty() || new.trim() != new || printable(new) != new {
            let why = "a task's key is one line of text, with no space at either end";
            return Err(Error::about("rename", why));
        }
        self.change(NOT_CHANGED, new, |text| {
            text.splice(|document, _| renaming::splices(document, old, new))
        })?;
        self.task(new).cloned()
    }

    /// Other tasks lose their ties to it.
    pub fn remove(&mut self, id: &str) -> Result<(), Error> {
        self.take_out(&[id].into(), CommentsAbove::Stay)
    }

    pub(super) fn take_out(
        &mut self,
        ids: &BTreeSet<&str>,
        comments: CommentsAbove,
    ) -> Result<(), Error> {
        ids.iter().try_for_each(|id| self.task(id).map(drop))?;
        let mut draft = self.clone();
        draft.change(NOT_REMOVED, "", |text| {
            text.splice(|document, _| removal::tasks(document, ids, comments))
        })?;
        let left = BTreeSet::from_iter(draft.config.tasks.iter().map(|task| task.id.as_str()));
        let mut all = self.config.tasks.iter().map(|task| task.id.as_str());
        if let Some(lost) = all.find(|id| !ids.contains(id) && !left.contains(id)) {
            let lost = quoted(lost);
            let why = format!("{NOT_REMOVED}: nothing would be left of {lost} without its tie");
            return Err(Error::refused(why));
        }
        *self = draft;
        Ok(())
    }

    pub(super) fn text(&self) -> Text<'_> {
        Text {
            bytes: self.body.clone(),
            path: &self.path,
        }
    }

    /// Takes over what `edit` makes of the text, if that is sound. Mistakes in the task `id` are told with their keys.
    fn change(
        &mut self,
        refusal: &str,
        id: &str,
        edit: impl FnOnce(&mut Text) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut text = self.text();
        let checked = edit(&mut text).and_then(|()| parse(&text.bytes, text.path));
        let report = match checked {
            Ok(config) => {
                self.body = text.bytes;
                self.config = config;
                return Ok(());
            }
            Err(Error::Mistakes(report)) => report,
            Err(other) => {
                let why = format!("{refusal}:\n  with it, {}", other.brief());
                return Err(Error::refused(why));
            }
        };
        let outline = text.read(|document, _| Outline::of(document))?;
        let key_at = |at| outline.key_at(at).filter(|(task, _)| *task == id)?.1;
        let mistakes = report.mistakes.iter();
        let reasons = Vec::from_iter(mistakes.clone().map(ToString::to_string));
        Err(Error::Refused {
            why: format!("{refusal}:\n  {}", reasons.join("\n  ")),
            diagnostics: mistakes
                .map(|it| Diagnostic::new(it.offset.and_then(key_at), &it.error))
                .collect(),
        })
    }
}

/// Of a key that is to be unset.
fn path_of(key: &str, set: &TaskKeys) -> Result<Vec<&'static str>, Error> {
    let wish = key.strip_prefix("prefer.").and_then(|it| PREFER.key(it));
    if let Some(wish) = wish {
        return Ok(vec!["prefer", wish.name]);
    }
    let name = key_named(key).map_err(|error| Error::refused(printable(&error.to_string())))?;
    if set.has(name) {
        let why = format!("{name} cannot be both set and unset");
        return Err(Error::about(name, &why));
    }
    Ok(vec![name])
}
