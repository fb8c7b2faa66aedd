//! Calendars are read for January 2027 in Berlin, unless a test says otherwise.

mod damage;
mod oddities;
mod properties;
mod recurrence;
mod times;
mod writing;

use std::io::Cursor;

use chrono_tz::Europe::Berlin;

use super::read;
use crate::calendar::{Contents, Instance};
use crate::domain::time::Span;

fn window(first: &str, end: &str) -> Span {
    Span::of_days(Berlin.into(), first.parse().unwrap(), end.parse().unwrap())
}

fn january() -> Span {
    window("2027-01-01", "2027-02-01")
}

/// `|` stands for a line break.
fn calendar(body: &str) -> String {
    format!("BEGIN:VCALENDAR|{body}END:VCALENDAR|").replace('|', "\r\n")
}

fn event(lines: &str) -> String {
    format!("BEGIN:VEVENT|UID:a|{lines}|END:VEVENT|")
}

fn contents(bytes: impl AsRef<[u8]>, window: Span) -> Result<Contents, String> {
    read(Cursor::new(bytes), window, Berlin.into())
}

/// The busy instances.
fn entries(bytes: impl AsRef<[u8]>, window: Span) -> Result<Vec<Instance>, String> {
    let all = contents(bytes, window)?.instances.into_iter();
    Ok(all.filter(|instance| instance.details.is_busy()).collect())
}

fn oddities_in(body: &str, window: Span) -> Vec<String> {
    let all = contents(calendar(body), window).unwrap().oddities;
    all.into_iter().map(|oddity| oddity.message).collect()
}

fn oddities(body: &str) -> Vec<String> {
    oddities_in(body, january())
}

/// Each busy time as its start in Berlin and its minutes.
fn busy_in(body: &str, window: Span) -> Vec<String> {
    let shown = |span: Span| {
        format!(
            "{} {}",
            span.start.with_timezone(&Berlin).format("%m-%d %H:%M"),
            span.length().num_minutes()
        )
    };
    entries(calendar(body), window)
        .unwrap()
        .iter()
        .map(|entry| shown(entry.span))
        .collect()
}

fn busy(body: &str) -> Vec<String> {
    busy_in(body, january())
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, cause: &str) {
    let error = entries(text, january()).unwrap_err();
    assert!(error.contains(cause), "{error}");
}
