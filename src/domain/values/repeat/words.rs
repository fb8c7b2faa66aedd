//! A repeat as people say it. What could mean two things is refused, with both.

use std::fmt;
use std::str::FromStr;

use chrono::{Weekday, WeekdaySet};

use super::{DateRule, DayKind, Ordinal, Repeat};
use crate::domain::values::ParseError;
use crate::domain::values::scanner::{Scanner, plain};

const WEEKDAYS: WeekdaySet = WeekdaySet::ALL.difference(WEEKEND);
const WEEKEND: WeekdaySet = WeekdaySet::from_array([Weekday::Sat, Weekday::Sun]);

const NUMBERS: [&str; 12] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve",
];
const ORDINALS: [&str; 10] = [
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Days(u32),
    Months(u32),
}

/// Each with its adverbs, and then its nouns.
const UNITS: [(Unit, &[&str], &[&str]); 6] = [
    (
        Unit::Days(1),
        &["daily", "everyday", "nightly"],
        &["d", "day", "days", "night", "nights"],
    ),
    (
        Unit::Days(7),
        &["weekly"],
        &["w", "wk", "wks", "week", "weeks"],
    ),
    (
        Unit::Days(14),
        &["fortnightly"],
        &["fortnight", "fortnights"],
    ),
    (
        Unit::Months(1),
        &["monthly"],
        &["mo", "mos", "mth", "mths", "month", "months"],
    ),
    (Unit::Months(3), &["quarterly"], &["quarter", "quarters"]),
    (
        Unit::Months(12),
        &["yearly", "annually", "annual"],
        &["y", "yr", "yrs", "year", "years"],
    ),
];

/// What it could mean, and how that is written.
type Meaning<'a> = (&'a str, &'a str);

const TWO_MEANINGS: [(&[&str], Meaning, Meaning); 6] = [
    (
        &["second"],
        ("a day of each month", r#""2nd""#),
        ("every other day", r#""every 2 days""#),
    ),
    (
        &["biweekly"],
        ("every two weeks", r#""every 2 weeks""#),
        ("twice a week", r#""weekly" with times = 2"#),
    ),
    (
        &["bimonthly"],
        ("every two months", r#""every 2 months""#),
        ("twice a month", r#""monthly" with times = 2"#),
    ),
    (
        &["biannual", "biannually", "biyearly"],
        ("twice a year", r#""every 6 months""#),
        ("every two years", "a task with a `start` for each"),
    ),
    (
        &["weekend", "weekends"],
        ("on both days", r#""every sat, sun""#),
        ("once each weekend", r#""weekly" with hours on those days"#),
    ),
    (&["mo"], ("Monday", r#""mon""#), ("month", r#""month""#)),
];

/// `None` where the text has another form.
type Reading = Option<Result<DateRule, ParseError>>;

impl FromStr for Repeat {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let words = joined_by_spaces(&plain(text));
        let forms: [fn(&mut Scanner) -> Reading; 4] = [two_meanings, interval, on_days, in_month];
        let reading = forms.into_iter().find_map(|form| {
            let mut scanner = Scanner::new(words.trim_end_matches('.'));
            form(&mut scanner).filter(|_| scanner.is_done())
        });
        let has_fields = words.split_whitespace().count() >= 5
            && words.starts_with(|c: char| c.is_ascii_digit())
            && !words.contains(" of ");
        match reading {
            Some(rule) => rule.map(Self::Dates),
            None if has_fields || words.contains(['*', '@']) => text.parse().map(Self::Crontab),
            None => Err(ParseError::new(
                "this is no repeat that Slotwise knows",
                "write it like \"weekly\", \"weekdays\", \"every 3 days\", \"every mon, thu\" or \"last friday\", or \
                 as a crontab line",
            )),
        }
    }
}

/// "every-day" is two words, and "mon-fri" a range.
fn joined_by_spaces(text: &str) -> String {
    let mut words = String::new();
    for piece in text.replace('_', " ").split('-') {
        let last = words.rsplit([' ', ',']).find(|word| !word.is_empty());
        let is_range = last.is_some_and(|word| Scanner::new(word).weekday().is_some());
        if !words.is_empty() {
            words.push(if is_range || words.ends_with(' ') {
                '-'
            } else {
                ' '
            });
        }
        words.push_str(piece);
    }
    words
}

fn either(one: Meaning, other: Meaning) -> ParseError {
    ParseError::new(
        format!("this could mean {}, or {}", one.0, other.0),
        format!("write {}, or {}", one.1, other.1),
    )
}

fn every(scanner: &mut Scanner) -> bool {
    scanner.one_of(&["every", "each"])
}

fn unit(scanner: &mut Scanner) -> Option<Unit> {
    let (unit, ..) = UNITS.iter().find(|(_, _, nouns)| scanner.one_of(nouns))?;
    Some(*unit)
}

fn adverb(scanner: &mut Scanner) -> Option<Unit> {
    let (unit, ..) = UNITS.iter().find(|(_, words, _)| scanner.one_of(words))?;
    Some(*unit)
}

fn number_among(scanner: &mut Scanner, words: &[&str]) -> Option<u32> {
    (1..)
        .zip(words)
        .find_map(|(number, word)| scanner.one_of(&[word]).then_some(number))
}

fn digits(scanner: &mut Scanner) -> Option<u32> {
    Some(scanner.digits()?.parse().unwrap_or(u32::MAX))
}

fn cardinal(scanner: &mut Scanner) -> Option<u32> {
    digits(scanner).or_else(|| number_among(scanner, &NUMBERS))
}

fn ordinal(scanner: &mut Scanner) -> Option<u32> {
    let suffixed =
        scanner.attempt(|own| digits(own).filter(|_| own.one_of(&["st", "nd", "rd", "th"])));
    suffixed.or_else(|| number_among(scanner, &ORDINALS))
}

fn two_meanings(scanner: &mut Scanner) -> Reading {
    let is_every = every(scanner);
    let is_other = scanner.one_of(&["other"]);
    let of_phrase = |own: &mut Scanner| {
        if let Some(number) = own.attempt(|own| cardinal(own).filter(|_| own.one_of(&["m"]))) {
            let months = format!("\"every {number} months\"");
            return Some(either(("months", &months), ("minutes", "a crontab line")));
        }
        let weeks = ordinal(own).filter(|number| is_every && (2..=4).contains(number))?;
        let day = own.weekday()?;
        let days = WeekdaySet::single(day);
        let [of_month, of_weeks] = [
            DateRule::InMonth(Ordinal::Nth(weeks), DayKind::Named(day)),
            DateRule::On { days, weeks },
        ]
        .map(|rule| format!("\"{rule}\""));
        Some(either(
            ("one day of each month", &of_month),
            (&format!("every {weeks} weeks"), &of_weeks),
        ))
    };
    let of_word = |own: &mut Scanner| {
        let prefix = if own.one_of(&["bi"]) { "bi" } else { "" };
        let word = format!("{prefix}{}", own.word()?);
        let meanings = TWO_MEANINGS
            .iter()
            .find(|(words, ..)| words.contains(&&*word));
        if is_other && word == "weekday" {
            let some_days = (
                "every second of them",
                r#"the days, as in "every mon, wed, fri""#,
            );
            return Some(either(
                some_days,
                (
                    "those of every other week",
                    r#""every 2 weeks on weekdays""#,
                ),
            ));
        }
        meanings.map(|&(_, one, other)| either(one, other))
    };
    scanner
        .attempt(of_phrase)
        .or_else(|| of_word(scanner))
        .map(Err)
}

/// "weekly", "every 3 days", "every other week on mon", "twice a week"
fn interval(scanner: &mut Scanner) -> Reading {
    let times = scanner.attempt(|own| {
        let times = number_among(own, &["once", "twice"])
            .or_else(|| cardinal(own).filter(|_| own.one_of(&["x", "times"])))?;
        _ = own.one_of(&["a", "per"]) || own.sign("/");
        (times > 0).then_some(times)
    });
    let (count, unit) = match adverb(scanner) {
        Some(unit) => (1, unit),
        None => {
            let is_every = every(scanner);
            let is_other = is_every && scanner.one_of(&["other"]);
            // Without "every", the third day is one of the month.
            let nth = scanner.attempt(|own| ordinal(own).filter(|&nth| is_every && nth > 1));
            let count = is_other.then_some(2).or(nth).or_else(|| cardinal(scanner));
            (count.unwrap_or(1), unit(scanner)?)
        }
    };
    let named = scanner.attempt(|own| own.one_of(&["on"]).then(|| weekdays(own))?);
    let rule = match (unit, named) {
        _ if count == 0 => Err(ParseError::new(
            "an interval cannot be zero",
            "write 1 or more",
        )),
        (Unit::Days(days), _) if count.saturating_mul(days) > 366 => Err(too_long()),
        (Unit::Months(months), _) if count.saturating_mul(months) > 12 => Err(too_long()),
        (Unit::Days(length), Some(days)) if length % 7 == 0 => Ok(DateRule::On {
            days,
            weeks: count * length / 7,
        }),
        (_, Some(_)) => return None,
        (Unit::Days(1), None) if count == 1 => Ok(DateRule::Daily),
        (Unit::Days(7), None) if count == 1 => Ok(DateRule::Weekly),
        (Unit::Months(1), None) if count == 1 => Ok(DateRule::Monthly),
        (Unit::Days(days), None) => Ok(DateRule::EveryDays(count * days)),
        (Unit::Months(months), None) => Ok(DateRule::EveryMonths(count * months)),
    };
    Some(rule.and_then(|rule| match times {
        None | Some(1) => Ok(rule),
        Some(times) => Err(ParseError::new(
            "how often in each period is a key of its own",
            format!("write \"{rule}\", and times = {times} below"),
        )),
    }))
}

fn too_long() -> ParseError {
    ParseError::new(
        "an interval is at most a year",
        "write \"yearly\", or make it a task with a `start`",
    )
}

/// "every mon, thu", "fridays", "every other friday", "weekdays"
fn on_days(scanner: &mut Scanner) -> Reading {
    _ = every(scanner) || scanner.one_of(&["on"]);
    if workday(scanner) {
        return Some(Ok(DateRule::Workdays));
    }
    let weeks = if scanner.one_of(&["other"]) { 2 } else { 1 };
    let days = weekdays(scanner)?;
    Some(Ok(DateRule::On { days, weeks }))
}

fn workday(scanner: &mut Scanner) -> bool {
    let in_two_words = |own: &mut Scanner| {
        (own.one_of(&["work", "working", "business"]) && own.one_of(&["day", "days"])).then_some(())
    };
    scanner.one_of(&["workday", "workdays"]) || scanner.attempt(in_two_words).is_some()
}

fn weekdays(scanner: &mut Scanner) -> Option<WeekdaySet> {
    let run = |own: &mut Scanner| {
        while [",", "&", "+", "/"].iter().any(|sign| own.sign(sign)) || own.one_of(&["and"]) {}
        if own.one_of(&["weekday", "weekdays"]) {
            return Some(WEEKDAYS);
        }
        own.weekdays()
    };
    let mut days = scanner.attempt(run)?;
    while let Some(more) = scanner.attempt(run) {
        days = days.union(more);
    }
    Some(days)
}

/// "last workday", "first thursday of the month", "monthly on the 15th"
fn in_month(scanner: &mut Scanner) -> Reading {
    _ = scanner.one_of(&["monthly"]) || (every(scanner) && scanner.one_of(&["month"]));
    scanner.one_of(&["on"]);
    scanner.one_of(&["the"]);
    let ordinal = match scanner.one_of(&["last"]) {
        true => Ordinal::Last,
        false => Ordinal::Nth(ordinal(scanner).filter(|&number| number > 0)?),
    };
    let (kind, most) = if workday(scanner) || scanner.one_of(&["weekday"]) {
        (DayKind::Workday, 20)
    } else if let Some(day) = scanner.weekday() {
        (DayKind::Named(day), 4)
    } else {
        scanner.one_of(&["day"]);
        (DayKind::Any, 31)
    };
    scanner.attempt(|own| {
        own.one_of(&["of", "in"]);
        own.one_of(&["the", "each", "every", "a"]);
        own.one_of(&["month", "monthly"]).then_some(())
    });
    Some(match ordinal {
        Ordinal::Nth(number) if number > most => Err(ParseError::new(
            "not every month has such a day",
            format!("write \"{}\"", DateRule::InMonth(Ordinal::Last, kind)),
        )),
        _ => Ok(DateRule::InMonth(ordinal, kind)),
    })
}

impl fmt::Display for Repeat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dates(rule) => rule.fmt(f),
            Self::Crontab(line) => line.fmt(f),
        }
    }
}

impl fmt::Display for DateRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |day: Weekday| day.to_string().to_lowercase();
        let names = |days: WeekdaySet| Vec::from_iter(days.iter(Weekday::Mon).map(name)).join(", ");
        f.pad(&match *self {
            Self::Daily => "daily".to_owned(),
            Self::Weekly => "weekly".to_owned(),
            Self::Monthly => "monthly".to_owned(),
            Self::EveryDays(days) if days > 7 && days % 7 == 0 => {
                format!("every {} weeks", days / 7)
            }
            Self::EveryDays(days) => format!("every {days} days"),
            Self::EveryMonths(12) => "yearly".to_owned(),
            Self::EveryMonths(months) => format!("every {months} months"),
            Self::On { days, weeks: 1 } if days == WEEKDAYS => "weekdays".to_owned(),
            Self::On { days, weeks: 1 } => format!("every {}", names(days)),
            Self::On { days, weeks } => format!("every {weeks} weeks on {}", names(days)),
            Self::Workdays => "every workday".to_owned(),
            Self::InMonth(ordinal, DayKind::Any) => format!("{ordinal} day of the month"),
            Self::InMonth(ordinal, DayKind::Workday) => format!("{ordinal} workday of the month"),
            Self::InMonth(ordinal, DayKind::Named(day)) => {
                format!("{ordinal} {} of the month", name(day))
            }
        })
    }
}

impl fmt::Display for Ordinal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Last => f.write_str("last"),
            Self::Nth(number @ (1 | 21 | 31)) => write!(f, "{number}st"),
            Self::Nth(number @ (2 | 22)) => write!(f, "{number}nd"),
            Self::Nth(number @ (3 | 23)) => write!(f, "{number}rd"),
            Self::Nth(number) => write!(f, "{number}th"),
        }
    }
}
