//! The value types: dates and times, durations, periods, offsets and text.
//!
//! Years have four digits and durations are bounded likewise, so sums of a few of them cannot overflow.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::property::Property;

/// More than any zone's clock is from UTC, or from another's.
pub const ZONE_MARGIN: TimeDelta = TimeDelta::hours(27);

/// A date or a time, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeValue {
    pub local: NaiveDateTime,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Date,
    Floating,
    Utc,
    Zoned(Box<str>),
}

/// Days follow the local clock; the rest is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Length {
    pub days: TimeDelta,
    pub exact: TimeDelta,
}

#[derive(Clone, Debug)]
pub enum End {
    At(TimeValue),
    After(Length),
    /// It is not known, and the event is taken to last until midnight.
    OfDay,
}

/// A start, with its own end if it has one.
#[derive(Clone, Debug)]
pub struct Period {
    pub start: TimeValue,
    pub end: Option<End>,
}

impl TimeValue {
    /// Goes by the text and not by `VALUE=`, which is often missing or wrong. ISO 8601 with dashes is read too.
    pub fn parse(text: &str, zone: Option<&str>) -> Option<Self> {
        let text = text.trim();
        let (date, time) = text
            .split_once(['T', 't', ' '])
            .unwrap_or((text.trim_end_matches('Z'), ""));
        let date = match date.as_bytes() {
            [_, _, _, _, b'-', _, _, b'-', _, _] => number(&date.replace('-', ""), 8)?,
            _ => number(date, 8)?,
        };
        let date =
            NaiveDate::from_ymd_opt((date / 10_000).cast_signed(), date / 100 % 100, date % 100)?;
        if time.is_empty() {
            return Some(Self {
                local: date.into(),
                form: Form::Date,
            });
        }
        let (time, suffix) = time.split_at(time.find(['Z', 'z', '+', '-']).unwrap_or(time.len()));
        let local = NaiveDateTime::from(date) + time_of_day(time)?;
        Some(match (suffix, zone) {
            ("", Some(zone)) => Self {
                local,
                form: Form::Zoned(zone.into()),
            },
            ("", None) => Self {
                local,
                form: Form::Floating,
            },
            ("Z" | "z", _) => Self {
                local,
                form: Form::Utc,
            },
            _ => Self {
                local: local - offset(suffix)?,
                form: Form::Utc,
            },
        })
    }

    pub fn of(property: &Property) -> Option<Self> {
        Self::parse(&property.value, property.parameter("TZID"))
    }

    /// The first date in a text that is damaged otherwise.
    pub fn day_in(text: &str) -> Option<Self> {
        let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
        [8, 10]
            .into_iter()
            .find_map(|length| Self::parse(digits.get(..length)?, None))
    }

    pub fn is_date(&self) -> bool {
        self.form == Form::Date
    }

    pub fn at_midnight(&self) -> bool {
        self.local.time() == NaiveTime::MIN
    }
}

pub const NOT_A_TIME: &str = "is not a date such as 20270104 or a time such as 20270104T093000";

const MAX_LENGTH: TimeDelta = TimeDelta::days(10_000 * 366);

impl Length {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_uppercase();
        let mut length = Self::default();
        let body = text.trim_start_matches(['+', '-']).strip_prefix('P')?;
        let (days, time) = body.split_once('T').unwrap_or((body, ""));
        let day_units = [('W', 7 * 86_400), ('D', 86_400), ('H', 3600)];
        let time_units = [('H', 3600), ('M', 60), ('S', 1)];
        for (mut rest, units) in [(days, day_units), (time, time_units)] {
            for (unit, seconds) in units {
                let Some((count, after)) = rest.split_once(unit) else {
                    continue;
                };
                let sum = if seconds < 86_400 {
                    &mut length.exact
                } else {
                    &mut length.days
                };
                *sum += TimeDelta::seconds(i64::from(count.parse::<u32>().ok()?) * seconds);
                rest = after;
            }
            if !rest.is_empty() {
                return None;
            }
        }
        (!body.is_empty() && length.total() <= MAX_LENGTH).then(|| length.signed_as(&text))
    }

    /// Goes by numbers and their units alone, wherever `P` and `T` stand. As iCalendar has no months, `M` is minutes,
    /// and so is a number with no unit.
    pub fn guess(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_uppercase().replace(',', ".");
        let is_figure = |c: char| c.is_ascii_digit() || c == '.';
        let mut rest = &text[text.find(is_figure)?..];
        let mut length = Self::default();
        while !rest.is_empty() {
            let (count, after) = rest.split_at(rest.find(|c| !is_figure(c)).unwrap_or(rest.len()));
            let (unit, after) = after.split_at(after.find(is_figure).unwrap_or(after.len()));
            let unit = match unit.trim_start_matches([' ', 'P', 'T']).chars().next() {
                Some('W') => 7 * 86_400,
                Some('D') => 86_400,
                Some('H') => 3600,
                Some('M') | None => 60,
                Some('S') => 1,
                Some(_) => return None,
            };
            let seconds = count.parse::<f64>().ok()? * f64::from(unit);
            let part = TimeDelta::try_seconds(seconds as i64).filter(|part| *part <= MAX_LENGTH)?;
            if unit >= 86_400 && count.parse::<u32>().is_ok() {
                length.days += part;
            } else {
                length.exact += part;
            }
            if length.total() > MAX_LENGTH {
                return None;
            }
            rest = after;
        }
        Some(length.signed_as(&text))
    }

    fn signed_as(self, text: &str) -> Self {
        let sign = if text.starts_with('-') { -1 } else { 1 };
        Self {
            days: self.days * sign,
            exact: self.exact * sign,
        }
    }

    pub fn total(&self) -> TimeDelta {
        self.days + self.exact
    }
}

impl Period {
    /// Reads a list of dates, times, `start/end` and `start/duration`. An item that is none of them is `None`.
    pub fn list(property: &Property) -> impl Iterator<Item = Option<Self>> {
        let zone = property.parameter("TZID");
        property.items().map(move |text: &str| {
            let Some((start, end)) = text.split_once('/') else {
                return Some(Self {
                    start: TimeValue::parse(text, zone)?,
                    end: None,
                });
            };
            let end = TimeValue::parse(end, zone)
                .map(End::At)
                .or_else(|| Length::guess(end).map(End::After))?;
            Some(Self {
                start: TimeValue::parse(start, zone)?,
                end: Some(end),
            })
        })
    }

    /// Its start, and its end if that is written as a time.
    pub fn stamps(&self) -> impl Iterator<Item = &TimeValue> {
        let end = if let Some(End::At(end)) = &self.end {
            Some(end)
        } else {
            None
        };
        std::iter::once(&self.start).chain(end)
    }

    /// Its length by the digits alone, whatever zones they are in.
    pub fn rough_length(&self) -> TimeDelta {
        match &self.end {
            Some(End::At(end)) => end.local - self.start.local,
            Some(End::After(length)) => length.total(),
            Some(End::OfDay) | None => TimeDelta::zero(),
        }
    }
}

/// How far a clock is ahead of UTC: `+0100`, `-05:00`, `+013045` or `+2`.
pub fn offset(text: &str) -> Option<TimeDelta> {
    let (sign, digits) = text.trim().split_at_checked(1)?;
    let hours = digits.split(':').next()?;
    let padding = if hours.len() == 1 { "0" } else { "" };
    let size = time_of_day(&format!("{padding}{digits}"))?;
    match sign {
        "+" => Some(size),
        "-" => Some(-size),
        _ => None,
    }
}

/// `hh`, `hhmm` or `hhmmss`, up to 24:00. Colons and a fraction of a second are passed over.
fn time_of_day(text: &str) -> Option<TimeDelta> {
    let digits = text.replace(':', "");
    let time = match digits.split_once('.') {
        Some((whole, fraction)) if fraction.bytes().all(|byte| byte.is_ascii_digit()) => {
            number(whole, 6)?
        }
        _ if matches!(digits.len(), 2 | 4) => number(&format!("{digits:0<6}"), 6)?,
        _ => number(&digits, 6)?,
    };
    let hours = time / 10_000;
    let minutes = time / 100 % 100;
    let seconds = time % 100;
    let valid = time <= 240_000 && minutes < 60 && seconds <= 60;
    valid.then(|| TimeDelta::seconds((hours * 3600 + minutes * 60 + seconds).into()))
}

fn number(text: &str, digits: usize) -> Option<u32> {
    (text.len() == digits && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

/// Undoes the escapes. The text is cut at a length that a series can afford to repeat.
pub fn text(value: &str) -> String {
    const MAX_LENGTH: usize = 300;
    let mut chars = value.chars().peekable();
    let unescaped = std::iter::from_fn(|| match chars.next()? {
        '\\' if chars.next_if(|c| matches!(c, 'n' | 'N')).is_some() => Some('\n'),
        '\\' => chars
            .next_if(|c| matches!(c, '\\' | ',' | ';' | ':' | '"'))
            .or(Some('\\')),
        c => Some(c),
    });
    unescaped.take(MAX_LENGTH).collect()
}
