//! Time off and trips, and what they make of days and of weekly hours.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use serde::{Deserialize, Serialize};

use super::time::span_set::SpanSet;
use super::time::{Moment, Span, Zone, date_of, resolve};
use super::values::Hours;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Away {
    pub from: NaiveDate,
    /// Inclusive.
    pub to: NaiveDate,
    /// With it, this is a trip. Without, it is time off.
    pub timezone: Option<Zone>,
}

impl Away {
    pub fn has(&self, date: NaiveDate) -> bool {
        (self.from..=self.to).contains(&date)
    }

    fn end(&self) -> NaiveDate {
        next(self.to)
    }
}

fn next(date: NaiveDate) -> NaiveDate {
    date.succ_opt().unwrap_or(date)
}

/// Where the user is on each day. The days of a trip are whole, so a day at home beside it is longer or shorter.
#[derive(Clone, Copy)]
pub struct Itinerary<'a> {
    pub home: Zone,
    /// Sorted. No two trips share a day.
    pub away: &'a [Away],
}

impl Itinerary<'_> {
    fn trips(&self) -> impl Iterator<Item = (&Away, Zone)> {
        let all = self.away.iter();
        all.filter_map(|away| Some((away, away.timezone?)))
    }

    fn days_off(&self) -> impl Iterator<Item = &Away> {
        self.away.iter().filter(|away| away.timezone.is_none())
    }

    pub fn zone_on(&self, date: NaiveDate) -> Zone {
        let trip = self.trips().find(|(trip, _)| trip.has(date));
        trip.map_or(self.home, |(_, zone)| zone)
    }

    pub fn is_off(&self, date: NaiveDate) -> bool {
        self.days_off().any(|off| off.has(date))
    }

    /// The instant at which the user's clock shows `local`.
    pub fn resolve(&self, local: NaiveDateTime) -> Moment {
        resolve(self.zone_on(local.date()), local)
    }

    /// What the user's clock shows.
    pub fn local(&self, moment: Moment) -> NaiveDateTime {
        moment.with_timezone(&self.zone_at(moment)).naive_local()
    }

    pub fn zone_at(&self, moment: Moment) -> Zone {
        let is_on = |(trip, zone): &(&Away, Zone)| trip.has(date_of(*zone, moment));
        let trip = self.trips().filter(is_on).last();
        trip.map_or(self.home, |(_, zone)| zone)
    }

    /// The zone in which the day before `date` ends.
    fn zone_between(&self, date: NaiveDate) -> Zone {
        let touches = |(trip, _): &(&Away, Zone)| trip.has(date) || trip.end() == date;
        let trip = self.trips().filter(touches).last();
        trip.map_or(self.home, |(_, zone)| zone)
    }

    pub fn day_start(&self, date: NaiveDate) -> Moment {
        resolve(self.zone_between(date), date.and_time(NaiveTime::MIN))
    }

    /// Where `date` begins for a task with these hours: a night belongs to the day before, up to its end.
    pub fn day_start_in(&self, hours: &Hours, date: NaiveDate) -> Moment {
        morning(hours, date, self.zone_between(date))
    }

    /// The date of `moment` for a task with these hours: a night counts for the day on which it begins.
    pub fn date_in(&self, hours: &Hours, moment: Moment) -> NaiveDate {
        let local = self.local(moment);
        (local - hours.night_into(local.weekday())).date()
    }

    /// The days that `window` touches, with their dates. They leave no gap.
    pub fn days(&self, window: Span) -> impl Iterator<Item = (NaiveDate, Span)> {
        // No two zones are two days apart.
        let first = date_of(self.home, window.start - TimeDelta::days(2));
        let mut start = self.day_start(first);
        let days = first.iter_days().map(move |date| {
            let day = Span::new(start, self.day_start(next(date)).max(start));
            start = day.end;
            (date, day)
        });
        days.take_while(move |(_, day)| day.start <= window.end)
            .filter(move |(_, day)| day.end > window.start && !day.is_empty())
    }

    /// The day that holds `moment`.
    pub fn day_of(&self, moment: Moment) -> Span {
        let day = self.days(Span::new(moment, moment)).next();
        day.map_or(Span::day_of(self.home, moment), |(_, day)| day)
    }

    /// The days on which nothing is planned, with the rest of their last night in `hours`.
    pub fn time_off(&self, hours: &Hours) -> SpanSet {
        let span = |off: &Away| {
            Span::new(
                self.day_start(off.from),
                self.day_start_in(hours, off.end()),
            )
        };
        self.days_off().map(span).collect()
    }

    /// The time inside `window` that has these hours.
    pub fn hours(&self, hours: &Hours, window: Span) -> SpanSet {
        self.hours_on_or_off(hours, window)
            .without(&self.time_off(hours))
    }

    /// The same, as if there were no time off.
    pub fn hours_on_or_off(&self, hours: &Hours, window: Span) -> SpanSet {
        let mut not_home = Vec::new();
        let mut abroad = Vec::new();
        for (trip, zone) in self.trips() {
            let dates_in = |zone| {
                Span::new(
                    morning(hours, trip.from, zone),
                    morning(hours, trip.end(), zone),
                )
            };
            let end = self.day_start_in(hours, trip.end());
            let there = dates_in(zone);
            not_home.extend([dates_in(self.home), there]);
            if let Some(shown) = there.intersection(&Span::new(window.start, window.end.min(end))) {
                abroad.extend(hours.spans(zone, shown).iter());
            }
        }
        let at_home = hours
            .spans(self.home, window)
            .without(&not_home.into_iter().collect());
        at_home.iter().chain(abroad).collect()
    }

    /// So long after `start`, not counting time off.
    pub fn after(&self, start: Moment, length: TimeDelta) -> Moment {
        let off = self.time_off(&Hours::always());
        off.iter().fold(start + length, |end, off| {
            if off.start < end && start < off.end {
                end + (off.end - off.start.max(start))
            } else {
                end
            }
        })
    }
}

/// The start of `date`, or the end of the night that reaches into it.
fn morning(hours: &Hours, date: NaiveDate, zone: Zone) -> Moment {
    let midnight = date.and_time(NaiveTime::MIN);
    resolve(zone, midnight + hours.night_into(date.weekday()))
}
