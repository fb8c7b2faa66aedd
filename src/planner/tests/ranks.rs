//! Who gets the time, level by level of the score.

use super::*;

fn backlog() -> String {
    chores(80, "duration = '1h', priority = 'low'")
}

impl Week {
    fn minutes_before(&self, task: &str, when: &str) -> i64 {
        let early = self
            .own(task)
            .into_iter()
            .filter(|block| block.span.end <= at(when));
        block::total(early).num_minutes()
    }
}

#[test]
fn an_overdue_task_moves_one_chore_and_does_not_wait_for_the_rest() {
    let chores = chores(16, "duration = '2h', priority = 'low'");
    let mut week = Week::planned("", &chores);
    let moved = week.edit(
        "",
        &format!("{chores}rent = {{ duration = '1h', due = 2027-01-03 }}"),
    );
    assert_eq!(moved.len(), 1);
    assert!(week.end("rent") <= at("mon 17:00"));
}

#[test]
fn late_work_takes_a_free_hour_of_its_day_rather_than_move_anything() {
    let first = "a = { duration = '6h', split = false, priority = 'low' }\n";
    let mut week = Week::planned("freeze = '0m'", first);
    let moved = week.edit(
        "freeze = '0m'",
        &format!("{first}rent = {{ duration = '1h', due = 2027-01-03 }}"),
    );
    assert_eq!(
        (moved, week.times("rent")),
        (vec![], vec!["mon 15:00-16:00".into()])
    );
}

#[test]
fn undated_chores_give_way_to_a_deadline_of_their_own_priority() {
    let chores = chores(16, "duration = '1h'");
    let mut week = Week::planned("horizon = '2d'", &chores);
    let report = "report = { duration = '4h', due = 2027-01-05, if_late = 'skip' }";
    assert_eq!(
        week.edit("horizon = '2d'", &format!("{chores}{report}"))
            .len(),
        4
    );
    assert_eq!(week.state("report"), TaskState::Planned);
}

#[test]
fn what_cannot_be_on_time_does_as_much_as_it_can_before() {
    let shed = "shed = { duration = '6h', priority = 'low' }\n";
    let mut week = Week::planned("freeze = '0m'", shed);
    week.edit(
        "freeze = '0m'",
        &format!("{shed}paper = {{ duration = '8h', due = 2027-01-04 }}"),
    );
    assert_eq!(week.minutes_before("paper", "tue 00:00"), 7 * 60);
    assert!(week.end("paper") <= at("tue 17:00"));
}

#[test]
fn late_tasks_go_by_priority_however_long_the_horizon() {
    for (horizon, lengths) in [
        ("14d", ["12h", "8h"]),
        ("90d", ["2h", "90m"]),
        ("365d", ["2h", "15m"]),
    ] {
        let [first, second] = lengths;
        let week = Week::planned(
            &format!("horizon = '{horizon}'"),
            &format!(
                "second = {{ duration = '{second}', due = 2027-01-01 }}
                 first = {{ duration = '{first}', due = 2027-01-01, priority = 'critical' }}"
            ),
        );
        assert_eq!(week.blocks[0].job.task, "first", "{horizon}");
        assert!(week.end("first") <= at("tue 17:00"));
    }
}

#[test]
fn a_late_task_of_many_blocks_catches_up_in_one_plan() {
    let mut week = Week::new(
        "",
        "late = { duration = '15h', split = '30m', gap = '0m', due = 2027-01-01 }",
    );
    week.meeting("mon 00:00", "mon+1 00:00");
    week.plan();
    week.busy.clear();
    week.plan();
    assert_eq!(week.end("late"), at("tue 16:00"));
    assert_eq!(week.plan_at("tue 08:00"), [""; 0]);
}

#[test]
fn a_backlog_does_not_change_how_a_higher_task_fares() {
    let bid = "bid = { duration = '30h', due = 2027-01-06, priority = 'high' }";
    let alone = Week::planned("freeze = '0m'", bid);
    let mut week = Week::planned("freeze = '0m'", &backlog());
    week.edit("freeze = '0m'", &(backlog() + bid));
    let fares = |week: &Week| {
        (
            week.minutes_before("bid", "thu 00:00"),
            shown(Span::day_of(Berlin.into(), week.end("bid"))),
        )
    };
    assert_eq!(fares(&week), fares(&alone));
}

#[test]
fn of_a_thousand_tasks_every_higher_priority_goes_first() {
    let levels = ["low", "normal", "high", "critical"];
    let tasks = |count: usize| -> String {
        let task = |n: usize| {
            let level = levels[n * 4 / 1000];
            let due = 5 + n % 11;
            format!(
                "t{n} = {{ duration = '15m', priority = '{level}', due = 2027-01-{due:02}, if_late = 'skip' }}\n"
            )
        };
        (0..count).map(task).collect()
    };
    let mut week = Week::planned("freeze = '0m'", &tasks(500));
    week.edit("freeze = '0m'", &tasks(1000));
    let statuses = assess(&week.input()).unwrap().statuses;
    let planned = |level: &[TaskStatus]| {
        level
            .iter()
            .filter(|status| status.state == TaskState::Planned)
            .count()
    };
    // Ten days hold 320 of them.
    assert_eq!(
        Vec::from_iter(statuses.chunks(250).map(planned)),
        [0, 0, 70, 250]
    );
}

#[test]
fn new_tasks_join_the_queue_behind_the_old_and_one_that_falls_short_goes_first() {
    let queue =
        |week: &Week| Vec::from_iter(week.progress.queue.iter().map(|job| job.task.to_string()));
    let old =
        "easy = { duration = '1h' }\nhard = { duration = '7h', split = false, due = 2027-01-08 }\n";
    let mut week = Week::planned("freeze = '0m'", old);
    assert_eq!(queue(&week), ["hard", "easy"]);
    let roomy = "roomy = { duration = '8h', split = false, due = 2027-01-06 }\n";
    week.edit("freeze = '0m'", &format!("{old}{roomy}"));
    assert_eq!(queue(&week), ["hard", "easy", "roomy"]);
    let urgent = "urgent = { duration = '1h', due = 2027-01-04 }";
    assert_eq!(
        week.edit("freeze = '0m'", &format!("{old}{roomy}{urgent}")),
        ["easy"]
    );
    assert_eq!(queue(&week), ["urgent", "hard", "easy", "roomy"]);
}

#[test]
fn an_absurd_task_is_left_out_alone() {
    let week = Week::planned(
        "slot = '1m'\nhorizon = '30d'",
        "a = { duration = '1h' }
         big = { duration = '700h', split = '1m', gap = '0m' }
         next = { duration = '1h', after = ['big'] }",
    );
    assert_eq!(week.state("a"), TaskState::Planned);
    assert!(
        week.status("big")
            .reason
            .ends_with("it needs a longer `split`")
    );
    assert_eq!(
        week.status("next").reason,
        "it waits for \"big\", which is left out"
    );
}

#[test]
fn a_near_that_cannot_be_kept_costs_the_lower_task_its_place() {
    let week = Week::planned(
        "",
        "report = { duration = '8h', due = 2027-01-08, priority = 'critical' }
         mail = { duration = '15m', near = { report = '2h' }, priority = 'low' }",
    );
    assert_eq!(week.state("report"), TaskState::Planned);
    let reason = week.status("mail").reason;
    assert!(
        reason.ends_with("it would break `near` to \"report\""),
        "{reason}"
    );
}
