//! A file for each kind of source.

mod config;

pub use self::config::ConfigSource;
use super::TaskSource;

/// Every source of an installation, in the order in which their tasks are listed.
pub fn all(config: ConfigSource) -> Vec<Box<dyn TaskSource>> {
    vec![Box::new(config)]
}
