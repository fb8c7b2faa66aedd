//! The last good copy of each feed, in the data folder. A copy that is missing or damaged costs only a download.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use url::Url;

use crate::domain::time::Moment;
use crate::files::{Readers, replace};
use crate::net::download::Validators;
use crate::text::digest::digest;

const FOLDER: &str = "feeds";

/// Two files, named by a digest of the address.
pub struct Cache {
    folder: PathBuf,
    name: String,
}

/// What is known of a feed besides its text.
#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    pub validators: Validators,
    /// Of the text, as the two files are not replaced in one step.
    digest: String,
    /// When the server last sent the text, or said that it had not changed.
    pub confirmed: Moment,
    /// When the server asked to be left alone, and for how long.
    pub pause: Option<(Moment, TimeDelta)>,
}

impl Cache {
    pub fn of(data_dir: &Path, url: &Url) -> Self {
        Self {
            folder: data_dir.join(FOLDER),
            name: digest([url.as_str()]),
        }
    }

    /// Removes the copies of all other addresses.
    pub fn keep_only<'a>(data_dir: &Path, urls: impl Iterator<Item = &'a Url>) {
        let kept: HashSet<OsString> = urls
            .map(|url| Self::of(data_dir, url).name.into())
            .collect();
        let is_digest =
            |name: &str| name.len() == 64 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
        for file in fs::read_dir(data_dir.join(FOLDER))
            .into_iter()
            .flatten()
            .flatten()
        {
            let path = file.path();
            let is_stale = path
                .file_stem()
                .is_some_and(|name| name.to_str().is_some_and(is_digest) && !kept.contains(name));
            if is_stale && let Err(error) = fs::remove_file(&path) {
                tracing::debug!("cannot remove {}: {error}", path.display());
            }
        }
    }

    /// The record, and the text that it belongs to.
    pub fn load(&self) -> (Record, Option<Vec<u8>>) {
        let record: Record = fs::read(self.path("json"))
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok())
            .unwrap_or_default();
        let text = fs::read(self.path("ics")).ok();
        let text = text.filter(|text| digest([text]) == record.digest);
        (record, text)
    }

    /// It counts once `record` is saved too.
    pub fn save_text(&self, text: &[u8], record: &mut Record) {
        self.write("ics", text);
        record.digest = digest([text]);
    }

    pub fn save_record(&self, record: &Record) {
        self.write("json", &serde_json::to_vec(record).unwrap_or_default());
    }

    fn path(&self, extension: &str) -> PathBuf {
        self.folder.join(&self.name).with_extension(extension)
    }

    /// Only its owner can read the file. The data folder itself is not made, which a preview must not do.
    fn write(&self, extension: &str, bytes: &[u8]) {
        if self.folder.parent().is_some_and(Path::is_dir)
            && let Err(error) = replace(&self.path(extension), bytes, Readers::Owner)
        {
            tracing::debug!(
                "no copy of a feed is kept in {}: {error}",
                self.folder.display()
            );
        }
    }
}
