//! Finding the notes under a folder, and reading those that have changed.

use std::collections::HashSet;
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::{DirEntry, WalkDir};

use super::cache::{Lines, Notes, signature};
use super::note;
use crate::files::FileStamp;

const MAX_NOTE_MIB: u64 = 8;
/// Of any kind, with folders.
const MAX_FILES: usize = 250_000;
/// Ticked ones too.
const MAX_CHECKBOXES: usize = 200_000;
const MAX_LINE_BYTES: usize = 10_000;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("{} is larger than the limit of {MAX_NOTE_MIB} MiB", .0.display())]
    TooLarge(PathBuf),
    #[error("it holds more than the limit of {MAX_FILES} files; name a folder inside it")]
    TooManyFiles,
    #[error("it holds more than the limit of {MAX_CHECKBOXES} checkboxes; name a folder inside it")]
    TooManyCheckboxes,
    #[error("the settings of the Tasks plugin in {} make no sense: {cause}", path.display())]
    Settings {
        path: PathBuf,
        cause: serde_json::Error,
    },
    #[error("{} has changed meanwhile", .0.display())]
    Changed(PathBuf),
    #[error("{} has bytes that are no text, which a change would lose", .0.display())]
    Damaged(PathBuf),
}

impl Fault {
    pub fn of(path: &Path, cause: io::Error) -> Self {
        Self::File {
            path: path.to_owned(),
            cause,
        }
    }
}

pub fn read_limited(path: &Path) -> Result<Vec<u8>, Fault> {
    let limit = MAX_NOTE_MIB << 20;
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    match read.map_err(|cause| Fault::of(path, cause))? as u64 > limit {
        true => Err(Fault::TooLarge(path.to_owned())),
        false => Ok(bytes),
    }
}

/// Which notes there are, before any is read.
pub struct Survey {
    notes: Vec<Note>,
    /// With what could not be looked into.
    scan: Scan,
}

struct Note {
    path: PathBuf,
    /// Of its path and its stamp. `None` if it was written so lately that another write might not show.
    signature: Option<u64>,
}

impl Survey {
    /// It changes with any note.
    pub fn signature(&self) -> Option<u64> {
        let all: Option<Vec<u64>> = self.notes.iter().map(|note| note.signature).collect();
        Some(signature((all?, &self.scan.unread)))
    }
}

#[derive(Default)]
pub struct Scan {
    /// Those that have checkboxes, by their paths within the vault, in order.
    pub notes: Vec<(String, Lines)>,
    /// The notes and folders that could not be read.
    pub unread: Vec<String>,
    pub warnings: Vec<String>,
    /// Some note was not in the cache.
    pub has_read: bool,
}

pub struct Vault {
    /// A folder, or one note.
    root: PathBuf,
}

impl Vault {
    pub fn new(root: PathBuf) -> Self {
        Self { root }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path_of(&self, note: &str) -> PathBuf {
        match self.root.is_dir() {
            true => self.root.join(note),
            false => self.root.clone(),
        }
    }

    /// Leaves in `cache` the notes that are there now.
    pub fn scan(&self, survey: Survey, cache: &mut Notes) -> Result<Scan, Fault> {
        let Survey { notes, mut scan } = survey;
        let mut before = std::mem::take(cache);
        let mut checkboxes = 0;
        for Note { path, signature } in notes {
            let warned = scan.warnings.len();
            let lines = match signature.and_then(|it| before.remove(&it)) {
                Some(lines) => lines,
                None => self.read(&path, &mut scan)?,
            };
            checkboxes += lines.len();
            if checkboxes > MAX_CHECKBOXES {
                return Err(Fault::TooManyCheckboxes);
            }
            if !lines.is_empty() {
                scan.notes.push((self.name_of(&path), lines.clone()));
            }
            if let Some(signature) = signature.filter(|_| scan.warnings.len() == warned) {
                cache.insert(signature, lines);
            }
        }
        Ok(scan)
    }

    /// Links are followed, and a note that several lead to counts once.
    pub fn survey(&self) -> Result<Survey, Fault> {
        let began = SystemTime::now();
        let mut scan = Scan::default();
        let walk = WalkDir::new(&self.root).follow_links(true).into_iter();
        let entries = walk.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry));
        let mut notes = Vec::new();
        for (index, entry) in entries.enumerate() {
            if index >= MAX_FILES {
                return Err(Fault::TooManyFiles);
            }
            let note = entry.and_then(|entry| {
                let file = is_note(&entry).then(|| entry.metadata()).transpose()?;
                Ok(file.map(|file| (entry.into_path(), file)))
            });
            match note {
                Ok(note) => notes.extend(note),
                Err(error) => self.pass_over(error, &mut scan)?,
            }
        }
        if notes.is_empty() && !self.root.is_dir() {
            return Err(Fault::of(
                &self.root,
                io::Error::other("it is no file or folder"),
            ));
        }
        notes.sort_unstable_by(|(one, _), (other, _)| one.as_os_str().cmp(other.as_os_str()));
        let mut seen = HashSet::new();
        notes.retain(|(_, file)| identity(file).is_none_or(|it| seen.insert(it)));
        let note = |(path, file): (PathBuf, Metadata)| {
            let stamp = Some(FileStamp::of(&file)).filter(|stamp| stamp.is_settled(began));
            Note {
                signature: stamp.map(|stamp| signature((path.as_os_str(), stamp))),
                path,
            }
        };
        Ok(Survey {
            notes: notes.into_iter().map(note).collect(),
            scan,
        })
    }

    /// A circle of links, or a link that leads nowhere, hides no note that is worth a warning. The latter may lead to a
    /// drive that is away.
    fn pass_over(&self, error: walkdir::Error, scan: &mut Scan) -> Result<(), Fault> {
        let path = error.path().unwrap_or(&self.root).to_owned();
        let is_hidden = path
            .file_name()
            .is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
        match error.into_io_error() {
            Some(cause)
                if path != self.root && (is_hidden || cause.kind() == io::ErrorKind::NotFound) =>
            {
                scan.unread.push(self.name_of(&path));
            }
            Some(cause) => self.leave_unread(&path, Fault::of(&path, cause), scan)?,
            None => {}
        }
        Ok(())
    }

    fn leave_unread(&self, path: &Path, fault: Fault, scan: &mut Scan) -> Result<(), Fault> {
        if path == self.root {
            return Err(fault);
        }
        scan.unread.push(self.name_of(path));
        scan.warnings
            .push(format!("{fault}; any tasks in it stay as they were"));
        Ok(())
    }

    fn read(&self, path: &Path, scan: &mut Scan) -> Result<Lines, Fault> {
        scan.has_read = true;
        let text = match read_limited(path) {
            Ok(bytes) => note::text_of(&bytes).text,
            Err(fault) => {
                return self
                    .leave_unread(path, fault, scan)
                    .map(|()| Lines::default());
            }
        };
        let mut lines = Vec::new();
        for line in note::checkboxes(&text) {
            if line.written.len() <= MAX_LINE_BYTES {
                lines.push(line);
            } else {
                let (note, number) = (self.name_of(path), line.number);
                scan.warnings.push(format!(
                    "{note}, line {number}: it is longer than the limit of {MAX_LINE_BYTES} bytes, and is left out"
                ));
            }
        }
        Ok(lines.into())
    }

    fn name_of(&self, path: &Path) -> String {
        let within = path.strip_prefix(&self.root).ok();
        let names = match within.filter(|within| !within.as_os_str().is_empty()) {
            Some(within) => Vec::from_iter(within),
            None => Vec::from_iter(path.file_name()),
        };
        Vec::from_iter(names.into_iter().map(|name| name.to_string_lossy())).join("/")
    }
}

fn is_note(entry: &DirEntry) -> bool {
    let extension = entry.path().extension().unwrap_or_default();
    let is_markdown = ["md", "markdown"]
        .iter()
        .any(|it| extension.eq_ignore_ascii_case(it));
    entry.file_type().is_file() && (is_markdown || entry.depth() == 0)
}

/// What is hidden, such as `.trash`, and the copies that Syncthing, Dropbox, Nextcloud and Obsidian Sync make.
fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_copy = [".sync-conflict-", "onflicted copy"]
        .iter()
        .any(|it| name.contains(it));
    name.starts_with('.') || is_copy
}

#[cfg(unix)]
fn identity(file: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    (file.ino() != 0).then(|| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}
