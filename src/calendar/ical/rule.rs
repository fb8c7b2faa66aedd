//! Recurrence rules, expanded on the local clock with bounded work.
//!
//! The rrule crate is given zoneless times and no end: COUNT and UNTIL come in forms that it refuses.

use std::cell::Cell;
use std::ops::RangeInclusive;

use chrono::{DateTime, Datelike, Months, NaiveDateTime, TimeDelta, Timelike};
use rrule::{Frequency, NWeekday, RRule, Unvalidated};

use super::property::Property;
use super::values::TimeValue;
use crate::text::safe::printable;

/// In the window: of a rule, of a series, and of a whole source.
pub const MAX_INSTANCES: usize = 100_000;
const MAX_TIMES_A_DAY: usize = 24 * 60;

/// The work that the rules of one source may still take, in days looked at.
pub struct ExpansionLimit(Cell<i64>);

impl ExpansionLimit {
    const AT_FIRST: i64 = 30_000_000;
    /// Earned by each rule, so that a large calendar of plain series never runs out.
    const PER_RULE: i64 = 1500;
    const PER_INSTANCE: i64 = 15;
    /// What the crate goes through before it gives up on a rule that has no next instance.
    const PER_DEAD_END: i64 = 3_000_000;

    pub fn new() -> Self {
        Self(Cell::new(Self::AT_FIRST))
    }

    /// Pays for going through so many listed dates or overrides.
    pub fn spend_on_items(&self, count: usize) -> Result<(), &'static str> {
        self.spend(i64::from(u32::try_from(count).unwrap_or(u32::MAX)) * Self::PER_INSTANCE)
    }

    fn spend(&self, work: i64) -> Result<(), &'static str> {
        self.0.set(self.0.get() - work);
        if self.0.get() < 0 {
            Err("takes too much work to follow, with the rules before it")
        } else {
            Ok(())
        }
    }
}

pub struct RecurrenceRule {
    /// How a message about it begins.
    label: String,
    pattern: RRule<Unvalidated>,
    /// What the crate is given.
    tamed: RRule<Unvalidated>,
    count: Option<usize>,
    /// Left to the caller, who knows the zone.
    pub until: Option<TimeValue>,
}

impl RecurrenceRule {
    pub fn parse(property: &Property) -> Result<Self, String> {
        Self::of_parts(property, parts(property))
    }

    /// As much of a faulty rule as makes a sound one, taken value by value.
    pub fn salvage(property: &Property) -> Option<Self> {
        const MAX_TRIES: usize = 40;
        let mut stated = Vec::from_iter(parts(property).take(MAX_TRIES));
        if stated
            .iter()
            .any(|(key, value)| key == "RSCALE" && value != "GREGORIAN")
        {
            return None;
        }
        stated.sort_by_key(|(key, _)| key != "FREQ");
        let items = stated
            .iter()
            .flat_map(|(key, list)| list.split(',').map(move |item| (key, item)));
        let mut kept: Vec<(String, String)> = Vec::new();
        let mut rule = None;
        for (key, item) in items.take(MAX_TRIES) {
            // Some apps write TUE for TU.
            let is_day = key == "BYDAY" && item.bytes().all(|byte| byte.is_ascii_alphabetic());
            let item = item.get(..2).filter(|_| is_day).unwrap_or(item);
            let mut longer = kept.clone();
            match longer.last_mut() {
                Some((last, list)) if last == key => list.extend([",", item]),
                _ => longer.push((key.clone(), item.to_owned())),
            }
            if let Ok(sound) = Self::of_parts(property, longer.iter().cloned()) {
                rule = Some(sound);
                kept = longer;
            }
        }
        rule
    }

    fn of_parts(
        property: &Property,
        parts: impl Iterator<Item = (String, String)>,
    ) -> Result<Self, String> {
        let fault = |why: &str| property.fault(&format!("is not a valid rule: {why}"));
        let mut count = None;
        let mut until = None;
        let mut kept = Vec::new();
        for (key, value) in parts {
            match (&*key, &*value) {
                ("", _) | ("RSCALE", "GREGORIAN") | ("SKIP", "OMIT") => {}
                (_, "") if key.starts_with("BY") || matches!(&*key, "UNTIL" | "COUNT" | "WKST") => {
                }
                _ if key.starts_with("X-") => {}
                // Both are in use for "no count".
                ("COUNT", "0" | "-1") => {}
                ("COUNT", _) => {
                    count = Some(value.parse().map_err(|_| fault("COUNT is not a number"))?)
                }
                ("UNTIL", _) => {
                    until = Some(
                        TimeValue::parse(&value, None)
                            .ok_or_else(|| fault("UNTIL is not a date"))?,
                    )
                }
                ("RSCALE" | "SKIP" | "BYEASTER", _) => {
                    return Err(property.fault("needs a calendar that is not supported"));
                }
                _ => kept.push(format!("{key}={value}")),
            }
        }
        let kept = kept.join(";");
        if kept.len() > 4096
            || !kept
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"=;,+-".contains(&byte))
        {
            return Err(fault("it has stray characters"));
        }
        let pattern: RRule<Unvalidated> =
            kept.parse().map_err(|error| fault(&format!("{error}")))?;
        if pattern.get_interval() == 0 {
            return Err(fault("INTERVAL is 0"));
        }
        let tamed = tamed(pattern.clone()).map_err(|why| property.fault(why))?;
        let any_start = DateTime::UNIX_EPOCH.with_timezone(&rrule::Tz::UTC);
        tamed
            .clone()
            .validate(any_start)
            .map_err(|error| fault(&printable(&error.to_string())))?;
        Ok(Self {
            label: property.fault(""),
            pattern,
            tamed,
            count,
            until,
        })
    }

    /// The UNTIL of a rule that may be broken otherwise.
    pub fn until_of(property: &Property) -> Option<TimeValue> {
        TimeValue::parse(&parts(property).find(|(key, _)| key == "UNTIL")?.1, None)
    }

    /// The instances within `range` of a series that begins at `start`. It fails only on a limit.
    pub fn expand(
        &self,
        start: NaiveDateTime,
        range: RangeInclusive<NaiveDateTime>,
        budget: &ExpansionLimit,
    ) -> Result<Vec<NaiveDateTime>, String> {
        if range.is_empty() || *range.end() < start {
            return Ok(Vec::new());
        }
        self.follow(start, range, budget)
            .map_err(|why| format!("{}{why}", self.label))
    }

    fn follow(
        &self,
        start: NaiveDateTime,
        range: RangeInclusive<NaiveDateTime>,
        budget: &ExpansionLimit,
    ) -> Result<Vec<NaiveDateTime>, String> {
        budget.spend(-ExpansionLimit::PER_RULE)?;
        let mut reached = if self.count.is_some() {
            start
        } else {
            self.restart(start, *range.start())
        };
        let set = self
            .tamed
            .clone()
            .build(reached.and_utc().with_timezone(&rrule::Tz::UTC));
        let mut instances = (&set
            .map_err(|error| format!("is not a valid rule: {error}"))?
            .limit())
            .into_iter();
        let mut found = Vec::new();
        let mut left = self.count.unwrap_or(usize::MAX);
        while left > 0 {
            let Some(next) = instances.next().map(|next| next.naive_utc()) else {
                budget.spend(ExpansionLimit::PER_DEAD_END)?;
                break;
            };
            budget.spend(ExpansionLimit::PER_INSTANCE + (next - reached).num_days())?;
            reached = next;
            if next > *range.end() {
                break;
            }
            if self.allows_time(next) {
                left -= 1;
                found.extend(Some(next).filter(|next| range.contains(next)));
            }
            if found.len() > MAX_INSTANCES {
                return Err(format!(
                    "repeats more than {MAX_INSTANCES} times in the days to plan"
                ));
            }
        }
        Ok(found)
    }

    /// A later start for the same series, a whole interval or more before `wanted`. It spares an old series its past.
    fn restart(&self, start: NaiveDateTime, wanted: NaiveDateTime) -> NaiveDateTime {
        let interval = i64::from(self.pattern.get_interval());
        let by_minutes = |minutes: i64| {
            let steps = ((wanted - start).num_minutes() / (minutes * interval) - 1).max(0);
            start + TimeDelta::minutes(steps * minutes * interval)
        };
        let by_months = |months: i64| {
            let steps = (wanted - start).num_days() * 12 / 366 / (months * interval);
            let later = |step| {
                start.checked_add_months(Months::new(u32::try_from(step * months * interval).ok()?))
            };
            (0..steps)
                .rev()
                .filter_map(later)
                .find(|later| later.day() == start.day())
                .unwrap_or(start)
        };
        match self.pattern.get_freq() {
            Frequency::Yearly => by_months(12),
            Frequency::Monthly => by_months(1),
            Frequency::Weekly => by_minutes(7 * 24 * 60),
            Frequency::Daily => by_minutes(24 * 60),
            Frequency::Hourly => by_minutes(60),
            Frequency::Minutely | Frequency::Secondly => by_minutes(1),
        }
    }

    /// BYHOUR and BYMINUTE of a rule by the minute, where the crate would lose step with the interval.
    fn allows_time(&self, time: NaiveDateTime) -> bool {
        let allows = |list: &[u8], value: u32| {
            list.is_empty() || list.iter().any(|&own| u32::from(own) == value)
        };
        allows(self.pattern.get_by_hour(), time.hour())
            && allows(self.pattern.get_by_minute(), time.minute())
    }
}

/// The pattern in a form that the crate expands rightly, and in bounded time and memory.
fn tamed(pattern: RRule<Unvalidated>) -> Result<RRule<Unvalidated>, &'static str> {
    let frequency = pattern.get_freq();
    let lists = [
        pattern.get_by_hour(),
        pattern.get_by_minute(),
        pattern.get_by_second(),
    ];
    let times = lists
        .iter()
        .map(|list| list.len().max(1))
        .product::<usize>();
    if frequency == Frequency::Secondly || times > MAX_TIMES_A_DAY {
        return Err("repeats by the second, which is not supported");
    }
    let mut weekdays = pattern.get_by_weekday().to_vec();
    let in_month = frequency == Frequency::Monthly || !pattern.get_by_month().is_empty();
    for weekday in &mut weekdays {
        match *weekday {
            NWeekday::Nth(_, day) if frequency > Frequency::Monthly => {
                *weekday = NWeekday::Every(day)
            }
            NWeekday::Nth(nth, _) if nth.unsigned_abs() > if in_month { 5 } else { 53 } => {
                return Err("is not a valid rule: BYDAY counts more weeks than there are");
            }
            _ => {}
        }
    }
    // The crate would take only the days that are both plain and numbered.
    if weekdays
        .iter()
        .any(|weekday| matches!(weekday, NWeekday::Nth(..)))
    {
        let numbered = |weekday: NWeekday| match weekday {
            NWeekday::Every(day) => (1..=if in_month { 5 } else { 53 })
                .map(|nth| NWeekday::Nth(nth, day))
                .collect(),
            nth => vec![nth],
        };
        weekdays = weekdays.into_iter().flat_map(numbered).collect();
    }
    let pattern = pattern.by_weekday(weekdays);
    Ok(if frequency == Frequency::Minutely {
        pattern.by_hour(Vec::new()).by_minute(Vec::new())
    } else {
        pattern
    })
}

/// Keys and values, in capitals and without spaces.
fn parts(property: &Property) -> impl Iterator<Item = (String, String)> {
    let tidy = |text: &str| {
        text.replace([' ', '\t', '\\'], "")
            .trim_matches(',')
            .to_ascii_uppercase()
    };
    property.value.split(';').map(move |part| {
        let (key, value) = part.split_once('=').unwrap_or((part, ""));
        (tidy(key), tidy(value))
    })
}
