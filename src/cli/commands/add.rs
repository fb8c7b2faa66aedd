//! `add`: one more task in the config.

use crate::app;
use crate::app::NewTask;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::text::format::quoted;

#[derive(clap::Args)]
pub struct Args {
    /// The task in one line, as in 'Call the bank 30m due friday !high'; with --duration, only its title
    title: String,
    /// How long it takes, as in 90m or 4h..6h; required unless the line, [defaults] or its project has one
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
    /// As in weekly, weekdays, "every 3 days", "every mon, thu" or "last workday"; or a crontab line
    #[arg(long, value_name = "PERIOD")]
    repeat: Option<String>,
    /// How often in each period
    #[arg(long, value_name = "N", requires = "repeat")]
    times: Option<u32>,
    /// skip, or carry to keep a missed occurrence as late work
    #[arg(long, value_name = "FATE", requires = "repeat")]
    if_missed: Option<String>,
    /// The least time between its blocks, or between its occurrences
    #[arg(long, value_name = "LENGTH")]
    gap: Option<String>,
    /// A name from [projects]
    #[arg(long, value_name = "NAME")]
    project: Option<String>,
    /// The most time in its blocks on one day
    #[arg(long, value_name = "LENGTH")]
    max_per_day: Option<String>,
    /// The most time in its blocks in one week
    #[arg(long, value_name = "LENGTH")]
    max_per_week: Option<String>,
    /// How much of it is done already
    #[arg(long, value_name = "LENGTH")]
    worked: Option<String>,
    /// done, or confirm to count only the blocks that you tick
    #[arg(long, value_name = "RULE")]
    passed: Option<String>,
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
        if_missed: args.if_missed.clone(),
        gap: args.gap.clone(),
        project: args.project.clone(),
        max_per_day: args.max_per_day.clone(),
        max_per_week: args.max_per_week.clone(),
        worked: args.worked.clone(),
        passed: args.passed.clone(),
        after: args.after.clone(),
        ..NewTask::default()
    };
    let warnings = || {
        let config = context.installation.load_config();
        config.map(|config| config.warnings).unwrap_or_default()
    };
    let known = warnings();
    let added = app::commands::add::run(&context.installation, task).await?;
    for warning in warnings().iter().filter(|warning| !known.contains(warning)) {
        terminal::warn(warning);
    }
    context.answer(&added, || {
        format!(
            "Added {}: {}.\nIt is in {}. {}\n",
            quoted(&added.task),
            added.understood,
            context.installation.config.display(),
            context.next_step()
        )
    })
}
