//! The parts `due friday` and `from tue`.

use chrono::{NaiveDate, TimeDelta};

use crate::domain::values::{When, plain};

/// The next day of that name may be almost a year off, as in "Sort photos from 25 Dec". Then the last one is meant.
const MAX_WAIT: TimeDelta = TimeDelta::days(183);

/// "Pay rent due 1 Jan" on the 4th is overdue, and has no year to go.
const MAX_OVERDUE: TimeDelta = TimeDelta::days(31);
/// What is from a day, as in "Reply to the email from Friday". Each may also end in an s.
const THINGS_WITH_A_DATE: [&str; 24] = [
    "bill",
    "comment",
    "e-mail",
    "email",
    "expense",
    "feedback",
    "invoice",
    "leftover",
    "letter",
    "mail",
    "message",
    "minute",
    "note",
    "order",
    "photo",
    "picture",
    "question",
    "receipt",
    "recording",
    "request",
    "result",
    "text",
    "video",
    "voicemail",
];

/// `before` is what the line has before `words`.
pub fn due(before: &str, words: &str, today: NaiveDate) -> Option<When> {
    let before = plain(before).replace('’', "'");
    if ["what's", "what is"]
        .iter()
        .any(|question| before.ends_with(question))
    {
        return None;
    }
    let words = plain(words);
    let date = after("due", &words)?;
    let date = ["by", "on", "at"]
        .into_iter()
        .find_map(|filler| after(filler, date))
        .unwrap_or(date);
    let next = read(date, today)?;
    let last = today
        .checked_sub_signed(MAX_OVERDUE)
        .and_then(|then| read(date, then));
    let last = last.filter(|last| last.date() < today);
    Some(
        last.filter(|_| next.date() - today > MAX_WAIT)
            .unwrap_or(next),
    )
}

/// A day that is over says where something is from, and not when to start.
pub fn start(before: &str, words: &str, today: NaiveDate) -> Option<When> {
    let thing = before
        .split_whitespace()
        .next_back()
        .map(plain)
        .unwrap_or_default();
    if THINGS_WITH_A_DATE.contains(&thing.strip_suffix('s').unwrap_or(&thing)) {
        return None;
    }
    let words = plain(words);
    let date = after("from", &words)?;
    let start = read(date, today)?;
    let wait = start.date() - today;
    let has_year = date.parse::<When>().is_ok();
    let is_counted = after("in", date).is_some() || date.starts_with('+');
    (wait >= TimeDelta::zero() && (wait <= MAX_WAIT || has_year || is_counted)).then_some(start)
}

fn after<'a>(keyword: &str, words: &'a str) -> Option<&'a str> {
    let rest = words.strip_prefix(keyword)?.strip_prefix([' ', ':'])?;
    Some(rest.trim_start())
}

/// As `--due` reads it, less the short forms that are also names, numbers of rooms, and spans of time.
fn read(date: &str, today: NaiveDate) -> Option<When> {
    const SHORT_DAYS: [&str; 7] = ["mo", "tu", "we", "th", "fr", "sa", "su"];
    let when = When::spoken(date, today).ok()?;
    let has = |signs: &[&str]| signs.iter().any(|sign| date.contains(sign));
    let has_clock = has(&[":", "am", "pm", "a.m", "p.m", "noon", "midday"]);
    let is_clear = match when {
        When::Date(_) => true,
        When::Local(_) => has_clock,
        When::Exact(_) => has_clock && has(&["+", "z", "utc", "gmt"]),
    };
    let first = date.split(' ').next()?;
    (is_clear && !SHORT_DAYS.contains(&first) && !first.ends_with("days")).then_some(when)
}
