//! `calendars`: the account's calendars and those of `[ics] busy`, and what is done with each.

use crate::app::queries::calendars;
use crate::app::queries::calendars::CalendarUse;
use crate::app::queries::calendars::Calendars;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::cli::terminal::{BOLD, DIM, GOOD, Spinner, paint};
use crate::domain::people::Team;
use crate::domain::values::show_length;
use crate::text::format::count;
use crate::text::people;

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let spinner = Spinner::start("Reading the calendars");
    let answer = calendars::run(&context.installation).await?;
    drop(spinner);
    context.answer(&answer, || text(&answer))?;
    for warning in &answer.warnings {
        terminal::warn(warning);
    }
    Ok(())
}

fn text(answer: &Calendars) -> String {
    let mut lines = Vec::from_iter(answer.calendars.iter().map(line));
    for source in &answer.ics {
        let tally = tally(source.busy_events, source.events);
        lines.push(format!(
            "{}  {}{tally}",
            paint(GOOD, "read   "),
            paint(BOLD, &source.name)
        ));
    }
    let mut hints = Vec::new();
    if !answer.ics.is_empty()
        || answer
            .calendars
            .iter()
            .any(|calendar| calendar.events.is_some())
    {
        hints.push(format!(
            "The counts are for the next {}, without blocks. [[events]] rules change what is busy.",
            show_length(answer.horizon)
        ));
    }
    if !answer.calendars.is_empty() {
        hints.push("To plan around a calendar, put its name in `busy` under [google].".to_owned());
    }
    lines.push(String::new());
    lines.extend(hints.into_iter().map(|hint| paint(DIM, hint)));
    lines.join("\n") + "\n"
}

fn line(calendar: &CalendarUse) -> String {
    let usage = match (calendar.written, calendar.read) {
        (true, _) => "written",
        (false, true) => "read   ",
        (false, false) => "       ",
    };
    let primary = if calendar.primary { " (primary)" } else { "" };
    let counts = calendar.busy_events.zip(calendar.events);
    let team = (!calendar.who.is_empty()).then(|| Team::from(calendar.who.clone()));
    let whose = team
        .map(|team| format!(", for {}", people::names(&team)))
        .unwrap_or_default();
    format!(
        "{}  {}{primary}{whose}{}  {}",
        paint(GOOD, usage),
        paint(BOLD, &calendar.name),
        counts
            .map(|(busy, all)| tally(busy, all))
            .unwrap_or_default(),
        paint(DIM, &calendar.id)
    )
}

fn tally(busy: usize, all: usize) -> String {
    format!("  {busy} busy of {}", count(all, "event"))
}
