//! `add`: one more task in the config.

use serde_json::json;

use crate::app;
use crate::app::NewTask;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::text::format::quoted;

#[derive(clap::Args)]
pub struct Args {
    /// What its events are to be called
    title: String,
    /// How long it takes, as in 90m or 4h..6h; required unless [defaults] has one
    #[arg(long, value_name = "LENGTH")]
    duration: Option<String>,
    /// When it must be done, as in 2027-01-08, friday or "tomorrow 17:00"
    #[arg(long, value_name = "WHEN")]
    due: Option<String>,
    /// When it may start
    #[arg(long, value_name = "WHEN")]
    start: Option<String>,
    /// someday, low, normal, high or critical
    #[arg(long, value_name = "LEVEL")]
    priority: Option<String>,
    /// A name from [hours], or hours as in "sat,sun 10:00-18:00"
    #[arg(long)]
    hours: Option<String>,
    /// The size of its blocks, as in 1h..2h, or false for one piece
    #[arg(long, value_name = "SIZES")]
    split: Option<String>,
    /// daily, weekly, monthly, or a crontab line
    #[arg(long, value_name = "PERIOD")]
    repeat: Option<String>,
    /// How often in each period
    #[arg(long, value_name = "N", requires = "repeat")]
    times: Option<u32>,
    /// The key of a task that must end first; may be given several times
    #[arg(long, value_name = "TASK")]
    after: Vec<String>,
    /// Text for the description of its events
    #[arg(long, value_name = "TEXT")]
    notes: Option<String>,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let task = NewTask {
        title: args.title.clone(),
        duration: args.duration.clone(),
        start: args.start.clone(),
        due: args.due.clone(),
        priority: args.priority.clone(),
        hours: args.hours.clone(),
        split: args.split.clone(),
        repeat: args.repeat.clone(),
        notes: args.notes.clone(),
        times: args.times,
        after: args.after.clone(),
        ..NewTask::default()
    };
    let id = app::commands::add::run(&context.installation, task).await?;
    context.answer(json!({ "task": id }), || {
        format!(
            "Added {} to {}. {}\n",
            quoted(&id),
            context.installation.config.display(),
            context.next_step()
        )
    })
}
