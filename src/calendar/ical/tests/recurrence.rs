//! Series, their exceptions and their moved instances.

use super::*;

fn mondays(more: &str) -> String {
    event(&format!(
        "DTSTART;TZID=Europe/Berlin:20270104T090000|DURATION:PT1H|RRULE:FREQ=WEEKLY{more}"
    ))
}

fn days(body: &str) -> String {
    busy(body)
        .iter()
        .map(|shown| &shown[3..5])
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_series_ends_and_skips_as_it_says() {
    for (more, expected) in [
        ("", "04 11 18 25"),
        (";COUNT=2", "04 11"),
        (";UNTIL=20270118", "04 11 18"),
        (";UNTIL=20270118T080000Z", "04 11 18"),
        (";UNTIL=20270118T075959Z", "04 11"),
        (";UNTIL=20261201T000000Z", ""),
        (";INTERVAL=2;BYDAY=MO,WE;", "04 06 18 20"),
        (";COUNT=3|EXDATE:20270111T080000Z", "04 18"),
        (
            "|EXDATE;TZID=Europe/Berlin:20270104T090000,20270118T090000|EXDATE;VALUE=DATE:20270125",
            "11",
        ),
        (";COUNT=1|RDATE:20270109T090000,20270110T090000", "04 09 10"),
        ("|EXRULE:FREQ=WEEKLY;INTERVAL=2", "11 25"),
    ] {
        assert_eq!(days(&mondays(more)), expected, "{more}");
    }
}

#[test]
fn an_old_series_keeps_its_step() {
    for (start, rule, expected) in [
        ("19700101", "DAILY;INTERVAL=10", "02 12 22"),
        ("19991231", "MONTHLY", "31"),
        ("20010126", "MONTHLY;BYDAY=-1FR", "29"),
        ("20010131", "MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1", "29"),
        ("20010101", "MONTHLY;BYDAY=1MO,FR", "01 04 08 15 22 29"),
        ("19270115", "YEARLY;INTERVAL=4", "15"),
        ("19280115", "YEARLY;INTERVAL=4", ""),
    ] {
        let lines = format!("DTSTART:{start}T090000|DURATION:PT1H|RRULE:FREQ={rule}");
        assert_eq!(days(&event(&lines)), expected, "{rule}");
    }
}

#[test]
fn a_series_stays_on_its_own_clock() {
    let lines = "DTSTART;TZID=America/New_York:20270104T090000|DURATION:PT1H|RRULE:FREQ=WEEKLY";
    let found = busy_in(&event(lines), window("2027-03-08", "2027-03-30"));
    assert_eq!(
        found,
        [
            "03-08 15:00 60",
            "03-15 14:00 60",
            "03-22 14:00 60",
            "03-29 15:00 60"
        ]
    );
}

#[test]
fn an_override_takes_the_place_of_its_instance() {
    for (lines, expected) in [
        (
            "RECURRENCE-ID:20270111T080000Z|DTSTART:20270112T090000",
            "04 12 18 25",
        ),
        (
            "RECURRENCE-ID:20270111T080000Z|DTSTART:20270312T090000",
            "04 18 25",
        ),
        (
            "RECURRENCE-ID:20270301T080000Z|DTSTART:20270130T090000",
            "04 11 18 25 30",
        ),
        (
            "RECURRENCE-ID:20270111T080000Z|STATUS:CANCELLED",
            "04 18 25",
        ),
        (
            "RECURRENCE-ID;RANGE=THISANDFUTURE:20270118T080000Z|DTSTART:20270120T090000",
            "04 11 20 27",
        ),
    ] {
        assert_eq!(days(&(mondays("") + &event(lines))), expected, "{lines}");
        assert_eq!(days(&(event(lines) + &mondays(""))), expected, "{lines}");
    }
}

#[test]
fn an_override_of_another_series_stands_alone() {
    let other = event("RECURRENCE-ID:20270111T080000Z|DTSTART:20270112T090000|DURATION:PT1H")
        .replace("UID:a", "UID:b");
    assert_eq!(days(&(mondays(";COUNT=2") + &other)), "04 11 12");
}

#[test]
fn the_newest_revision_holds_and_equal_ones_all_count() {
    let on = |day, sequence| event(&format!("DTSTART:202701{day}|SEQUENCE:{sequence}"));
    assert_eq!(days(&(on(12, 2) + &on(11, 1))), "12");
    assert_eq!(days(&(on(12, 0) + &on(11, 0))), "11 12");
}

#[test]
fn a_busy_series_over_the_limit_is_refused() {
    let with = |rule| {
        calendar(&event(&format!(
            "DTSTART:20270101T000000|DURATION:PT1S|RRULE:FREQ={rule}"
        )))
    };
    assert_refused(
        with("MINUTELY;BYSECOND=0,10,20,30".to_owned()),
        "more than 100000 times",
    );
}

#[test]
fn a_rule_that_never_fires_leaves_the_first_instance() {
    assert_eq!(
        days(&event(
            "DTSTART:20270104|RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30"
        )),
        "04"
    );
}
