//! A VEVENT as written: its times are parsed, but not yet placed in their zones.
//!
//! What cannot be read as it stands gets the reading that is least likely to put a block on the event.

use std::sync::Arc;

use chrono::{NaiveDateTime, TimeDelta};

use super::components::Component;
use super::property::Property;
use super::rule::RecurrenceRule;
use super::values::{End, Length, NOT_A_TIME, Period, TimeValue};
use super::{details, values};
use crate::calendar::instance::{Details, Oddity};
use crate::text::format::amount;
use crate::text::safe::quoted;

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
    pub details: Arc<Details>,
    pub is_cancelled: bool,
    /// The zone of its calendar, for times that have none. Empty if it names none.
    pub home_zone: Box<str>,
    pub period: Period,
}

/// An event that does not repeat is a series of one.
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

/// Reads one VEVENT, and notes the first thing in it that had to be guessed.
pub struct Parser<'a> {
    event: &'a Component,
    calendar: &'a Component,
    details: Arc<Details>,
    pub oddity: Option<Oddity>,
}

impl<'a> Parser<'a> {
    pub fn new(event: &'a Component, calendar: &'a Component) -> Self {
        Self {
            event,
            calendar,
            details: details::of(event, calendar).into(),
            oddity: None,
        }
    }

    /// `None` if nothing tells when it is.
    pub fn series(&mut self) -> Option<Series> {
        let event = self.event;
        let original = original_start(event);
        match (event.get("RECURRENCE-ID"), &original) {
            (Some(id), Some(_)) => self.note(
                id.fault("belongs to no series"),
                "it repeats by its own rule",
            ),
            (Some(id), None) => self.note(id.fault(NOT_A_TIME), "it counts beside its series"),
            (None, _) => {}
        }
        let mut periods = self.own_periods(original).into_iter();
        let first = self.vevent(periods.next()?);
        let mut dates = Vec::from_iter(periods);
        dates.extend(event.all("RDATE").flat_map(|line| self.periods(line)));
        let excluded = event.all("EXDATE").flat_map(|line| self.periods(line));
        Some(Series {
            first,
            dates,
            excluded_dates: excluded.map(|period| period.start).collect(),
            rules: event
                .all("RRULE")
                .filter_map(|line| self.rule(line))
                .collect(),
            excluded_rules: event
                .all("EXRULE")
                .filter_map(|line| self.exclusion(line))
                .collect(),
        })
    }

    /// `None` unless it says which instance it stands for.
    pub fn as_override(&mut self) -> Option<Override> {
        let original = original_start(self.event)?;
        let period = self
            .own_periods(Some(original.clone()))
            .into_iter()
            .next()?;
        Some(Override {
            event: self.vevent(period),
            original,
            onward: self
                .event
                .get("RECURRENCE-ID")?
                .has("RANGE", "THISANDFUTURE"),
            version: Version::of(self.event),
        })
    }

    /// The busy periods of a VFREEBUSY.
    pub fn free_busy(&mut self) -> Vec<Vevent> {
        let lines = self.event.all("FREEBUSY");
        let mut events = Vec::new();
        for line in lines.filter(|line| !line.has("FBTYPE", "FREE")) {
            for mut period in self.periods(line) {
                if period.end.is_none() {
                    self.note(line.fault("has a period without an end"), REST_OF_DAY);
                    period.end = Some(End::OfDay);
                }
                events.push(self.vevent(period));
            }
        }
        events
    }

    /// One, but for what is left when the lines between two events are lost: then each start has its end.
    fn own_periods(&mut self, unless_stated: Option<TimeValue>) -> Vec<Period> {
        let [starts, ends] = ["DTSTART", "DTEND"].map(|name| {
            let mut lines = Vec::from_iter(self.event.all(name));
            lines.dedup_by_key(|line| line.value.as_str());
            lines
        });
        if let Some(second) = starts.get(1).or(ends.get(1)) {
            self.note(second.fault("contradicts an earlier line"), "both count");
        }
        (0..starts.len().max(ends.len()).max(1))
            .filter_map(|index| {
                let start = starts.get(index).or(starts.last()).copied();
                let end = ends.get(index).copied();
                self.period(start, end, unless_stated.as_ref())
            })
            .collect()
    }

    fn period(
        &mut self,
        start: Option<&Property>,
        end: Option<&Property>,
        unless_stated: Option<&TimeValue>,
    ) -> Option<Period> {
        let stated = start.map_or(unless_stated.cloned(), TimeValue::of);
        if let Some(start) = stated {
            let end = self.end(&start, end);
            return Some(Period { start, end });
        }
        let fault = match start {
            Some(start) => start.fault(NOT_A_TIME),
            None => format!("line {}: DTSTART is missing", self.event.line),
        };
        let day_of = |line: Option<&Property>| TimeValue::day_in(&line?.value);
        let day = day_of(start)
            .or_else(|| day_of(end))
            .or_else(|| day_of(self.event.get("RECURRENCE-ID")));
        let reading = match day {
            Some(_) => "its days count whole",
            None => "it is left out",
        };
        self.note(fault, reading);
        Some(Period {
            end: end.and_then(|end| end_of_later_day(end, day.as_ref()?)),
            start: day?,
        })
    }

    /// Thunderbird writes both an end and a DURATION of nothing, and others the reverse.
    fn end(&mut self, start: &TimeValue, end: Option<&Property>) -> Option<End> {
        let duration = self.event.get("DURATION");
        if let Some(end) = end.and_then(TimeValue::of) {
            let length = duration.and_then(|line| Length::parse(&line.value));
            return Some(
                length
                    .filter(|_| end == *start)
                    .map_or(End::At(end), End::After),
            );
        }
        let fault = match (end, duration) {
            (Some(end), _) => end.fault(NOT_A_TIME),
            (None, Some(line)) => match Length::parse(&line.value) {
                Some(length) => return Some(End::After(length)),
                None => line.fault("is not a length such as PT1H30M"),
            },
            (None, None) => return None,
        };
        let length = duration.and_then(|line| Length::guess(&line.value));
        if let Some(length) = length.filter(|length| end.is_none() || !length.total().is_zero()) {
            self.note(
                fault,
                &format!("it counts as {} long", amount(length.total().abs())),
            );
            return Some(End::After(length));
        }
        let later = end.and_then(|end| end_of_later_day(end, start));
        let reading = if later.is_some() {
            "it counts until that day is over"
        } else {
            REST_OF_DAY
        };
        self.note(fault, reading);
        Some(later.unwrap_or(End::OfDay))
    }

    fn periods(&mut self, line: &Property) -> Vec<Period> {
        let items = Vec::from_iter(Period::list(line));
        if items.iter().any(Option::is_none) {
            self.note(line.fault(NOT_A_TIME), "that date is passed over");
        }
        items.into_iter().flatten().collect()
    }

    fn rule(&mut self, line: &Property) -> Option<RecurrenceRule> {
        let fault = match RecurrenceRule::parse(line) {
            Ok(rule) => return Some(rule),
            Err(fault) => fault,
        };
        let rule = RecurrenceRule::salvage(line);
        let reading = match rule {
            Some(_) => "it repeats by the rest of the rule",
            None => "only its first time counts",
        };
        self.note(fault, reading);
        rule
    }

    /// Part of such a rule could free more than the whole.
    fn exclusion(&mut self, line: &Property) -> Option<RecurrenceRule> {
        RecurrenceRule::parse(line)
            .map_err(|fault| self.note(fault, "that rule is passed over"))
            .ok()
    }

    fn vevent(&self, period: Period) -> Vevent {
        Vevent {
            line: self.event.line,
            details: Arc::clone(&self.details),
            is_cancelled: details::is_cancelled(self.event, self.calendar),
            home_zone: values::text(self.calendar.value("X-WR-TIMEZONE")).into(),
            period,
        }
    }

    fn note(&mut self, fault: String, reading: &str) {
        if self.oddity.is_none() && !details::is_cancelled(self.event, self.calendar) {
            self.oddity = Some(oddity(&self.details, &fault, reading));
        }
    }
}

pub const REST_OF_DAY: &str = "it counts until the end of its day";

/// Midnight after the date in `end`, if that is a later day than the `start`.
fn end_of_later_day(end: &Property, start: &TimeValue) -> Option<End> {
    let mut day = TimeValue::day_in(&end.value).filter(|day| day.local > start.local)?;
    day.local += TimeDelta::days(1);
    Some(End::At(day))
}

/// Its RECURRENCE-ID, if that can be read.
pub fn original_start(event: &Component) -> Option<TimeValue> {
    TimeValue::of(event.get("RECURRENCE-ID")?)
}

impl Vevent {
    pub fn fault(&self, why: &str) -> String {
        format!("line {}: {why}{}", self.line, naming(&self.details))
    }

    pub fn oddity(&self, why: &str, reading: &str) -> Oddity {
        oddity(
            &self.details,
            &format!("line {}: {why}", self.line),
            reading,
        )
    }

    /// Whether it is busy by what the source says.
    pub fn is_busy(&self) -> bool {
        !self.is_cancelled && self.details.is_busy()
    }
}

fn oddity(details: &Arc<Details>, fault: &str, reading: &str) -> Oddity {
    Oddity {
        message: format!("{fault}{}; {reading}", naming(details)),
        details: Arc::clone(details),
    }
}

fn naming(details: &Details) -> String {
    match (details.title.as_str(), details.uid.as_str()) {
        ("", "") => String::new(),
        ("", uid) => format!(", in the event with the UID {}", quoted(uid)),
        (title, _) => format!(", in the event {}", quoted(title)),
    }
}
