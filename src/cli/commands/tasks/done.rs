//! `done`: a task, or one occurrence of a habit, is finished.

use serde_json::json;

use crate::app::commands::done;
use crate::app::commands::done::Finish;
use crate::cli::commands::cycle;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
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
    let id = done.answer;
    match done.request {
        Some(request) => cycle::ask(context, request).await,
        None => context.answer(json!({ "task": id, "done": !args.undo }), || {
            format!(
                "{} is {}. {}\n",
                quoted(&id),
                if args.undo { "open again" } else { "done" },
                context.next_step()
            )
        }),
    }
}
