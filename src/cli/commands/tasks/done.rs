//! `done`: a task, or one occurrence of a habit, is finished.

use serde_json::json;

use crate::app::commands::done;
use crate::app::commands::done::{Finish, Finished};
use crate::cli::commands::cycle;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::text::format::quoted;

#[derive(clap::Args)]
pub struct Args {
    /// The task's key or title
    task: String,
    /// Take it back
    #[arg(long)]
    undo: bool,
    /// For a habit: end it for good
    #[arg(long, conflicts_with = "undo")]
    all: bool,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let finish = match (args.undo, args.all) {
        (true, _) => Finish::Undo,
        (_, true) => Finish::All,
        _ => Finish::Next,
    };
    let done = done::run(&context.installation, &args.task, finish).await?;
    let Finished { task, at_source } = done.answer;
    let there = at_source
        .map(|what| format!("It {what}.\n"))
        .unwrap_or_default();
    match done.request {
        Some(request) => {
            let outcome = cycle::ask(context, request).await;
            if outcome.is_ok() && !context.json {
                terminal::print(&there)?;
            }
            outcome
        }
        None => context.answer(json!({ "task": task, "done": !args.undo }), || {
            format!(
                "{} is {}. {}\n{there}",
                quoted(&task),
                if args.undo { "open again" } else { "done" },
                context.next_step()
            )
        }),
    }
}
