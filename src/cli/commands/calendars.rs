//! `calendars`: the account's calendars, and what is done with each.

use crate::app::CalendarUse;
use crate::app::queries::calendars;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal::{BOLD, DIM, GOOD, Spinner, paint};

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let spinner = Spinner::start("Asking Google");
    let answer = calendars::run(&context.installation).await?;
    drop(spinner);
    context.answer(&answer, || {
        let hint = "To plan around a calendar, put its name in `busy` under [google].";
        format!(
            "{}\n{}\n",
            answer.calendars.iter().map(line).collect::<String>(),
            paint(DIM, hint)
        )
    })
}

fn line(calendar: &CalendarUse) -> String {
    let usage = match (calendar.written, calendar.read) {
        (true, _) => "written",
        (false, true) => "read   ",
        (false, false) => "       ",
    };
    let primary = if calendar.primary { " (primary)" } else { "" };
    format!(
        "{}  {}{primary}  {}\n",
        paint(GOOD, usage),
        paint(BOLD, &calendar.name),
        paint(DIM, &calendar.id)
    )
}
