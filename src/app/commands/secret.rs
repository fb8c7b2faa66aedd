//! `web --new-secret`: the secret that the page's requests need. Its file alone says which is right.

use std::fs;
use std::path::PathBuf;

use crate::app::{Error, Installation};
use crate::files::{Readers, replace};

const DIGITS: usize = 32;

fn file(installation: &Installation) -> PathBuf {
    installation.data.join("web.secret")
}

/// `None` if there is none, or the file holds anything else.
pub fn current(installation: &Installation) -> Option<String> {
    let is_one =
        |text: &String| text.len() == DIGITS && text.bytes().all(|it| it.is_ascii_hexdigit());
    fs::read_to_string(file(installation)).ok().filter(is_one)
}

/// The old one opens nothing from now on.
pub fn renew(installation: &Installation) -> Result<String, Error> {
    let secret = format!("{:0DIGITS$x}", rand::random::<u128>());
    let path = file(installation);
    replace(&path, secret.as_bytes(), Readers::Owner)
        .map_err(|cause| Error::Unwritable { path, cause })?;
    Ok(secret)
}

pub fn forget(installation: &Installation) {
    // One that stays is replaced before it is used again, unless it is to be kept.
    let _ = fs::remove_file(file(installation));
}
