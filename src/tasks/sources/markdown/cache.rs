//! What is kept in the data folder so that notes are not read again. A file that is missing or damaged costs only time.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::note::Found;
use crate::files::{Readers, replace};
use crate::tasks::source::Listing;
use crate::text::digest::digest;

const FOLDER: &str = "notes";

/// The checkboxes of one note.
pub type Lines = Arc<[Found]>;

/// Those of each note, by its signature.
pub type Notes = HashMap<u64, Lines>;

/// Another version, which may read notes otherwise, has other signatures.
pub fn signature(of: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), of).hash(&mut hasher);
    hasher.finish()
}

/// Two files, named by a digest of the vault's path.
pub struct Cache {
    stem: PathBuf,
}

impl Cache {
    pub fn of(data_dir: &Path, root: &Path) -> Self {
        let name = digest([root.as_os_str().as_encoded_bytes()]);
        Self {
            stem: data_dir.join(FOLDER).join(name),
        }
    }

    /// Removes those of all other vaults.
    pub fn keep_only<'a>(data_dir: &Path, roots: impl Iterator<Item = &'a Path>) {
        let kept: HashSet<PathBuf> = roots.map(|root| Self::of(data_dir, root).stem).collect();
        let is_stale = |path: &PathBuf| {
            let is_cache = path
                .extension()
                .is_some_and(|it| it == "checkboxes" || it == "items");
            is_cache && !kept.contains(&path.with_extension(""))
        };
        let files = fs::read_dir(data_dir.join(FOLDER)).into_iter().flatten();
        for path in files.flatten().map(|file| file.path()).filter(is_stale) {
            if let Err(error) = fs::remove_file(&path) {
                tracing::debug!("cannot remove {}: {error}", path.display());
            }
        }
    }

    pub fn notes(&self) -> Notes {
        self.load("checkboxes").unwrap_or_default()
    }

    pub fn save_notes(&self, notes: &Notes) {
        self.save("checkboxes", notes);
    }

    /// The last one, if all that it was made of still has this `signature`.
    pub fn listing(&self, signature: u64) -> Option<Listing> {
        let (made_of, entries, warnings): (u64, _, _) = self.load("items")?;
        (made_of == signature).then_some(Listing { entries, warnings })
    }

    /// That an item is a successor is not stored, so a listing with one is not kept.
    pub fn save_listing(&self, signature: u64, listing: &Listing) {
        if !listing.entries.iter().any(|item| item.is_successor) {
            self.save("items", &(signature, &listing.entries, &listing.warnings));
        }
    }

    fn load<T: DeserializeOwned>(&self, extension: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.stem.with_extension(extension)).ok()?).ok()
    }

    /// The data folder itself is not made, which a preview must not do.
    fn save(&self, extension: &str, value: &impl Serialize) {
        let path = self.stem.with_extension(extension);
        if path.ancestors().nth(2).is_some_and(Path::is_dir) {
            let json = serde_json::to_vec(value).unwrap_or_default();
            if let Err(error) = replace(&path, &json, Readers::Owner) {
                tracing::debug!("cannot write {}: {error}", path.display());
            }
        }
    }
}
