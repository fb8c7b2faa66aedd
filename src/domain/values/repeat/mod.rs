//! How a habit repeats, and the days on which its periods lie.

#[cfg(test)]
mod tests;
mod words;

use chrono::{Datelike, Days, Months, NaiveDate, TimeDelta, Weekday, WeekdaySet};

use super::Crontab;
use crate::domain::time::{Moment, Zone, monday_of};

#[derive(Clone, Debug, PartialEq)]
pub enum Repeat {
    Dates(DateRule),
    /// Its periods run from one firing to the next.
    Crontab(Crontab),
}

/// Periods of whole days.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateRule {
    Daily,
    /// From Monday.
    Weekly,
    Monthly,
    /// So many days, one period after the other from the anchor.
    EveryDays(u32),
    EveryMonths(u32),
    /// Each of these days is a period, in one week of so many.
    On {
        days: WeekdaySet,
        weeks: u32,
    },
    Workdays,
    /// One day of each month.
    InMonth(Ordinal, DayKind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ordinal {
    /// From 1. In a month that has fewer, it is the last.
    Nth(u32),
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DayKind {
    Any,
    Workday,
    Named(Weekday),
}

/// What a rule leaves to the habit's circumstances.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    /// The day that intervals count from. They have no period before it.
    pub anchor: NaiveDate,
    pub workdays: WeekdaySet,
}

/// From `first` up to, not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dates {
    pub first: NaiveDate,
    pub end: NaiveDate,
}

impl Repeat {
    /// On average, and rather too few than too many.
    pub fn periods_per_day(&self) -> f64 {
        match self {
            Self::Crontab(line) => line.firings_per_day(),
            &Self::Dates(DateRule::On { days, weeks }) => {
                f64::from(days.len()) / f64::from(7 * weeks)
            }
            Self::Dates(DateRule::Workdays) => 1.0 / 7.0,
            Self::Dates(DateRule::InMonth(..)) => 1.0 / 31.0,
            Self::Dates(rule) => 1.0 / f64::from(rule.most_days()),
        }
    }

    /// Whether each period is a day that it has picked out.
    pub fn names_days(&self) -> bool {
        matches!(
            self,
            Self::Dates(DateRule::On { .. } | DateRule::Workdays | DateRule::InMonth(..))
        )
    }

    /// No period that holds `moment` starts sooner, wherever the user is and whatever the habit's hours.
    pub fn earliest_start(&self, moment: Moment) -> Moment {
        const LEEWAY: TimeDelta = TimeDelta::days(3);
        let moment = moment - LEEWAY;
        match self {
            Self::Dates(rule) => moment - TimeDelta::days(rule.most_days().into()),
            Self::Crontab(line) => line.last_until(moment, Zone::UTC).unwrap_or(moment),
        }
    }
}

impl DateRule {
    /// The period that holds `date`, or else the next.
    pub fn period_from(self, date: NaiveDate, basis: Basis) -> Option<Dates> {
        let Basis { anchor, workdays } = basis;
        let days_from = |first: NaiveDate, count: u32| {
            let end = first.checked_add_days(Days::new(count.into()))?;
            Some(Dates { first, end })
        };
        let first_of = |days: WeekdaySet, from: NaiveDate| {
            let mut week = from.iter_days().take(7);
            week.find(|day| days.contains(day.weekday()))
        };
        match self {
            Self::Daily => days_from(date, 1),
            Self::Weekly => days_from(monday_of(date), 7),
            Self::Monthly => months_around(date, date.with_day(1)?, 1),
            Self::EveryDays(count) => {
                let date = date.max(anchor);
                let into = (date - anchor).num_days() % i64::from(count);
                days_from(date - TimeDelta::days(into), count)
            }
            Self::EveryMonths(count) => months_around(date.max(anchor), anchor, count),
            Self::On { days, weeks: 1 } => days_from(first_of(days, date)?, 1),
            Self::On { days, weeks } => {
                let start = first_of(days, anchor)?;
                let is_due = |day: &NaiveDate| {
                    let week = (*day - monday_of(start)).num_weeks();
                    days.contains(day.weekday()) && week % i64::from(weeks) == 0
                };
                days_from(date.max(start).iter_days().find(is_due)?, 1)
            }
            Self::Workdays => days_from(first_of(workdays, date)?, 1),
            Self::InMonth(ordinal, kind) => {
                let days = match kind {
                    DayKind::Any => WeekdaySet::ALL,
                    DayKind::Workday => workdays,
                    DayKind::Named(day) => WeekdaySet::single(day),
                };
                let this = date.with_day(1)?;
                let months = [this, this.checked_add_months(Months::new(1))?].into_iter();
                let mut chosen = months.filter_map(|month| ordinal.among(days, month));
                days_from(chosen.find(|day| *day >= date)?, 1)
            }
        }
    }

    /// The days of its longest period.
    pub fn most_days(self) -> u32 {
        match self {
            Self::Daily | Self::On { .. } | Self::Workdays | Self::InMonth(..) => 1,
            Self::Weekly => 7,
            Self::Monthly => 31,
            Self::EveryDays(count) => count,
            Self::EveryMonths(count) => 31 * count,
        }
    }

    /// The days of the week that it names.
    pub fn named_days(self) -> WeekdaySet {
        match self {
            Self::On { days, .. } => days,
            Self::InMonth(_, DayKind::Named(day)) => WeekdaySet::single(day),
            _ => WeekdaySet::EMPTY,
        }
    }
}

/// Each period is counted from the anchor itself, so that the 31st comes back after a shorter month.
fn months_around(date: NaiveDate, anchor: NaiveDate, count: u32) -> Option<Dates> {
    let start = |period: u32| anchor.checked_add_months(Months::new(period * count));
    let month = |date: NaiveDate| date.year() * 12 + date.month0() as i32;
    let mut period = u32::try_from(month(date) - month(anchor)).ok()? / count;
    if start(period)? > date {
        period -= 1;
    }
    Some(Dates {
        first: start(period)?,
        end: start(period + 1)?,
    })
}

impl Ordinal {
    /// `month` is its first day.
    fn among(self, days: WeekdaySet, month: NaiveDate) -> Option<NaiveDate> {
        let all = month.iter_days().take(month.num_days_in_month().into());
        let most = match self {
            Self::Nth(number) => number as usize,
            Self::Last => usize::MAX,
        };
        all.filter(|day| days.contains(day.weekday()))
            .take(most)
            .last()
    }
}
