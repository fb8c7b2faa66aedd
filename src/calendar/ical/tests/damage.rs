//! A source that is not whole is an error, and never free time or a panic.

use std::io::Read;

use flate2::Compression;
use flate2::read::GzEncoder;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::calendar::ical::read_file;

fn sample() -> String {
    let zone = "BEGIN:VTIMEZONE|TZID:Own|BEGIN:STANDARD|DTSTART:20201025T030000|TZOFFSETFROM:+0200|TZOFFSETTO:+0100|\
        RRULE:FREQ=YEARLY;BYMONTH=10;BYDAY=-1SU|END:STANDARD|END:VTIMEZONE|";
    let series = event(
        "SUMMARY:Thé|DTSTART;TZID=Own:20261207T090000|DURATION:PT1H|RRULE:FREQ=WEEKLY;INTERVAL=1;BYDAY=MO,TH|\
        EXDATE:20270107T080000Z|RDATE;VALUE=PERIOD:20270109T080000Z/P1DT2H",
    );
    let moved =
        event("RECURRENCE-ID;RANGE=THISANDFUTURE:20270118T080000Z|DTSTART:20270119|DTEND:20270120");
    calendar(&format!("{zone}{series}{moved}"))
}

#[test]
fn what_is_no_calendar_is_named() {
    assert_refused("", "it is empty");
    assert_refused("<!DOCTYPE html>", "web page");
    assert_refused("PK\x03\x04", "archive");
    assert_refused("Subject,Start\x1b\n", "line 1 should be BEGIN:VCALENDAR");
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let whole = sample();
    assert!(entries(&whole, january()).is_ok());
    for length in 0..whole.trim_end().len() {
        assert!(
            entries(&whole.as_bytes()[..length], january()).is_err(),
            "{length}"
        );
    }
}

#[test]
fn a_packed_file_is_read_up_to_the_limit_unpacked() {
    let packed = |bytes: &[u8]| {
        let mut packed = Vec::new();
        GzEncoder::new(bytes, Compression::fast())
            .read_to_end(&mut packed)
            .unwrap();
        packed
    };
    let whole = packed(sample().as_bytes());
    assert_eq!(entries(&whole, january()), entries(sample(), january()));
    assert_eq!(
        entries(packed(&whole), january()),
        entries(sample(), january())
    );
    assert_refused(&whole[..whole.len() - 4], "cut short");
    assert_refused(
        packed(&[b'\n'; 1 << 20]).repeat(101),
        "unpacked, it is over the limit of 100 MiB",
    );
}

#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((100 << 20) + 1).unwrap();
    assert_eq!(
        read_file(file.path(), january(), Berlin.into()).unwrap_err(),
        "it is 101 MiB, over the limit of 100 MiB"
    );
    assert!(
        read_file(file.path().parent().unwrap(), january(), Berlin.into())
            .unwrap_err()
            .contains("folder")
    );
}

#[test]
fn an_event_over_the_limit_is_refused_but_attachments_do_not_count() {
    let with = |name| {
        event(&format!(
            "DTSTART:20270104|{name}:{}",
            "20270104,".repeat(500_000)
        ))
    };
    assert_refused(
        calendar(&with("EXDATE")),
        "line 2: \"VEVENT\" is over the limit of 4 MiB",
    );
    assert_eq!(busy(&with("ATTACH")), ["01-04 00:00 1440"]);
}

#[test]
fn random_damage_gives_sound_entries_or_a_printable_error() {
    let pieces: Vec<&str> = "0 9 - + : ; , / \" \\ \n \r\n\t é \0 \x1b T Z P 0000 9999 99991231 00000101 4294967295 \
        P520000W ;COUNT=3 ;INTERVAL=65535 ;BYSETPOS=-1 ;BYWEEKNO=53 ;BYYEARDAY=-366 ;BYMONTHDAY=-31 ;BYHOUR=24 \
        ;UNTIL=99991231T240000Z -128 YEARLY MONTHLY ;TZID=Own ;TZID=Pacific/Apia \nEND:VEVENT\n"
        .split(' ')
        .collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let whole = sample();
    let mut read = 0;
    for _ in 0..2000 {
        let mut bytes = whole.clone().into_bytes();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..bytes.len());
            let piece = pieces.choose(&mut random).unwrap();
            let cut = *[0, 1, piece.len()].choose(&mut random).unwrap();
            bytes.splice(at..bytes.len().min(at + cut), piece.bytes());
        }
        match entries(&bytes, january()) {
            Ok(found) => {
                read += 1;
                assert!(
                    found
                        .iter()
                        .all(|entry| !entry.span.is_empty() && entry.span.overlaps(&january()))
                );
            }
            Err(error) => assert!(
                !error.is_empty() && !error.contains(char::is_control),
                "{error:?}"
            ),
        }
    }
    assert!((100..1900).contains(&read), "{read}");
}
