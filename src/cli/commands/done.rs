//! `done`: a task, or one occurrence of a habit, is finished.

use serde_json::json;

use super::cycle;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::sync;
use crate::sync::Finish;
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
    match sync::finish_task(&context.installation, &args.task, finish).await? {
        (_, Some(request)) => cycle::ask(context, request).await,
        (id, None) => context.answer(json!({ "task": id, "done": !args.undo }), || {
            format!(
                "{} is {}. {}\n",
                quoted(&id),
                if args.undo { "open again" } else { "done" },
                context.next_step()
            )
        }),
    }
}
