//! What the daemon leaves in the data folder for `slotwise web`, in files that only their owner can read.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::files::{Readers, replace};

const FILE: &str = "web.json";

/// Has no `Debug`, so that it cannot end up in a log.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Whereabouts {
    /// Of the page, with its secret.
    Address(String),
    /// Why there is no page, and what to do about it.
    Closed(String),
}

/// The files are removed when this is dropped.
pub struct Posted {
    folder: PathBuf,
}

impl Whereabouts {
    pub fn read(folder: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(folder.join(FILE)).ok()?).ok()
    }

    /// A page that leads to the address. A browser is started with this, as every user can see a program's arguments.
    pub fn launcher(folder: &Path) -> PathBuf {
        folder.join("web.html")
    }

    pub(super) fn post(&self, folder: &Path) -> Posted {
        if let Err(error) = self.write(folder) {
            tracing::warn!(
                "cannot leave the web page's address in {}: {error}",
                folder.display()
            );
        }
        Posted {
            folder: folder.to_owned(),
        }
    }

    pub(super) fn write(&self, folder: &Path) -> io::Result<()> {
        let write = |path: PathBuf, text: String| replace(&path, text.as_bytes(), Readers::Owner);
        if let Self::Address(address) = self {
            let page = format!(
                "<!doctype html>\n<title>Slotwise</title>\n<meta http-equiv=\"refresh\" content=\"0; url={address}\">\n\
                 <a href=\"{address}\">Open Slotwise</a>\n"
            );
            write(Self::launcher(folder), page)?;
        }
        write(folder.join(FILE), serde_json::to_string(self)?)
    }
}

impl Drop for Posted {
    fn drop(&mut self) {
        for path in [self.folder.join(FILE), Whereabouts::launcher(&self.folder)] {
            // One that stays holds a secret that opens nothing any more.
            let _ = fs::remove_file(path);
        }
    }
}
