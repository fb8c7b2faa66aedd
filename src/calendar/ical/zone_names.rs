//! The names that calendar apps give to zones.

use chrono::{Datelike, NaiveDate, Offset, TimeDelta, TimeZone};
use chrono_tz::America::{Chicago, Denver, Halifax, Los_Angeles, New_York};
use chrono_tz::{Asia, Australia, Europe, Tz};

use super::values;
use crate::domain::time::{Moment, Zone, tzdb};

/// In the languages of Outlook's labels for the zones of North America, which name no city.
const CANADA: [&str; 6] = ["canad", "kanad", "канад", "カナダ", "加拿大", "캐나다"];

/// Names in lower case that no table has, split by `|`. People write `EST` for New York's time all year.
const COLLOQUIAL: [(Tz, &str); 9] = [
    (New_York, "est|edt|et|eastern|eastern time|us-eastern"),
    (Chicago, "cdt|ct|central time|us-central"),
    (Denver, "mst|mdt|mt|mountain time|us-mountain"),
    (Los_Angeles, "pst|pdt|pt|pacific|pacific time|us-pacific"),
    (Europe::London, "bst"),
    (
        Europe::Berlin,
        "cest|mez|mesz|mitteleuropäische zeit|westeuropäische normalzeit|hora estándar romance",
    ),
    (Australia::Sydney, "aest|aedt"),
    (Asia::Tokyo, "jst"),
    (
        Tz::UTC,
        "coordinated universal time|koordinierte weltzeit|temps universel coordonné",
    ),
];

/// An IANA `Area/City`, after any prefix such as `/mozilla.org/20050126_1/`, or a Windows zone.
pub fn certain(name: &str) -> Option<Zone> {
    // No name has more than three parts.
    let tails = name
        .rmatch_indices('/')
        .take(3)
        .map(|(at, _)| &name[at + 1..]);
    let in_iana = std::iter::once(name)
        .chain(tails)
        .filter(|tail| tail.contains('/'))
        .find_map(iana);
    if in_iana.is_none() && name.contains(" Standard Time") {
        windows(name)
    } else {
        in_iana
    }
}

/// A name such as `UTC+05:30`.
pub fn bare_offset(name: &str) -> Option<TimeDelta> {
    let name = unprefixed(name).trim_matches(['(', ')']);
    values::offset(name.trim_start_matches("UTC").trim_start_matches("GMT"))
}

/// An abbreviation, or a label from Outlook's menu: in any language, and with the number that it gives to a copy.
///
/// The offset in a label says nothing of summer time, so it only confirms what the words say.
pub fn likely(name: &str, now: Moment) -> Option<Zone> {
    let name = unprefixed(name);
    let stated = label_offset(name);
    let words = match name
        .strip_prefix('(')
        .and_then(|label| label.split_once(')'))
    {
        Some((_, words)) => words.trim(),
        None => name,
    };
    let unnumbered = words
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .trim_end_matches([' ', '_'])
        .replace(" Daylight Time", " Standard Time");
    let is_within = |zone: Zone, most: TimeDelta| {
        stated.is_none_or(|stated| (standard_offset(zone, now) - stated).abs() <= most)
    };
    // A label may be older than a change of its zone's offset.
    let listed = [words, &unnumbered]
        .into_iter()
        .filter_map(|words| {
            colloquial(words)
                .or_else(|| iana(words))
                .or_else(|| windows(words))
        })
        .find(|&zone| is_within(zone, TimeDelta::hours(1)));
    let lower = unnumbered.to_lowercase();
    let in_canada = stated.is_some() && CANADA.iter().any(|word| lower.contains(word));
    let american = [Halifax, New_York, Chicago, Denver, Los_Angeles]
        .into_iter()
        .filter(|_| in_canada)
        .map(Zone::from);
    let cities = lower
        .split([',', ';', ':', '(', ')', '/'])
        .filter_map(of_city);
    listed.or_else(|| {
        cities
            .chain(american)
            .find(|&zone| is_within(zone, TimeDelta::zero()))
    })
}

/// The offset in a label such as `(UTC+01:00) Berlin`, `(GMT+01.00) Berlin` or `(UTC) Dublin`.
pub fn label_offset(name: &str) -> Option<TimeDelta> {
    let (_, rest) = name.split_once("UTC").or_else(|| name.split_once("GMT"))?;
    if rest.starts_with(')') {
        return Some(TimeDelta::zero());
    }
    let rest = rest.trim_start().replace('.', ":").replace('−', "-");
    values::offset(
        rest.split(|c: char| !c.is_ascii_digit() && !"+-:".contains(c))
            .next()?,
    )
}

/// The zones that keep this offset outside summer time.
pub fn with_standard_offset(offset: TimeDelta, now: Moment) -> Vec<Zone> {
    tzdb::names()
        .filter_map(Zone::named)
        .filter(|&zone| standard_offset(zone, now) == offset)
        .collect()
}

fn standard_offset(zone: Zone, now: Moment) -> TimeDelta {
    let in_month = |month| {
        let day = NaiveDate::from_ymd_opt(now.year(), month, 15).unwrap_or_default();
        zone.offset_from_utc_date(&day).fix().local_minus_utc()
    };
    TimeDelta::seconds(in_month(1).min(in_month(7)).into())
}

fn unprefixed(name: &str) -> &str {
    name.strip_prefix("tzone://Microsoft/")
        .unwrap_or(name)
        .trim_start_matches('/')
}

fn iana(name: &str) -> Option<Zone> {
    Zone::named(&name.replace(' ', "_"))
}

fn colloquial(name: &str) -> Option<Zone> {
    let name = name.to_lowercase();
    let (zone, _) = COLLOQUIAL
        .iter()
        .find(|(_, names)| names.split('|').any(|own| own == name))?;
    Some(Zone::from(*zone))
}

fn of_city(city: &str) -> Option<Zone> {
    let city = city.trim().replace(' ', "_");
    // The older names under `US/` and the like end in words such as "Central".
    let is_it = |name: &&str| {
        name.rsplit_once('/').is_some_and(|(area, own)| {
            own.eq_ignore_ascii_case(&city) && !["US", "Canada", "Brazil", "Etc"].contains(&area)
        })
    };
    Zone::named(tzdb::names().find(is_it)?)
}

fn windows(name: &str) -> Option<Zone> {
    // From a name in brackets, calcard would guess a zone by the offset.
    match name.parse() {
        Ok(calcard::common::timezone::Tz::Tz(zone)) if !name.starts_with('(') => Some(zone.into()),
        _ => None,
    }
}
