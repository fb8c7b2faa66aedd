//! The command line.

use clap::{Parser, Subcommand};

use super::commands::tasks::{add, done, edit, tick};
use super::commands::{
    agenda, demo, doctor, history, link, man, options, report, service, solve, web,
};
use super::context::GlobalArgs;
use crate::domain::cause::Policy;

/// Plans your tasks into the free time of your calendar, and keeps the plan steady.
#[derive(Parser)]
#[command(
    name = "slotwise",
    version,
    after_help = "New here? Try `slotwise demo`, and then `slotwise init`. In trouble? Try `slotwise doctor`."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: GlobalArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Plan a sample week, with no account, and see what a new meeting does to it
    Demo(demo::Args),
    /// Write a starter config
    Init,
    /// Link a Google account
    Link(link::Args),
    /// Revoke the account's token and forget it
    Unlink,
    /// List the account's calendars, and which of them are read
    Calendars,
    /// Look for mistakes in the config, and show each habit's next periods, offline
    Check,
    /// Try the whole set-up, and say how to mend each fault
    Doctor(doctor::Args),
    /// Show what `sync` would do, and change nothing
    Plan(agenda::Args),
    /// Read the config and the calendars, plan, and write the plan, once
    Sync(agenda::Args),
    /// Keep syncing: at start, on schedule, and whenever the config is saved
    Run,
    /// Show the stored plan by day, offline
    Agenda(agenda::AgendaArgs),
    /// Show the block now, the next ones, and what is tight or late, offline
    Today(agenda::Whose),
    /// Show the hours worked, planned and short, by task and project, offline
    Report(report::Args),
    /// Show whether all is well, and which tasks are at risk, offline
    Status,
    /// Say why a task is where it is, late or left out, and what would fix that
    Why {
        /// The task's key or title
        task: String,
        /// Put this one of the fixes into the config, counted from 1
        #[arg(long, value_name = "N")]
        apply: Option<usize>,
    },
    /// List every start that a block could take, and which others would slide
    Options(options::Pick),
    /// Move a block to one of its options, and pin it there
    Move {
        #[command(flatten)]
        pick: options::Pick,
        /// Its new start, as in 2027-01-06T14:00 or "wed 14:00"
        start: String,
        /// Put it there even if that is no option, as a drag in the calendar does
        #[arg(long)]
        anyway: bool,
    },
    /// Let a task's pinned blocks move again
    Unpin {
        /// The task's key or title
        task: String,
        /// Only this one of its blocks to come, counted from 1
        #[arg(long, value_name = "N")]
        block: Option<usize>,
    },
    /// Add a task to the config
    Add(Box<add::Args>),
    /// Change a task in the config, or rename it
    Edit(Box<edit::Args>),
    /// Take a task out of the config
    Remove {
        /// The task's key or title
        task: String,
    },
    /// Move the finished tasks from the config to archive.toml beside it
    Tidy,
    /// Mark a task, or the next occurrence of a habit, as finished
    Done(done::Args),
    /// Say that one block was worked, or was not
    Tick(tick::Args),
    /// Make a fresh plan for all that is neither started nor pinned
    Replan {
        /// How to place the tasks
        #[arg(long, value_enum, default_value_t, ignore_case = true)]
        policy: Policy,
        /// Show the plan, and change nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// List the changes of plan, with their causes
    History(history::Args),
    /// Go back to the plan before the last change
    Undo {
        /// The number of the plan to take back, from `slotwise history`. It is refused if another has come since
        plan: Option<i64>,
    },
    /// Go back to an earlier plan, as far as it is still possible
    Restore {
        /// Its number in `history`
        number: i64,
    },
    /// Print the address of the running daemon's web page, and open it
    Web(web::Args),
    /// Remove all future blocks from the calendar, until the next cycle
    Purge,
    /// Have the system run the daemon
    #[command(subcommand)]
    Service(service::Command),
    /// Print a completion script for a shell
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
    /// Print or install the manual pages
    Man(man::Args),
    /// Run the scheduler on a problem in JSON
    Solve(solve::Args),
}
