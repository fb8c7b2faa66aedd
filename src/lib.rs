//! Slotwise plans tasks into the free time of a calendar.
//!
//! What can be relied on is the command line with its `--json` output, and the config file. The library is that command
//! line as one function, [`run`], for programs that would rather not start a process.

#![warn(missing_docs)]

mod app;
mod calendar;
mod cli;
mod config;
mod daemon;
mod domain;
mod files;
mod google;
mod net;
mod planner;
mod solver;
mod store;
mod sync;
mod tasks;
mod text;
mod web;

use std::ffi::OsString;
use std::process::ExitCode;

/// Runs one command as the `slotwise` binary does, with the same output and exit code.
///
/// The first argument is the program's name. It blocks until the command is over, on a thread of its own.
///
/// ```
/// use std::process::ExitCode;
///
/// let folder = tempfile::tempdir()?;
/// let config = folder.path().join("config.toml");
/// std::fs::write(&config, "[ics]\noutput = 'plan.ics'\n\n[tasks.Taxes]\nduration = '90m'\n")?;
///
/// let (config, data) = (config.to_string_lossy(), folder.path().to_string_lossy());
/// let code = slotwise::run(["slotwise", "--config", &config, "--data-dir", &data, "sync"]);
///
/// assert_eq!(code, ExitCode::SUCCESS);
/// assert!(std::fs::read_to_string(folder.path().join("plan.ics"))?.contains("SUMMARY:Taxes"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    // The caller's thread may be part of an async runtime, in which another cannot start.
    let thread = std::thread::Builder::new()
        .stack_size(app::STACK_BYTES)
        .spawn(|| cli::run(arguments));
    match thread.map(|thread| thread.join()) {
        Ok(code) => code.unwrap_or(ExitCode::FAILURE),
        Err(error) => {
            eprintln!("error: cannot start a thread: {error}");
            ExitCode::FAILURE
        }
    }
}
