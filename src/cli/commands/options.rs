//! `options` and `move`.

use super::cycle;
use crate::app::queries::options;
use crate::app::queries::options::{Options, today};
use crate::app::{BlockRef, Opening, Request};
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal::{BOLD, DIM, Spinner, paint};
use crate::domain::time::date_of;
use crate::domain::values::{When, show_length};
use crate::text::safe::{names, quoted, shell_word};
use crate::text::{format, people};

#[derive(clap::Args)]
pub struct Pick {
    /// The task's key or title
    task: String,
    /// Which of its blocks to come, counted from 1 [default: the next]
    #[arg(long, value_name = "N")]
    block: Option<usize>,
}

impl Pick {
    fn block(&self) -> BlockRef {
        self.block.map_or(BlockRef::Next, BlockRef::Nth)
    }
}

pub async fn list(context: &Context, pick: &Pick) -> Result<(), CommandError> {
    let spinner = Spinner::start("Looking for room");
    let options = options::run(&context.installation, &pick.task, &pick.block()).await?;
    drop(spinner);
    context.answer(options.json(), || text(&options, pick))
}

pub async fn take(
    context: &Context,
    pick: &Pick,
    start: &str,
    anyway: bool,
) -> Result<(), CommandError> {
    let start = When::spoken(start, today(&context.installation).await?);
    let start =
        start.map_err(|error| CommandError::Usage(format!("the start cannot be read: {error}")))?;
    let request = Request::moving(pick.task.clone(), pick.block(), start, anyway);
    cycle::ask(context, request).await
}

fn text(options: &Options, pick: &Pick) -> String {
    let zone = options.zone;
    let choice = &options.found;
    let name = quoted(&choice.job.task);
    let task = shell_word(&choice.job.task);
    let subject = match &choice.block {
        Some(block) => format!("The block of {name} at {}", format::span(zone, block.span)),
        None => format!("A block of {} for {name}", show_length(choice.length)),
    };
    let Some(first) = choice.openings.first() else {
        return format!(
            "{subject} has no possible start while the others keep their order. `slotwise why {task}` says more.\n"
        );
    };
    let mut text = format!("{subject} could start\n");
    for day in choice
        .openings
        .chunk_by(|a, b| date_of(zone, a.span.start) == date_of(zone, b.span.start))
    {
        text += &format!("{}\n", paint(BOLD, format::day(zone, day[0].span.start)));
        let is_next = |a: &Opening, b: &Opening| {
            b.span.start - a.span.start == options.slot && a.sliding_tasks() == b.sliding_tasks()
        };
        text.extend(day.chunk_by(is_next).map(|run| line(run, options)));
    }
    let number = pick
        .block
        .map(|number| format!(" --block {number}"))
        .unwrap_or_default();
    let example = first
        .span
        .start
        .with_timezone(&zone)
        .format("%Y-%m-%dT%H:%M");
    format!(
        "{text}\n{}\n",
        paint(
            DIM,
            format!("Take one as in `slotwise move {task} {example}{number}`.")
        )
    )
}

/// Starts in a row that slide the same tasks.
fn line(run: &[Opening], options: &Options) -> String {
    let zone = options.zone;
    let starts: Vec<String> = run
        .iter()
        .map(|opening| format::clock(zone, opening.span.start))
        .collect();
    let times = match &starts[..] {
        [first, .., last] => format!("{first} to {last}"),
        single => single.concat(),
    };
    let tasks = run.first().map(Opening::sliding_tasks).unwrap_or_default();
    let whose = run
        .first()
        .and_then(Opening::whose_slide)
        .filter(|_| options.has_others);
    let whose = whose
        .map(|team| format!(", for {}", people::names(&team)))
        .unwrap_or_default();
    match tasks.len() {
        0 => format!("  {times}\n"),
        _ => {
            format!(
                "  {times:14}  {}\n",
                paint(DIM, format!("slides {}{whose}", names(tasks)))
            )
        }
    }
}
