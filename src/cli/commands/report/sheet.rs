//! A report for a spreadsheet.

use csv::{QuoteStyle, Terminator, WriterBuilder};

use crate::app::queries::report::{Timesheet, hours};
use crate::text::safe::printable;

/// As RFC 4180 has it. Excel reads more than ASCII as UTF-8 only after a byte-order mark.
pub fn csv(report: &Timesheet) -> Result<String, csv::Error> {
    let mut bytes = Vec::new();
    let mut writer = WriterBuilder::new()
        .terminator(Terminator::CRLF)
        .quote_style(QuoteStyle::NonNumeric)
        .from_writer(&mut bytes);
    writer.write_record(["project", "task", "title", "worked", "planned", "short"])?;
    for task in &report.tasks {
        let names = [
            task.project.as_deref().unwrap_or_default(),
            &task.id,
            &task.title,
        ]
        .map(as_text);
        let figures = task.amounts.each().map(|length| hours(length).to_string());
        writer.write_record(names.iter().chain(&figures))?;
    }
    writer.flush()?;
    drop(writer);
    let mark = if bytes.is_ascii() { "" } else { "\u{feff}" };
    Ok(format!("{mark}{}", String::from_utf8_lossy(&bytes)))
}

/// A spreadsheet runs a cell that starts like a formula, in quotes or not.
fn as_text(name: &str) -> String {
    let name = printable(name);
    match name
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    {
        true => format!("'{name}"),
        false => name,
    }
}
