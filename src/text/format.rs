//! Times, counts, tasks and meetings as they read in a sentence.

use chrono::{NaiveDate, TimeDelta};

use super::people;
use super::safe::quoted;
use crate::domain::busy::Busy;
use crate::domain::people::ME;
use crate::domain::task::{Priority, Task};
use crate::domain::time::{Moment, Span, Zone, date_of, day_start};
use crate::domain::values::{LengthRange, When};

const DATE_AND_TIME: &str = "%a %-d %b %Y %H:%M";

/// "Mon 4 Jan"
pub fn day(zone: Zone, moment: Moment) -> String {
    moment.with_timezone(&zone).format("%a %-d %b").to_string()
}

/// "09:00"
pub fn clock(zone: Zone, moment: Moment) -> String {
    moment.with_timezone(&zone).format("%H:%M").to_string()
}

/// "Mon 4 Jan 09:00"
pub fn moment(zone: Zone, moment: Moment) -> String {
    format!("{} {}", day(zone, moment), clock(zone, moment))
}

/// "Mon 4 Jan 09:00-11:00"
pub fn span(zone: Zone, span: Span) -> String {
    let end = if span.length().num_days() > 0 {
        moment(zone, span.end)
    } else {
        clock(zone, span.end)
    };
    format!("{}-{end}", moment(zone, span.start))
}

/// A period of a habit: "Fri 8 Jan" or "Mon 4 Jan to Sun 10 Jan", with times where it is not of whole days, and with
/// years where it ends far from `now`.
pub fn period(zone: Zone, period: Span, now: Moment) -> String {
    let last = period.end - TimeDelta::seconds(1);
    let is_whole = period == Span::day_of(zone, period.start).hull(&Span::day_of(zone, last));
    let year = if (last - now).num_days().abs() > 180 {
        " %Y"
    } else {
        ""
    };
    let form = format!("%a %-d %b{year}{}", if is_whole { "" } else { " %H:%M" });
    let ends = [period.start, if is_whole { last } else { period.end }];
    let mut ends = ends
        .map(|moment| moment.with_timezone(&zone).format(&form).to_string())
        .to_vec();
    ends.dedup();
    ends.join(" to ")
}

/// A time limit, where midnight is "the end of" the day before.
pub fn deadline(zone: Zone, due: Moment) -> String {
    match day_ended_by(zone, due) {
        Some(last) => format!("the end of {}", day(zone, last)),
        None => moment(zone, due),
    }
}

/// If `moment` is midnight, the last second of the day before.
fn day_ended_by(zone: Zone, moment: Moment) -> Option<Moment> {
    (moment == day_start(zone, date_of(zone, moment))).then(|| moment - TimeDelta::seconds(1))
}

/// "Fri 8 Jan 2027"
pub fn date(date: NaiveDate) -> String {
    date.format("%a %-d %b %Y").to_string()
}

/// An amount of work or free time, to the minute and never in days: "0h", "45m", "63h 30m".
pub fn amount(length: TimeDelta) -> String {
    match (length.num_hours(), length.num_minutes() % 60) {
        (hours, 0) => format!("{hours}h"),
        (0, minutes) => format!("{minutes}m"),
        (hours, minutes) => format!("{hours}h {minutes}m"),
    }
}

/// The same for a range, as the config takes it: "2h", "2h..4h".
pub fn work(range: LengthRange) -> String {
    let mut ends = vec![amount(range.min), amount(range.max)];
    ends.dedup();
    ends.join("..")
}

/// A start or a due date, which reads the same on any day: "Fri 8 Jan 2027", "Fri 8 Jan 2027 17:00".
pub fn when(zone: Zone, when: When) -> String {
    match when {
        When::Date(day) => date(day),
        _ => {
            let local = when.as_start(zone).with_timezone(&zone);
            local.format(DATE_AND_TIME).to_string()
        }
    }
}

/// The same for a time limit, where midnight is the day before.
pub fn due(zone: Zone, due: Moment) -> String {
    match day_ended_by(zone, due) {
        Some(last) => date(date_of(zone, last)),
        None => due.with_timezone(&zone).format(DATE_AND_TIME).to_string(),
    }
}

/// What a quick entry can say of a task: "30m, due Fri 8 Jan 2027, high priority".
pub fn outline(zone: Zone, task: &Task) -> String {
    let parts = [
        Some(work(task.duration)),
        task.start
            .map(|start| format!("from {}", when(zone, start))),
        task.due.map(|due| format!("due {}", when(zone, due))),
        (task.priority != Priority::Normal).then(|| format!("{} priority", task.priority.name())),
        (!task.who.people.is_me()).then(|| match task.who.is_one_of {
            true => format!("for {}", people::any_of(&task.who.people)),
            false => format!("for {}", people::names(&task.who.people)),
        }),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

/// Only the user's meetings go by their titles.
pub fn busy(busy: &Busy) -> String {
    match busy.person.is_me() {
        true => meeting(&busy.title),
        false => format!("a meeting of {}", people::name(&busy.person)),
    }
}

/// Of a person, or of an outsider.
pub fn calendar_of(name: &str) -> String {
    match name == ME.as_str() {
        true => "your calendar".to_owned(),
        false => format!("the calendar of {}", quoted(name)),
    }
}

/// The time between two moments, to the hour once it is long: "18h 15m", "2d 16h".
pub fn interval(length: TimeDelta) -> String {
    match (length.num_days(), length.num_hours() % 24) {
        (..2, _) => amount(length.max(TimeDelta::minutes(1))),
        (days, 0) => format!("{days}d"),
        (days, hours) => format!("{days}d {hours}h"),
    }
}

/// "1 block", "2 blocks"
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// With its first letter in upper case.
pub fn capital(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// A busy event, by its title if the calendar shows that.
pub fn meeting(title: &str) -> String {
    if title.trim().is_empty() {
        "a meeting".to_owned()
    } else {
        quoted(title)
    }
}
