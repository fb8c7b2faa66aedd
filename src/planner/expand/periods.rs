//! The periods of one habit in clock time, and their names.
//!
//! A name is a kind and the period's start on the local clock, as in `weekly 2027-01-04T00:00`. The kind of an interval
//! holds the day that it counts from, so the calendar alone can tell that. The names are stored, in the database and in
//! events, so their form cannot change.

use std::iter::successors;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, WeekdaySet};

use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::ids::Occurrence;
use crate::domain::people::{PersonalHours, Who};
use crate::domain::task::{Habit, Task};
use crate::domain::time::{Moment, Span, Zone, date_of, resolve};
use crate::domain::values::repeat::{Basis, Dates};
use crate::domain::values::{Crontab, DateRule, Repeat, When};
use crate::planner::PlanningInput;

/// No two zones, with a night after one of them, are farther apart.
const ZONES_APART: TimeDelta = TimeDelta::days(3);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedPeriod {
    pub name: String,
    /// A night that begins in it is in it whole.
    pub span: Span,
    /// Its occurrences go on different days.
    pub by_days: bool,
}

pub struct Periods<'a> {
    task: &'a Task,
    repeat: &'a Repeat,
    itinerary: Itinerary<'a>,
    basis: Basis,
    kind: String,
    /// Of a crontab line: its firings at midnight wait for the end of the night.
    follows_nights: bool,
}

impl<'a> Periods<'a> {
    /// `blocks` are the task's.
    pub fn new(
        input: &PlanningInput<'a>,
        task: &'a Task,
        habit: &'a Habit,
        blocks: &[&Block],
    ) -> Self {
        let mut anchor = NaiveDate::MIN;
        let interval = |count: u32, unit: &str| format!("every-{count}-{unit}-from-");
        let mut kind = match habit.repeat {
            Repeat::Crontab(_) => "crontab".to_owned(),
            Repeat::Dates(DateRule::Weekly) => "weekly".to_owned(),
            Repeat::Dates(DateRule::Monthly) => "monthly".to_owned(),
            Repeat::Dates(DateRule::EveryDays(days)) => interval(days, "days"),
            Repeat::Dates(DateRule::EveryMonths(months)) => interval(months, "months"),
            Repeat::Dates(DateRule::On {
                weeks: weeks @ 2.., ..
            }) => interval(weeks, "weeks"),
            Repeat::Dates(_) => "daily".to_owned(),
        };
        if kind.ends_with('-') {
            anchor = self::anchor(input, task, blocks, &kind);
            kind += &anchor.to_string();
        }
        Self {
            task,
            repeat: &habit.repeat,
            itinerary: input.itinerary_of(task),
            basis: Basis {
                anchor,
                workdays: workdays(input, task),
            },
            kind,
            follows_nights: task.hours.longest_night().is_some()
                && matches!(&habit.repeat, Repeat::Crontab(line) if line.firings_per_day() <= 1.0),
        }
    }

    /// The time in which the habit holds, by its `start` and `due`. A date takes its night along.
    pub fn bounds(&self) -> Span {
        let home = self.itinerary.home;
        let start = match self.task.start {
            Some(When::Date(date)) => self.day_start(date),
            start => start.map_or(Moment::MIN_UTC, |start| start.as_start(home)),
        };
        let end = match self.task.due {
            Some(When::Date(date)) => self.day_start(date + TimeDelta::days(1)),
            due => due.map_or(Moment::MAX_UTC, |due| due.as_due(home)),
        };
        Span::new(start, end)
    }

    /// Those that end after `moment`, in order.
    pub fn after(&self, moment: Moment) -> impl Iterator<Item = NamedPeriod> {
        let all: Box<dyn Iterator<Item = NamedPeriod>> = match self.repeat {
            Repeat::Dates(rule) => {
                let from = date_of(self.itinerary.home, moment - ZONES_APART);
                let next = |last: &Dates| rule.period_from(last.end, self.basis);
                let all = successors(rule.period_from(from, self.basis), next);
                Box::new(all.map(|dates| self.of_dates(dates)))
            }
            Repeat::Crontab(line) => {
                let zone = self.itinerary.home;
                let from = moment - TimeDelta::days(self.follows_nights.into());
                let next = move |last: &Span| {
                    between_firings(line, last.end, zone).filter(|next| next.end > last.end)
                };
                let all = successors(between_firings(line, from, zone), next);
                Box::new(all.map(|firings| self.of_firings(line, firings)))
            }
        };
        all.filter(move |period| period.span.end > moment && !period.span.is_empty())
    }

    /// `None` if the habit has no period of this name, at any time.
    pub fn named(&self, name: &str) -> Option<NamedPeriod> {
        let start = Occurrence::start_of(name)?;
        if !(1970..=9999).contains(&start.year()) {
            return None;
        }
        let period = match self.repeat {
            Repeat::Dates(rule) => self.of_dates(rule.period_from(start.date(), self.basis)?),
            Repeat::Crontab(line) => {
                let zone = self.itinerary.home;
                let first = between_firings(line, resolve(zone, start), zone)?;
                // Where a time comes twice, the hours between may have firings of their own.
                let later = successors(Some(first), |last| between_firings(line, last.end, zone));
                let twice =
                    later.take_while(|span| span.start - first.start <= TimeDelta::hours(2));
                let tried = twice.take(if name.ends_with(" again") { 121 } else { 1 });
                let mut periods = tried.map(|firings| self.of_firings(line, firings));
                periods.find(|period| period.name == name)?
            }
        };
        (period.name == name).then_some(period)
    }

    fn day_start(&self, date: NaiveDate) -> Moment {
        self.itinerary.day_start_in(&self.task.hours, date)
    }

    fn name(&self, start: NaiveDateTime) -> String {
        format!("{} {}", self.kind, start.format(Occurrence::START_FORMAT))
    }

    fn of_dates(&self, Dates { first, end }: Dates) -> NamedPeriod {
        NamedPeriod {
            name: self.name(first.and_time(NaiveTime::MIN)),
            span: Span::new(self.day_start(first), self.day_start(end)),
            by_days: (end - first).num_days() > 1,
        }
    }

    fn of_firings(&self, line: &Crontab, firings: Span) -> NamedPeriod {
        let zone = self.itinerary.home;
        let local = |firing: Moment| firing.with_timezone(&zone).naive_local();
        let edge = |firing: Moment| match local(firing) {
            at if self.follows_nights && at.time() == NaiveTime::MIN => self.day_start(at.date()),
            _ => firing,
        };
        let mut name = self.name(local(firings.start));
        if resolve(zone, local(firings.start)) != firings.start {
            name += " again";
        }
        NamedPeriod {
            name,
            span: Span::new(edge(firings.start), edge(firings.end)),
            by_days: goes_by_days(line, firings, zone),
        }
    }
}

/// The days on which one of its people who could do it has default hours, or all have who take part.
fn workdays(input: &PlanningInput, task: &Task) -> WeekdaySet {
    let by_default = Who {
        personal_hours: Some(PersonalHours::default()),
        ..task.who.clone()
    };
    input
        .settings
        .hours_of(&by_default)
        .as_ref()
        .unwrap_or(&task.hours)
        .days()
}

/// The day that an interval counts from: its `start`, or else that in the latest name of this kind, or else today.
fn anchor(input: &PlanningInput, task: &Task, blocks: &[&Block], kind: &str) -> NaiveDate {
    if let Some(start) = task.start {
        return date_of(input.zone, start.as_start(input.zone));
    }
    let today = input.itinerary_of(task).date_in(&task.hours, input.now);
    let of_blocks = blocks
        .iter()
        .filter_map(|block| block.job.occurrence.as_ref());
    let recorded = input.progress.quotas_of(&task.id).map(|(name, _)| name);
    let names = recorded.chain(of_blocks.map(Occurrence::period));
    let dated = names.filter_map(|name| {
        let (anchor, start) = name.strip_prefix(kind)?.split_once(' ')?;
        Some((start, anchor.parse::<NaiveDate>().ok()?))
    });
    // One that is still to come was written under a wrong clock, or a `start` that is gone.
    let is_sane =
        |&(_, anchor): &(&str, NaiveDate)| anchor.year() >= 1900 && anchor < today + ZONES_APART;
    dated
        .filter(is_sane)
        .max()
        .map_or(today, |(_, anchor)| anchor)
}

/// From the last firing up to `moment` to the next.
fn between_firings(line: &Crontab, moment: Moment, zone: Zone) -> Option<Span> {
    Some(Span::new(
        line.last_until(moment, zone)?,
        line.next_after(moment, zone)?,
    ))
}

/// Whether the period is longer than a day. A long period between two one-day periods (Fri to Mon in
/// `0 9 * * mon-fri`) is treated as one day.
fn goes_by_days(line: &Crontab, period: Span, zone: Zone) -> bool {
    // A day may have 25 hours.
    let is_long = |period: Span| period.length() > TimeDelta::hours(25);
    let neighbours = [period.start - TimeDelta::seconds(1), period.end];
    is_long(period)
        && neighbours
            .into_iter()
            .any(|moment| between_firings(line, moment, zone).is_none_or(is_long))
}
