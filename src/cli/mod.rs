//! The commands, a file for each, and how their answers look.

mod arguments;
mod commands;
mod context;
mod error;
mod show;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::commands::tasks::{add, done, edit, remove, tick, tidy};
use self::commands::{
    agenda, calendars, check, cycle, demo, doctor, history, init, link, man, options, report,
    service, solve, status, today, web, why,
};
use self::context::Context;
use self::error::CommandError;
use self::terminal::Retries;
use crate::app::{BlockRef, Mode, Request};
use crate::{app, daemon};

const WRONG_USAGE: u8 = 2;
pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let arguments = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(error) => {
            // A closed pipe is no fault of ours.
            let _ = error.print();
            return if error.use_stderr() {
                WRONG_USAGE.into()
            } else {
                ExitCode::SUCCESS
            };
        }
    };
    // The log of the demo's daemon would bury the address of its page.
    if arguments.global.verbose > 0 || !matches!(arguments.command, Command::Demo(_)) {
        let retries = match arguments.command {
            Command::Run | Command::Doctor(_) => Retries::Quiet,
            _ => Retries::Logged,
        };
        terminal::start_logs(arguments.global.verbose, retries);
    }
    let outcome = app::block_on(dispatch(&arguments));
    match outcome.unwrap_or_else(|error| Err(error.into())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::complain(&failure);
            if matches!(failure, CommandError::Usage(_)) {
                WRONG_USAGE.into()
            } else {
                ExitCode::FAILURE
            }
        }
    }
}

async fn dispatch(arguments: &Arguments) -> Result<(), CommandError> {
    // Some commands need no config or data, and so no home folder.
    let context = || Context::new(&arguments.global);
    match &arguments.command {
        Command::Demo(args) => demo::run(args, &arguments.global).await,
        Command::Init => init::run(&context()?),
        Command::Link(args) => link::link(&context()?, args).await,
        Command::Unlink => link::unlink(&context()?).await,
        Command::Calendars => calendars::run(&context()?).await,
        Command::Check => check::run(&context()?).await,
        Command::Doctor(args) => doctor::run(&context()?, args).await,
        Command::Plan(args) => {
            cycle::run(&context()?, Request::Sync, Mode::Preview, args.days).await
        }
        Command::Sync(args) => {
            cycle::run(&context()?, Request::Sync, Mode::Execute, args.days).await
        }
        Command::Run => Ok(daemon::run(&context()?.installation).await?),
        Command::Agenda(args) => agenda::run(&context()?, args).await,
        Command::Today(whose) => today::run(&context()?, whose).await,
        Command::Report(args) => report::run(&context()?, args).await,
        Command::Status => status::run(&context()?).await,
        Command::Why { task, apply: None } => why::run(&context()?, task).await,
        Command::Why {
            task,
            apply: Some(number),
        } => why::apply(&context()?, task, *number).await,
        Command::Options(pick) => options::list(&context()?, pick).await,
        Command::Move {
            pick,
            start,
            anyway,
        } => options::take(&context()?, pick, start, *anyway).await,
        Command::Unpin { task, block } => {
            cycle::ask(
                &context()?,
                Request::Unpin {
                    task: task.clone(),
                    block: block.map(BlockRef::Nth),
                },
            )
            .await
        }
        Command::Add(args) => add::run(&context()?, args).await,
        Command::Edit(args) => edit::run(&context()?, args).await,
        Command::Remove { task } => remove::run(&context()?, task).await,
        Command::Tidy => tidy::run(&context()?).await,
        Command::Tick(args) => tick::run(&context()?, args).await,
        Command::Done(args) => done::run(&context()?, args).await,
        Command::Replan { policy, dry_run } => {
            let mode = if *dry_run {
                Mode::Preview
            } else {
                Mode::Execute
            };
            cycle::run(&context()?, Request::Replan(*policy), mode, None).await
        }
        Command::History(args) => history::run(&context()?, args).await,
        &Command::Undo { plan } => cycle::ask(&context()?, Request::Undo { plan }).await,
        Command::Restore { number } => cycle::ask(&context()?, Request::Restore(*number)).await,
        Command::Web(args) => web::run(&context()?, args).await,
        Command::Purge => cycle::ask(&context()?, Request::Purge).await,
        Command::Service(command) => service::run(&context()?, command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "slotwise", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
        Command::Man(args) => man::run(Arguments::command(), args, arguments.global.json),
        Command::Solve(args) => terminal::print(&(solve::run(args)? + "\n")),
    }
}
