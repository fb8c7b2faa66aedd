//! Single events: their times, their zones, and whether they are busy.

use super::*;

const ISLAND: &str = "BEGIN:VTIMEZONE|TZID:Island|\
    BEGIN:STANDARD|DTSTART:16010101T030000|TZOFFSETFROM:+0400|TZOFFSETTO:+0300|\
    RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=1|END:STANDARD|\
    BEGIN:DAYLIGHT|DTSTART:16010101T020000|TZOFFSETFROM:+0300|TZOFFSETTO:+0400|\
    RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=9|END:DAYLIGHT|END:VTIMEZONE|";

#[test]
fn every_form_of_start_and_end_is_read() {
    for (lines, expected) in [
        (
            "DTSTART:20270104T090000Z|DTEND:20270104T093000Z",
            "01-04 10:00 30",
        ),
        ("DTSTART:20270104T090000|DURATION:PT1H15M", "01-04 09:00 75"),
        (
            "dtstart:2027-01-04T09:00:00-05:00|dtend:2027-01-04T15:00:00Z",
            "01-04 15:00 60",
        ),
        ("DTSTART;VALUE=DATE:20270104", "01-04 00:00 1440"),
        (
            "DTSTART;VALUE=DATE:20270104T000000|DTEND:20270104T000000",
            "01-04 00:00 1440",
        ),
        (
            "DTSTART:20270104T090000|DTEND:20270104T090000|DURATION:PT1H",
            "01-04 09:00 60",
        ),
        (
            "DTSTART;VALUE=DATE:20261231|DTEND;VALUE=DATE:20270102",
            "12-31 00:00 2880",
        ),
        (
            "DTSTART;TZID=Europe/London:20270104T090000|DTEND;TZID=America/New_York:20270104T110000",
            "01-04 10:00 420",
        ),
    ] {
        assert_eq!(busy(&event(lines)), [expected], "{lines}");
    }
}

#[test]
fn a_day_follows_the_clock_and_hours_do_not() {
    let spring = |lines| busy_in(&event(lines), window("2027-03-27", "2027-03-30"));
    assert_eq!(spring("DTSTART;VALUE=DATE:20270328"), ["03-28 00:00 1380"]);
    assert_eq!(
        spring("DTSTART:20270327T120000|DURATION:P1D"),
        ["03-27 12:00 1380"]
    );
    assert_eq!(
        spring("DTSTART:20270327T120000|DURATION:PT24H"),
        ["03-27 12:00 1440"]
    );
}

#[test]
fn zones_are_known_by_many_names() {
    for (name, expected) in [
        ("Pacific Standard Time", "18:00"),
        ("\"W. Europe Standard Time\"", "09:00"),
        ("/mozilla.org/20050126_1/America/New_York", "15:00"),
        ("asia/tokyo", "01:00"),
        ("\"UTC+05:30\"", "04:30"),
        ("UTC", "10:00"),
        (
            "(UTC+01:00) Amsterdam, Berlin, Bern, Rome, Stockholm, Vienna",
            "09:00",
        ),
    ] {
        let lines = format!("DTSTART;TZID={name}:20270104T090000|DURATION:PT1H");
        assert_eq!(
            busy(&event(&lines)),
            [format!("01-04 {expected} 60")],
            "{name}"
        );
    }
}

#[test]
fn a_zone_of_the_files_own_follows_its_rules_wherever_it_is_defined() {
    let series =
        event("DTSTART;TZID=Island:20270104T120000|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=2");
    for body in [ISLAND.repeat(1000) + &series, format!("{series}{ISLAND}")] {
        assert_eq!(busy(&body), ["01-04 09:00 60", "01-11 10:00 60"]);
    }
}

#[test]
fn outlooks_labels_are_known_translated_and_numbered() {
    for (name, winter, summer) in [
        ("(UTC+00:00) Dublin, Edinburgh, Lisbon, London", "10", "10"),
        (
            "(UTC+01:00) Amsterdam, Berlijn, Bern, Rome, Stockholm, Wenen",
            "09",
            "09",
        ),
        (
            "(GMT+01.00) Bruselas, Copenhague, Madrid, París",
            "09",
            "09",
        ),
        ("(UTC-06:00) Hora central (EE.UU. y Canadá)", "16", "16"),
        ("(UTC-08:00) 太平洋標準時 (米国およびカナダ)", "18", "18"),
        ("(UTC-07:00) Arizona", "17", "18"),
        ("Paris, Madrid (heure d’été)", "09", "09"),
        ("Eastern Standard Time 1", "15", "15"),
        ("EST", "15", "15"),
        ("PDT", "18", "18"),
        ("Eastern Standard Time1", "15", "15"),
        ("Mitteleuropäische Zeit", "09", "09"),
        ("(UTC) Coordinated Universal Time", "10", "11"),
        ("Pacific Daylight Time", "18", "18"),
        ("(UTC-05:00) Eastern Time (US & Canada) 12", "15", "15"),
    ] {
        let body = event(&format!(
            "DTSTART;TZID=\"{name}\":20270104T090000|DURATION:PT1H|RRULE:FREQ=MONTHLY;INTERVAL=6"
        ));
        assert_eq!(
            busy_in(&body, window("2027-01-01", "2027-08-01")),
            [
                format!("01-04 {winter}:00 60"),
                format!("07-04 {summer}:00 60")
            ],
            "{name}"
        );
        assert_eq!(oddities(&body), [""; 0]);
    }
}

#[test]
fn a_series_follows_the_rules_of_today_and_not_those_in_the_file() {
    let stale = ISLAND.replace("Island", "America/Vancouver");
    let series =
        event("DTSTART;TZID=America/Vancouver:20250106T090000|DURATION:PT1H|RRULE:FREQ=YEARLY");
    assert_eq!(busy(&(stale + &series)), ["01-06 17:00 60"]);
}

#[test]
fn floating_times_are_in_the_calendars_zone_and_whole_days_in_the_users() {
    let series = event(
        "DTSTART:20270104T090000|DTEND:20270104T100000|RRULE:FREQ=DAILY;COUNT=3|EXDATE:20270105T090000",
    );
    let moved = event("RECURRENCE-ID:20270106T090000|DTSTART:20270106T100000");
    let day = "BEGIN:VEVENT|DTSTART:20270107|END:VEVENT|";
    assert_eq!(
        busy(&format!(
            "X-WR-TIMEZONE:America/New_York|{series}{moved}{day}"
        )),
        ["01-04 15:00 60", "01-06 16:00 60", "01-07 00:00 1440"]
    );
}

#[test]
fn travel_time_brings_an_event_into_the_window() {
    let body =
        event("DTSTART:20270201T003000|DURATION:PT1H|X-APPLE-TRAVEL-DURATION;VALUE=DURATION:PT45M");
    let [found] = entries(calendar(&body), january())
        .unwrap()
        .try_into()
        .unwrap();
    assert_eq!(found.details.travel.num_minutes(), 45);
}

#[test]
fn only_cancelled_free_and_declined_events_leave_their_time_free() {
    let count = |line| {
        let own = event(&format!("DTSTART:20270104T090000|DURATION:PT1H|{line}"));
        busy(&format!("X-WR-CALNAME:me@example.com|{own}")).len()
    };
    let declined = [
        "ATTENDEE;PARTSTAT=DECLINED:mailto:me@example.com",
        "ATTENDEE;PARTSTAT=DECLINED:mailto:a@b.example",
    ];
    let free = [
        "STATUS:CANCELLED",
        "TRANSP:TRANSPARENT",
        "X-MICROSOFT-CDO-BUSYSTATUS:FREE",
        declined[0],
    ];
    assert_eq!(free.map(count), [0; 4]);
    assert_eq!(
        [
            "STATUS:TENTATIVE",
            declined[1],
            "BEGIN:VALARM|DURATION:PT5M|END:VALARM"
        ]
        .map(count),
        [1; 3]
    );
}

#[test]
fn free_busy_periods_block_and_to_dos_do_not() {
    let periods = "FREEBUSY:20270104T080000Z/PT1H|FREEBUSY;FBTYPE=FREE:20270105T080000Z/PT1H";
    let body =
        format!("BEGIN:VFREEBUSY|{periods}|END:VFREEBUSY|BEGIN:VTODO|DTSTART:20270106|END:VTODO|");
    assert_eq!(busy(&body), ["01-04 09:00 60"]);
}

#[test]
fn an_event_has_its_link() {
    let text = calendar(&event("URL:https://example.com/a?b=c|DTSTART:20270104"));
    let read = entries(&text, january()).unwrap();
    assert_eq!(read[0].details.link, "https://example.com/a?b=c");
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let clean = calendar(&event(
        "SUMMARY:Café\\, th| en tea|LOCATION:Room 4|DTSTART:20270104T090000|DURATION:PT1H",
    ));
    let expected = entries(&clean, january()).unwrap();
    assert_eq!(
        (&*expected[0].details.title, &*expected[0].details.location),
        ("Café, then tea", "Room 4")
    );
    let marked = format!("\u{feff}{clean}");
    let accent = clean.find('é').unwrap();
    let forms: [Vec<u8>; 9] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&clean).0.into(),
        clean.replace("\r\n", "\n").into(),
        clean.replace("\r\n", "\r").into(),
        clean.replace("\r\n", "\r\r\n").into(),
        format!("\n\n{}", clean.trim_end()).into(),
        [
            &clean.as_bytes()[..=accent],
            b"\r\n ",
            &clean.as_bytes()[accent + 1..],
        ]
        .concat(),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(
            entries(form, january()).as_ref(),
            Ok(&expected),
            "form {index}"
        );
    }
}
