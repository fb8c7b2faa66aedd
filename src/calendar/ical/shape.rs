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
    /// Below zero if the event lies before its start.
    pub length: Length,
    /// What was made of an end that comes before the start.
    reversal: Option<&'static str>,
}

impl Shape {
    /// An end that lies further before its start is taken for a slip, and not for the two being swapped.
    pub const MAX_LEAD: TimeDelta = TimeDelta::days(7);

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
            .map(|end| stated_length(start, end, &clock, zones));
        let (length, reversal) = mended(
            start,
            stated
                .or(series.map(|series| series.length))
                .unwrap_or_default(),
        );
        Self {
            clock,
            length,
            reversal,
        }
    }

    /// Of one more date of a series on `clock`, if it has an end of its own.
    pub fn length_of(period: &Period, clock: &ZoneRules, zones: &Zones) -> Option<Length> {
        let Period { start, end } = period;
        let stated = stated_length(start, end.as_ref()?, &zones.clock(start, clock), zones);
        Some(mended(start, stated).0)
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
            None => Some(event.oddity("the end comes before the start", self.reversal?)),
        }
    }
}

/// The time of an instance.
pub fn span(clock: &ZoneRules, start: NaiveDateTime, length: Length) -> Span {
    let end = start + length.days;
    if length.total() >= TimeDelta::zero() {
        return Span::new(clock.earliest(start), clock.moment(end) + length.exact);
    }
    // A start that is a date means all of that day.
    let last = if length.exact.is_zero() && start.time() == NaiveTime::MIN {
        start + DAY
    } else {
        start
    };
    Span::new(clock.earliest(end) + length.exact, clock.moment(last))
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

/// The length to go by, and the reading that it stands for if the stated one is below zero.
fn mended(start: &TimeValue, stated: Length) -> (Length, Option<&'static str>) {
    let lead = -stated.total();
    if lead.is_zero() && start.is_date() {
        (days(DAY), None)
    } else if lead <= TimeDelta::zero() {
        (stated, None)
    } else if lead > Shape::MAX_LEAD {
        (rest_of_day(start), Some(REST_OF_DAY))
    } else if DAY / 2 < lead && lead < DAY {
        (exact(DAY - lead), Some("it counts as ending the next day"))
    } else {
        (stated, Some("the time between the two counts"))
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
