//! A date, a time on the local clock, or an exact instant.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use chrono::{Datelike, Days, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Weekday};

use super::ParseError;
use super::scanner::{Scanner, plain};
use super::time_of_day::{Form, TimeOfDay};
use crate::domain::time::{Moment, Zone, day_end, day_start, resolve};

/// Far inside what chrono can hold, so that no length added to a date overflows.
const YEARS: RangeInclusive<i32> = 1900..=2999;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Date(NaiveDate),
    Local(NaiveDateTime),
    Exact(Moment),
}

impl When {
    /// A date means its start.
    pub fn as_start(&self, zone: Zone) -> Moment {
        match *self {
            Self::Date(date) => day_start(zone, date),
            Self::Local(local) => resolve(zone, local),
            Self::Exact(moment) => moment,
        }
    }

    /// A date means its end.
    pub fn as_due(&self, zone: Zone) -> Moment {
        match *self {
            Self::Date(date) => day_end(zone, date),
            _ => self.as_start(zone),
        }
    }

    /// As it is written, so in UTC for an exact one.
    pub fn date(&self) -> NaiveDate {
        match *self {
            Self::Date(date) => date,
            Self::Local(local) => local.date(),
            Self::Exact(moment) => moment.date_naive(),
        }
    }

    /// Also reads what depends on the day it is said, which a file must not hold.
    ///
    /// `friday` and `8 jan` are the first such day from today on, and `next friday` is the first after today.
    pub fn spoken(text: &str, today: NaiveDate) -> Result<Self, ParseError> {
        let text = plain(text);
        let mut scanner = Scanner::new(&text);
        match scanner.attempt(|own| at_time(relative_date(own, today)?, own).ok()) {
            Some(when) => Ok(when),
            None => at_time(full_date(&mut scanner)?, &mut scanner),
        }
    }
}

impl FromStr for When {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let plain = plain(text);
        let mut scanner = Scanner::new(&plain);
        full_date(&mut scanner)
            .and_then(|date| at_time(date, &mut scanner))
            .map_err(|error| {
                if Self::spoken(text, NaiveDate::default()).is_err() {
                    return error;
                }
                ParseError::new(
                    "this would mean another date as time passes",
                    "write the full date, like 2027-01-08",
                )
            })
    }
}

impl fmt::Display for When {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Date(date) => write!(f, "{date}"),
            Self::Local(local) => write!(f, "{}T{}", local.date(), local.time()),
            Self::Exact(moment) => write!(f, "{}T{}Z", moment.date_naive(), moment.time()),
        }
    }
}

fn relative_date(scanner: &mut Scanner, today: NaiveDate) -> Option<NaiveDate> {
    let first_from =
        |from: NaiveDate, day: Weekday| from.iter_days().find(|date| date.weekday() == day);
    let named = [
        ("yesterday", today.pred_opt()),
        ("today", Some(today)),
        ("tomorrow", today.succ_opt()),
    ];
    if let Some((_, date)) = named.into_iter().find(|(word, _)| scanner.one_of(&[word])) {
        return date;
    }
    if scanner.one_of(&["next"]) {
        let day = if scanner.one_of(&["week"]) {
            Weekday::Mon
        } else {
            scanner.weekday()?
        };
        return first_from(today.succ_opt()?, day);
    }
    if scanner.one_of(&["in"]) || scanner.sign("+") {
        let count: u32 = if scanner.one_of(&["a", "one"]) {
            1
        } else {
            scanner.digits()?.parse().ok()?
        };
        let days = if scanner.one_of(&["w", "week", "weeks"]) {
            7
        } else {
            scanner.one_of(&["d", "day", "days"]).then_some(1)?
        };
        return today.checked_add_days(Days::new(u64::from(count) * days));
    }
    scanner.one_of(&["this", "on"]);
    if let Some(day) = scanner.weekday() {
        return first_from(today, day);
    }
    if let Some((month, day)) = scanner.attempt(month_and_day) {
        // Four figures here are a year, not a time.
        if { *scanner }
            .digits()
            .is_some_and(|digits| digits.len() == 4)
        {
            return None;
        }
        let dates = (today.year()..=today.year() + 8)
            .filter_map(|year| NaiveDate::from_ymd_opt(year, month, day));
        return dates.into_iter().find(|date| *date >= today);
    }
    let ahead = scanner.ahead();
    (ahead.contains(':') || ahead.contains(char::is_alphabetic)).then_some(today)
}

/// `8 Jan`, `8th of January` or `Jan 8`.
fn month_and_day(scanner: &mut Scanner) -> Option<(u32, u32)> {
    let day = |own: &mut Scanner| {
        let day = own
            .digits()
            .filter(|digits| digits.len() <= 2)?
            .parse()
            .ok()?;
        own.one_of(&["st", "nd", "rd", "th"]);
        Some(day)
    };
    let found = if let Some(month) = scanner.month() {
        separator(scanner);
        (month, day(scanner)?)
    } else {
        let day = day(scanner)?;
        let _ = separator(scanner) || scanner.one_of(&["of"]);
        (scanner.month()?, day)
    };
    separator(scanner);
    Some(found)
}

fn separator(scanner: &mut Scanner) -> bool {
    ["-", "/", ".", ","].iter().any(|sign| scanner.sign(sign))
}

fn full_date(scanner: &mut Scanner) -> Result<NaiveDate, ParseError> {
    let weekday = scanner.weekday();
    scanner.sign(",");
    let number = |digits: &str| digits.parse::<u32>().map_err(|_| no_date());
    let (year, month, day) = if let Some((month, day)) = scanner.attempt(month_and_day) {
        (scanner.digits().ok_or_else(no_date)?, month, day)
    } else {
        match figures(scanner).ok_or_else(no_date)? {
            [year, month, day] if year.len() > 2 => (year, number(month)?, number(day)?),
            [first, second, year] => match (number(first)?, number(second)?) {
                (month, day @ 13..) | (day @ 13.., month) => (year, month, day),
                (month, day) if month == day || year.len() != 4 => (year, month, day),
                (one, other) => {
                    let fix =
                        format!("write {year}-{other:02}-{one:02} or {year}-{one:02}-{other:02}");
                    return Err(ParseError::new(
                        "the day and the month could be either way round",
                        fix,
                    ));
                }
            },
        }
    };
    let year = year
        .parse()
        .ok()
        .filter(|number| YEARS.contains(number))
        .ok_or_else(no_year)?;
    let date = NaiveDate::from_ymd_opt(year, month, day).ok_or_else(|| {
        ParseError::new(
            "there is no such date",
            "write year, month and day, like 2027-01-08",
        )
    })?;
    match weekday {
        Some(stated) if stated != date.weekday() => Err(ParseError::new(
            format!("{date} is a {}, not a {stated}", date.weekday()),
            "correct the date or the day",
        )),
        _ => Ok(date),
    }
}

/// The three numbers of `2027-01-08`, `8.1.2027` or `20270108`.
fn figures<'a>(scanner: &mut Scanner<'a>) -> Option<[&'a str; 3]> {
    let first = scanner.digits()?;
    if first.len() == 8 {
        return Some([&first[..4], &first[4..6], &first[6..]]);
    }
    let mut next = || separator(scanner).then(|| scanner.digits())?;
    Some([first, next()?, next()?])
}

/// Reads the time of day and the offset that may follow a date.
fn at_time(date: NaiveDate, scanner: &mut Scanner) -> Result<When, ParseError> {
    let in_range = |date: NaiveDate| {
        if YEARS.contains(&date.year()) {
            Ok(date)
        } else {
            Err(no_year())
        }
    };
    let midnight = in_range(date)?.and_time(NaiveTime::MIN);
    if scanner.is_done() {
        return Ok(When::Date(date));
    }
    let _ = scanner.sign(",") | scanner.one_of(&["t", "at"]);
    let no_time = || {
        ParseError::new(
            "expected a time of day after the date",
            "write it like 2027-01-08T14:00:00",
        )
    };
    let typed = scanner.ahead();
    let clock = TimeOfDay::read(scanner).ok_or_else(no_time)?;
    if typed.contains("midnight") {
        return Err(ParseError::new(
            "midnight could be either end of that day",
            "write 00:00 or 24:00",
        ));
    }
    if clock.form == Form::Open && typed.chars().all(|c| c.is_ascii_digit()) && typed.len() <= 2 {
        return Err(ParseError::new(
            format!("{typed} could be am or pm"),
            format!("write {typed}am or {typed}pm"),
        ));
    }
    let local = midnight + TimeDelta::seconds(i64::from(clock.minutes * 60 + clock.seconds));
    if scanner.is_done() {
        return in_range(local.date()).map(|_| When::Local(local));
    }
    let (Some(offset), true) = (offset(scanner), scanner.is_done()) else {
        let fix = "end it there for local time, or add an offset like +01:00";
        return Err(ParseError::new(
            "only an offset from UTC may follow the time",
            fix,
        ));
    };
    let utc = local - offset;
    in_range(utc.date()).map(|_| When::Exact(utc.and_utc()))
}

fn offset(scanner: &mut Scanner) -> Option<TimeDelta> {
    if scanner.one_of(&["z", "utc", "gmt"]) && scanner.is_done() {
        return Some(TimeDelta::zero());
    }
    let direction = if scanner.sign("+") {
        1
    } else {
        scanner.sign("-").then_some(-1)?
    };
    // Beyond any zone, "09:00-17:00" is rather a span of time.
    let minutes = TimeOfDay::read(scanner)
        .filter(|clock| clock.form != Form::HalfDay && clock.minutes <= 14 * 60)?
        .minutes;
    Some(TimeDelta::minutes(direction * i64::from(minutes)))
}

fn no_date() -> ParseError {
    ParseError::new(
        "expected a date",
        "write it like 2027-01-08, or 2027-01-08T14:00:00 with a time",
    )
}

fn no_year() -> ParseError {
    let cause = format!("expected a year from {} to {}", YEARS.start(), YEARS.end());
    ParseError::new(cause, "write all four figures, like 2027-01-08")
}

#[cfg(test)]
mod tests {
    use chrono_tz::Europe::Berlin;

    use super::*;

    #[test]
    fn every_spelling_of_a_date_is_the_same() {
        for (shown, spellings) in [
            (
                "2027-01-08",
                "2027/01/08|2027.1.8|8 Jan 2027|Jan. 8, 2027|Friday, 8th of January 2027|8-JAN-2027|20270108",
            ),
            ("2027-12-25", "25/12/2027|12/25/2027|25.12.2027|2027–12–25"),
            (
                "2027-01-08T14:00:00",
                "2027-01-08 14:00|2027-01-08T14:00:00.000|8 Jan 2027 at 2pm|2027-01-08, 2:00 P.M.",
            ),
            ("2027-01-08T00:00:00", "2027-01-08 12am|2027-01-07 24:00"),
            ("2027-01-08T12:00:00", "2027-01-08 12pm|2027-01-08 noon"),
            (
                "2027-01-08T13:00:00Z",
                "2027-01-08T14:00:00+01:00|2027-01-08 13:00 UTC|2027-01-08T08:00-0500",
            ),
        ] {
            for text in spellings.split('|').chain([shown]) {
                assert_eq!(
                    text.parse::<When>().map(|when| when.to_string()).as_deref(),
                    Ok(shown),
                    "{text}"
                );
            }
        }
    }

    #[test]
    fn what_is_ambiguous_is_refused_with_the_cause() {
        for (text, part) in [
            ("03/04/2027", "2027-04-03 or 2027-03-04"),
            ("friday", "as time passes"),
            ("8 Jan", "as time passes"),
            ("25/12/27", "four figures"),
            ("2027-02-30", "no such date"),
            ("Mon 8 Jan 2027", "is a Fri"),
            ("2027-01-08 5", "am or pm"),
            ("2027-01-08 midnight", "either end"),
            ("2027-01-08 14:00 CET", "offset"),
            ("99999-01-01", "1900 to 2999"),
        ] {
            let refusal = text.parse::<When>().unwrap_err().to_string();
            assert!(refusal.contains(part), "{text}: {refusal}");
        }
    }

    #[test]
    fn spoken_dates_count_from_today() {
        let monday = NaiveDate::from_ymd_opt(2027, 1, 4).unwrap();
        for (text, shown) in [
            ("Monday", "2027-01-04"),
            ("next monday", "2027-01-11"),
            ("fri 14:00", "2027-01-08T14:00:00"),
            ("tomorrow at 9am", "2027-01-05T09:00:00"),
            ("in 3 days", "2027-01-07"),
            ("2 jan", "2028-01-02"),
            ("2 jan 2030", "2030-01-02"),
            ("16:30", "2027-01-04T16:30:00"),
            ("2027-01-06T15:00", "2027-01-06T15:00:00"),
        ] {
            assert_eq!(
                When::spoken(text, monday).unwrap().to_string(),
                shown,
                "{text}"
            );
        }
    }

    #[test]
    fn a_date_starts_and_ends_on_the_local_clock() {
        let short_day: When = "2027-03-28".parse().unwrap();
        assert_eq!(
            short_day.as_start(Berlin.into()).to_rfc3339(),
            "2027-03-27T23:00:00+00:00"
        );
        assert_eq!(
            short_day.as_due(Berlin.into()).to_rfc3339(),
            "2027-03-28T22:00:00+00:00"
        );
    }
}
