//! `status`: whether all is well, and what to do if it is not.

use std::collections::HashSet;

use crate::app::queries::status;
use crate::app::queries::status::Status;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal::{BAD, DIM, GOOD, NOTABLE, paint};
use crate::cli::{show, terminal};
use crate::text::format;
use crate::text::format::count;
use crate::text::safe::{names, printable};

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let status = status::run(&context.installation).await?;
    context.answer(status.json(), || text(&status, context))?;
    for warning in &status.warnings {
        terminal::warn(warning);
    }
    for trouble in &status.troubles {
        terminal::error(trouble);
    }
    if status.troubles.is_empty() {
        Ok(())
    } else {
        Err(CommandError::Reported)
    }
}

fn text(status: &Status, context: &Context) -> String {
    let Status {
        agenda, troubles, ..
    } = status;
    let health = status.health.as_ref();
    let zone = agenda.zone;
    let now = agenda.now;
    let last_cycle = match health {
        None => paint(NOTABLE, "none yet; run `slotwise sync`"),
        Some(health) if health.failures.is_empty() => show::ago(zone, health.at, now),
        Some(health) => format!(
            "{}, {}",
            show::ago(zone, health.at, now),
            paint(BAD, "failed")
        ),
    };
    let last_success = health
        .filter(|health| !health.failures.is_empty())
        .and_then(|health| health.last_success);
    let next = agenda.blocks.first().map(|block| {
        format!(
            "{}  {}",
            format::span(zone, block.span),
            printable(agenda.title(&block.job.task))
        )
    });
    let daemon = match &status.daemon {
        Some(daemon) if daemon.is_this_version() => "running".to_owned(),
        Some(daemon) => paint(
            NOTABLE,
            format!("running {}; restart it", daemon.version_in_words()),
        ),
        None => paint(NOTABLE, "not running; `slotwise run` starts it"),
    };
    let tasks: HashSet<&str> = agenda
        .blocks
        .iter()
        .map(|block| block.job.task.as_str())
        .collect();
    let plan = format!(
        "{} to come for {}",
        count(agenda.blocks.len(), "block"),
        count(tasks.len(), "task")
    );
    let rows = [
        (
            "Health",
            Some(if troubles.is_empty() {
                paint(GOOD, "good")
            } else {
                paint(BAD, "needs you")
            }),
        ),
        (
            "Config",
            Some(context.installation.config.display().to_string()),
        ),
        ("Daemon", Some(daemon)),
        (
            "Link ends",
            status.link_ends.map(|end| format::moment(zone, end)),
        ),
        ("Last cycle", Some(last_cycle)),
        ("Last good", last_success.map(|at| show::ago(zone, at, now))),
        (
            "Waiting",
            (status.pending_writes > 0).then(|| count(status.pending_writes, "write")),
        ),
        ("Plan", health.map(|_| plan)),
        ("Next", next),
        (
            "Missed",
            (!status.missed.is_empty())
                .then(|| names(status.missed.iter().map(|task| agenda.title(task)))),
        ),
    ];
    let row = |(name, value): (&str, Option<String>)| {
        Some(format!("{}{}\n", paint(DIM, format!("{name:12}")), value?))
    };
    show::sections([
        rows.into_iter().filter_map(row).collect(),
        show::risks(&agenda.tasks),
    ])
}
