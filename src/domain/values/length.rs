//! Lengths of time, and ranges of them.

use std::fmt;
use std::str::FromStr;

use chrono::TimeDelta;

use super::ParseError;
use super::scanner::{Scanner, plain};

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
/// Short enough that sums of lengths, and dates moved by them, cannot overflow.
const MAX_DAYS: i64 = 3660;

const UNITS: [(i64, &[&str]); 5] = [
    (1, &["s", "sec", "secs", "second", "seconds"]),
    (MINUTE, &["m", "mn", "min", "mins", "minute", "minutes"]),
    (HOUR, &["h", "hr", "hrs", "hour", "hours"]),
    (DAY, &["d", "day", "days"]),
    (7 * DAY, &["w", "wk", "wks", "week", "weeks"]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LengthRange {
    pub min: TimeDelta,
    pub max: TimeDelta,
}

impl LengthRange {
    pub fn exactly(length: TimeDelta) -> Self {
        Self {
            min: length,
            max: length,
        }
    }
}

impl FromStr for LengthRange {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = plain(text);
        let mut scanner = Scanner::new(&text);
        // In "2-4h" the first number takes the unit of the second.
        let bare = scanner.attempt(|own| {
            let count = number(own)?;
            own.range_sign().then_some(count)
        });
        let range = if let Some(count) = bare {
            let mut ahead = scanner;
            let max = length(&mut scanner)?;
            let unit = number(&mut ahead)
                .and_then(|_| unit(&mut ahead))
                .unwrap_or(HOUR);
            Self {
                min: bounded(count * unit as f64)?,
                max,
            }
        } else {
            let min = length(&mut scanner)?;
            Self {
                min,
                max: if scanner.range_sign() {
                    length(&mut scanner)?
                } else {
                    min
                },
            }
        };
        if !scanner.is_done() {
            return Err(no_length());
        }
        if range.min > range.max {
            let swapped = Self {
                min: range.max,
                max: range.min,
            };
            return Err(ParseError::new(
                "the shorter length of a range comes first",
                format!("write \"{swapped}\""),
            ));
        }
        Ok(range)
    }
}

impl fmt::Display for LengthRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.min == self.max {
            f.pad(&show_length(self.min))
        } else {
            f.pad(&format!(
                "{}..{}",
                show_length(self.min),
                show_length(self.max)
            ))
        }
    }
}

/// Reads one length, in whole seconds. A day is 24 hours, and `M` is a minute as `m` is.
pub fn parse_length(text: &str) -> Result<TimeDelta, ParseError> {
    let range: LengthRange = text.parse()?;
    if range.min != range.max {
        let fix = format!(
            "write \"{}\" or \"{}\"",
            show_length(range.min),
            show_length(range.max)
        );
        return Err(ParseError::new("expected one length, not a range", fix));
    }
    Ok(range.min)
}

/// Reads an amount of work that stands among other words. It is above zero, in whole minutes, and has no unit but hours
/// and minutes. Only in a form like `1h30` may the last be left out.
pub fn parse_work(text: &str) -> Option<LengthRange> {
    const FILLERS: [&str; 6] = ["a", "an", "and", "half", "one", "to"];
    let range: LengthRange = text.parse().ok()?;
    let text = plain(text);
    let is_unit = |word: &str| {
        let mut units = UNITS.iter();
        units.any(|(seconds, names)| [MINUTE, HOUR].contains(seconds) && names.contains(&word))
    };
    let words = |text: &str| {
        let runs = text.split(|c: char| !c.is_alphabetic());
        Vec::from_iter(runs.filter(|run| !run.is_empty()).map(str::to_owned))
    };
    let has_other_word = words(&text)
        .iter()
        .any(|word| !is_unit(word) && !FILLERS.contains(&word.as_str()));
    let ends_in_unit = words(text.rsplit(' ').next()?)
        .last()
        .is_some_and(|word| is_unit(word));
    let is_whole = |length: TimeDelta| !length.is_zero() && length.num_seconds() % MINUTE == 0;
    (ends_in_unit && !has_other_word && is_whole(range.min) && is_whole(range.max)).then_some(range)
}

/// As in `1h 30m`. Days appear from 48 hours up.
pub fn show_length(length: TimeDelta) -> String {
    let mut rest = length.num_seconds().abs();
    let mut parts = Vec::new();
    for (unit, letter) in [(DAY, 'd'), (HOUR, 'h'), (MINUTE, 'm'), (1, 's')] {
        if rest >= if unit == DAY { 2 * DAY } else { unit } {
            parts.push(format!("{}{letter}", rest / unit));
            rest %= unit;
        }
    }
    match (parts.is_empty(), length < TimeDelta::zero()) {
        (true, _) => "0m".to_owned(),
        (false, true) => format!("-{}", parts.join(" ")),
        (false, false) => parts.join(" "),
    }
}

fn length(scanner: &mut Scanner) -> Result<TimeDelta, ParseError> {
    if scanner.sign("-") {
        return Err(ParseError::new(
            "a length cannot be negative",
            "leave out the minus sign",
        ));
    }
    if let Some(seconds) = scanner.attempt(hours_and_minutes) {
        return bounded(seconds);
    }
    // ISO 8601 puts these letters before a time, as in PT1H30M.
    scanner.one_of(&["pt"]);
    let mut seconds = 0.0;
    let mut last_unit = None;
    loop {
        let Some(count) = scanner.attempt(|own| {
            if last_unit.is_some() {
                let _ = own.sign(",") | own.sign("+") | own.one_of(&["and"]);
            }
            number(own)
        }) else {
            return last_unit.map_or_else(|| Err(no_length()), |_| bounded(seconds));
        };
        let unit = match (unit(scanner), last_unit) {
            (Some(unit), _) => unit,
            (None, Some(HOUR)) if count < 60.0 && count.fract() == 0.0 => MINUTE,
            (None, None) if count == 0.0 => 1,
            (None, _) => return Err(scanner.word().map_or_else(|| no_unit(count), unknown_unit)),
        };
        if last_unit.is_some_and(|last| last <= unit) {
            let fix = "write one length as \"1h 30m\", or a range as \"1h..2h\"";
            return Err(ParseError::new(
                "each unit comes once, the largest first",
                fix,
            ));
        }
        seconds += count * unit as f64;
        last_unit = Some(unit);
    }
}

/// The seconds in `1:30`, `1:30:00` or `1:30 h`.
fn hours_and_minutes(scanner: &mut Scanner) -> Option<f64> {
    let sixtieths = |digits: &str| {
        digits
            .parse::<f64>()
            .ok()
            .filter(|&count| digits.len() == 2 && count < 60.0)
    };
    let hours: f64 = scanner.digits()?.parse().ok()?;
    let minutes = sixtieths(scanner.digits_after(&[':'])?)?;
    let seconds = scanner.digits_after(&[':']).map_or(Some(0.0), sixtieths)?;
    scanner.attempt(|own| unit(own).filter(|&unit| unit == HOUR));
    Some((hours * 60.0 + minutes) * 60.0 + seconds)
}

fn number(scanner: &mut Scanner) -> Option<f64> {
    if scanner.one_of(&["half"]) {
        scanner.one_of(&["a", "an"]);
        return Some(0.5);
    }
    if scanner.one_of(&["a", "an", "one"]) {
        return Some(1.0);
    }
    scanner.attempt(|own| {
        let whole = own.digits();
        let quarters = [("¼", 0.25), ("½", 0.5), ("¾", 0.75)]
            .into_iter()
            .find(|(sign, _)| own.sign(sign));
        // A comma before three digits may group thousands, so it is not taken for a decimal sign.
        let fraction = own
            .digits_after(&['.'])
            .or_else(|| own.attempt(|own| own.digits_after(&[',']).filter(|d| d.len() != 3)));
        if whole.is_none() && fraction.is_none() && quarters.is_none() {
            return None;
        }
        let decimal: f64 = format!("{}.{}", whole.unwrap_or("0"), fraction.unwrap_or("0"))
            .parse()
            .ok()?;
        Some(decimal + quarters.map_or(0.0, |(_, part)| part))
    })
}

fn unit(scanner: &mut Scanner) -> Option<i64> {
    let (seconds, _) = UNITS.into_iter().find(|(_, names)| scanner.one_of(names))?;
    scanner.full_stop();
    Some(seconds)
}

fn bounded(seconds: f64) -> Result<TimeDelta, ParseError> {
    if seconds > (MAX_DAYS * DAY) as f64 {
        return Err(ParseError::new(
            format!("a length is at most {MAX_DAYS} days"),
            "write a shorter one",
        ));
    }
    Ok(TimeDelta::seconds(seconds.round() as i64))
}

fn no_length() -> ParseError {
    ParseError::new(
        "expected a length of time",
        "write it like \"45m\", \"1h 30m\" or \"3d\"",
    )
}

fn no_unit(count: f64) -> ParseError {
    if count > 1e6 {
        return no_length();
    }
    ParseError::new(
        format!("{count} has no unit"),
        format!("write \"{count}h\" for hours or \"{count}m\" for minutes"),
    )
}

fn unknown_unit(word: &str) -> ParseError {
    if ["mo", "month", "months", "y", "yr", "year", "years"].contains(&word) {
        return ParseError::new(
            "months and years differ in length",
            "write days or weeks, like \"30d\" or \"4w\"",
        );
    }
    let word: String = word.chars().take(24).collect();
    ParseError::new(
        format!("\"{word}\" is not a unit of time"),
        "use s, m, h, d or w, like \"1h 30m\"",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_ninety_minutes_is_the_same() {
        let spellings = "90m|90M|1h 30min|1h30|1.5 hours|1,5h|1:30|01:30:00|1:30 h|1½ hrs|PT1H30M|90 min.|5400s\
            |1 hour and 30 minutes|1 hr., 30 mins| 1\u{a0}h\u{202f}30\u{a0}min |９０ｍ";
        for text in spellings.split('|') {
            assert_eq!(parse_length(text), Ok(TimeDelta::minutes(90)), "{text}");
        }
        assert_eq!(parse_length("half an hour"), Ok(TimeDelta::minutes(30)));
        assert_eq!(parse_length("0"), Ok(TimeDelta::zero()));
    }

    #[test]
    fn every_spelling_of_a_range_is_the_same() {
        for text in [
            "2h..4h",
            "2h-4h",
            "2–4h",
            "2 to 4 hours",
            "2..4h",
            "120m … 4h",
            "2:00 - 4:00",
            "2 hours to 4h",
        ] {
            assert_eq!(
                text.parse::<LengthRange>().unwrap().to_string(),
                "2h..4h",
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_ambiguous_is_refused_with_the_cause() {
        for (text, part) in [
            ("2", "\"2h\" for hours"),
            ("1 month", "differ in length"),
            ("-1h", "negative"),
            ("1h 2h", "once"),
            ("1,500m", "no unit"),
            ("4h..2h", "\"2h..4h\""),
            ("1h..2h", "not a range"),
            ("99999999999999999999h", "at most"),
            ("2 horses", "horses"),
            ("", "expected a length"),
        ] {
            let refusal = parse_length(text).unwrap_err().to_string();
            assert!(refusal.contains(part), "{text}: {refusal}");
        }
    }

    #[test]
    fn days_are_shown_from_two_up() {
        let shown = [0, 45, 90, 240, 47 * 60, 50 * 60, -30]
            .map(|minutes| show_length(TimeDelta::minutes(minutes)));
        assert_eq!(shown, ["0m", "45m", "1h 30m", "4h", "47h", "2d 2h", "-30m"]);
    }
}
