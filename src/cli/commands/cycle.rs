//! `plan`, `sync`, and the other commands that are one cycle.

use crate::app;
use crate::app::json::ReportJson;
use crate::app::{Mode, Report, Request};
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal::{BAD, BOLD, DIM, GOOD, Spinner, paint};
use crate::cli::{show, terminal};
use crate::text::format::{capital, count};
use crate::text::safe::quoted;

/// Runs the cycle, and shows the coming `days` (a week by default) with what changed.
pub async fn run(
    context: &Context,
    request: Request,
    mode: Mode,
    days: Option<u32>,
) -> Result<(), CommandError> {
    let report = perform(context, &request, mode).await?;
    context.answer(ReportJson::new(&report), || {
        text(&report, mode, days.or(Some(7)))
    })?;
    conclude(context, &report)
}

/// Runs the cycle, and shows only what changed.
pub async fn ask(context: &Context, request: Request) -> Result<(), CommandError> {
    let mut report = perform(context, &request, Mode::Execute).await?;
    context.answer(ReportJson::new(&report), || match request {
        Request::Purge => format!(
            "Removed {}. The next cycle plans again.\n",
            count(
                report
                    .changes
                    .iter()
                    .filter(|change| change.to.is_none())
                    .count(),
                "future block"
            )
        ),
        _ => what_changed(&report),
    })?;
    if request == Request::Purge {
        report.agenda.tasks.clear();
    }
    conclude(context, &report)
}

pub fn what_changed(report: &Report) -> String {
    show::sections([
        changes(report, Mode::Execute),
        show::risks(&report.agenda.tasks),
    ])
}

pub async fn perform(
    context: &Context,
    request: &Request,
    mode: Mode,
) -> Result<Report, CommandError> {
    let spinner = Spinner::start("Reading the calendars and planning");
    let report = app::commands::cycle::run(&context.installation, request, mode).await?;
    drop(spinner);
    for warning in &report.config_warnings {
        terminal::warn(warning);
    }
    Ok(report)
}

pub fn text(report: &Report, mode: Mode, days: Option<u32>) -> String {
    let week = match &report.agenda.tasks[..] {
        [] => "There are no tasks yet. Add one with `slotwise add \"Write the report 2h\"`.\n"
            .to_owned(),
        _ => show::week(&report.agenda, &report.changes, days),
    };
    show::sections([
        week,
        changes(report, mode),
        gains(report, mode),
        show::risks(&report.agenda.tasks),
    ])
}

pub fn changes(report: &Report, mode: Mode) -> String {
    show::sections([amendments(report, mode), moves(report, mode)])
}

fn amendments(report: &Report, mode: Mode) -> String {
    let heading = match mode {
        _ if report.amendments.is_empty() => return String::new(),
        Mode::Execute => "Taken from the calendar into the config",
        Mode::Preview => "Would take from the calendar into the config",
    };
    let lines = report
        .amendments
        .iter()
        .map(|it| format!("  {}\n", capital(&it.text)));
    format!("{}\n{}", paint(BOLD, heading), String::from_iter(lines))
}

fn moves(report: &Report, mode: Mode) -> String {
    let events = count(report.writes, "event");
    let heading = match (mode, report.changes.is_empty(), report.writes) {
        (Mode::Execute, true, 0) => return "Nothing changed.\n".to_owned(),
        (Mode::Execute, true, _) => {
            return format!("No block moved; {events} brought up to date.\n");
        }
        (Mode::Preview, true, 0) => return "Nothing would change.\n".to_owned(),
        (Mode::Preview, true, _) => {
            return format!("No block would move; {events} would be brought up to date.\n");
        }
        (Mode::Execute, false, _) => paint(BOLD, "Changed"),
        (Mode::Preview, false, _) => {
            paint(BOLD, "Would change") + &paint(DIM, "  nothing has been written")
        }
    };
    format!(
        "{heading}\n{}",
        show::changes(&report.changes, report.agenda.zone)
    )
}

/// What a replan gains and loses, by term.
fn gains(report: &Report, mode: Mode) -> String {
    if report.gains.is_empty() {
        return String::new();
    }
    let lines = report.gains.iter().map(|gain| {
        let verdict = if gain.is_better() {
            paint(GOOD, "better")
        } else {
            paint(BAD, "worse ")
        };
        format!("  {verdict}  {}\n", capital(&gain.to_string()))
    });
    let heading = match mode {
        Mode::Execute => "What that gained",
        Mode::Preview => "What that would gain",
    };
    format!("{}\n{}", paint(BOLD, heading), String::from_iter(lines))
}

pub fn conclude(context: &Context, report: &Report) -> Result<(), CommandError> {
    for task in report
        .agenda
        .tasks
        .iter()
        .filter(|task| context.json && task.is_at_risk())
    {
        terminal::warn(&format!(
            "{} is {}: {}",
            quoted(&task.id),
            task.state.name(),
            task.reason
        ));
    }
    report
        .warnings()
        .iter()
        .for_each(|warning| terminal::warn(warning));
    report
        .failures
        .iter()
        .for_each(|failure| terminal::error(failure));
    if report.failures.is_empty() {
        Ok(())
    } else {
        Err(CommandError::Reported)
    }
}
