//! A report for the terminal.

use anstyle::Style;
use chrono::TimeDelta;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::app::queries::report::{Amounts, Timesheet};
use crate::cli::terminal::{BAD, BLOCK, BOLD, DIM, GOOD, paint};
use crate::text::format::{amount, date};
use crate::text::people;
use crate::text::safe::printable;

const MAX_NAME_WIDTH: usize = 30;
const BAR_WIDTH: f64 = 20.0;
/// Each with its sign in a bar, which tells them apart without colour too.
const COLUMNS: [(&str, &str, Style); 3] = [
    ("worked", "█", GOOD),
    ("planned", "▒", BLOCK),
    ("short", "·", BAD),
];

pub fn table(report: &Timesheet) -> String {
    let [from, to] = [report.from, report.to].map(date);
    let mut days = if from == to {
        from
    } else {
        format!("{from} to {to}")
    };
    if let Some(person) = &report.who {
        days += &format!(", for {}", people::name(person));
    }
    if report.tasks.is_empty() {
        return format!("{days}: nothing is worked, planned or short.\n");
    }
    let mut rows: Vec<(String, Style, Amounts)> = Vec::new();
    let mut projects = report.projects.iter();
    for own in report.tasks.chunk_by(|a, b| a.project == b.project) {
        let project = projects.next();
        rows.extend(project.map(|project| (project.name.clone(), BOLD, project.amounts)));
        let indent = if project.is_some() { "  " } else { "" };
        rows.extend(own.iter().map(|task| {
            (
                format!("{indent}{}", task.title),
                Style::new(),
                task.amounts,
            )
        }));
    }
    rows.iter_mut()
        .for_each(|(name, ..)| *name = cut(&printable(name)));
    let width = rows
        .iter()
        .map(|(name, ..)| name.width())
        .fold("Total".len(), usize::max);
    let longest = rows
        .iter()
        .map(|(.., amounts)| amounts.all())
        .max()
        .unwrap_or_default();
    let line = |name: &str, style: Style, amounts: Amounts| {
        let cell = |length: TimeDelta| match length.is_zero() {
            true => paint(DIM, format!("{:>10}", "-")),
            false => format!("{:>10}", amount(length)),
        };
        let padding = " ".repeat(width - name.width());
        format!(
            "{}{padding}{}",
            paint(style, name),
            amounts.each().map(cell).concat()
        )
    };

    let heads = COLUMNS.map(|(name, sign, style)| {
        format!(
            "{}{} {}",
            " ".repeat(8 - name.len()),
            paint(style, sign),
            paint(DIM, name)
        )
    });
    let mut text = format!("{}\n{:width$}{}\n", paint(BOLD, days), "", heads.concat());
    for (name, style, amounts) in &rows {
        text += &format!(
            "{}  {}\n",
            line(name, *style, *amounts),
            bar(*amounts, longest)
        );
    }
    text + &line("Total", BOLD, report.total) + "\n"
}

fn cut(name: &str) -> String {
    if name.width() <= MAX_NAME_WIDTH {
        return name.to_owned();
    }
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(0);
        width < MAX_NAME_WIDTH
    };
    name.chars().take_while(fits).chain(['…']).collect()
}

/// Any time at all shows.
fn bar(amounts: Amounts, longest: TimeDelta) -> String {
    let piece = |(length, (_, sign, style)): (TimeDelta, (_, &str, Style))| {
        let signs =
            (BAR_WIDTH * length.as_seconds_f64() / longest.as_seconds_f64()).round() as usize;
        (!length.is_zero()).then(|| paint(style, sign.repeat(signs.max(1))))
    };
    amounts
        .each()
        .into_iter()
        .zip(COLUMNS)
        .filter_map(piece)
        .collect()
}
