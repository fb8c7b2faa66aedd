//! Giving a file new contents. Links to it, its owner and its mode stay, and nothing is left beside it.
//!
//! As a rule a draft is renamed over the file, so that a crash leaves the old contents or the new. Where that cannot be
//! done, or would lose the owner or a hard link, the file is written in place.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use tempfile::NamedTempFile;

use super::{Readers, followed, make_folder};

const DRAFT: &str = ".slotwise-draft-";

/// Makes the file and its folder if they are missing.
pub fn replace(path: &Path, contents: &[u8], readers: Readers) -> io::Result<()> {
    Replacement::prepare(path, contents, readers)?.commit()
}

/// Fails if nothing can be written in this folder, or in the nearest one above it that exists. It leaves no trace.
pub fn try_folder(path: &Path) -> io::Result<()> {
    let path = followed(path)?;
    let folder = path.ancestors().find(|folder| folder.exists());
    new_draft(folder.unwrap_or(&path), false)?
        .as_file()
        .write_all(b"trial")
}

/// The same for a file.
pub fn try_file(path: &Path) -> io::Result<()> {
    let path = followed(path)?;
    match OpenOptions::new().write(true).open(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            try_folder(path.parent().unwrap_or(&path))
        }
        opened => opened.map(drop),
    }
}

/// Fails for a file that may not be written to. Renaming would get past its mode or its owner.
pub fn try_rewrite(path: &Path) -> io::Result<()> {
    if fs::metadata(path)?.permissions().readonly() {
        return Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "it is read-only",
        ));
    }
    try_file(path)
}

/// The file is as it was until this is committed.
pub struct Replacement<'a> {
    target: PathBuf,
    contents: &'a [u8],
    readers: Readers,
    /// `None` if the file is to be written in place.
    draft: Option<NamedTempFile>,
}

impl<'a> Replacement<'a> {
    pub fn prepare(path: &Path, contents: &'a [u8], readers: Readers) -> io::Result<Self> {
        let target = followed(path)?;
        let old = match fs::metadata(&target) {
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a file")),
            Ok(old) => Some(old),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let folder = target.parent().unwrap_or(&target);
        make_folder(folder, readers)?;
        remove_abandoned_drafts(folder);

        let is_writable = || OpenOptions::new().write(true).open(&target).is_ok();
        let mut draft = match new_draft(folder, old.is_none() && readers == Readers::Usual) {
            Ok(draft) => {
                let can_stand_in = old.is_none_or(|old| take_after(draft.as_file(), &old, readers));
                (can_stand_in || !is_writable()).then_some(draft)
            }
            Err(error) if is_forbidden(&error) && is_writable() => None,
            Err(error) => return Err(error),
        };
        if let Some(draft) = &mut draft {
            draft.as_file_mut().write_all(contents)?;
            draft.as_file().sync_all()?;
        }
        Ok(Self {
            target,
            contents,
            readers,
            draft,
        })
    }

    pub fn commit(mut self) -> io::Result<()> {
        match self.draft.take().map(|draft| draft.persist(&self.target)) {
            Some(Ok(_)) => {
                // Not every system can open a folder, and the file is replaced either way.
                let folder = self.target.parent().map(File::open);
                let _ = folder.map(|folder| folder?.sync_all());
                Ok(())
            }
            Some(Err(failure)) if !is_forbidden(&failure.error) => Err(failure.error),
            _ => self.write_in_place(),
        }
    }

    /// The file changes its length by blank lines at its end, which mean nothing in any text that Slotwise writes, and
    /// its text by one write. So neither a full disk nor a kill leaves a mix of the old and the new.
    fn write_in_place(&self) -> io::Result<()> {
        let mut file = OpenOptions::new().write(true).open(&self.target)?;
        if self.readers == Readers::Owner {
            make_private(&file)?;
        }
        let old_length = file.seek(SeekFrom::End(0))?;
        let length = usize::try_from(old_length).map_err(io::Error::other)?;
        let room = vec![b'\n'; self.contents.len().saturating_sub(length)];
        if let Err(error) = file.write_all(&room) {
            return file.set_len(old_length).and(Err(error));
        }
        let mut padded = self.contents.to_vec();
        padded.resize(length + room.len(), b'\n');
        file.rewind()?;
        file.write_all(&padded)?;
        file.set_len(self.contents.len() as u64)?;
        file.sync_all()
    }
}

/// The folder cannot be written to, or the file is a mount point.
fn is_forbidden(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied
            | ErrorKind::ReadOnlyFilesystem
            | ErrorKind::ResourceBusy
            | ErrorKind::CrossesDevices
    )
}

/// It is locked while it is in use, and for its owner alone unless it `follows_umask`.
fn new_draft(folder: &Path, follows_umask: bool) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    if follows_umask {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    // The message would name the draft, of which the user knows nothing.
    let draft = builder.prefix(DRAFT).tempfile_in(folder);
    let draft = draft.map_err(|error| io::Error::from(error.kind()))?;
    // Where files cannot be locked, no draft is taken for abandoned either.
    let _ = draft.as_file().lock();
    Ok(draft)
}

/// Those of processes that were killed.
fn remove_abandoned_drafts(folder: &Path) {
    const MOMENT: Duration = Duration::from_secs(2);
    let may_await_lock = |draft: &Metadata| {
        let age = draft.modified().ok().and_then(|time| time.elapsed().ok());
        draft.len() == 0 && age.is_none_or(|age| age < MOMENT)
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_abandoned = entry.file_name().to_string_lossy().starts_with(DRAFT)
            && entry
                .metadata()
                .is_ok_and(|it| it.is_file() && !may_await_lock(&it))
            && File::open(entry.path()).is_ok_and(|draft| draft.try_lock().is_ok());
        if is_abandoned {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Gives `draft` the owner and the mode of the `old` file. False if renaming it would lose something.
#[cfg(unix)]
fn take_after(draft: &File, old: &Metadata, readers: Readers) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_owner = fchown(draft, Some(old.uid()), Some(old.gid())).is_ok();
    let has_mode = readers == Readers::Owner || draft.set_permissions(old.permissions()).is_ok();
    has_owner && has_mode && old.nlink() == 1
}

#[cfg(not(unix))]
fn take_after(_: &File, _: &Metadata, _: Readers) -> bool {
    true
}

fn make_private(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    fn names(folder: &Path) -> Vec<String> {
        let name = |entry: io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
        let mut names = Vec::from_iter(folder.read_dir().unwrap().flat_map(name));
        names.sort();
        names
    }

    #[test]
    fn links_of_both_kinds_the_owner_and_the_mode_stay() {
        for has_hard_link in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let [file, soft, hard] = ["file", "soft", "hard"].map(|name| folder.path().join(name));
            symlink("file", &soft).unwrap();
            replace(&soft, b"the first", Readers::Usual).unwrap();
            fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
            // Only root can give a file away.
            let _ = chown(&file, Some(1234), Some(1234));
            if has_hard_link {
                fs::hard_link(&file, &hard).unwrap();
            }
            let traits = || file.metadata().map(|it| (it.uid(), it.gid(), it.mode()));
            let before = (traits().unwrap(), names(folder.path()));
            for contents in ["a much longer one", "short", ""] {
                replace(&soft, contents.as_bytes(), Readers::Usual).unwrap();
                let other = if has_hard_link { &hard } else { &file };
                assert_eq!(fs::read_to_string(other).unwrap(), contents);
            }
            assert!(soft.is_symlink());
            assert_eq!((traits().unwrap(), names(folder.path())), before);
        }
    }

    #[test]
    fn a_secret_that_others_could_read_is_replaced_by_one_that_they_cannot() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("secret");
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, PermissionsExt::from_mode(0o644)).unwrap();
        replace(&path, b"new", Readers::Owner).unwrap();
        assert_eq!(path.metadata().unwrap().mode() & 0o777, 0o600);
    }

    #[test]
    fn the_draft_of_a_killed_process_goes_and_one_in_use_stays() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["a", "b"].map(|name| folder.path().join(name));
        let under_way = Replacement::prepare(&first, b"a", Readers::Usual).unwrap();
        fs::write(folder.path().join(format!("{DRAFT}killed")), "half").unwrap();
        replace(&second, b"b", Readers::Usual).unwrap();
        under_way.commit().unwrap();
        drop(Replacement::prepare(&first, b"never", Readers::Usual));
        assert_eq!(names(folder.path()), ["a", "b"]);
        assert_eq!(fs::read(first).unwrap(), b"a");
    }
}
