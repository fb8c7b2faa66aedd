//! Random calendars, whose busy time is known by construction.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use chrono_tz::Tz;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::*;

type Random = Xoshiro256PlusPlus;

/// Each as an app may call it. Their rules have not changed since chrono-tz took them in.
const ZONES: [(&str, Tz); 5] = [
    ("Europe/Berlin", Berlin),
    ("Eastern Standard Time 2", Tz::America__New_York),
    (
        "\"(UTC+10:00) Canberra, Melbourne, Sidney\"",
        Tz::Australia__Sydney,
    ),
    ("/example.org/1/Asia/Kathmandu", Tz::Asia__Kathmandu),
    (
        "\"(UTC) Dublín, Edimburgo, Lisboa, London\"",
        Tz::Europe__London,
    ),
];

/// It has the clock changes of all those zones in it.
fn spring() -> Span {
    window("2027-03-01", "2027-04-15")
}

/// The events of a series with some instances moved and some taken out, and its times in [`spring`].
fn series(random: &mut Random, uid: usize) -> (Vec<String>, Vec<Span>) {
    let &(name, zone) = ZONES.choose(random).unwrap();
    let stamp = |key: &str, local: NaiveDateTime| {
        format!("{key};TZID={name}:{}", local.format("%Y%m%dT%H%M%S"))
    };
    let first = NaiveDate::from_ymd_opt(2027, 1, 1)
        .unwrap()
        .and_hms_opt(6, 0, 0)
        .unwrap()
        + TimeDelta::days(random.random_range(0..100))
        + TimeDelta::minutes(random.random_range(0..720));
    let length = TimeDelta::minutes(random.random_range(1..240));
    let &(frequency, days) = [("DAILY", 1), ("WEEKLY", 7)].choose(random).unwrap();
    let interval = random.random_range(1..4);
    let count = random.random_range(1..40);
    let end = if random.random() {
        stamp("DTEND", first + length)
    } else {
        format!("DURATION:PT{}M", length.num_minutes())
    };
    let mut lines = vec![
        stamp("DTSTART", first),
        end,
        format!("RRULE:FREQ={frequency};INTERVAL={interval};COUNT={count}"),
    ];
    let whole =
        |lines: &[String]| format!("BEGIN:VEVENT|UID:{uid}|{}|END:VEVENT|", lines.join("|"));
    let mut events = Vec::new();
    let mut spans = Vec::new();
    for mut start in (0..count).map(|index| first + TimeDelta::days(index * days * interval)) {
        match random.random_range(0..8) {
            0 => {
                lines.push(stamp("EXDATE", start));
                continue;
            }
            1 => {
                let original = stamp("RECURRENCE-ID", start);
                start += TimeDelta::days(random.random_range(-9..9)) + TimeDelta::minutes(5);
                events.push(whole(&[original, stamp("DTSTART", start)]));
            }
            _ => {}
        }
        let start = start.and_local_timezone(zone).unwrap().to_utc();
        spans
            .extend(Some(Span::new(start, start + length)).filter(|span| span.overlaps(&spring())));
    }
    lines.shuffle(random);
    events.push(whole(&lines));
    (events, spans)
}

fn random_calendar(random: &mut Random) -> (Vec<String>, Vec<Span>) {
    let (events, spans): (Vec<_>, Vec<_>) = (0..4).map(|uid| series(random, uid)).unzip();
    let mut events = events.concat();
    events.shuffle(random);
    (events, sorted(spans.concat()))
}

fn sorted(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort();
    spans.dedup();
    spans
}

fn spans(instances: &[Instance]) -> Vec<Span> {
    sorted(instances.iter().map(|instance| instance.span).collect())
}

#[test]
fn series_are_read_in_any_order_and_however_their_lines_are_folded() {
    for seed in 0..150 {
        let random = &mut Random::seed_from_u64(seed);
        let (events, expected) = random_calendar(random);
        let mut bytes = Vec::new();
        for byte in calendar(&events.concat()).bytes() {
            bytes.push(byte);
            if !byte.is_ascii_control() && random.random_ratio(1, 30) {
                bytes.extend(*[&b"\r\n "[..], b"\n\t"].choose(random).unwrap());
            }
        }
        let found = contents(bytes, spring()).unwrap();
        assert_eq!(
            (spans(&found.instances), found.oddities),
            (expected, vec![]),
            "seed {seed}"
        );
    }
}

#[test]
fn two_windows_hold_what_their_union_does() {
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let (events, expected) = random_calendar(random);
        let Span { start, end } = spring();
        let cut =
            start + TimeDelta::minutes(random.random_range(1..spring().length().num_minutes()));
        let halves = [Span::new(start, cut), Span::new(cut, end)]
            .map(|half| entries(calendar(&events.concat()), half).unwrap());
        assert_eq!(spans(&halves.concat()), expected, "seed {seed}");
    }
}

#[test]
fn no_value_in_one_event_stops_the_calendar_or_changes_another() {
    let names = "DTSTART DTEND DURATION RRULE RDATE EXDATE EXRULE RECURRENCE-ID X-APPLE-TRAVEL-DURATION DTSTART;TZID=(UTC+";
    let names = Vec::from_iter(names.split(' '));
    let pieces = "20270305 T090000 T25 Z 99991231 00000101 P PT 1H 30M 9999999W - / , ; : = é \" FREQ=DAILY FREQ=YEARLY \
        ;COUNT=2 ;BYDAY=9MO ;UNTIL= ;INTERVAL=0";
    let pieces = Vec::from_iter(pieces.split(' '));
    let mut odd = 0;
    for seed in 0..400 {
        let random = &mut Random::seed_from_u64(seed);
        let (mut events, expected) = series(random, 0);
        let mut lines = String::from("SUMMARY:Odd");
        for _ in 0..random.random_range(0..5) {
            let value = String::from_iter(
                (0..random.random_range(1..4)).map(|_| *pieces.choose(random).unwrap()),
            );
            lines += &format!("|{}:{value}", names.choose(random).unwrap());
        }
        events.push(event(&lines));
        let mut found = contents(calendar(&events.concat()), spring()).expect(&lines);
        found
            .instances
            .retain(|instance| instance.details.title.is_empty());
        assert_eq!(spans(&found.instances), sorted(expected), "{lines}");
        assert!(
            found
                .oddities
                .iter()
                .all(|oddity| oddity.message.contains("\"Odd\"")),
            "{lines}"
        );
        odd += found.oddities.len();
    }
    assert!(odd > 200, "{odd}");
}
