//! Periods against the dates of the rrule crate, and nights.

use chrono::{Datelike, NaiveTime, TimeZone, Weekday};
use proptest::prelude::*;
use proptest::test_runner::{Config as Runs, RngSeed};
use rrule::{RRule, Tz, Unvalidated};

use super::*;
use crate::domain::time::{Zone, date_of, day_start};

const DAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];
const WORKDAYS: &str = "MO,TU,WE,TH,FR";
/// Clocks change at midnight in the second, and by half an hour in the third.
const ZONES: [&str; 4] = [
    "Europe/Berlin",
    "America/Santiago",
    "Australia/Lord_Howe",
    "Pacific/Kiritimati",
];

/// A repeat in words, and as a rule from `start`. The last says whether each period lasts until the next.
fn rule(form: usize, count: u32, days: &[usize], start: NaiveDate) -> (String, String, bool) {
    let named = Vec::from_iter(days.iter().map(|&day| DAYS[day])).join(",");
    let day = DAYS[days[0]];
    let nth = |most: u32| match count % (most + 1) {
        0 => ("last".to_owned(), -1),
        nth => (format!("{nth}th"), nth as i32),
    };
    // RFC 5545 passes over a month that lacks the day, so its last one is asked for.
    let on_or_before = |day: u32| {
        let days = Vec::from_iter((day.min(28)..=day).map(|day| day.to_string()));
        format!("BYMONTHDAY={};BYSETPOS=-1", days.join(","))
    };
    let months = count % 11 + 2;
    let (words, rule) = match form {
        0 => (
            format!("every {count} days"),
            format!("DAILY;INTERVAL={count}"),
        ),
        1 => (
            format!("every {months} weeks"),
            format!("WEEKLY;INTERVAL={months}"),
        ),
        2 => (
            format!("every {months} months"),
            format!("MONTHLY;INTERVAL={months};{}", on_or_before(start.day())),
        ),
        3 => (
            "yearly".to_owned(),
            format!(
                "YEARLY;BYMONTH={};{}",
                start.month(),
                on_or_before(start.day())
            ),
        ),
        4 => (
            format!(
                "every {}",
                Vec::from_iter(
                    days.iter()
                        .map(|&day| Weekday::try_from(day as u8).unwrap().to_string())
                )
                .join(", ")
            ),
            format!("WEEKLY;BYDAY={named}"),
        ),
        5 => ("weekdays".to_owned(), format!("WEEKLY;BYDAY={WORKDAYS}")),
        6 => (
            format!("every {months} weeks on {}", start.weekday()),
            format!("WEEKLY;INTERVAL={months}"),
        ),
        7 => (
            format!("{} {day} of the month", nth(4).0),
            format!("MONTHLY;BYDAY={}{day}", nth(4).1),
        ),
        8 => (
            format!("{} workday", nth(3).0),
            format!("MONTHLY;BYDAY={WORKDAYS};BYSETPOS={}", nth(3).1),
        ),
        _ => {
            let day = 31 - count % 6;
            (format!("{day}th"), format!("MONTHLY;{}", on_or_before(day)))
        }
    };
    (words, format!("FREQ={rule}"), form < 4)
}

proptest! {
    #![proptest_config(Runs { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Runs::default() })]

    #[test]
    fn periods_start_on_the_dates_of_the_same_rule(
        (form, count, zone) in (0..10_usize, 1..40_u32, 0..ZONES.len()),
        days in proptest::collection::vec(0..7_usize, 1..4),
        // The last days of months, which take in 29 February 2028, and then any day.
        (month, before_end) in (1..30_u32, prop_oneof![1..5_i64, 1..32_i64]),
        days_later in 0..500_i64,
    ) {
        let start = NaiveDate::from_ymd_opt(2027, 1, 1).unwrap() + chrono::Months::new(month) - TimeDelta::days(before_end);
        let (words, rule, is_interval) = rule(form, count, &days, start);
        let zone = Zone::named(ZONES[zone]).unwrap();
        let today = start + TimeDelta::days(days_later);

        let first = Tz::UTC.from_utc_datetime(&start.and_time(NaiveTime::MIN));
        let dates = rule.parse::<RRule<Unvalidated>>().unwrap().build(first).unwrap();
        let dates = Vec::from_iter(dates.into_iter().take(520).map(|at| at.date_naive()).take_while(|date| date.year() < 2050));
        let end = |pair: &[NaiveDate]| if is_interval { pair[1] } else { pair[0].succ_opt().unwrap() };
        let to_come = dates.windows(2).filter(|pair| end(pair) > today).take(12);
        let expected = Vec::from_iter(to_come.map(|pair| Span::of_days(zone, pair[0], end(pair))));

        let week = Week::new("", &format!("a = {{ duration = '1h', hours = '10:00-12:00', start = {start}, repeat = '{words}' }}"));
        let input = PlanningInput { zone, now: day_start(zone, today), ..week.input() };
        prop_assert_eq!(date_of(zone, input.now), today);
        prop_assert_eq!(next_periods(&input, &input.tasks[0], 12), expected, "{} as {}", words, rule);
    }
}

#[test]
fn an_interval_counts_from_the_day_it_was_first_planned_even_without_the_database() {
    let bins = "bins = { duration = '15m', repeat = 'every 3 days', hours = 'evenings' }";
    let mut week = Week::new("horizon = '7d'", bins);
    week.plan_at("tue 08:00");
    week.progress = Progress::default();
    assert_eq!(week.plan_at("sat 08:00"), [""; 0]);
    let days = ["tue", "fri", "mon+1", "thu+1"].map(|day| format!("{day} 18:00-18:15"));
    assert_eq!(week.times("bins"), days);
    assert_eq!(
        week.blocks[1].job.occurrence.as_deref(),
        Some("every-3-days-from-2027-01-05 2027-01-08T00:00#1")
    );
}

#[test]
fn a_workday_is_one_with_default_hours() {
    let top = "horizon = '30d'\nhours.default = 'sun-thu 09:00-17:00'";
    let week = Week::planned(top, "a = { duration = '1h', repeat = 'last workday' }");
    assert_eq!(week.times("a"), ["sun+3 09:00-10:00"]);
}

#[test]
fn a_change_from_daily_to_named_days_keeps_their_blocks() {
    let mut week = Week::planned(
        "horizon = '4d'",
        "a = { duration = '1h', repeat = 'daily' }",
    );
    let before = week.blocks.clone();
    week.edit(
        "horizon = '4d'",
        "a = { duration = '1h', repeat = 'every tue, thu' }",
    );
    assert_eq!(week.blocks, [before[1].clone(), before[3].clone()]);
}

#[test]
fn a_night_is_not_cut_at_midnight_by_any_period_or_date() {
    for repeat in ["daily", "0 0 * * *", "mon-sun"] {
        let keys = "duration = '8h', split = false, hours = '23:00-07:00', start = 2027-01-05, due = 2027-01-06";
        let week = Week::planned("", &format!("sleep = {{ {keys}, repeat = '{repeat}' }}"));
        assert_eq!(
            week.times("sleep"),
            ["tue 23:00-07:00", "wed 23:00-07:00"],
            "{repeat}"
        );
        assert_eq!(week.state("sleep"), TaskState::Planned);
    }
}

#[test]
fn two_occurrences_do_not_share_a_night() {
    let stars =
        "stars = { duration = '1h', repeat = 'weekly', times = 2, hours = 'mon,fri 22:00-02:00' }";
    let mut week = Week::new("horizon = '1d'", stars);
    week.meeting("fri 20:00", "sat 08:00");
    week.plan();
    assert_eq!(
        (week.own("stars").len(), week.state("stars")),
        (1, TaskState::Unplaced)
    );
}

#[test]
fn a_gap_is_kept_to_a_period_that_is_over_where_it_can_be() {
    let run = "run = { duration = '1h', repeat = 'weekly', gap = '3d', hours = 'evenings' }";
    let second = |busy_from: Option<&str>| {
        let mut week = Week::new("horizon = '1h'", run);
        week.plan_at("sun 12:00");
        busy_from.map(|from| week.meeting(from, "mon+2 00:00"));
        week.plan_at("mon+1 08:00");
        week.times("run")[1].clone()
    };
    assert_eq!(second(None), "thu+1 18:00-19:00");
    assert_eq!(second(Some("wed+1 00:00")), "tue+1 21:00-22:00");
}

#[test]
fn a_change_of_zone_doubles_and_drops_no_occurrence() {
    let habits = "a = { duration = '30m', repeat = 'daily', hours = '06:00-23:00' }\n\
                  b = { duration = '30m', repeat = 'every 2 days', hours = '06:00-23:00' }\n\
                  c = { duration = '30m', repeat = '0 0 * * *', hours = '06:00-23:00' }";
    for zone in [
        "Pacific/Honolulu",
        "America/New_York",
        "Asia/Tokyo",
        "Pacific/Kiritimati",
    ] {
        let mut week = Week::planned("horizon = '5d'", habits);
        week.plan_at("tue 10:30");
        let names = |blocks: &[Block]| {
            let mut names = Vec::from_iter(blocks.iter().map(|block| block.job.clone()));
            names.retain(|job| {
                job.occurrence
                    .as_ref()
                    .unwrap()
                    .period_start()
                    .unwrap()
                    .day()
                    < 10
            });
            names.sort();
            names
        };
        let input = PlanningInput {
            zone: Zone::named(zone).unwrap(),
            ..week.input()
        };
        let approach = Approach::Keep {
            except: &BTreeSet::new(),
            fallback: &[],
        };
        assert_eq!(
            names(&plan(&input, approach).unwrap().blocks),
            names(&week.blocks),
            "{zone}"
        );
    }
}
