//! `status`: whether all is well, and what to do if it is not.

use std::collections::HashSet;

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal::{BAD, DIM, GOOD, NOTABLE, paint};
use crate::cli::{show, terminal};
use crate::sync::{Agenda, time_json};
use crate::text::format;
use crate::text::format::{count, printable};
use crate::{daemon, sync};

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let installation = &context.installation;
    let now = context.installation.clock.now();
    let state = installation.stored().await?;
    let agenda = Agenda::of(&state, now);
    let troubles = sync::troubles(installation, &state);
    let running = daemon::is_running(installation);
    let zone = agenda.zone;
    let health = state.health.as_ref();
    let warnings = health.map_or(&[][..], |health| &health.warnings);
    let json = json!({
        "healthy": troubles.is_empty(),
        "troubles": troubles,
        "warnings": warnings,
        "daemon": running,
        "last_cycle": health.map(|health| time_json(zone, health.at)),
        "last_success": health.and_then(|health| health.last_success).map(|at| time_json(zone, at)),
        "pending_writes": state.pending.len(),
        "tasks": agenda.tasks,
    });
    context.answer(json, || {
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
        let daemon = if running {
            "running".to_owned()
        } else {
            paint(NOTABLE, "not running; `slotwise run` starts it")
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
            ("Config", Some(installation.config.display().to_string())),
            ("Daemon", Some(daemon)),
            ("Last cycle", Some(last_cycle)),
            ("Last good", last_success.map(|at| show::ago(zone, at, now))),
            (
                "Waiting",
                (!state.pending.is_empty()).then(|| count(state.pending.len(), "write")),
            ),
            ("Plan", health.map(|_| plan)),
            ("Next", next),
        ];
        let row = |(name, value): (&str, Option<String>)| {
            Some(format!("{}{}\n", paint(DIM, format!("{name:12}")), value?))
        };
        show::sections([
            rows.into_iter().filter_map(row).collect(),
            show::at_risk(&agenda.tasks),
        ])
    })?;
    warnings.iter().for_each(|warning| terminal::warn(warning));
    troubles.iter().for_each(|trouble| terminal::error(trouble));
    if troubles.is_empty() {
        Ok(())
    } else {
        Err(CommandError::Reported)
    }
}
