//! From the bytes of the config file to checked settings and tasks.

mod settings;

pub use settings::*;
