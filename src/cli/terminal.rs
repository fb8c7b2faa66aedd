//! The streams: data on stdout, everything else on stderr, and colour only on a terminal.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::mpsc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;
use std::{io, thread};

use anstyle::{AnsiColor, Style};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt;
use tracing_subscriber::prelude::*;

use super::error::CommandError;
use crate::text::safe::printable;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BLOCK: Style = AnsiColor::Cyan.on_default();
pub const NOTABLE: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// One line of any text, in a style.
pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{}{style:#}", printable(&text.to_string()))
}

pub fn print(text: &str) -> Result<(), CommandError> {
    let mut stdout = anstream::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// A line on stderr. If that is closed, there is nowhere left to say so.
pub fn remark(line: &str) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub fn warn(warning: &str) {
    remark(&format!(
        "{} {}",
        paint(NOTABLE.bold(), "warning:"),
        printable_lines(warning)
    ));
}

pub fn error(cause: &str) {
    remark(&format!(
        "{} {}",
        paint(BAD, "error:"),
        printable_lines(cause)
    ));
}

fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

pub fn complain(failure: &CommandError) {
    match failure {
        CommandError::Usage(cause) | CommandError::Failed(cause) => error(cause),
        CommandError::Reported => {}
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Retries {
    /// For a user who is waiting, and wants to know what for.
    Logged,
    /// For a command that tells of an outage itself, once.
    Quiet,
}

/// Only our own: the logs of the OAuth and HTTP crates can hold tokens.
pub fn start_logs(verbosity: u8, retries: Retries) {
    let level = [LevelFilter::INFO, LevelFilter::DEBUG]
        .get(usize::from(verbosity))
        .copied()
        .unwrap_or(LevelFilter::TRACE);
    let lines = fmt::layer()
        .with_writer(io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    let mut targets = Targets::new().with_target("slotwise", level);
    if retries == Retries::Quiet && verbosity == 0 {
        targets = targets.with_target("slotwise::net::retry", LevelFilter::OFF);
    }
    // A program that calls the library may have a subscriber of its own.
    let _ = tracing_subscriber::registry()
        .with(lines)
        .with(targets)
        .try_init();
}

/// Shows on a terminal once the work has taken a second, until it is dropped.
pub struct Spinner {
    running: Option<(mpsc::Sender<()>, thread::JoinHandle<()>)>,
}

impl Spinner {
    pub fn start(message: &'static str) -> Self {
        let is_dumb = std::env::var_os("TERM").is_none_or(|term| term == "dumb");
        if is_dumb || !io::stderr().is_terminal() {
            return Self { running: None };
        }
        let (stop, stopped) = mpsc::channel();
        let spin = move || {
            let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !goes_on(Duration::from_secs(1)) {
                return;
            }
            for frame in "|/-\\".chars().cycle() {
                // It is kept from wrapping, as only one line is cleared.
                let _ = write!(io::stderr(), "\x1b[?7l{frame} {message}\x1b[?7h\r");
                if !goes_on(Duration::from_millis(100)) {
                    break;
                }
            }
            let _ = write!(io::stderr(), "\x1b[K");
        };
        Self {
            running: thread::Builder::new()
                .spawn(spin)
                .ok()
                .map(|thread| (stop, thread)),
        }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
