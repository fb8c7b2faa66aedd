//! Small files that hold secrets. No error quotes their contents.

use std::fs::{DirBuilder, File};
use std::io::{Read, Write};
use std::path::Path;
use std::{fs, io};

use serde::Serialize;
use tempfile::NamedTempFile;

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

/// Replaces the file in one step, with one that only its owner can read.
pub fn write(folder: &Path, name: &str, value: &impl Serialize) -> Result<(), Error> {
    let path = folder.join(name);
    let replace = || -> io::Result<()> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;
        // A temporary file is owner-only from its first instant.
        let mut file = NamedTempFile::new_in(folder)?;
        file.write_all(&serde_json::to_vec(value)?)?;
        file.as_file().sync_all()?;
        file.persist(&path)?;
        Ok(())
    };
    replace().map_err(|error| failed("write", &path, &error))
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

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_file_that_others_could_read_is_replaced_by_one_that_they_cannot() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("secret");
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, PermissionsExt::from_mode(0o644)).unwrap();
        write(folder.path(), "secret", &7).unwrap();
        assert_eq!(read(&path).unwrap(), "7");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
