//! The cycle that every command, the daemon and the web page run. Start at `cycle`, which names its seven stages.

mod agenda;
mod apply;
mod completion;
mod cycle;
mod diff;
mod environment;
mod error;
mod event;
mod execute;
mod fetch;
mod intake;
mod memo;
mod notices;
mod plan;
mod reconcile;
pub mod renaming;
mod report;
mod request;
#[cfg(test)]
mod simulation;
mod taken;
mod trouble;

pub use self::agenda::Agenda;
pub use self::apply::{missing_window, starting_point};
pub use self::completion::marked_done;
pub use self::cycle::{cycle, wait_for_turn};
pub use self::environment::{BrokenConfig, Environment};
pub use self::error::{Attempt, Error, ErrorKind, Server};
pub use self::fetch::directory::{
    in_use as calendars_in_use, list as list_calendars, resolve_calendars,
};
pub use self::fetch::imports::{Imports, Reach};
pub use self::fetch::meetings::Tally;
pub use self::fetch::setup::{check_limits, from_config_alone};
pub use self::fetch::{Inputs, fetch, fetch_stored};
pub use self::plan::next_plan;
pub use self::reconcile::{Observed, reconcile};
pub use self::report::Report;
pub use self::request::{AnyBlock, Mode, Request};
pub use self::taken::Amendment;
pub use self::trouble::Trouble;
