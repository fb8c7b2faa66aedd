//! From a zone's name to its clock.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

use super::components::Component;
use super::observances::Observances;
use super::rule::ExpansionLimit;
use super::values;
use super::values::{Form, TimeValue};
use crate::domain::time::{Moment, Span, Zone, resolve};
use crate::text::format::quoted;

const MAX_ZONES: usize = 1000;

#[derive(Clone, PartialEq, Eq)]
pub enum ZoneRules {
    Named(Zone),
    Defined(Rc<Observances>),
    Fixed(TimeDelta),
}

impl ZoneRules {
    const UTC: Self = Self::Fixed(TimeDelta::zero());

    pub fn moment(&self, local: NaiveDateTime) -> Moment {
        match self {
            Self::Named(zone) => resolve(*zone, local),
            Self::Defined(observances) => observances.moment(local),
            Self::Fixed(offset) => (local - *offset).and_utc(),
        }
    }

    pub fn local(&self, moment: Moment) -> NaiveDateTime {
        match self {
            Self::Named(zone) => moment.with_timezone(zone).naive_local(),
            Self::Defined(observances) => observances.local(moment),
            Self::Fixed(offset) => moment.naive_utc() + *offset,
        }
    }
}

/// The zones of one source.
pub struct Zones {
    /// For all-day events and floating times.
    pub own: ZoneRules,
    defined: HashMap<String, Result<ZoneRules, String>>,
    looked_up: RefCell<HashMap<String, Result<ZoneRules, String>>>,
}

impl Zones {
    pub fn new(own: Zone) -> Self {
        Self {
            own: ZoneRules::Named(own),
            defined: HashMap::new(),
            looked_up: RefCell::default(),
        }
    }

    /// Takes in a VTIMEZONE. A fault in it counts only once an event needs it.
    pub fn define(&mut self, zone: &Component, window: Span, budget: &ExpansionLimit) {
        let name = values::text(zone.value("TZID"));
        if certain(name.trim()).is_some() || self.defined.len() == MAX_ZONES {
            return;
        }
        let clock = match certain(zone.value("X-LIC-LOCATION")) {
            Some(known) => Ok(ZoneRules::Named(known)),
            None => Observances::parse(zone, window, budget)
                .map(|observances| ZoneRules::Defined(observances.into())),
        };
        let known = self
            .defined
            .entry(key(&name))
            .or_insert_with(|| clock.clone());
        if known.is_ok() && *known != clock {
            *known = Err(format!(
                "line {}: it is defined a second time, with other rules",
                zone.line
            ));
        }
    }

    /// Why the zone of `stamp` cannot be made out, if it cannot.
    pub fn doubt(&self, stamp: &TimeValue) -> Option<String> {
        let Form::Zoned(name) = &stamp.form else {
            return None;
        };
        self.named(name)
            .err()
            .map(|why| format!("the time zone {} is unknown ({why})", quoted(name)))
    }

    /// The clock that `stamp` is on. UTC stands in for a zone in [`Self::doubt`], to tell roughly when it is.
    pub fn clock(&self, stamp: &TimeValue, floating: &ZoneRules) -> ZoneRules {
        match &stamp.form {
            Form::Date | Form::Floating => floating.clone(),
            Form::Utc => ZoneRules::UTC,
            Form::Zoned(name) => self.named(name).unwrap_or(ZoneRules::UTC),
        }
    }

    pub fn moment(&self, stamp: &TimeValue, floating: &ZoneRules) -> Moment {
        self.clock(stamp, floating).moment(stamp.local)
    }

    /// The day that `stamp` means in an all-day series. A time in UTC is there the first or the last second of a day
    /// in its writer's zone, which the file does not tell: the user's if that fits, else the nearest.
    pub fn day(&self, stamp: &TimeValue) -> NaiveDate {
        if stamp.form != Form::Utc {
            return stamp.local.date();
        }
        let ends_day = stamp.local.minute() % 15 == 14;
        let own = self.own.local(stamp.local.and_utc());
        if own.time() == NaiveTime::MIN || (own.hour(), own.minute()) == (23, 59) {
            return own.date();
        }
        (stamp.local + TimeDelta::hours(if ends_day { -12 } else { 12 })).date()
    }

    fn named(&self, name: &str) -> Result<ZoneRules, String> {
        let mut looked_up = self.looked_up.borrow_mut();
        if let Some(known) = looked_up.get(name) {
            return known.clone();
        }
        let clock = self.look_up(values::text(name).trim());
        if looked_up.len() < MAX_ZONES {
            looked_up.insert(name.to_owned(), clock.clone());
        }
        clock
    }

    /// A name beats the file's rules, which may be stale or cover one year, unless it is as loose as `EST`.
    fn look_up(&self, name: &str) -> Result<ZoneRules, String> {
        if let Some(zone) = certain(name) {
            return Ok(ZoneRules::Named(zone));
        }
        match self.defined.get(&key(name)) {
            Some(Ok(clock)) => Ok(clock.clone()),
            _ if name.is_empty() => Ok(self.own.clone()),
            Some(Err(why)) => loose(name).ok_or_else(|| why.clone()),
            None => loose(name).ok_or_else(|| "no VTIMEZONE defines it".to_owned()),
        }
    }
}

fn key(name: &str) -> String {
    name.trim().trim_matches('"').to_lowercase()
}

/// An IANA `Area/City`, after any prefix such as `/mozilla.org/20050126_1/`, or a Windows zone.
fn certain(name: &str) -> Option<Zone> {
    let tails = name.match_indices('/').map(|(at, _)| &name[at + 1..]);
    let in_iana = std::iter::once(name)
        .chain(tails)
        .filter(|tail| tail.contains('/'))
        .find_map(iana);
    if in_iana.is_none() && name.contains(" Standard Time") {
        windows(name)
    } else {
        in_iana
    }
}

/// An abbreviation, a label from Outlook's menu, or a bare offset such as `UTC+05:30`.
fn loose(name: &str) -> Option<ZoneRules> {
    let bare = name
        .strip_prefix("tzone://Microsoft/")
        .unwrap_or(name)
        .trim_start_matches('/');
    let offset = || {
        values::offset(
            bare.trim_matches(['(', ')'])
                .trim_start_matches("UTC")
                .trim_start_matches("GMT"),
        )
    };
    // The offset in a label says nothing of summer time, so only its words count.
    let words = bare
        .strip_prefix('(')
        .and_then(|label| label.split_once(')'))
        .map_or(bare, |(_, words)| words.trim());
    offset()
        .map(ZoneRules::Fixed)
        .or_else(|| iana(words).or_else(|| windows(words)).map(ZoneRules::Named))
}

fn iana(name: &str) -> Option<Zone> {
    Zone::named(&name.replace(' ', "_"))
}

fn windows(name: &str) -> Option<Zone> {
    // From a name in brackets, calcard would guess a zone by the offset.
    match name.parse() {
        Ok(calcard::common::timezone::Tz::Tz(zone)) if !name.starts_with('(') => Some(zone.into()),
        _ => None,
    }
}
