//! An odd event gets the safest reading and is named, and the others are read as ever.

use super::*;

/// The event's busy times, and the end of what is said of it.
#[track_caller]
fn assert_read(lines: &str, expected: &[&str], reading: &str) {
    let body = event(&format!("SUMMARY:Dentist|{lines}"));
    assert_eq!(busy(&body), expected, "{lines}");
    let [said] = oddities(&body).try_into().expect(lines);
    assert!(
        said.starts_with("line ")
            && said.ends_with(&format!("in the event \"Dentist\"; {reading}")),
        "{said}"
    );
}

#[test]
fn a_duration_with_a_letter_astray_goes_by_its_units() {
    for (text, minutes, words) in [
        ("P1H30M", 90, "1h 30m"),
        ("P45M", 45, "45m"),
        ("PT1D", 1440, "24h"),
        ("1H", 60, "1h"),
        ("PT1H30", 90, "1h 30m"),
        ("PT1.5H", 90, "1h 30m"),
        ("P1DT1HT30M", 1530, "25h 30m"),
        ("2 hours", 120, "2h"),
    ] {
        assert_read(
            &format!("DTSTART:20270104T090000|DURATION:{text}"),
            &[&format!("01-04 09:00 {minutes}")],
            &format!("it counts as {words} long"),
        );
    }
}

#[test]
fn an_end_that_cannot_be_read_is_midnight() {
    for end in [
        "DURATION:long",
        "DTEND:never",
        "DTEND 20270104T100000",
        "DTEND:x|DURATION:PT0S",
    ] {
        let lines = format!("DTSTART:20270104T210000|{end}");
        assert_read(
            &lines,
            &["01-04 21:00 180"],
            "it counts until the end of its day",
        );
    }
}

#[test]
fn an_end_before_the_start_covers_each_likely_meaning() {
    let swapped = "it counts from that end until an hour after its start";
    let days = "it counts from that end until the day of its start is over";
    let either = "it counts from that end until the same time the next day";
    let midnight = "it counts until the end of its day";
    for (lines, expected, reading) in [
        ("T100000|DTEND:20270105T090000", "01-05 09:00 120", swapped),
        ("T100000|DURATION:-PT1H", "01-05 09:00 120", swapped),
        ("|DTEND:20270104", "01-04 00:00 2880", days),
        ("T200000|DTEND:20270105T080000", "01-05 08:00 1440", either),
        (
            "T220000|DTEND:20270105T010000",
            "01-05 22:00 180",
            "it counts as ending the next day",
        ),
        (
            "T070000|DTEND:20270105T000000",
            "01-05 07:00 1020",
            midnight,
        ),
        ("T220000|DTEND:20260105T230000", "01-05 22:00 120", midnight),
    ] {
        assert_read(&format!("DTSTART:20270105{lines}"), &[expected], reading);
    }
}

#[test]
fn one_damaged_time_leaves_all_days_up_to_the_other() {
    assert_read(
        "DTSTART:20270105T9|DTEND:20270107T100000",
        &["01-05 00:00 4320"],
        "its days count whole",
    );
    assert_read(
        "DTSTART:20270105T120000|DTEND:20270106T9",
        &["01-05 12:00 2160"],
        "it counts until that day is over",
    );
}

#[test]
fn without_a_start_any_date_in_it_counts_whole() {
    for lines in [
        "DTSTART:20270104T2x",
        "DTEND:20270104T100000",
        "DTSTART:20270132|DTEND:20270104",
    ] {
        assert_read(lines, &["01-04 00:00 1440"], "its days count whole");
    }
    for lines in [
        "LOCATION:to be announced",
        "DTSTART:",
        "DTSTART:00000000T000000",
    ] {
        assert_read(lines, &[], "it is left out");
    }
}

#[test]
fn two_starts_both_count() {
    assert_read(
        "DTSTART:20270104T090000|DTEND:20270104T100000|DTSTART:20270106T120000|DTEND:20270106T123000",
        &["01-04 09:00 60", "01-06 12:00 30"],
        "both count",
    );
}

#[test]
fn of_a_faulty_rule_or_list_the_sound_part_counts() {
    let on = |days: &[u8]| Vec::from_iter(days.iter().map(|day| format!("01-{day} 09:00 60")));
    let rest = "it repeats by the rest of the rule";
    for (lines, days, reading) in [
        ("RRULE:FREQ=WEEKLY;BYDAY=MO,XX,WED", &[25, 27][..], rest),
        (
            "RRULE:UNTIL=soon;FREQ=DAILY;INTERVAL=3",
            &[25, 28, 31],
            rest,
        ),
        ("RRULE:FREQ=DAILY;INTERVAL=0;COUNT=2", &[25, 26], rest),
        (
            "RRULE:FREQ=FORTNIGHTLY",
            &[25],
            "only its first time counts",
        ),
        ("RRULE:FREQ=SECONDLY", &[25], "only its first time counts"),
        (
            "RRULE:RSCALE=HEBREW;FREQ=DAILY",
            &[25],
            "only its first time counts",
        ),
        (
            "RRULE:FREQ=DAILY;COUNT=3|EXDATE:soon,20270126",
            &[25, 27],
            "that date is passed over",
        ),
        (
            "EXRULE:FREQ=DAILY;BYDAY=XX",
            &[25],
            "that rule is passed over",
        ),
        ("RECURRENCE-ID:first", &[25], "it counts beside its series"),
    ] {
        let expected = on(days);
        let expected = Vec::from_iter(expected.iter().map(String::as_str));
        assert_read(
            &format!("DTSTART:20270125T090000|DURATION:PT1H|{lines}"),
            &expected,
            reading,
        );
    }
}

#[test]
fn a_series_with_a_stray_recurrence_id_repeats_and_takes_its_overrides() {
    let series = "RECURRENCE-ID:20270104T090000|DTSTART:20270104T090000|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=2";
    assert_read(
        series,
        &["01-04 09:00 60", "01-11 09:00 60"],
        "it repeats by its own rule",
    );
    let moved =
        event("RECURRENCE-ID:20270111T090000|DTSTART:20270112T090000|RRULE:FREQ=WEEKLY;COUNT=2");
    assert_eq!(
        busy(&(moved + &event(series))),
        ["01-04 09:00 60", "01-12 09:00 60"]
    );
}

#[test]
fn an_override_is_a_series_only_if_its_rule_is_no_copy() {
    let days = |events: &[&str]| {
        let body = String::from_iter(
            events
                .iter()
                .map(|lines| event(&format!("{lines}|DURATION:PT1H"))),
        );
        Vec::from_iter(busy(&body).iter().map(|found| found[3..8].to_owned())).join(", ")
    };
    let stray = "RECURRENCE-ID:20270118T090000|DTSTART:20270118T090000|RRULE:FREQ=DAILY;COUNT=2";
    let moved = "RECURRENCE-ID:20270118T090000|DTSTART:20270118T140000";
    assert_eq!(days(&[stray, moved]), "18 14, 19 09");
    assert_eq!(
        days(&[&format!("{moved}|RDATE:20270120T140000")]),
        "18 14, 20 14"
    );
    let ended = "DTSTART:20270104T090000|RRULE:FREQ=WEEKLY;UNTIL=20270105|SEQUENCE:3";
    assert_eq!(days(&[ended, stray]), "04 09, 18 09, 19 09");
    let running = "DTSTART:20270111T090000|RRULE:FREQ=WEEKLY;COUNT=2";
    assert_eq!(
        days(&[running, &format!("{moved}|RRULE:FREQ=WEEKLY")]),
        "11 09, 18 14"
    );
}

#[test]
fn joined_calendars_keep_their_own_headers() {
    let cancelled = calendar(&format!("METHOD:CANCEL|{}", event("DTSTART:20270104")));
    let joined =
        cancelled.trim_end().to_owned() + &calendar("BEGIN:VEVENT|DTSTART:20270105|END:VEVENT|");
    assert_eq!(entries(joined, january()).unwrap().len(), 1);
}

#[test]
fn an_unknown_zone_is_the_calendars_own() {
    let lines = "DTSTART;TZID=Customized Time Zone:20270104T090000|DURATION:PT1H";
    assert_read(
        lines,
        &["01-04 09:00 60"],
        "its times are read as local ones",
    );
    let abroad = format!("X-WR-TIMEZONE:Asia/Tokyo|{}", event(lines));
    assert_eq!(busy(&abroad), ["01-04 01:00 60"]);
}

#[test]
fn a_label_of_which_only_the_offset_is_known_covers_summer_time_too() {
    let on = |label: &str, day: &str| {
        let body = event(&format!(
            "DTSTART;TZID=\"{label}\":2027{day}T120000|DURATION:PT1H"
        ));
        assert!(oddities_in(&body, window("2027-01-01", "2028-01-01"))[0].contains(label));
        busy_in(&body, window("2027-01-01", "2028-01-01"))
    };
    assert_eq!(
        on("(UTC+02:00) Афины, Бухарест", "0104"),
        ["01-04 11:00 60"]
    );
    assert_eq!(
        on("(UTC+02:00) Афины, Бухарест", "0705"),
        ["07-05 11:00 120"]
    );
    assert_eq!(
        on("(UTC+09:00) 大阪、札幌、東京", "0705"),
        ["07-05 05:00 60"]
    );
}

#[test]
fn what_is_odd_far_from_the_window_or_cancelled_is_not_mentioned() {
    for lines in [
        "DTSTART:20200104T090000|DTEND:never",
        "DTSTART:20200104|RRULE:FREQ=FORTNIGHTLY;UNTIL=20210101",
        "DTSTART;TZID=Atlantis:20200104T090000|DURATION:PT1H",
        "DTSTART:20200104T100000|DTEND:20200104T090000",
        "DTSTART:soon|STATUS:CANCELLED",
    ] {
        assert_eq!(
            contents(calendar(&event(lines)), january()),
            Ok(Contents::default()),
            "{lines}"
        );
    }
}

#[test]
fn rubbish_after_the_last_line_is_passed_over_and_events_in_it_are_not() {
    let one = calendar(&event("DTSTART:20270104"));
    let other = "BEGIN:VEVENT\nUID:b\nDTSTART:20270105\nEND:VEVENT\nEND:VCALENDAR";
    let count =
        |tail: &str| entries(format!("{}{tail}", one.trim_end()), january()).map(|all| all.len());
    for tail in [
        "\x1a",
        "\0\0\n",
        "<br>",
        "\nBEGIN:VCARD",
        "\n <!-- cached -->",
        "\nBEGIN:here\nDTSTART:x\nEND:VEVENT\n<p>",
    ] {
        assert_eq!(count(tail), Ok(1), "{tail}");
    }
    for joint in ["\n", "BEGIN:VCALENDAR\n", "\nnoise\nBEGIN:VCALENDAR\n"] {
        assert_eq!(count(&format!("{joint}{other}")), Ok(2), "{joint}");
    }
    for cut in [
        "\nBEGIN:VEVENT\nUID:b",
        "BEGIN:VCALENDAR\n",
        "\nBEGIN:VCALENDAR\n",
    ] {
        assert!(count(cut).unwrap_err().contains("cut short"), "{cut}");
    }
}

#[test]
fn a_description_that_was_not_folded_ends_nothing() {
    let body = event(
        "DESCRIPTION:Trip|Begin: 8 pm|End: Vienna|Status: cancelled|STATUS:CONFIRMED|DTSTART:20270104",
    );
    assert_eq!(busy(&body), ["01-04 00:00 1440"]);
}

#[test]
fn an_alarm_that_is_misnamed_or_left_open_changes_nothing() {
    let body = event(
        "BEGIN:ALARM|DURATION:PT5M|END:ALARM|DTSTART:20270104T090000|DURATION:PT2H|BEGIN:VALARM",
    );
    assert_eq!(busy(&body), ["01-04 09:00 120"]);
}

#[test]
fn a_free_series_over_the_limit_stops_nothing() {
    let endless = event(
        "SUMMARY:Tick|TRANSP:TRANSPARENT|DTSTART:20270101T000000|DURATION:PT1S|RRULE:FREQ=MINUTELY;BYSECOND=0,10,20,30",
    );
    let body = endless + "BEGIN:VEVENT|DTSTART:20270104|END:VEVENT|";
    let found = contents(calendar(&body), january()).unwrap();
    assert_eq!(found.instances.len(), 1);
    assert!(found.oddities[0].message.ends_with("\"Tick\" is left out"));
}
