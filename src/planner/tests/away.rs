//! Time off and trips.

use super::*;

fn off(from: u32, to: u32) -> String {
    format!("horizon = '7d'\naway = [{{ from = 2027-01-{from:02}, to = 2027-01-{to:02} }}]")
}

#[test]
fn habits_that_time_off_rules_out_are_neither_at_risk_nor_missed_nor_carried() {
    let habits = "daily = { duration = '30m', repeat = 'daily', if_missed = 'carry' }\n\
                  gym = { duration = '1h', repeat = 'weekly', times = 3, if_missed = 'carry' }\n\
                  acme = { duration = '12h', repeat = 'weekly' }";
    let mut week = Week::planned("horizon = '7d'", habits);
    week.edit(&off(4, 7), habits);
    assert_eq!(shown(week.blocks[0].span)[..3], *"fri");
    assert_eq!([week.own("daily").len(), week.own("gym").len()], [2, 4]);
    assert!(week.minutes_on("fri") >= 450);
    for when in ["mon 08:00", "fri 08:00", "mon+1 08:00"] {
        week.plan_at(when);
        let assessed = assess(&week.input()).unwrap();
        assert!(
            assessed
                .statuses
                .iter()
                .all(|status| status.state == TaskState::Planned),
            "{assessed:?}"
        );
        assert_eq!(assessed.warnings, [""; 0]);
    }
}

#[test]
fn time_off_is_no_part_of_the_horizon_or_of_a_margin() {
    let week = Week::planned(&off(4, 24), "a = { duration = '1h' }");
    assert_eq!(week.times("a"), ["mon+3 09:00-10:00"]);

    let keys = "duration = '1h', due = 2027-01-15, margin = '2d', prefer = { time = 'late' }";
    let week = Week::planned(&off(11, 15), &format!("a = {{ {keys} }}"));
    assert_eq!(week.times("a"), ["wed 16:00-17:00"]);
}

#[test]
fn a_reason_says_what_time_off_takes() {
    let week = Week::planned(&off(4, 5), "a = { duration = '1h', due = 2027-01-05 }");
    let reason = week.status("a").reason;
    assert!(
        reason.contains("0h are free, as 16h are time off"),
        "{reason}"
    );
}

#[test]
fn on_any_trip_each_day_has_one_occurrence_in_its_own_hours() {
    for zone in ["Pacific/Auckland", "Asia/Kolkata", "America/Los_Angeles"] {
        let top = format!(
            "horizon = '6d'\naway = [{{ from = 2027-01-06, to = 2027-01-07, timezone = '{zone}' }}]"
        );
        let week = Week::planned(
            &top,
            "a = { duration = '30m', repeat = 'daily', hours = '10:00-10:30' }",
        );
        let there = crate::domain::time::Zone::named(zone).unwrap();
        let expected = (4..=10).map(|day| {
            let zone = if (6..=7).contains(&day) {
                there
            } else {
                Berlin.into()
            };
            resolve(
                zone,
                NaiveDate::from_ymd_opt(2027, 1, day)
                    .unwrap()
                    .and_hms_opt(10, 0, 0)
                    .unwrap(),
            )
        });
        assert!(
            week.blocks
                .iter()
                .map(|block| block.span.start)
                .eq(expected),
            "{zone}: {:?}",
            week.times("a")
        );
    }
}

#[test]
fn the_last_night_of_time_off_is_off_whole() {
    let week = Week::planned(
        &off(5, 6),
        "a = { duration = '1h', repeat = 'daily', hours = '22:00-02:00' }",
    );
    assert_eq!(week.times("a")[..2], ["mon 22:00-23:00", "thu 22:00-23:00"]);
}
