//! `calendars`: the account's calendars, and what is done with each.

use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal::{BOLD, DIM, GOOD, Spinner, paint};
use crate::sync::CalendarUse;

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let config = context.config()?;
    let spinner = Spinner::start("Asking Google");
    let calendars = context.installation.calendars(&config).await?;
    drop(spinner);
    context.answer(
        json!({ "calendars": calendars.iter().map(entry_json).collect::<Value>() }),
        || {
            let hint = "To plan around a calendar, put its name in `busy` under [google].";
            format!(
                "{}\n{}\n",
                calendars.iter().map(line).collect::<String>(),
                paint(DIM, hint)
            )
        },
    )
}

fn entry_json(calendar: &CalendarUse) -> Value {
    let CalendarUse {
        entry,
        read,
        written,
    } = calendar;
    json!({ "id": entry.id, "name": entry.name, "primary": entry.primary, "read": read, "written": written })
}

fn line(
    CalendarUse {
        entry,
        read,
        written,
    }: &CalendarUse,
) -> String {
    let usage = match (written, read) {
        (true, _) => "written",
        (false, true) => "read   ",
        (false, false) => "       ",
    };
    let primary = if entry.primary { " (primary)" } else { "" };
    format!(
        "{}  {}{primary}  {}\n",
        paint(GOOD, usage),
        paint(BOLD, &entry.name),
        paint(DIM, &entry.id)
    )
}
