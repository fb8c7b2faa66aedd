//! From a series and its overrides to the instances that meet a window.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::RangeInclusive;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::event::{Override, Series, Vevent};
use super::rule::{ExpansionLimit, MAX_INSTANCES, RecurrenceRule};
use super::values::{End, Form, Length, Period, TimeValue, ZONE_MARGIN};
use super::zones::{ZoneRules, Zones};
use crate::domain::busy::Busy;
use crate::domain::time::{Moment, Span};

/// What every series of a source is read against.
pub struct Setting {
    pub zones: Zones,
    pub window: Span,
    pub budget: ExpansionLimit,
}

/// Which instances of a series an EXDATE or a RECURRENCE-ID means.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Day(NaiveDate),
    At(Moment),
}

/// An event laid on its clock.
pub struct Shape {
    clock: ZoneRules,
    length: Length,
}

impl Setting {
    /// The busy instances of `series`, with `overrides` in their places.
    pub fn instances(&self, series: &Series, overrides: &[Override]) -> Result<Vec<Busy>, String> {
        let first = &series.first;
        self.afford(first, overrides.len())?;
        let shape = self.shape(&first.period, None);
        let key = |stamp: &TimeValue| self.key(stamp, &first.period.start, &shape.clock);
        let mut gone: HashSet<Key> = series.excluded_dates.iter().map(key).collect();
        let overrides = latest(overrides, key);
        let mut found = Vec::new();
        for own in overrides
            .iter()
            .filter(|own| !gone.contains(&key(&own.original)))
        {
            found.extend(self.single(&own.event, Some(&shape))?);
        }
        gone.extend(overrides.iter().map(|own| key(&own.original)));

        // Each override of the later instances too ends one stretch of the series and begins the next.
        let local = |stamp: &TimeValue| match key(stamp) {
            Key::Day(day) => day.and_time(first.period.start.local.time()),
            Key::At(moment) => shape.clock.local(moment),
        };
        let onward = overrides.iter().filter(|own| own.onward);
        let stretches: BTreeMap<_, _> = onward
            .map(|own| (local(&own.original), &own.event))
            .collect();
        let mut stretches = std::iter::once((NaiveDateTime::MIN, first))
            .chain(stretches)
            .peekable();
        let marks = series
            .excluded_dates
            .iter()
            .chain(overrides.iter().map(|own| &own.original));
        let series_doubt = self.doubt(
            marks
                .chain(series.dates.iter().flat_map(Period::stamps))
                .chain(first.period.stamps()),
        );
        while let Some((from, event)) = stretches.next() {
            let until = stretches
                .peek()
                .map_or(NaiveDateTime::MAX, |(next, _)| *next);
            if !event.busy {
                continue;
            }
            let own = self.shape(&event.period, Some(&shape));
            let shift = match &event.period.start {
                _ if from == NaiveDateTime::MIN => TimeDelta::zero(),
                start if start.is_date() => start.local - from,
                start => shape.clock.local(own.clock.moment(start.local)) - from,
            };
            let doubt = series_doubt
                .clone()
                .or_else(|| self.doubt(event.period.stamps()));
            let near = self
                .window
                .widened(own.length.total().abs() + ZONE_MARGIN * 2);
            let range = near.start.naive_utc() - shift
                ..=self.window.end.naive_utc() + ZONE_MARGIN * 2 - shift;
            for (start, length) in self.starts(series, &shape.clock, range)?.range(from..until) {
                let keys = [Key::Day(start.date()), Key::At(shape.clock.moment(*start))];
                if doubt.is_some() || !keys.iter().any(|key| gone.contains(key)) {
                    let span = span(&shape.clock, *start + shift, length.unwrap_or(own.length));
                    found.extend(self.busy(event, span, doubt.as_deref())?);
                }
            }
            bounded(first, found.len())?;
        }
        Ok(found)
    }

    /// The busy time of overrides whose series is not in the source: one was invited to these instances only.
    pub fn orphans(&self, overrides: &[Override]) -> Result<Vec<Busy>, String> {
        let overrides = latest(overrides, |stamp| {
            Key::At(self.zones.moment(stamp, &self.zones.own))
        });
        overrides
            .iter()
            .filter_map(|own| self.single(&own.event, None).transpose())
            .collect()
    }

    /// An event by itself. What it leaves unsaid comes from its `series`.
    pub fn single(&self, event: &Vevent, series: Option<&Shape>) -> Result<Option<Busy>, String> {
        if !event.busy {
            return Ok(None);
        }
        let shape = self.shape(&event.period, series);
        let span = span(&shape.clock, event.period.start.local, shape.length);
        self.busy(event, span, self.doubt(event.period.stamps()).as_deref())
    }

    fn busy(
        &self,
        event: &Vevent,
        span: Span,
        doubt: Option<&str>,
    ) -> Result<Option<Busy>, String> {
        let either_way = span.hull(&Span::new(span.end, span.start));
        match doubt {
            Some(doubt) if either_way.overlaps(&self.window.widened(ZONE_MARGIN)) => {
                Err(event.fault(doubt))
            }
            _ if span.start == span.end || !either_way.overlaps(&self.window) => Ok(None),
            _ if span.is_empty() => Err(event.fault("the end comes before the start")),
            _ => Ok(Some(Busy {
                span,
                title: event.title.clone(),
                location: event.location.clone(),
            })),
        }
    }

    fn afford(&self, event: &Vevent, items: usize) -> Result<(), String> {
        self.budget
            .spend_on_items(items)
            .map_err(|why| event.fault(&format!("the series {why}")))
    }

    fn doubt<'a>(&self, mut stamps: impl Iterator<Item = &'a TimeValue>) -> Option<String> {
        stamps.find_map(|stamp| self.zones.doubt(stamp))
    }

    fn shape(&self, period: &Period, series: Option<&Shape>) -> Shape {
        let start = &period.start;
        // An all-day instance takes neither its clock nor its length from the series.
        let series = if start.is_date() { None } else { series };
        let floating = series.map_or(&self.zones.own, |series| &series.clock);
        let clock = self.zones.clock(start, floating);
        let days = |days| Length {
            days,
            ..Length::default()
        };
        let length = match &period.end {
            Some(End::After(length)) => *length,
            // Outlook writes an all-day event from midnight to midnight, which it stays when the clocks change.
            Some(End::At(end))
                if start.form == end.form && start.at_midnight() && end.at_midnight() =>
            {
                days(end.local - start.local)
            }
            Some(End::At(end)) => {
                let exact = self.zones.moment(end, &clock) - clock.moment(start.local);
                // A start in the hour that a clock change skips can land after its end.
                let skipped = exact <= TimeDelta::zero() && start.form == end.form;
                Length {
                    exact: if skipped {
                        end.local - start.local
                    } else {
                        exact
                    },
                    ..Length::default()
                }
            }
            None => series.map(|series| series.length).unwrap_or_default(),
        };
        let whole_day = start.is_date() && length.total().is_zero();
        Shape {
            clock,
            length: if whole_day {
                days(TimeDelta::days(1))
            } else {
                length
            },
        }
    }

    fn key(&self, stamp: &TimeValue, first: &TimeValue, clock: &ZoneRules) -> Key {
        if first.is_date() || stamp.is_date() {
            Key::Day(self.zones.day(stamp))
        } else {
            Key::At(self.zones.moment(stamp, clock))
        }
    }

    /// The starts of a series on its own clock, each with its length if it has its own. Rules are followed in `range`.
    fn starts(
        &self,
        series: &Series,
        clock: &ZoneRules,
        range: RangeInclusive<NaiveDateTime>,
    ) -> Result<BTreeMap<NaiveDateTime, Option<Length>>, String> {
        let first = &series.first.period.start;
        let in_time = |rule: &RecurrenceRule, start: NaiveDateTime| match &rule.until {
            None => true,
            Some(until) => match self.key(until, first, clock) {
                Key::Day(day) => start.date() <= day,
                Key::At(moment) => clock.moment(start) <= moment,
            },
        };
        let follow = |rule: &RecurrenceRule| -> Result<Vec<_>, String> {
            let last = rule
                .until
                .as_ref()
                .map_or(NaiveDateTime::MAX, |until| until.local + ZONE_MARGIN * 2);
            let starts = rule.expand(
                first.local,
                *range.start()..=last.min(*range.end()),
                &self.budget,
            )?;
            let on_day = |start: NaiveDateTime| {
                if first.is_date() {
                    start.date().into()
                } else {
                    start
                }
            };
            Ok(starts
                .into_iter()
                .filter(|start| in_time(rule, *start))
                .map(on_day)
                .collect())
        };
        let mut starts = BTreeMap::new();
        // A series that was ended before its first instance has none.
        if series.rules.is_empty() || series.rules.iter().any(|rule| in_time(rule, first.local)) {
            starts.insert(first.local, None);
        }
        for rule in &series.rules {
            starts.extend(follow(rule)?.into_iter().map(|start| (start, None)));
            bounded(&series.first, starts.len().saturating_sub(1))?;
        }
        self.afford(
            &series.first,
            series.dates.len() + series.rules.len() + series.excluded_rules.len(),
        )?;
        for period in &series.dates {
            let start = match period.start.form {
                Form::Date => period.start.local.date().and_time(first.local.time()),
                _ if first.is_date() && period.end.is_none() => {
                    self.zones.day(&period.start).and_time(NaiveTime::MIN)
                }
                _ => clock.local(self.zones.moment(&period.start, clock)),
            };
            let series = Shape {
                clock: clock.clone(),
                length: Length::default(),
            };
            starts.insert(
                start,
                period
                    .end
                    .as_ref()
                    .map(|_| self.shape(period, Some(&series)).length),
            );
        }
        for rule in &series.excluded_rules {
            for start in follow(rule)? {
                starts.remove(&start);
            }
        }
        Ok(starts)
    }
}

fn bounded(event: &Vevent, instances: usize) -> Result<(), String> {
    if instances > MAX_INSTANCES {
        return Err(event.fault(&format!(
            "the series repeats more than {MAX_INSTANCES} times in the days to plan"
        )));
    }
    Ok(())
}

fn span(clock: &ZoneRules, start: NaiveDateTime, length: Length) -> Span {
    Span::new(
        clock.moment(start),
        clock.moment(start + length.days) + length.exact,
    )
}

/// The overrides that no later version of the same instance replaces.
fn latest(overrides: &[Override], key: impl Fn(&TimeValue) -> Key) -> Vec<&Override> {
    let mut newest = HashMap::new();
    for own in overrides {
        let version = newest.entry(key(&own.original)).or_insert(own.version);
        *version = own.version.max(*version);
    }
    overrides
        .iter()
        .filter(|own| newest.get(&key(&own.original)) == Some(&own.version))
        .collect()
}
