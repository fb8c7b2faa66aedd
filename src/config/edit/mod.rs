//! Changes to the file. Each replaces its own stretches of the text, and every other byte stays.

mod archive;
mod draft;
mod new_task;
mod outline;
mod removal;
mod renaming;
mod rewrite;
mod setting;
mod splice;
mod task_keys;
mod text;

use std::collections::BTreeSet;
use std::path::Path;

pub use self::archive::beside as archive_of;
pub use self::draft::Draft;
use self::removal::CommentsAbove;
pub use self::rewrite::Rewrite;
use self::rewrite::{lock_for, rewrite, try_rewrite};
pub use self::task_keys::{TaskKeys, Typed};
use super::{Error, document};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    Open,
    Done,
}

/// Saves what `change` makes of the file, and gives its outcome. Edits at the same time take turns.
pub fn edit<T, E: From<Error>>(
    path: &Path,
    change: impl FnOnce(&mut Draft) -> Result<T, E>,
) -> Result<(Option<Rewrite>, T), E> {
    rewrite(path, |old| {
        let mut draft = Draft::of(old, path)?;
        let outcome = change(&mut draft)?;
        Ok((draft.bytes()?, outcome))
    })
}

/// Sets or removes the task's `done`.
pub fn set_completion(
    path: &Path,
    id: &str,
    completion: Completion,
) -> Result<Option<Rewrite>, Error> {
    let (rewrite, ()) = edit(path, |it| it.set_done(id, completion == Completion::Done))?;
    Ok(rewrite)
}

/// Moves tasks to the archive, if the file still holds the `judged` bytes that they were chosen from.
///
/// The archive is saved first, so wherever this is cut off a task is in both files or in one. The rewrites are in that
/// order.
pub fn archive(path: &Path, judged: &[u8], ids: &BTreeSet<&str>) -> Result<[Rewrite; 2], Error> {
    let _lock = lock_for(path)?;
    let archive = archive_of(path);
    if archive.canonicalize().ok() == path.canonicalize().ok() {
        let why = "the config itself is archive.toml; give it another name";
        return Err(Error::refused(why.to_owned()));
    }
    if document::read(path)? != judged {
        return Err(Error::saved_meanwhile(path));
    }
    try_rewrite(path)?;
    let mut draft = Draft::of(judged, path)?;
    let text = draft.text();
    let archived = text.read(|config, _| archive::with_tasks(&archive, config, ids))??;
    draft.take_out(ids, CommentsAbove::Go)?;
    let tidied = Rewrite {
        path: path.to_owned(),
        before: Some(judged.to_owned()),
        after: draft.bytes()?,
    };
    archived.save()?;
    if let Err(error) = tidied.save() {
        // Should this fail too, the tasks are in both.
        let _ = archived.revert_under_lock();
        return Err(error);
    }
    Ok([archived, tidied])
}
