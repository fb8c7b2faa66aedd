//! All that a cycle needs from outside.

use std::path::Path;

use crate::calendar;
use crate::calendar::Account;
use crate::calendar::backends::ics::Polling;
use crate::domain::settings::{GoogleSettings, Settings};
use crate::domain::task::Task;
use crate::domain::time::Moment;

/// `app::Installation` is the real one. The simulation has another, with a calendar in memory.
pub trait Environment {
    type Account: Account;

    fn config_path(&self) -> &Path;

    /// The folder of the database and the locks.
    fn data_dir(&self) -> &Path;

    /// Whether the caller holds the lock by which cycles take turns.
    fn has_turn(&self) -> bool {
        false
    }

    fn on_broken_config(&self) -> BrokenConfig;

    /// When the addresses of `[ics] busy` are asked.
    fn polling(&self) -> Polling;

    fn now(&self) -> Moment;

    /// Makes no request. What the account has to allow depends on all `settings` and the `tasks`.
    fn open_account(
        &self,
        google: &GoogleSettings,
        settings: &Settings,
        tasks: &[Task],
    ) -> Result<Self::Account, calendar::Error>;
}

/// What to do when the config cannot be read or has a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BrokenConfig {
    /// For a command, whose user is there to mend it.
    Refuse,
    /// Go on from the settings and tasks that the last cycle stored.
    UseStored,
}
