//! What a front end can ask: a file for each command that changes something, and for each query.
//!
//! The terminal and the web page both call these, and only decide how an answer looks. They block their thread while
//! they parse, plan or wait for a lock, so the daemon runs them `on_own_thread`.

mod advice;
pub mod commands;
mod daemon_lock;
mod error;
mod installation;
pub mod json;
pub mod queries;
mod runtime;
mod source_watch;
#[cfg(test)]
mod tests;

pub use self::advice::{FIRST_TASK, GOOGLE_GUIDE};
pub use self::daemon_lock::{DaemonLock, RunningDaemon};
pub use self::error::Error;
pub use self::installation::Installation;
pub use self::runtime::{STACK_BYTES, block_on, on_own_thread};
pub use self::source_watch::SourceWatch;
pub use crate::calendar::backends::ics::Polling;
pub use crate::config::{Diagnostic, TaskKeys, Typed};
pub use crate::planner::{BlockRef, Fix, Opening};
pub use crate::store::TaskLine;
pub use crate::sync::{
    Agenda, AnyBlock, BrokenConfig, ErrorKind, Mode, Report, Request, Server, Trouble,
};
