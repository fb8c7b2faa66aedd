//! Crontab lines, meaning what they mean to cron(8).
//!
//! The cron crate wants seconds, counts Sunday as 1, needs both day fields to match and loses its way at clock
//! changes. So a line is translated for it, and its fields are matched against the local clock here.

use std::fmt;
use std::str::FromStr;

use chrono::{Datelike, LocalResult, NaiveDate, NaiveDateTime, Offset, TimeDelta, TimeZone};
use cron::{Schedule, TimeUnitSpec};

use super::ParseError;
use super::scanner::{Scanner, plain};
use crate::domain::time::{Moment, Zone};

const SHORTHANDS: [(&str, &str); 7] = [
    ("@hourly", "0 * * * *"),
    ("@daily", "0 0 * * *"),
    ("@midnight", "0 0 * * *"),
    ("@weekly", "0 0 * * 0"),
    ("@monthly", "0 0 1 * *"),
    ("@yearly", "0 0 1 1 *"),
    ("@annually", "0 0 1 1 *"),
];

/// 29 February falls on a given weekday at least once in this many days.
const MAX_WAIT: usize = 41 * 366;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crontab {
    line: String,
    schedule: Box<Schedule>,
    /// Neither day field starts with a star, so one of them is enough.
    either_day: bool,
    /// Neither the minute nor the hour starts with a star, so it fires once however the clocks change.
    fixed_time: bool,
}

impl Crontab {
    /// The first firing later than `moment`.
    pub fn next_after(&self, moment: Moment, zone: Zone) -> Option<Moment> {
        let (from, _) = readings(zone, moment)?;
        let dates = from.date().iter_days().take(MAX_WAIT);
        let mut best: Option<Moment> = None;
        for local in dates
            .flat_map(|date| self.times_on(date))
            .filter(|&local| local >= from)
        {
            if best
                .is_some_and(|best| readings(zone, best).is_none_or(|(_, latest)| local > latest))
            {
                break;
            }
            best = self
                .firings(zone, local)
                .filter(|&firing| firing > moment)
                .chain(best)
                .min();
        }
        best
    }

    /// The last firing at or before `moment`.
    pub fn last_until(&self, moment: Moment, zone: Zone) -> Option<Moment> {
        let (_, until) = readings(zone, moment)?;
        let dates = std::iter::successors(Some(until.date()), NaiveDate::pred_opt).take(MAX_WAIT);
        let mut best: Option<Moment> = None;
        for local in dates
            .flat_map(|date| self.times_on(date).rev())
            .filter(|&local| local <= until)
        {
            if best.is_some_and(|best| {
                readings(zone, best).is_none_or(|(earliest, _)| local < earliest)
            }) {
                break;
            }
            best = self
                .firings(zone, local)
                .filter(|&firing| firing <= moment)
                .chain(best)
                .max();
        }
        best
    }

    /// On average over a year.
    pub fn firings_per_day(&self) -> f64 {
        const YEAR: u32 = 52 * 7;
        let days: u32 = NaiveDate::default()
            .iter_days()
            .take(YEAR as usize)
            .map(|date| u32::from(self.fires_on(date)))
            .sum();
        f64::from(days * self.schedule.hours().count() * self.schedule.minutes().count())
            / f64::from(YEAR)
    }

    fn fires_on(&self, date: NaiveDate) -> bool {
        let schedule = &*self.schedule;
        let day = schedule.days_of_month().includes(date.day());
        let weekday = schedule
            .days_of_week()
            .includes(date.weekday().number_from_sunday());
        schedule.months().includes(date.month())
            && if self.either_day {
                day || weekday
            } else {
                day && weekday
            }
    }

    fn times_on(&self, date: NaiveDate) -> impl DoubleEndedIterator<Item = NaiveDateTime> {
        let schedule = &*self.schedule;
        let hours = self
            .fires_on(date)
            .then(|| schedule.hours().iter())
            .into_iter()
            .flatten();
        hours.flat_map(move |hour| {
            schedule
                .minutes()
                .iter()
                .filter_map(move |minute| date.and_hms_opt(hour, minute, 0))
        })
    }

    /// A fixed time that is skipped fires at the change, and one that comes twice fires first. Others follow the clock.
    fn firings(&self, zone: Zone, local: NaiveDateTime) -> impl Iterator<Item = Moment> {
        let firings = match zone.from_local_datetime(&local).map(|at| at.to_utc()) {
            LocalResult::Single(only) => [Some(only), None],
            LocalResult::Ambiguous(first, second) => {
                [Some(first), (!self.fixed_time).then_some(second)]
            }
            LocalResult::None if self.fixed_time => [zone.end_of_gap(local), None],
            LocalResult::None => [None, None],
        };
        firings.into_iter().flatten()
    }
}

/// The earliest and the latest that clocks would show at `moment`, by the offsets in force within a day of it.
fn readings(zone: Zone, moment: Moment) -> Option<(NaiveDateTime, NaiveDateTime)> {
    let utc = moment.naive_utc();
    let by_offset_in = |days| {
        utc.checked_add_offset(
            zone.offset_from_utc_datetime(&utc.checked_add_signed(TimeDelta::days(days))?)
                .fix(),
        )
    };
    let before = by_offset_in(-1)?;
    let after = by_offset_in(1)?;
    Some((before.min(after), before.max(after)))
}

impl FromStr for Crontab {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let line = plain(text)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .replace(", ", ",");
        let full = SHORTHANDS
            .iter()
            .find(|(short, _)| *short == line)
            .map_or(line.as_str(), |(_, full)| full);
        let [minute, hour, day, month, weekday] = full.split(' ').collect::<Vec<_>>()[..] else {
            let cause =
                "expected a crontab line of five fields: minute, hour, day, month and weekday";
            return Err(ParseError::new(
                cause,
                "write it like \"0 9 * * mon-fri\" or \"@daily\", without seconds",
            ));
        };
        let fields = [
            (Field::Minute, minute),
            (Field::Hour, hour),
            (Field::Day, day),
            (Field::Month, month),
            (Field::Weekday, weekday),
        ];
        let translated = fields
            .into_iter()
            .map(|(field, text)| field.translate(text))
            .collect::<Result<Vec<_>, _>>()?;
        let schedule =
            Schedule::from_str(&format!("0 {}", translated.join(" "))).map_err(|_| {
                ParseError::new(
                    "expected a crontab line",
                    "write it like \"0 9 * * mon-fri\"",
                )
            })?;
        let either_day = !day.starts_with('*') && !weekday.starts_with('*');
        let fixed_time = !minute.starts_with('*') && !hour.starts_with('*');
        let in_leap_year = |month| {
            schedule
                .days_of_month()
                .iter()
                .any(|day| NaiveDate::from_ymd_opt(2000, month, day).is_some())
        };
        if !either_day && !schedule.months().iter().any(in_leap_year) {
            return Err(ParseError::new(
                "this line never fires, as its months have no such day",
                "choose an earlier day",
            ));
        }
        Ok(Self {
            line,
            schedule: Box::new(schedule),
            either_day,
            fixed_time,
        })
    }
}

impl fmt::Display for Crontab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.line)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Minute,
    Hour,
    Day,
    Month,
    Weekday,
}

impl Field {
    fn name_and_range(self) -> (&'static str, u32, u32) {
        match self {
            Self::Minute => ("minute", 0, 59),
            Self::Hour => ("hour", 0, 23),
            Self::Day => ("day", 1, 31),
            Self::Month => ("month", 1, 12),
            Self::Weekday => ("weekday", 0, 7),
        }
    }

    /// The field as a list in the cron crate's numbers.
    fn translate(self, text: &str) -> Result<String, ParseError> {
        if text == "*" {
            return Ok(text.to_owned());
        }
        let mut values = std::collections::BTreeSet::new();
        for item in text.split(',') {
            let (name, min, max) = self.name_and_range();
            let listed = self.values(&mut Scanner::new(item)).ok_or_else(|| {
                let cause = format!(
                    "\"{}\" is not valid as the {name} of a crontab line",
                    Scanner::new(item).ahead()
                );
                ParseError::new(
                    cause,
                    format!("use {min} to {max}, a rising range, a list, * or a step like */2"),
                )
            })?;
            values.extend(listed.map(|value| {
                if self == Self::Weekday {
                    value % 7 + 1
                } else {
                    value
                }
            }));
        }
        Ok(values
            .iter()
            .map(u32::to_string)
            .collect::<Vec<_>>()
            .join(","))
    }

    fn values(self, item: &mut Scanner) -> Option<impl Iterator<Item = u32> + use<>> {
        let (_, min, max) = self.name_and_range();
        let (first, last) = if item.sign("*") {
            (min, Some(max))
        } else {
            (
                self.value(item)?,
                if item.sign("-") {
                    Some(self.value(item)?)
                } else {
                    None
                },
            )
        };
        let step: Option<usize> = if item.sign("/") {
            Some(item.digits()?.parse().ok()?)
        } else {
            None
        };
        let last = match last {
            Some(0) if self == Self::Weekday && first > 0 => max,
            Some(last) => last,
            None => step.map_or(first, |_| max),
        };
        let valid =
            item.is_done() && min <= first && first <= last && last <= max && step != Some(0);
        valid.then(|| (first..=last).step_by(step.unwrap_or(1)))
    }

    fn value(self, item: &mut Scanner) -> Option<u32> {
        match (item.digits(), self) {
            (Some(digits), _) => digits.parse().ok(),
            (None, Self::Month) => item.month(),
            (None, Self::Weekday) => item.weekday().map(|day| day.num_days_from_sunday()),
            (None, _) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use chrono_tz::Europe::Berlin;

    use super::*;

    /// The next firings in Berlin, each checked against the search backwards.
    fn firings(line: &str, from: &str, count: usize) -> Vec<String> {
        let crontab: Crontab = line.parse().unwrap();
        let first = crontab.next_after(from.parse().unwrap(), Berlin.into());
        let all: Vec<Moment> =
            std::iter::successors(first, |&last| crontab.next_after(last, Berlin.into()))
                .take(count)
                .collect();
        for pair in all.windows(2) {
            assert_eq!(crontab.last_until(pair[1], Berlin.into()), Some(pair[1]));
            assert_eq!(
                crontab.last_until(pair[1] - TimeDelta::seconds(1), Berlin.into()),
                Some(pair[0])
            );
        }
        let show =
            |firing: &Moment| firing.with_timezone(&Berlin).to_rfc3339()[5..].replace(":00+", "+");
        all.iter().map(show).collect()
    }

    #[test]
    fn sunday_is_zero_and_seven() {
        for line in ["0 0 * * 0", "0 0 * * 7", "0  0 * * SUN", "@weekly"] {
            assert_eq!(
                firings(line, "2027-01-04T00:00:00Z", 2),
                ["01-10T00:00+01:00", "01-17T00:00+01:00"]
            );
        }
        for line in ["0 9 * * sat-sun", "0 9 * * 6-7", "0 9 * * 0,6"] {
            assert_eq!(
                firings(line, "2027-01-04T00:00:00Z", 2),
                ["01-09T09:00+01:00", "01-10T09:00+01:00"]
            );
        }
    }

    #[test]
    fn either_day_field_is_enough_unless_one_starts_with_a_star() {
        assert_eq!(
            firings("0 9 6 * fri", "2027-01-04T00:00:00Z", 2),
            ["01-06T09:00+01:00", "01-08T09:00+01:00"]
        );
        assert_eq!(
            firings("0 9 */2 * fri", "2027-01-04T00:00:00Z", 2),
            ["01-15T09:00+01:00", "01-29T09:00+01:00"]
        );
    }

    #[test]
    fn a_fixed_time_fires_once_when_the_clocks_change() {
        assert_eq!(
            firings("30 2 * * *", "2027-03-27T12:00:00Z", 2),
            ["03-28T03:00+02:00", "03-29T02:30+02:00"]
        );
        assert_eq!(
            firings("30 2 * * *", "2027-10-30T12:00:00Z", 2),
            ["10-31T02:30+02:00", "11-01T02:30+01:00"]
        );
    }

    #[test]
    fn a_starred_time_follows_the_clock() {
        assert_eq!(
            firings("30 * * * *", "2027-03-28T00:00:00Z", 2),
            ["03-28T01:30+01:00", "03-28T03:30+02:00"]
        );
        let doubled = [
            "10-31T02:30+02:00",
            "10-31T02:00+01:00",
            "10-31T02:30+01:00",
            "10-31T03:00+01:00",
        ];
        assert_eq!(firings("*/30 * * * *", "2027-10-31T00:00:00Z", 4), doubled);
    }

    #[test]
    fn lines_that_cron_would_not_run_are_refused() {
        for (line, part) in [
            ("0 0 30 feb *", "never fires"),
            ("0 0 9 * * *", "five fields"),
            ("@reboot", "five fields"),
            ("60 * * * *", "minute"),
            ("*/0 * * * *", "minute"),
            ("0 9 * * fri-mon", "weekday"),
        ] {
            let refusal = line.parse::<Crontab>().unwrap_err().to_string();
            assert!(refusal.contains(part), "{line}: {refusal}");
        }
        assert_eq!(
            firings("0 */24 29 2 *", "2027-01-01T00:00:00Z", 2),
            ["02-29T00:00+01:00"; 2]
        );
    }

    #[test]
    fn a_line_follows_the_zone_rules_of_2026() {
        let crontab: Crontab = "0 9 * * *".parse().unwrap();
        let vancouver = Zone::named("America/Vancouver").unwrap();
        assert_eq!(
            crontab.next_after("2027-01-04T00:00:00Z".parse().unwrap(), vancouver),
            Some("2027-01-04T16:00:00Z".parse().unwrap())
        );
    }
}
