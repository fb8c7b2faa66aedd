//! From a zone's name to its clock.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

use super::components::{Component, fingerprint};
use super::observances::Observances;
use super::rule::ExpansionLimit;
use super::values::{Form, TimeValue};
use super::{values, zone_names};
use crate::domain::time::{Moment, Span, Zone, resolve};
use crate::text::safe::quoted;

const MAX_ZONES: usize = 1000;

#[derive(Clone)]
pub enum ZoneRules {
    Named(Zone),
    Defined(Rc<Observances>),
    Fixed(TimeDelta),
    /// Only the offset outside summer time is known, so it may be any of these zones.
    Standard(TimeDelta, Rc<[Zone]>),
}

impl ZoneRules {
    const UTC: Self = Self::Fixed(TimeDelta::zero());

    pub fn moment(&self, local: NaiveDateTime) -> Moment {
        match self {
            Self::Named(zone) => resolve(*zone, local),
            Self::Defined(observances) => observances.moment(local),
            Self::Fixed(offset) | Self::Standard(offset, _) => (local - *offset).and_utc(),
        }
    }

    /// An hour before [`Self::moment`], where it may be summer time.
    pub fn earliest(&self, local: NaiveDateTime) -> Moment {
        let moment = self.moment(local);
        let in_summer = moment - TimeDelta::hours(1);
        let shows_it = |zone: &Zone| in_summer.with_timezone(zone).naive_local() == local;
        match self {
            Self::Standard(_, zones) if zones.iter().any(shows_it) => in_summer,
            _ => moment,
        }
    }

    pub fn local(&self, moment: Moment) -> NaiveDateTime {
        match self {
            Self::Named(zone) => moment.with_timezone(zone).naive_local(),
            Self::Defined(observances) => observances.local(moment),
            Self::Fixed(offset) | Self::Standard(offset, _) => moment.naive_utc() + *offset,
        }
    }
}

/// What is made of a zone's name.
#[derive(Clone)]
struct Reading {
    /// `None` if nothing at all is known of it.
    clock: Option<ZoneRules>,
    /// Why that is only a guess, if it is.
    doubt: Option<Rc<str>>,
}

/// The zones of one source.
pub struct Zones {
    /// The user's.
    pub own: ZoneRules,
    window: Span,
    budget: ExpansionLimit,
    /// With the fingerprint of the first definition, which merged calendars repeat for each event.
    defined: HashMap<String, (Reading, u64)>,
    looked_up: RefCell<HashMap<String, Reading>>,
}

impl Zones {
    pub fn new(own: Zone, window: Span) -> Self {
        Self {
            own: ZoneRules::Named(own),
            window,
            budget: ExpansionLimit::new(),
            defined: HashMap::new(),
            looked_up: RefCell::default(),
        }
    }

    /// Takes in a VTIMEZONE. A fault in it counts only once an event needs it.
    pub fn define(&mut self, zone: &Component) {
        let name = values::text(zone.value("TZID"));
        let lines = zone
            .children
            .iter()
            .flat_map(|observance| &observance.properties);
        let rules = fingerprint(Vec::from_iter(lines.map(|line| (line.name, &line.value))));
        if let Some((known, first)) = self.defined.get_mut(&key(&name)) {
            if known.doubt.is_none() && *first != rules {
                let why = format!("line {}: it is defined again, with other rules", zone.line);
                known.doubt = Some(why.into());
            }
            return;
        }
        if self.defined.len() == MAX_ZONES || zone_names::certain(name.trim()).is_some() {
            return;
        }
        let clock = match zone_names::certain(&values::text(zone.value("X-LIC-LOCATION"))) {
            Some(known) => Ok(ZoneRules::Named(known)),
            None => Observances::parse(zone, self.window, &self.budget)
                .map(|observances| ZoneRules::Defined(observances.into())),
        };
        let reading = Reading {
            doubt: clock.as_ref().err().map(|why| why.as_str().into()),
            clock: clock.ok(),
        };
        self.defined.insert(key(&name), (reading, rules));
    }

    /// If the zone of this name is only guessed: why, and what was made of it.
    pub fn doubt(&self, name: &str) -> Option<(String, &'static str)> {
        let Reading { clock, doubt } = self.named(name);
        let why = format!("the time zone {} is unknown ({})", quoted(name), doubt?);
        Some(match clock {
            Some(ZoneRules::Standard(..)) => (
                why,
                "it counts by that offset, and by summer time too where there may be any",
            ),
            Some(_) => (why, "the first rules count"),
            None => (why, "its times are read as local ones"),
        })
    }

    /// The clock that `stamp` is on, or `floating` if it does not say.
    pub fn clock(&self, stamp: &TimeValue, floating: &ZoneRules) -> ZoneRules {
        match &stamp.form {
            Form::Date | Form::Floating => floating.clone(),
            Form::Utc => ZoneRules::UTC,
            Form::Zoned(name) => self.named(name).clock.unwrap_or_else(|| floating.clone()),
        }
    }

    /// The clock of a calendar that names this zone as its own.
    pub fn home(&self, name: &str) -> ZoneRules {
        self.named(name).clock.unwrap_or_else(|| self.own.clone())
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

    fn named(&self, name: &str) -> Reading {
        let mut looked_up = self.looked_up.borrow_mut();
        if let Some(known) = looked_up.get(name) {
            return known.clone();
        }
        // A look-up is slow, and no calendar has this many zones.
        if looked_up.len() == MAX_ZONES {
            return Reading {
                clock: None,
                doubt: Some("the calendar has too many".into()),
            };
        }
        let reading = self.look_up(values::text(name).trim());
        looked_up.insert(name.to_owned(), reading.clone());
        reading
    }

    /// A name beats the file's rules, which may be stale or cover one year, unless it is as loose as `EST`.
    fn look_up(&self, name: &str) -> Reading {
        let sure = |clock| Reading { clock, doubt: None };
        let now = self.window.start;
        let defined = self.defined.get(&key(name)).map(|(reading, _)| reading);
        if let Some(zone) = zone_names::certain(name) {
            sure(Some(ZoneRules::Named(zone)))
        } else if let Some(defined) = defined.filter(|defined| defined.doubt.is_none()) {
            defined.clone()
        } else if name.is_empty() {
            sure(None)
        } else if let Some(offset) = zone_names::bare_offset(name) {
            sure(Some(ZoneRules::Fixed(offset)))
        } else if let Some(zone) = zone_names::likely(name, now) {
            sure(Some(ZoneRules::Named(zone)))
        } else {
            let by_label = || {
                let offset = zone_names::label_offset(name)?;
                let zones = zone_names::with_standard_offset(offset, now);
                Some(ZoneRules::Standard(offset, zones.into()))
            };
            Reading {
                clock: defined.and_then(|own| own.clock.clone()).or_else(by_label),
                doubt: defined.map_or(Some("no VTIMEZONE defines it".into()), |own| {
                    own.doubt.clone()
                }),
            }
        }
    }
}

fn key(name: &str) -> String {
    name.trim().trim_matches('"').to_lowercase()
}
