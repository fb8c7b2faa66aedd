//! An event laid on its clock: which zone it is in, and how long it lasts.

use chrono::{NaiveDateTime, NaiveTime, TimeDelta};

use super::event::{REST_OF_DAY, Vevent};
use super::values::{End, Form, Length, Period, TimeValue};
use super::zones::{ZoneRules, Zones};
use crate::calendar::instance::Oddity;
use crate::domain::time::Span;

const DAY: TimeDelta = TimeDelta::days(1);

pub struct Shape {
    pub clock: ZoneRules,
    pub extent: Extent,
}

/// How far an event reaches from its start.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// How much of the time before its start it takes.
    lead: TimeDelta,
    pub length: Length,
    /// What was made of an end that comes before the start.
    reversal: Option<&'static str>,
}

impl Shape {
    /// What the event leaves unsaid comes from its `series`.
    pub fn of(event: &Vevent, series: Option<&Self>, zones: &Zones) -> Self {
        let Period { start, end } = &event.period;
        // An all-day instance takes neither its clock nor its length from the series.
        let series = series.filter(|_| !start.is_date());
        let clock = match series {
            Some(series) => zones.clock(start, &series.clock),
            None if start.is_date() => zones.own.clone(),
            None => zones.clock(start, &zones.home(&event.home_zone)),
        };
        let stated = end
            .as_ref()
            .map(|end| Extent::new(start, stated_length(start, end, &clock, zones)));
        let mut extent = stated
            .or(series.map(|series| series.extent))
            .unwrap_or_default();
        if (start.is_date() || event.details.is_all_day) && extent.length.total().is_zero() {
            extent.length = days(DAY);
        }
        Self { clock, extent }
    }

    /// What had to be guessed to lay `event` on its clock.
    pub fn oddity(&self, event: &Vevent, zones: &Zones) -> Option<Oddity> {
        let doubt = event.period.stamps().find_map(|stamp| match &stamp.form {
            Form::Zoned(name) => zones.doubt(name),
            Form::Floating => zones.doubt(&event.home_zone),
            Form::Date | Form::Utc => None,
        });
        match doubt {
            Some((why, reading)) => Some(event.oddity(&why, reading)),
            None => Some(event.oddity("the end comes before the start", self.extent.reversal?)),
        }
    }
}

impl Extent {
    /// An end that lies further before its start is taken for a slip, and not for the two being swapped.
    pub const MAX_LEAD: TimeDelta = TimeDelta::days(7);

    /// Of one more date of a series on `clock`, if it has an end of its own.
    pub fn of(period: &Period, clock: &ZoneRules, zones: &Zones) -> Option<Self> {
        let Period { start, end } = period;
        let stated = stated_length(start, end.as_ref()?, &zones.clock(start, clock), zones);
        Some(Self::new(start, stated))
    }

    /// Where the end comes first, the two may be swapped, or the end may be wrong. What is likely of each is covered.
    fn new(start: &TimeValue, stated: Length) -> Self {
        const HOUR: TimeDelta = TimeDelta::hours(1);
        let early = -stated.total();
        let none = TimeDelta::zero();
        let ends_at_midnight = early == start.local.time() - NaiveTime::MIN;
        let (lead, length, reversal) = if early <= none {
            return Self {
                length: stated,
                ..Self::default()
            };
        } else if early > Self::MAX_LEAD || ends_at_midnight {
            (none, rest_of_day(start), REST_OF_DAY)
        } else if early >= DAY {
            (
                early,
                rest_of_day(start),
                "it counts from that end until the day of its start is over",
            )
        } else if early > HOUR * 12 {
            (none, exact(DAY - early), "it counts as ending the next day")
        } else if early >= HOUR * 8 {
            (
                early,
                exact(DAY - early),
                "it counts from that end until the same time the next day",
            )
        } else {
            (
                early,
                exact(HOUR),
                "it counts from that end until an hour after its start",
            )
        };
        Self {
            lead,
            length,
            reversal: Some(reversal),
        }
    }

    /// The time of the instance that starts at `start`.
    pub fn span(&self, clock: &ZoneRules, start: NaiveDateTime) -> Span {
        Span::new(
            clock.earliest(start - self.lead),
            clock.moment(start + self.length.days) + self.length.exact,
        )
    }
}

fn stated_length(start: &TimeValue, end: &End, clock: &ZoneRules, zones: &Zones) -> Length {
    match end {
        End::After(length) => *length,
        End::OfDay => rest_of_day(start),
        // Outlook writes an all-day event from midnight to midnight, which it stays when the clocks change.
        End::At(end) if start.form == end.form && start.at_midnight() && end.at_midnight() => {
            days(end.local - start.local)
        }
        End::At(end) => {
            let length = zones.moment(end, clock) - clock.moment(start.local);
            // A start in the hour that a clock change skips can land after its end.
            let is_skipped = length <= TimeDelta::zero() && start.form == end.form;
            exact(if is_skipped {
                end.local - start.local
            } else {
                length
            })
        }
    }
}

fn rest_of_day(start: &TimeValue) -> Length {
    Length {
        days: DAY,
        exact: NaiveTime::MIN - start.local.time(),
    }
}

fn days(days: TimeDelta) -> Length {
    Length {
        days,
        ..Length::default()
    }
}

fn exact(exact: TimeDelta) -> Length {
    Length {
        exact,
        ..Length::default()
    }
}
