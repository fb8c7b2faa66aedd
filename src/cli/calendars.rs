//! `calendars`: the account's calendars, and what is done with each.

use serde_json::{Value, json};

use super::{
    context::{Context, Failure},
    terminal::{BOLD, DIM, GOOD, Spinner, paint},
};
use crate::sync::CalendarUse;

pub async fn run(context: &Context) -> Result<(), Failure> {
    let config = context.config()?;
    let spinner = Spinner::start("Asking Google");
    let calendars = context.site.calendars(&config).await?;
    drop(spinner);
    let entry = |CalendarUse { entry, read, written }: &CalendarUse| json!({ "id": entry.id, "name": entry.name, "primary": entry.primary, "read": read, "written": written });
    let line = |CalendarUse { entry, read, written }: &CalendarUse| {
        let usage = if *written {
            "written"
        } else if *read {
            "read   "
        } else {
            "       "
        };
        let primary = if entry.primary { " (primary)" } else { "" };
        format!("{}  {}{primary}  {}\n", paint(GOOD, usage), paint(BOLD, &entry.name), paint(DIM, &entry.id))
    };
    context.answer(json!({ "calendars": calendars.iter().map(entry).collect::<Value>() }), || {
        let hint = "To plan around a calendar, put its name in `busy` under [google].";
        format!("{}\n{}\n", calendars.iter().map(line).collect::<String>(), paint(DIM, hint))
    })
}
