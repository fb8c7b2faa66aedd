//! Where a path leads.

use std::fs::DirBuilder;
use std::path::{Path, PathBuf, absolute};
use std::{fs, io};

use super::Readers;

/// Puts the home folder for a leading `~`, which no shell has done in a unit, a config or `--flag=~/x`.
///
/// `None` if there is no home folder. Other paths stay as they are.
pub fn expand_home(path: &Path) -> Option<PathBuf> {
    match path.strip_prefix("~") {
        Ok(rest) => Some(std::env::home_dir()?.join(rest)),
        Err(_) => Some(path.to_owned()),
    }
}

/// `path` with every link in it followed, also one whose target is yet to be made.
pub fn followed(path: &Path) -> io::Result<PathBuf> {
    let path = absolute(path)?;
    // This is also what stops at a circle of links.
    match path.canonicalize() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        outcome => return outcome,
    }
    let Some((folder, name)) = path.parent().zip(path.file_name()) else {
        return Ok(path);
    };
    let folder = followed(folder)?;
    match fs::read_link(folder.join(name)) {
        Ok(target) => followed(&folder.join(target)),
        Err(_) => Ok(folder.join(name)),
    }
}

/// Makes a folder and those above it, where they are missing.
pub fn make_folder(path: &Path, readers: Readers) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    if readers == Readers::Owner {
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    }
    builder.recursive(true).create(followed(path)?)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn only_a_tilde_that_is_the_whole_first_name_is_the_home_folder() {
        let home = std::env::home_dir().unwrap();
        let expanded = |path: &str| expand_home(Path::new(path)).unwrap();
        assert_eq!(
            [expanded("~"), expanded("~//a")],
            [home.clone(), home.join("a")]
        );
        for path in ["~a/b", "./~/a", "/~", "a~"] {
            assert_eq!(expanded(path), Path::new(path));
        }
    }

    #[test]
    fn links_are_followed_to_what_is_yet_to_be_made_and_not_in_a_circle() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        for (link, target) in [("a", "b/c"), ("b", "far/away"), ("x", "y"), ("y", "x")] {
            symlink(target, root.join(link)).unwrap();
        }
        assert_eq!(
            followed(&root.join("a/d")).unwrap(),
            root.join("far/away/c/d")
        );
        make_folder(&root.join("a"), Readers::Usual).unwrap();
        assert!(root.join("a").is_dir() && root.join("a").is_symlink());
        assert!(followed(&root.join("x/z")).is_err());
    }
}
