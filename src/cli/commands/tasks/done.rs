//! `done`: a task, or one occurrence of a habit, is finished.

use serde_json::json;

use crate::app::commands::done;
use crate::app::commands::done::{Finish, Finished};
use crate::app::json::ReportJson;
use crate::app::{Mode, Request};
use crate::cli::commands::cycle;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::text::safe::quoted;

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

/// An answer, with what has become of the task at its source.
#[derive(serde::Serialize)]
struct AtSource<T> {
    #[serde(flatten)]
    answer: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_source: Option<String>,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let finish = Finish::of(args.undo, args.all);
    let done = done::run(&context.installation, &args.task, finish).await?;
    let Finished { task, at_source } = done.answer;
    let there = at_source.as_ref().map(|what| format!("It {what}.\n"));
    let there = there.unwrap_or_default();
    let Some(request) = done.request else {
        let answer = json!({ "task": task, "done": !args.undo });
        return context.answer(AtSource { answer, at_source }, || {
            format!(
                "{} is {}. {}\n{there}",
                quoted(&task),
                if args.undo { "open again" } else { "done" },
                context.next_step()
            )
        });
    };
    let report = cycle::perform(context, &request, Mode::Execute).await?;
    let answer = ReportJson::new(&report);
    context.answer(AtSource { answer, at_source }, || match request {
        Request::Finish { .. } if report.changes.is_empty() => {
            format!("It counts as done, and no block changed.\n{there}")
        }
        _ => cycle::what_changed(&report) + &there,
    })?;
    cycle::conclude(context, &report)
}
