//! The check of the plan that a cycle would make.

use super::Check;
use crate::app::commands::cycle;
use crate::app::{FIRST_TASK, Installation, Mode, Polling, Report, Request};
use crate::store::State;
use crate::text::format::count;
use crate::text::safe::names;

const PLAN: &str = "plan";

/// Runs a cycle that writes nothing.
pub async fn run(installation: &Installation, stored: &State) -> Check {
    // The feeds have just been asked.
    let installation = Installation {
        polling: Polling::WhenDue,
        ..installation.clone()
    };
    match cycle::run(&installation, &Request::Sync, Mode::Preview).await {
        Ok(report) => judge(&report, stored),
        Err(error) => Check::fault(
            PLAN,
            error,
            "Run `slotwise -v plan`, which shows the step that fails.",
        ),
    }
}

fn judge(report: &Report, stored: &State) -> Check {
    const SYNC: &str = "Run `slotwise sync`.";
    let tasks = &report.agenda.tasks;
    let at_risk = Vec::from_iter(tasks.iter().filter(|task| task.is_at_risk()));
    let last_failures = stored
        .health
        .as_ref()
        .map(|health| health.failures.join("\n"));
    let warnings = report.warnings();
    match last_failures {
        _ if !report.failures.is_empty() => Check::fault(
            PLAN,
            report.failures.join("\n"),
            "Have that person share at least their free and busy time with you, or take them out of `with` or [people].",
        ),
        Some(failures) if !failures.is_empty() && stored.sync.pending_writes() > 0 => Check::fault(
            PLAN,
            format!(
                "the last cycle left {} unmade: {failures}",
                count(stored.sync.pending_writes(), "write")
            ),
            "Mend any cause that this names, and run `slotwise sync`.",
        ),
        _ if tasks.is_empty() => Check::note(
            PLAN,
            "there are no tasks yet",
            format!("Next, {FIRST_TASK}."),
        ),
        None => Check::note(
            PLAN,
            format!(
                "{} can be planned, and none is written yet",
                count(report.agenda.blocks.len(), "block")
            ),
            SYNC,
        ),
        Some(failures) if !failures.is_empty() => {
            Check::note(PLAN, format!("the last cycle failed: {failures}"), SYNC)
        }
        _ if !at_risk.is_empty() => Check::note(
            PLAN,
            format!(
                "late or left out: {}",
                names(at_risk.iter().map(|task| task.id.as_str()))
            ),
            "Run `slotwise why TASK`, which says what would fix that.",
        ),
        _ if !warnings.is_empty() => Check::note(
            PLAN,
            warnings.join("\n"),
            "Run `slotwise plan` to see the plan.",
        ),
        _ => Check::ok(
            PLAN,
            format!("{} to come", count(report.agenda.blocks.len(), "block")),
        ),
    }
}
