//! Time off and trips, and what they make of days and of weekly hours.

use std::collections::BTreeSet;
use std::ops::Range;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use serde::{Deserialize, Serialize};

use super::people::{PersonId, Team, Who};
use super::time::span_set::SpanSet;
use super::time::{Moment, Span, Zone, date_of, resolve};
use super::values::Hours;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Away {
    pub from: NaiveDate,
    /// Inclusive.
    pub to: NaiveDate,
    /// With it, this is a trip. Without, it is time off.
    pub timezone: Option<Zone>,
    #[serde(default, skip_serializing_if = "Team::is_me")]
    pub who: Team,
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

/// Where someone is on each day. The days of a trip are whole, so a day at home beside it is longer or shorter.
///
/// That of a task is of all its people. It goes on the trips that they all make. Its days off are those on which one
/// is missing who has to take part, or nobody is left who could do it.
#[derive(Clone, Copy)]
pub struct Itinerary<'a> {
    pub home: Zone,
    /// Sorted. No two trips of one person share a day.
    away: &'a [Away],
    people: &'a [PersonId],
    is_one_enough: bool,
}

impl<'a> Itinerary<'a> {
    pub fn of_person(home: Zone, away: &'a [Away], person: &'a PersonId) -> Self {
        Self {
            home,
            away,
            people: std::slice::from_ref(person),
            is_one_enough: false,
        }
    }

    pub fn of_task(home: Zone, away: &'a [Away], who: &'a Who) -> Self {
        Self {
            home,
            away,
            people: who.people.members(),
            is_one_enough: who.is_one_of,
        }
    }

    fn trips(&self) -> impl Iterator<Item = (&Away, Zone)> {
        let all = self
            .away
            .iter()
            .filter_map(|away| Some((away, away.timezone?)));
        all.filter(|(trip, _)| self.people.iter().all(|person| trip.who.has(person)))
    }

    /// Each stretch from its first day up to the day after its last.
    fn days_off(&self) -> Vec<Range<NaiveDate>> {
        let of_person = |person: &PersonId| {
            let own = self
                .away
                .iter()
                .filter(|away| away.timezone.is_none() && away.who.has(person));
            Vec::from_iter(own.map(|off| off.from..off.end()))
        };
        let in_both = |all: Vec<Range<NaiveDate>>, own: Vec<Range<NaiveDate>>| {
            let pairs = all.iter().flat_map(|a| own.iter().map(move |b| (a, b)));
            let shared = pairs.map(|(a, b)| a.start.max(b.start)..a.end.min(b.end));
            let mut shared = Vec::from_iter(shared.filter(|days| !days.is_empty()));
            shared.sort_by_key(|days| (days.start, days.end));
            shared.dedup();
            shared
        };
        let each = self.people.iter().map(of_person);
        match self.is_one_enough {
            true => each.reduce(in_both).unwrap_or_default(),
            false => each.flatten().collect(),
        }
    }

    pub fn zone_on(&self, date: NaiveDate) -> Zone {
        let trip = self.trips().find(|(trip, _)| trip.has(date));
        trip.map_or(self.home, |(_, zone)| zone)
    }

    pub fn is_off(&self, date: NaiveDate) -> bool {
        self.days_off().iter().any(|off| off.contains(&date))
    }

    /// The instant at which their clock shows `local`.
    pub fn resolve(&self, local: NaiveDateTime) -> Moment {
        resolve(self.zone_on(local.date()), local)
    }

    /// What their clock shows.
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

    /// The dates, as by [`Self::date_in`], on which a block of this length could start inside `time`.
    pub fn start_days(
        &self,
        hours: &Hours,
        time: impl Iterator<Item = Span>,
        length: TimeDelta,
    ) -> BTreeSet<NaiveDate> {
        let of_span = |span: Span| {
            let last = self.date_in(hours, (span.end - length).max(span.start));
            let days = self.date_in(hours, span.start).iter_days();
            days.take_while(move |day| *day <= last)
        };
        time.flat_map(of_span).collect()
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
        let span = |off: Range<NaiveDate>| {
            Span::new(self.day_start(off.start), self.day_start_in(hours, off.end))
        };
        self.days_off().into_iter().map(span).collect()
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
