//! A VEVENT as written: its times are parsed, but not yet placed in their zones.

use chrono::NaiveDateTime;

use super::components::Component;
use super::property::Property;
use super::rule::RecurrenceRule;
use super::values;
use super::values::{End, Length, Period, TimeValue};
use crate::text::format::quoted;

/// Of two versions of an event, the greater holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    sequence: i64,
    modified: Option<NaiveDateTime>,
}

impl Version {
    pub fn of(event: &Component) -> Self {
        Self {
            sequence: event.value("SEQUENCE").parse().unwrap_or(0),
            modified: TimeValue::parse(event.value("LAST-MODIFIED"), None).map(|stamp| stamp.local),
        }
    }
}

/// What a series and a changed instance of it both have.
pub struct Vevent {
    pub line: usize,
    pub title: String,
    pub location: String,
    pub busy: bool,
    pub period: Period,
}

/// An event without RECURRENCE-ID. One that does not repeat is a series of one.
pub struct Series {
    pub first: Vevent,
    pub rules: Vec<RecurrenceRule>,
    pub dates: Vec<Period>,
    pub excluded_rules: Vec<RecurrenceRule>,
    pub excluded_dates: Vec<TimeValue>,
}

/// An event that takes the place of one instance of a series.
pub struct Override {
    pub event: Vevent,
    /// The start that the instance had.
    pub original: TimeValue,
    /// The later instances change with it.
    pub onward: bool,
    pub version: Version,
}

impl Vevent {
    fn parse(event: &Component, calendar: &Component, start: TimeValue) -> Result<Self, String> {
        // Thunderbird writes both, with a DURATION of nothing.
        let end = match (only(event, "DTEND")?, only(event, "DURATION")?) {
            (Some(end), _) => Some(End::At(TimeValue::of(end)?)),
            (None, Some(length)) => {
                let wrong = || length.fault("is not a length such as PT1H30M");
                Some(End::After(Length::parse(&length.value).ok_or_else(wrong)?))
            }
            (None, None) => None,
        };
        Ok(Self {
            line: event.line,
            title: values::text(event.value("SUMMARY")),
            location: values::text(event.value("LOCATION")),
            busy: is_busy(event, calendar),
            period: Period { start, end },
        })
    }

    pub fn fault(&self, why: &str) -> String {
        format!("line {}: {why}{}", self.line, naming(&self.title))
    }
}

impl Series {
    pub fn parse(event: &Component, calendar: &Component) -> Result<Self, String> {
        let start = only(event, "DTSTART")?
            .ok_or_else(|| format!("line {}: DTSTART is missing", event.line))?;
        let rules = |name| {
            event
                .all(name)
                .map(RecurrenceRule::parse)
                .collect::<Result<Vec<_>, _>>()
        };
        let periods = |name| {
            event
                .all(name)
                .map(Period::list)
                .collect::<Result<Vec<_>, _>>()
                .map(|all| all.concat())
        };
        Ok(Self {
            first: Vevent::parse(event, calendar, TimeValue::of(start)?)?,
            rules: rules("RRULE")?,
            dates: periods("RDATE")?,
            excluded_rules: rules("EXRULE")?,
            excluded_dates: periods("EXDATE")?
                .into_iter()
                .map(|period| period.start)
                .collect(),
        })
    }
}

impl Override {
    /// Any rule in it is a copy of its series', and is passed over.
    pub fn parse(event: &Component, id: &Property, calendar: &Component) -> Result<Self, String> {
        let original = TimeValue::of(id)?;
        let start = only(event, "DTSTART")?.map_or_else(|| Ok(original.clone()), TimeValue::of)?;
        let onward = id.has("RANGE", "THISANDFUTURE");
        Ok(Self {
            event: Vevent::parse(event, calendar, start)?,
            original,
            onward,
            version: Version::of(event),
        })
    }
}

pub fn is_busy(event: &Component, calendar: &Component) -> bool {
    // Google names a person's main calendar by their address; nothing else tells which attendee is the user.
    let is_owner = |attendee: &Property| {
        let address = attendee.value.rsplit(':').next().unwrap_or_default();
        address.contains('@') && calendar.says("X-WR-CALNAME", address)
    };
    let free = event.says("STATUS", "CANCELLED")
        || calendar.says("METHOD", "CANCEL")
        || event.says("TRANSP", "TRANSPARENT")
        || ["FREE", "WORKINGELSEWHERE"]
            .iter()
            .any(|status| event.says("X-MICROSOFT-CDO-BUSYSTATUS", status))
        || event
            .all("ATTENDEE")
            .any(|attendee| attendee.has("PARTSTAT", "DECLINED") && is_owner(attendee));
    !free
}

/// The end of a message about the event with this title.
pub fn naming(title: &str) -> String {
    if title.is_empty() {
        String::new()
    } else {
        format!(", in the event {}", quoted(title))
    }
}

/// Two starts or two ends are what is left when the lines between two events are lost.
fn only<'a>(event: &'a Component, name: &'static str) -> Result<Option<&'a Property>, String> {
    match event
        .all(name)
        .find(|other| other.value != event.value(name))
    {
        Some(second) => Err(second.fault("contradicts an earlier line")),
        None => Ok(event.get(name)),
    }
}
