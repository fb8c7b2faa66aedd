//! A zone that a calendar defines itself, in a VTIMEZONE.

use chrono::{NaiveDateTime, TimeDelta};

use super::components::Component;
use super::rule::{ExpansionLimit, RecurrenceRule};
use super::values;
use super::values::{Form, NOT_A_TIME, Period, TimeValue, ZONE_MARGIN};
use crate::domain::time::{Moment, Span};

const MAX_CHANGES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Transition {
    /// On the clock as it was before.
    onset: NaiveDateTime,
    from: TimeDelta,
    to: TimeDelta,
}

/// The changes of a zone's clock, in order.
pub struct Observances(Vec<Transition>);

impl Observances {
    /// Follows the zone's rules from 1970 until well after `window`.
    pub fn parse(zone: &Component, window: Span, budget: &ExpansionLimit) -> Result<Self, String> {
        let around = window.widened(TimeDelta::days(2 * 366));
        let first = around.start.min(Moment::UNIX_EPOCH).naive_utc();
        let last = around.end.naive_utc();
        let mut changes = Vec::new();
        for observance in &zone.children {
            let offset = |name| {
                let property = observance.get(name)?;
                Some(
                    values::offset(&property.value)
                        .ok_or_else(|| property.fault("is not an offset such as +0100")),
                )
            };
            let to = offset("TZOFFSETTO")
                .ok_or_else(|| format!("line {}: TZOFFSETTO is missing", observance.line))??;
            let from = offset("TZOFFSETFROM").unwrap_or(Ok(to))?;
            let local = |stamp: &TimeValue| match stamp.form {
                Form::Utc => stamp.local + from,
                _ => stamp.local,
            };
            let start = match observance.get("DTSTART") {
                Some(start) => local(&TimeValue::of(start).ok_or_else(|| start.fault(NOT_A_TIME))?),
                None if zone.children.len() == 1 => first,
                None => return Err(format!("line {}: DTSTART is missing", observance.line)),
            };
            let mut onsets = vec![start];
            for dates in observance.all("RDATE") {
                for period in Period::list(dates) {
                    onsets.push(local(&period.ok_or_else(|| dates.fault(NOT_A_TIME))?.start));
                }
            }
            if let Some(rule) = observance.get("RRULE") {
                let rule = RecurrenceRule::parse(rule)?;
                // UNTIL is written on either clock, and the next change is a year away.
                let last = rule
                    .until
                    .as_ref()
                    .map_or(last, |until| last.min(until.local + ZONE_MARGIN));
                onsets.extend(rule.expand(start, first..=last, budget)?);
            }
            changes.extend(
                onsets
                    .into_iter()
                    .map(|onset| Transition { onset, from, to }),
            );
            if changes.len() > MAX_CHANGES {
                return Err(format!(
                    "line {}: the clock changes more than {MAX_CHANGES} times",
                    zone.line
                ));
            }
        }
        if changes.is_empty() {
            return Err(format!("line {}: its VTIMEZONE has no rules", zone.line));
        }
        changes.sort_unstable();
        Ok(Self(changes))
    }

    /// Reads skipped and doubled times as [`crate::domain::time::resolve`] does.
    pub fn moment(&self, local: NaiveDateTime) -> Moment {
        let passed = |change: &Transition| {
            change.onset + (change.to - change.from).max(TimeDelta::zero()) <= local
        };
        (local - self.offset(passed)).and_utc()
    }

    pub fn local(&self, moment: Moment) -> NaiveDateTime {
        moment.naive_utc() + self.offset(|change| change.onset - change.from <= moment.naive_utc())
    }

    fn offset(&self, passed: impl Fn(&Transition) -> bool) -> TimeDelta {
        let (before, after) = self.0.split_at(self.0.partition_point(passed));
        before
            .last()
            .map(|change| change.to)
            .or(after.first().map(|change| change.from))
            .unwrap_or_default()
    }
}
