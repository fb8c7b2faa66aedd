//! Small files that hold secrets. No error quotes their contents.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::{fs, io};

use serde::Serialize;

use crate::files::{Readers, replace};
use crate::net::Error;
use crate::text::encoding::decode;

/// A key takes about 2 kB, so a file that this cuts short is the wrong file anyway.
const MAX_BYTES: u64 = 1 << 16;

pub fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let reading = File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes));
    reading.map_err(|error| failed("read", path, &error))?;
    Ok(decode(&bytes).text)
}

/// Only its owner can read the file.
pub fn write(folder: &Path, name: &str, value: &impl Serialize) -> Result<(), Error> {
    let path = folder.join(name);
    serde_json::to_vec(value)
        .map_err(io::Error::from)
        .and_then(|json| replace(&path, &json, Readers::Owner))
        .map_err(|error| failed("write", &path, &error))
}

/// `false` if there was no such file.
pub fn remove(path: &Path) -> Result<bool, Error> {
    match fs::remove_file(path) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(failed("remove", path, &error)),
    }
}

fn failed(verb: &str, path: &Path, error: &io::Error) -> Error {
    Error::Refused(format!("cannot {verb} {}: {error}", path.display()))
}
