//! Seeded jumbles of the pieces of each value: none panics, and what is read shows in a form that reads back the same.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use chrono::{NaiveDate, TimeDelta};
use chrono_tz::America::Santiago;
use chrono_tz::Australia::Lord_Howe;
use chrono_tz::Europe::Berlin;
use chrono_tz::Pacific::Apia;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::domain::time::{Moment, Span, Zone};

const NOISE: &str =
    " |,|.|:|-|–|/|0|7|24|60|4294967296|99999999999999999999|é|İ|９|½|\u{a0}|\u{200b}|\n";

/// A day before a clock change: of an hour each way, at midnight, of half an hour, and of a whole day.
const CHANGES: [(chrono_tz::Tz, &str); 5] = [
    (Berlin, "2027-03-27T01:00:00Z"),
    (Berlin, "2027-10-30T01:00:00Z"),
    (Santiago, "2026-09-05T04:00:00Z"),
    (Lord_Howe, "2027-04-02T15:00:00Z"),
    (Apia, "2011-12-29T10:00:00Z"),
];

/// Texts that take one of the alternatives of each part in turn, with noise now and then.
fn jumbles(parts: &[&str], count: usize) -> Vec<String> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut piece = |part: &str| {
        let mut any = |choices: &str| {
            choices
                .split('|')
                .collect::<Vec<_>>()
                .choose(&mut random)
                .unwrap()
                .to_string()
        };
        let own = any(part);
        let noise = any(NOISE);
        match random.random_range(0..20) {
            0 => noise,
            1 => own + &noise,
            _ => own,
        }
    };
    (0..count)
        .map(|_| parts.iter().map(|part| piece(part)).collect())
        .collect()
}

fn read_back<T: FromStr<Err = ParseError> + Display + Debug + PartialEq>(
    texts: &[String],
) -> Vec<T> {
    let read = |text: &String| {
        let value: T = text.parse().ok()?;
        assert_eq!(value.to_string().parse().as_ref(), Ok(&value), "{text}");
        Some(value)
    };
    let values: Vec<T> = texts.iter().filter_map(read).collect();
    assert!(
        values.len() > texts.len() / 20 && values.len() < texts.len(),
        "{} were read",
        values.len()
    );
    values
}

#[test]
fn repeats() {
    let parts = [
        "|every |Each-|twice a |monthly on the ",
        "||other |3 |0|12|366 |2nd |third |last |31st ",
        "days|w|months|year|fri|mon-thu|sun, sat|workday|weekdays|m|fortnightly",
        "|||| on fri| of the month|.",
    ];
    read_back::<Repeat>(&jumbles(&parts, 3000));
}

#[test]
fn lengths() {
    let number = "0|1|2|45|1.5|,25|1:30|half an |3660|0.0001";
    let unit = "|s|m|M|h| hours|d|w| min.| months";
    let texts = jumbles(
        &[number, unit, "||..|-| to | and ", "||90|3660", unit],
        5_000,
    );
    for range in read_back::<LengthRange>(&texts) {
        assert!(
            TimeDelta::zero() <= range.min
                && range.min <= range.max
                && range.max.num_days() <= 3660
        );
    }
}

#[test]
fn dates() {
    let dates = "2027-03-28|1900-01-01|2999-12-31|29 Feb 2028|Dec 30th, 2011|31.10.2027|20270108|8 jan|in 9 weeks|fri";
    let times = "|| 02:30|T24:00|T00:00:00.5| 12am| at 11:59:59 p.m.| noon| 0930";
    let texts = jumbles(&[dates, times, "||||Z|+14:00|-1200| utc+1"], 5_000);
    for when in read_back::<When>(&texts) {
        assert!(
            CHANGES
                .iter()
                .all(|&(zone, _)| when.as_start(zone.into()) <= when.as_due(zone.into())),
            "{when}"
        );
    }
    for text in &texts {
        for today in [NaiveDate::MIN, NaiveDate::default(), NaiveDate::MAX] {
            if let Ok(when) = When::spoken(text, today) {
                assert_eq!(when.to_string().parse(), Ok(when), "{text}");
            }
        }
    }
}

#[test]
fn hours() {
    let days = "|mon |sun |fri-tue |daily |sat,sun ";
    let clock = "00:00|02:15|02:45|9|12pm|5pm|17|23:59|24:00|midnight";
    let texts = jumbles(
        &[
            days, clock, "-| to ", clock, ", |; ", days, clock, "-", clock,
        ],
        3_000,
    );
    for hours in read_back::<Hours>(&texts) {
        let wider = hours.widened(TimeDelta::minutes(45), TimeDelta::hours(3));
        assert_eq!(
            (wider.to_string().parse(), wider.union(&hours)),
            (Ok(wider.clone()), wider.clone())
        );
        for (zone, start) in CHANGES {
            let zone = Zone::from(zone);
            let start: Moment = start.parse().unwrap();
            let window = Span::new(start, start + TimeDelta::days(3));
            let spans = hours.spans(zone, window);
            assert_eq!(spans.within(window), spans, "{hours}");
            assert!(
                spans.without(&wider.spans(zone, window)).is_empty(),
                "{hours} in {zone}"
            );
        }
    }
}

#[test]
fn crontab_lines() {
    let fields = [
        "0 |30 |*/20 |5-50/15 ",
        "* |0 |2 |1-3 |*/5 ",
        "* |* |1 |28-31 |*/2 ",
        "* |* |mar-oct |2 ",
        "*|*|0|sat-7|1,5",
    ];
    for line in read_back::<Crontab>(&jumbles(&fields, 300)) {
        for (zone, start) in CHANGES {
            let zone = Zone::from(zone);
            let moment = start.parse::<Moment>().unwrap() + TimeDelta::minutes(23 * 60 + 50);
            let last = line.last_until(moment, zone).unwrap();
            let next = line.next_after(moment, zone).unwrap();
            assert!(last <= moment && moment < next, "{line} in {zone}");
            assert_eq!(line.next_after(last, zone), Some(next), "{line} in {zone}");
            assert_eq!(line.last_until(next, zone), Some(next), "{line} in {zone}");
        }
    }
}
