use super::*;

#[test]
fn words_are_read_in_any_case_and_shown_in_one_form() {
    let forms: [(&str, &[&str]); 19] = [
        (
            "daily",
            &[
                "Every day",
                "every-day",
                "EVERY_DAY.",
                "every 1 day",
                "nightly",
            ],
        ),
        ("weekly", &["every week", "once a week", "each wk"]),
        ("monthly", &["every-month", "every 1 mo"]),
        ("yearly", &["Annually", "every year", "every 12 months"]),
        ("every 2 days", &["every other day", "every second day"]),
        (
            "every 3 days",
            &["every third day", "Every 3d", "3 days", "every three days"],
        ),
        ("every 7 days", &[]),
        (
            "every 2 weeks",
            &[
                "fortnightly",
                "every 2w",
                "every 14 days",
                "every-other-week",
            ],
        ),
        ("every 3 months", &["quarterly", "every 3 mths"]),
        (
            "weekdays",
            &["Every Weekday", "mon-fri", "every Mon – Fri", "on weekdays"],
        ),
        ("every workday", &["workdays", "every business day"]),
        ("every fri", &["every Friday", "fridays", "weekly on fri."]),
        (
            "every mon, thu",
            &["every Monday and Thursday", "thurs/mon", "mon thu"],
        ),
        (
            "every 2 weeks on fri",
            &["every other friday", "fortnightly on friday"],
        ),
        (
            "1st thu of the month",
            &["First Thursday", "every first thu", "first-thursday"],
        ),
        (
            "2nd tue of the month",
            &["second tuesday", "every 2nd tue of the month"],
        ),
        (
            "last workday of the month",
            &["last workday", "the last working day of each month"],
        ),
        (
            "15th day of the month",
            &["15th", "monthly on the 15th", "15th of every month"],
        ),
        ("0 9 * * mon-fri", &[]),
    ];
    for (shown, others) in forms {
        let repeat: Repeat = shown.parse().unwrap();
        assert_eq!(repeat.to_string(), shown);
        for other in others {
            assert_eq!(other.parse().as_ref(), Ok(&repeat), "{other}");
        }
    }
}

#[test]
fn what_could_mean_two_things_is_refused_with_both() {
    for (text, one, other) in [
        ("biweekly", "\"every 2 weeks\"", "\"weekly\" with times = 2"),
        (
            "Bi-Monthly",
            "\"every 2 months\"",
            "\"monthly\" with times = 2",
        ),
        (
            "every second friday",
            "\"2nd fri of the month\"",
            "\"every 2 weeks on fri\"",
        ),
        ("every weekend", "\"every sat, sun\"", "\"weekly\""),
        ("every mo", "\"mon\"", "\"month\""),
        (
            "every other weekday",
            "\"every mon, wed, fri\"",
            "\"every 2 weeks on weekdays\"",
        ),
        ("every 3m", "\"every 3 months\"", "crontab"),
    ] {
        let fix = text.parse::<Repeat>().unwrap_err().fix;
        assert!(fix.contains(one) && fix.contains(other), "{text}: {fix}");
    }
}

#[test]
fn what_cannot_be_meant_says_what_to_write() {
    for (text, fix) in [
        ("3x a week", "\"weekly\", and times = 3"),
        ("twice daily", "\"daily\", and times = 2"),
        ("fifth friday", "\"last fri of the month\""),
        ("32nd", "\"last day of the month\""),
        ("every 0 days", "1 or more"),
        ("every 99999999999 weeks", "\"yearly\""),
        ("every -3 days", "\"every 3 days\""),
        ("sometimes", "\"every 3 days\""),
        ("", "\"every 3 days\""),
    ] {
        let found = text.parse::<Repeat>().unwrap_err().fix;
        assert!(found.contains(fix), "{text}: {found}");
    }
}

#[test]
fn the_end_of_a_month_comes_back_after_a_shorter_one() {
    let basis = Basis {
        anchor: "2027-10-31".parse().unwrap(),
        workdays: WeekdaySet::ALL,
    };
    let starts = |rule: &str| {
        let Ok(Repeat::Dates(rule)) = rule.parse() else {
            panic!("{rule}")
        };
        let first = rule.period_from(basis.anchor, basis);
        let all = std::iter::successors(first, |last| rule.period_from(last.end, basis));
        Vec::from_iter(
            all.take(5)
                .map(|dates| dates.first.format("%d %b").to_string()),
        )
        .join(", ")
    };
    assert_eq!(
        starts("every 2 months"),
        "31 Oct, 31 Dec, 29 Feb, 30 Apr, 30 Jun"
    );
    assert_eq!(starts("31st"), "31 Oct, 30 Nov, 31 Dec, 31 Jan, 29 Feb");
}
