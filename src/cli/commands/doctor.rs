//! `doctor`: a line for each check, and what to do about each fault.

use std::env::consts::{ARCH, OS};

use serde_json::json;

use crate::app::commands::doctor;
use crate::app::commands::doctor::live::Trial;
use crate::app::commands::doctor::{Check, Grade, live};
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::cli::terminal::{BAD, BOLD, DIM, GOOD, NOTABLE, Spinner, paint};
use crate::daemon;
use crate::daemon::Stop;
use crate::text::format::count;
use crate::text::safe::printable;

#[derive(clap::Args)]
pub struct Args {
    /// Also try what Slotwise assumes of Google, in a calendar that is made and deleted, and print a report that holds
    /// nothing private
    #[arg(long)]
    live: bool,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let spinner = Spinner::start("Checking the set-up");
    let checks = doctor::run(&context.installation).await;
    drop(spinner);
    let is_healthy = if args.live {
        report(context, &checks).await?
    } else {
        let is_healthy = !checks.iter().any(Check::is_fault);
        context.answer(json!({ "healthy": is_healthy, "checks": checks }), || {
            text(&checks)
        })?;
        is_healthy
    };
    is_healthy.then_some(()).ok_or(CommandError::Reported)
}

/// The first of the `lines` stands beside the name, and the others under it.
fn row(verdict: Grade, name: &str, width: usize, lines: impl Iterator<Item = String>) -> String {
    let (style, word) = match verdict {
        Grade::Ok => (GOOD, "ok"),
        Grade::Note => (NOTABLE, "note"),
        Grade::Fault => (BAD, "FAULT"),
        Grade::Skipped => (DIM, "-"),
    };
    let lines = Vec::from_iter(lines).join(&format!("\n{:7}{:width$}", "", ""));
    let row = format!("{}{name:width$}{lines}", paint(style, format!("{word:7}")));
    row.lines()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

fn text(checks: &[Check]) -> String {
    let line = |check: &Check| {
        let fix = check.fix.iter().map(|fix| paint(BOLD, format!("→ {fix}")));
        row(
            check.verdict,
            check.name,
            11,
            check.finding.lines().map(printable).chain(fix),
        )
    };
    let summary = match checks.iter().filter(|check| check.is_fault()).count() {
        0 => "No faults.\n".to_owned(),
        1 => "One fault. Mend it, and run `slotwise doctor` again.\n".to_owned(),
        faults => format!(
            "{}. Start with the first, and run `slotwise doctor` again.\n",
            count(faults, "fault")
        ),
    };
    show::sections([checks.iter().map(line).collect(), summary])
}

/// What the checks have found may be private, so only their verdicts are shown. False if there is a fault.
async fn report(context: &Context, checks: &[Check]) -> Result<bool, CommandError> {
    let mut trial = None;
    if live::is_possible(checks) {
        let mut stop = Stop::listen_to_terminal_too().map_err(daemon::Error::from)?;
        let _spinner = Spinner::start("Trying Google");
        trial = Some(live::run(&context.installation, stop.asked()).await?);
    }
    let is_sound = |trial: &Trial| !trial.interrupted && !trial.has_fault();
    let is_healthy = !checks.iter().any(Check::is_fault) && trial.as_ref().is_some_and(is_sound);
    let version = env!("CARGO_PKG_VERSION");
    let verdict = |check: &Check| json!({ "name": check.name, "verdict": check.verdict });
    let json = json!({
        "healthy": is_healthy,
        "version": version,
        "system": format!("{OS} {ARCH}"),
        "checks": Vec::from_iter(checks.iter().map(verdict)),
        "live": trial,
    });
    context.answer(json, || {
        let line = |check: &Check| row(check.verdict, check.name, 0, std::iter::empty());
        show::sections([
            format!("Slotwise {version} on {OS} {ARCH}\n"),
            checks.iter().map(line).collect(),
            trial.iter().map(probes).collect(),
            summary(checks, trial.as_ref()),
        ])
    })?;
    Ok(is_healthy)
}

fn probes(trial: &Trial) -> String {
    let line = |probe: &live::Probe| {
        let finding = probe.finding.iter().map(|finding| paint(BOLD, finding));
        let lines = [probe.assumption.to_owned()].into_iter().chain(finding);
        row(probe.verdict, probe.name, 18, lines)
    };
    trial.probes.iter().map(line).collect()
}

fn summary(checks: &[Check], trial: Option<&Trial>) -> String {
    let probes = match trial {
        None => {
            "Google was not tried: that takes a config with [google], and a working `slotwise link`."
        }
        Some(trial) if trial.interrupted => "It was interrupted before all had been tried.",
        Some(trial) if trial.has_surprise => {
            "Where a line says \"not so\", please put all of this into a bug report. It holds nothing private."
        }
        Some(trial) if trial.has_fault() => {
            "Google did not answer all that was asked. Run this again later."
        }
        Some(_) => "Google behaves as Slotwise assumes. This report holds nothing private.",
    };
    let set_up = match checks.iter().any(Check::is_fault) {
        true => "The set-up has a fault; `slotwise doctor` says how to mend it.\n",
        false => "",
    };
    format!("{probes}\n{set_up}")
}
