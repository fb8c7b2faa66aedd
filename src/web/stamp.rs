//! A cheap sign that the page may be out of date, whichever process made the change.

use std::fs;
use std::path::PathBuf;

use crate::app::Installation;
use crate::text::digest::digest;

/// It changes with the config, with the files of the data folder, and with each minute.
pub fn stamp(installation: &Installation) -> String {
    let mut paths: Vec<PathBuf> = fs::read_dir(&installation.data)
        .into_iter()
        .flatten()
        .flatten()
        .map(|it| it.path())
        .collect();
    paths.sort();
    // Merely reading the database makes its shared memory file and an empty log, which must not count.
    paths.retain(|path| !path.to_string_lossy().ends_with("-shm"));
    let files = paths
        .iter()
        .chain([&installation.config])
        .filter_map(|path| fs::metadata(path).ok());
    let signs = files
        .filter(|file| file.len() > 0)
        .map(|file| format!("{:?}", (file.modified().ok(), file.len())));
    digest(signs.chain([(installation.clock.now().timestamp() / 60).to_string()]))
}
