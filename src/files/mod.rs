//! Paths as users give them, and the one way in which a file is written.

mod paths;
mod replace;
mod stamp;

pub use self::paths::{expand_home, followed, make_folder};
pub use self::replace::{Replacement, replace, try_file, try_folder, try_rewrite};
pub use self::stamp::FileStamp;

/// Who may read a file or a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readers {
    /// Those who could before, or for a new one those whom the umask allows.
    Usual,
    Owner,
}
