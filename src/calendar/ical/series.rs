//! From a series and its overrides to the instances that meet a window.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::event::{Override, Series, Vevent};
use super::rule::{ExpansionLimit, MAX_INSTANCES, RecurrenceRule};
use super::shape::{Extent, Shape};
use super::values::{Form, TimeValue, ZONE_MARGIN};
use super::zones::{ZoneRules, Zones};
use crate::calendar::instance::{Contents, Instance};
use crate::domain::time::{Moment, Span};

/// Finds the instances of events. It fails only on a limit.
pub struct Expander<'a> {
    pub zones: &'a Zones,
    pub window: Span,
    pub budget: &'a ExpansionLimit,
    pub found: Contents,
}

/// Which instances of a series an EXDATE or a RECURRENCE-ID means.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Day(NaiveDate),
    At(Moment),
}

impl Expander<'_> {
    /// The instances of `series`, with `overrides` in their places.
    pub fn series(&mut self, series: &Series, overrides: &[&Override]) -> Result<(), String> {
        let zones = self.zones;
        let first = &series.first;
        let shape = Shape::of(first, None, zones);
        let key = |stamp: &TimeValue| key(zones, stamp, &first.period.start, &shape.clock);
        let mut gone: HashSet<Key> = series.excluded_dates.iter().map(key).collect();
        let overrides = latest(overrides.iter().copied(), key);
        for own in overrides
            .iter()
            .filter(|own| !gone.contains(&key(&own.original)))
        {
            self.single(&own.event, Some(&shape));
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
        while let Some((from, event)) = stretches.next() {
            let until = stretches
                .peek()
                .map_or(NaiveDateTime::MAX, |(next, _)| *next);
            if event.is_cancelled {
                continue;
            }
            let own = Shape::of(event, (from != NaiveDateTime::MIN).then_some(&shape), zones);
            let shift = match &event.period.start {
                _ if from == NaiveDateTime::MIN => TimeDelta::zero(),
                start if start.is_date() => start.local - from,
                start => shape.clock.local(own.clock.moment(start.local)) - from,
            };
            let near = self
                .window
                .widened(own.extent.length.total() + ZONE_MARGIN * 2);
            let last = self.window.end + Extent::MAX_LEAD + ZONE_MARGIN * 2;
            let range = near.start.naive_utc() - shift..=last.naive_utc() - shift;
            let starts = self.starts(series, &shape.clock, range)?;
            let spans = starts.range(from..until).filter_map(|(start, extent)| {
                let keys = [Key::Day(start.date()), Key::At(shape.clock.moment(*start))];
                let is_gone = keys.iter().any(|key| gone.contains(key));
                (!is_gone).then(|| {
                    extent
                        .unwrap_or(own.extent)
                        .span(&shape.clock, *start + shift)
                })
            });
            self.add(event, &own, spans);
            bounded(first, self.found.instances.len())?;
        }
        Ok(())
    }

    /// Overrides whose series is not in the source: one was invited to these instances only.
    pub fn orphans(&mut self, overrides: &[Override]) {
        let zones = self.zones;
        for own in latest(overrides.iter(), |stamp| {
            Key::At(zones.moment(stamp, &zones.own))
        }) {
            self.single(&own.event, None);
        }
    }

    /// An event by itself. What it leaves unsaid comes from its `series`.
    pub fn single(&mut self, event: &Vevent, series: Option<&Shape>) {
        if !event.is_cancelled {
            let shape = Shape::of(event, series, self.zones);
            let span = shape.extent.span(&shape.clock, event.period.start.local);
            self.add(event, &shape, [span]);
        }
    }

    /// Keeps those of the event's `spans` that meet the window, and what is odd about it if any do.
    fn add(&mut self, event: &Vevent, shape: &Shape, spans: impl IntoIterator<Item = Span>) {
        let window = Span::new(self.window.start, self.window.end + event.details.travel);
        let before = self.found.instances.len();
        let meeting = spans
            .into_iter()
            .filter(|span| !span.is_empty() && span.overlaps(&window));
        self.found.instances.extend(meeting.map(|span| Instance {
            span,
            details: Arc::clone(&event.details),
        }));
        if self.found.instances.len() > before {
            self.found.oddities.extend(shape.oddity(event, self.zones));
        }
    }

    /// The starts of a series on its own clock, each with its extent if it has its own. Rules are followed in `range`.
    fn starts(
        &self,
        series: &Series,
        clock: &ZoneRules,
        range: RangeInclusive<NaiveDateTime>,
    ) -> Result<BTreeMap<NaiveDateTime, Option<Extent>>, String> {
        let first = &series.first.period.start;
        let in_time = |rule: &RecurrenceRule, start: NaiveDateTime| match &rule.until {
            None => true,
            Some(until) => match key(self.zones, until, first, clock) {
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
                self.budget,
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
        afford(
            self.budget,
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
            starts.insert(start, Extent::of(period, clock, self.zones));
        }
        for rule in &series.excluded_rules {
            for start in follow(rule)? {
                starts.remove(&start);
            }
        }
        Ok(starts)
    }
}

/// Pays for going through so many dates, rules or overrides of `event`.
pub fn afford(budget: &ExpansionLimit, event: &Vevent, items: usize) -> Result<(), String> {
    budget
        .spend_on_items(items)
        .map_err(|why| event.fault(&format!("the series {why}")))
}

fn bounded(event: &Vevent, instances: usize) -> Result<(), String> {
    if instances > MAX_INSTANCES {
        return Err(event.fault(&format!(
            "the series repeats more than {MAX_INSTANCES} times in the days to plan"
        )));
    }
    Ok(())
}

/// Which instances `stamp` means, in a series that begins at `first` on `clock`.
fn key(zones: &Zones, stamp: &TimeValue, first: &TimeValue, clock: &ZoneRules) -> Key {
    if first.is_date() || stamp.is_date() {
        Key::Day(zones.day(stamp))
    } else {
        Key::At(zones.moment(stamp, clock))
    }
}

/// The overrides that no later version of the same instance replaces.
fn latest<'a>(
    overrides: impl Iterator<Item = &'a Override> + Clone,
    key: impl Fn(&TimeValue) -> Key,
) -> Vec<&'a Override> {
    let mut newest = HashMap::new();
    for own in overrides.clone() {
        let version = newest.entry(key(&own.original)).or_insert(own.version);
        *version = own.version.max(*version);
    }
    overrides
        .filter(|own| newest.get(&key(&own.original)) == Some(&own.version))
        .collect()
}
