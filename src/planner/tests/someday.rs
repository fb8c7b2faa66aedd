//! `priority = "someday"`.

use super::*;

const TOP: &str = "horizon = '2d'";

fn backlog() -> String {
    chores(12, "duration = '2h', priority = 'someday'")
}

#[test]
fn they_fill_what_is_left_and_the_rest_are_not_at_risk() {
    let mut week = Week::planned(TOP, &backlog());
    assert_eq!(week.blocks.len(), 8);
    let out = assess(&week.input()).unwrap().statuses;
    assert_eq!(
        out.iter()
            .filter(|status| status.state == TaskState::Unplaced && status.is_someday)
            .count(),
        4
    );
    week.assert_steady_until("mon 09:00");
}

#[test]
fn the_others_are_planned_as_if_they_were_not_there() {
    let tasks = "call = { duration = '30m', priority = 'low' }\nessay = { duration = '5h', due = 2027-01-05 }\n";
    let mut with = Week::new(TOP, &backlog());
    with.now = at("mon 07:00");
    with.plan();
    with.edit(TOP, &(tasks.to_owned() + &backlog()));
    let without = Week::planned(TOP, tasks);
    assert_eq!(
        ["call", "essay"].map(|task| with.times(task)),
        ["call", "essay"].map(|task| without.times(task))
    );
}

#[test]
fn only_one_whose_time_is_wanted_gives_way() {
    let mut week = Week::planned(TOP, &backlog());
    let moved = week.edit(
        TOP,
        &(backlog() + "call = { duration = '30m', start = 2027-01-05 }"),
    );
    assert_eq!(
        (moved.len(), week.times("call")),
        (1, vec!["tue 09:00-09:30".to_owned()])
    );
}

#[test]
fn one_with_a_due_date_is_on_time_where_that_moves_nothing() {
    let idea = "idea = { duration = '1h', due = 2027-01-04, priority = 'someday' }";
    for (count, expected) in [(3, "mon 15:00-16:00"), (4, "tue 09:00-10:00")] {
        let others = chores(count, "duration = '2h', priority = 'low', due = 2027-01-04");
        let mut week = Week::planned("", &others);
        assert_eq!(week.edit("", &(others + idea)), [""; 0]);
        assert_eq!(week.times("idea"), [expected]);
    }
}

#[test]
fn one_with_a_due_date_is_late_rather_than_take_spare_time() {
    let others = chores(3, "duration = '2h', due = 2027-01-04");
    let idea = "idea = { duration = '1h', due = 2027-01-04, priority = 'someday' }";
    let week = Week::planned("spare = '2h'", &(others + idea));
    assert_eq!(week.times("idea"), ["tue 09:00-10:00"]);
}

#[test]
fn one_that_another_task_waits_for_is_planned_with_it() {
    let week = Week::planned(
        TOP,
        "read = { duration = '1h', priority = 'someday' }\nwrite = { duration = '1h', after = 'read' }",
    );
    assert_eq!(
        [week.times("read"), week.times("write")],
        [["mon 09:00-10:00"], ["mon 10:00-11:00"]]
    );
}
