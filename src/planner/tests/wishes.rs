//! Plans look like a sensible person's.

use super::*;

#[test]
fn priority_goes_first_then_the_nearer_due_date_then_the_file() {
    let week = Week::planned(
        "",
        "first = { duration = '1h' }
         second = { duration = '1h' }
         due = { duration = '1h', due = 2027-01-08 }
         high = { duration = '2h', priority = 'high' }
         low = { duration = '30m', priority = 'low', due = 2027-01-05 }",
    );
    assert_eq!(
        week.blocks
            .iter()
            .map(|block| &block.job.task)
            .collect::<Vec<_>>(),
        ["high", "due", "first", "second", "low"]
    );
    assert_eq!(week.times("low"), ["mon 14:00-14:30"]);
}

#[test]
fn a_short_task_of_higher_priority_is_not_put_off_to_fill_a_gap() {
    let week = Week::planned(
        "",
        "report = { duration = '4h', due = 2027-01-05 }\ncall = { duration = '30m', priority = 'high' }",
    );
    assert_eq!(week.times("call"), ["mon 09:00-09:30"]);
}

#[test]
fn each_wish_is_met_where_it_can_be() {
    for (prefer, expected) in [
        ("time = 'late'", "fri 16:00-17:00"),
        ("time = 'late-in-day'", "mon 16:00-17:00"),
        ("time = 'early-in-day'", "tue 09:00-10:00"),
        (
            "hours = 'thu 14:00-16:00', strength = 'low'",
            "thu 14:00-15:00",
        ),
        ("start = 2027-01-06", "wed 09:00-10:00"),
        ("time = 'late', due = 2027-01-06", "wed 16:00-17:00"),
        ("after = ['b']", "wed 13:00-14:00"),
        ("near = { b = '2h' }", "wed 11:00-12:00"),
        ("apart = { b = '2d' }", "mon 11:00-12:00"),
    ] {
        let other =
            "b = { duration = '1h', start = 2027-01-06T12:00:00, due = 2027-01-06T13:00:00 }";
        let mut week = Week::new(
            "",
            &format!(
                "a = {{ duration = '1h', due = 2027-01-08, prefer = {{ {prefer} }} }}\n{other}"
            ),
        );
        week.meeting("mon 09:00", "mon 11:00");
        week.plan();
        assert_eq!(week.times("a"), [expected], "{prefer}");
    }
}

#[test]
fn a_stated_wish_outranks_a_higher_prioritys_being_early() {
    let week = Week::planned(
        "",
        "big = { duration = '2h', priority = 'critical' }
         small = { duration = '1h', priority = 'low', prefer = { hours = 'mon 09:00-10:00', strength = 'low' } }",
    );
    assert_eq!(
        [week.times("small"), week.times("big")],
        [["mon 09:00-10:00"], ["mon 10:00-12:00"]]
    );
}

#[test]
fn being_on_time_outranks_any_wish_and_the_stronger_wish_wins() {
    let wish =
        |strength| format!("prefer = {{ hours = 'tue 09:00-10:00', strength = '{strength}' }}");
    let tasks = format!(
        "a = {{ duration = '1h', {} }}\nb = {{ duration = '1h', {} }}\nc = {{ duration = '1h', due = 2027-01-04, {} }}",
        wish("low"),
        wish("normal"),
        wish("high")
    );
    let week = Week::planned("horizon = '5d'", &tasks);
    assert_eq!(
        (week.times("b"), week.state("c")),
        (vec!["tue 09:00-10:00".into()], TaskState::Planned)
    );
}

#[test]
fn a_wished_place_is_waited_for() {
    let places = "[places]\nflat = { travel = { office = '1h' } }\noffice = {}";
    let mut week = Week::new(
        places,
        "a = { duration = '1h', place = ['office', 'flat'], prefer = { place = 'flat' } }",
    );
    week.meeting("mon 09:00", "mon 10:00").location = "office".into();
    week.plan();
    assert_eq!(
        (week.times("a"), week.blocks[0].place.as_deref()),
        (vec!["mon 11:00-12:00".into()], Some("flat"))
    );
}

#[test]
fn a_wished_within_keeps_blocks_together() {
    let mut week = Week::new("", "a = { duration = '4h', prefer = { within = '8h' } }");
    week.meeting("mon 11:00", "tue 17:00");
    week.plan();
    assert_eq!(week.times("a"), ["wed 09:00-11:00", "wed 11:15-13:15"]);
}

#[test]
fn the_plain_policies_take_tasks_in_their_order() {
    let mut week = Week::planned(
        "",
        "a = { duration = '1h', start = 2027-01-05T09:00:00, due = 2027-01-08, prefer = { time = 'late' } }
         b = { duration = '2h', start = 2027-01-05T09:30:00, due = 2027-01-06, priority = 'low' }",
    );
    week.plan_by(Approach::Afresh(Policy::EarliestStart));
    assert_eq!(
        [week.times("a"), week.times("b")],
        [["tue 09:00-10:00"], ["tue 10:00-12:00"]]
    );
    week.plan_by(Approach::Afresh(Policy::EarliestDue));
    assert_eq!(
        [week.times("a"), week.times("b")],
        [["tue 11:30-12:30"], ["tue 09:30-11:30"]]
    );
}
