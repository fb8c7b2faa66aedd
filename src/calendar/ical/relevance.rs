//! Whether an odd event might matter. One bad entry from years ago is not worth a warning in every cycle.

use chrono::TimeDelta;

use super::components::Component;
use super::rule::RecurrenceRule;
use super::values::{Length, Period, TimeValue, ZONE_MARGIN};
use crate::domain::time::{Moment, Span};

/// How long an event is taken to last at most, when its end cannot be read.
const MAX_EVENT: TimeDelta = TimeDelta::days(366);

/// Goes by those of the event's lines that can be read.
pub fn might_meet(event: &Component, window: Span) -> bool {
    reach(event).is_none_or(|reach| reach.overlaps(&window.widened(ZONE_MARGIN)))
}

/// A span that holds every instance, give or take a zone's offset.
fn reach(event: &Component) -> Option<Span> {
    let times = |name| {
        event
            .all(name)
            .map(|own| TimeValue::of(own).map(|stamp| stamp.local.and_utc()))
    };
    let mut starts: Vec<Moment> = times("DTSTART").flatten().collect();
    let ends: Vec<Moment> = times("DTEND").flatten().collect();
    // Of an event without a start, the end is all there is to go by.
    let anchor = *starts.first().or(ends.first())?;
    let length = match (ends.iter().max(), event.get("DURATION")) {
        _ if starts.is_empty() => MAX_EVENT,
        (Some(end), _) => (*end - anchor).abs(),
        (None, Some(length)) => {
            Length::guess(&length.value).map_or(MAX_EVENT, |length| length.total().abs())
        }
        (None, None) if event.get("DTEND").is_some() => MAX_EVENT,
        (None, None) => TimeDelta::zero(),
    };
    let first = if starts.is_empty() {
        anchor - MAX_EVENT
    } else {
        anchor
    };
    starts.extend(ends.iter().filter(|end| **end <= anchor));
    starts.extend(times("RECURRENCE-ID").flatten());
    for dates in event.all("RDATE") {
        for period in Period::list(dates) {
            let period = period?;
            starts.extend(
                [
                    period.start.local,
                    period.start.local + period.rough_length(),
                ]
                .map(|own| own.and_utc()),
            );
        }
    }
    let mut endless = event
        .all("RECURRENCE-ID")
        .any(|id| id.has("RANGE", "THISANDFUTURE"));
    for rule in event.all("RRULE") {
        let until = RecurrenceRule::until_of(rule);
        endless |= until.is_none();
        starts.extend(until.map(|until| until.local.and_utc()));
    }
    let end = if endless {
        Moment::MAX_UTC
    } else {
        *starts.iter().max()? + length + TimeDelta::days(1)
    };
    Some(Span::new(first.min(*starts.iter().min()?), end))
}
