//! Reasons, fixes, causes and options.

use super::*;
use crate::domain::progress::Closure;
use crate::tasks::task_named;
use crate::text::{change, format};

impl Week {
    pub(super) fn why(&self, task: &str) -> Why {
        let input = self.input();
        let afresh = BTreeSet::new();
        let next = plan(
            &input,
            Approach::Keep {
                except: &afresh,
                fallback: &[],
            },
        )
        .unwrap();
        why(
            &input,
            &next.blocks,
            task_named(&self.config.tasks, task).unwrap(),
            &afresh,
        )
        .unwrap()
    }

    pub(super) fn fixes(&self, task: &str) -> Vec<String> {
        self.why(task)
            .fixes
            .iter()
            .map(|fix| format!("{}.{} = {}", fix.task, fix.key, fix.value))
            .collect()
    }

    pub(super) fn options(&self, task: &str, number: Option<usize>) -> Result<BlockOptions, Error> {
        openings(
            &self.input(),
            task_named(&self.config.tasks, task).unwrap(),
            &number.map_or(BlockRef::Next, BlockRef::Nth),
        )
    }

    /// Plans, and gives the task and cause of each change.
    pub(super) fn causes(&mut self) -> Vec<String> {
        let before = self.blocks.clone();
        self.plan();
        let mut after = std::mem::replace(&mut self.blocks, before);
        let changes = changes(
            &self.input(),
            &mut after,
            ChangeContext {
                request: None,
                edited: &BTreeSet::new(),
            },
        );
        self.blocks = after;
        changes
            .iter()
            .map(|change| {
                let cause = change
                    .cause
                    .as_ref()
                    .map(|cause| change::cause(Berlin.into(), cause, &change.who));
                format!("{}: {}", change.task, cause.unwrap_or_default())
            })
            .collect()
    }

    fn move_to(&mut self, task: &str, start: &str) -> Result<(), String> {
        let moved = move_block(
            &self.input(),
            task_named(&self.config.tasks, task).unwrap(),
            &BlockRef::Next,
            at(start),
        );
        self.blocks = moved.map_err(|error| error.to_string())?;
        assert_eq!(
            self.plan(),
            [""; 0],
            "the planner keeps what a move has made"
        );
        Ok(())
    }
}

#[test]
fn a_late_task_gets_the_numbers_and_the_smallest_fixes() {
    let mut week = Week::new("", "a = { duration = '4h', due = 2027-01-05T17:00:00 }");
    week.meeting("mon 09:00", "tue 15:00");
    week.plan();
    let reason = "needs 4h by Tue 5 Jan 17:00. 2h are free, as 14h go to meetings. It ends Wed 6 Jan 11:00, 18h late";
    assert_eq!(week.why("a").reason, reason);
    assert_eq!(week.fixes("a"), ["a.due = 2027-01-06", "a.duration = 2h"]);
}

#[test]
fn smaller_pieces_wider_hours_and_another_task_giving_way_are_offered() {
    let mut week = Week::new(
        "",
        "a = { duration = '2h', due = 2027-01-04, if_late = 'skip' }",
    );
    week.meeting("mon 10:00", "mon 16:00");
    week.plan();
    assert!(
        week.why("a")
            .reason
            .ends_with("It needs 2h in one piece, and what is left comes in shorter ones")
    );
    assert_eq!(
        week.fixes("a")[2..],
        ["a.split = 1h..2h", "a.hours = mon-fri 09:00-18:00"]
    );

    let day = "duration = '5h', split = false, start = 2027-01-05, due = 2027-01-05";
    let week = Week::planned(
        "",
        &format!("a = {{ {day} }}\nb = {{ {day}, priority = 'high' }}"),
    );
    assert!(
        week.why("a")
            .reason
            .contains("8h are free. 5h of that go to \"b\"")
    );
    assert!(
        week.fixes("a")
            .ends_with(&["a.priority = critical".into(), "b.due = 2027-01-06".into()]),
        "{:?}",
        week.fixes("a")
    );
}

#[test]
fn an_earlier_start_and_fewer_times_are_offered() {
    let week = Week::planned(
        "",
        "a = { duration = '10h', start = 2027-01-07, due = 2027-01-07 }",
    );
    assert!(
        week.fixes("a").contains(&"a.start = 2027-01-06".into()),
        "{:?}",
        week.fixes("a")
    );
    let week = Week::planned(
        "horizon = '7d'",
        "gym = { duration = '1h', repeat = 'weekly', times = 7 }",
    );
    assert!(
        week.fixes("gym").contains(&"gym.times = 5".into()),
        "{:?}",
        week.fixes("gym")
    );
}

#[test]
fn a_skipped_task_is_offered_a_due_date_beyond_the_horizon() {
    let week = Week::planned(
        "horizon = '3d'",
        "a = { duration = '8h', split = false, start = 2027-01-09, due = 2027-01-10, if_late = 'skip' }",
    );
    assert_eq!(week.fixes("a")[0], "a.due = 2027-01-11");
}

#[test]
fn a_task_that_waits_for_one_that_is_out_gets_that_ones_fixes() {
    let week = Week::planned(
        "",
        "huge = { duration = '9h', split = false }\nsequel = { duration = '1h', after = ['huge'] }",
    );
    assert_eq!(
        week.why("sequel").reason,
        "it waits for \"huge\", which is left out"
    );
    assert_eq!(
        week.fixes("sequel"),
        [
            "huge.duration = 8h",
            "huge.split = 2h..9h",
            "huge.hours = mon-fri 09:00-18:00"
        ]
    );
}

#[test]
fn each_move_is_put_down_to_its_cause() {
    let tight = "a = { duration = '1h', start = 2027-01-05 }\nb = { duration = '1h', start = 2027-01-06 }\n";
    let mut week = Week::planned("", &format!("{tight}c = {{ duration = '1h' }}"));
    week.meeting("tue 09:00", "tue 09:30");
    week.config = Week::parse(
        "",
        &format!("{tight}d = {{ duration = '1h', start = 2027-01-06, due = 2027-01-06T10:00:00 }}"),
    );
    assert_eq!(
        week.causes(),
        [
            "c: its task left the config",
            "a: \"Meeting\" took its time",
            "b: it made room for \"d\"",
            "d: "
        ]
    );
    assert_eq!(
        week.blocks[0].last_move.as_ref().unwrap().from.start,
        at("tue 09:00")
    );
}

#[test]
fn a_move_pins_the_block_and_slides_the_others_as_little_as_it_can() {
    let mut week = Week::planned(
        "freeze = '0m'",
        "a = { duration = '1h' }\nb = { duration = '1h' }\nc = { duration = '1h' }",
    );
    week.move_to("c", "mon 09:30").unwrap();
    assert_eq!(
        ["a", "b", "c"].map(|task| week.times(task)),
        [
            ["mon 10:30-11:30"],
            ["mon 11:30-12:30"],
            ["mon 09:30-10:30"]
        ]
    );
    assert!(week.own("c")[0].pinned);
    week.move_to("c", "tue 09:00").unwrap();
}

#[test]
fn a_start_that_is_not_possible_gets_the_reason_and_the_nearest() {
    let mut week = Week::new("", "a = { duration = '1h', due = 2027-01-06 }");
    week.meeting("tue 10:00", "tue 12:00");
    week.plan();
    for (start, expected) in [
        (
            "tue 10:30",
            "\"Meeting\" is at Tue 5 Jan 10:00-12:00; the nearest possible starts are Tue 5 Jan 09:00 and Tue 5 Jan 12:00",
        ),
        (
            "tue 13:10",
            "blocks start on the 15-minute grid; the nearest possible starts are Tue 5 Jan 13:00 and",
        ),
        (
            "mon 18:00",
            "that is outside its hours, mon-fri 09:00-17:00",
        ),
        (
            "thu 09:00",
            "it is due by the end of Wed 6 Jan; the nearest possible start is Wed 6 Jan 16:00",
        ),
        (
            "mon 07:00",
            "that is in the past; the nearest possible start is Mon 4 Jan 09:00",
        ),
    ] {
        let refusal = week.move_to("a", start).unwrap_err();
        assert!(refusal.contains(expected), "{refusal}");
    }
}

#[test]
fn options_serve_any_block_of_a_task_and_a_task_with_none() {
    let mut week = Week::planned("", "a = { duration = '3h', due = 2027-01-04 }");
    assert_eq!(
        week.options("a", Some(2)).unwrap().block.as_ref(),
        Some(&week.blocks[1])
    );
    let refusal = |choice: Result<BlockOptions, Error>| choice.err().unwrap().to_string();
    assert_eq!(
        refusal(week.options("a", Some(3))),
        "\"a\" has no block 3: it has 2 blocks to come"
    );
    week.config = Week::parse("", "report = { duration = '150m', due = 2027-01-05 }");
    assert_eq!(
        task_named(&week.config.tasks, "reprot")
            .unwrap_err()
            .to_string(),
        "no task has the key \"reprot\"; did you mean \"report\"?"
    );
    assert_eq!(
        week.options("report", None).unwrap().length,
        TimeDelta::minutes(90)
    );
}

#[test]
fn blocks_that_a_stricter_rule_moves_do_not_blame_one_another() {
    let tasks = "a = { duration = '2h' }\nb = { duration = '2h' }\nc = { duration = '2h' }";
    let mut week = Week::planned("", tasks);
    week.config = Week::parse("max_per_day = '2h'", tasks);
    assert_eq!(
        week.causes(),
        [
            "b: it no longer fitted there",
            "c: it no longer fitted there"
        ]
    );
}

#[test]
fn the_rest_of_a_skipped_occurrence_is_not_called_done() {
    let mut week = Week::planned(
        "horizon = '1d'",
        "study = { duration = '2h', split = '1h', repeat = 'weekly' }",
    );
    let deleted = week.blocks.remove(0);
    week.progress.closed.insert(deleted.job, Closure::Skipped);
    assert_eq!(week.causes(), ["study: you skipped this occurrence"]);
}

#[test]
fn a_task_that_shares_its_time_is_not_said_to_take_it() {
    let day = "split = false, start = 2027-01-05, due = 2027-01-05";
    let tasks = format!(
        "away = {{ duration = '8h', attention = '0%', {day} }}\na = {{ duration = '9h', {day} }}"
    );
    assert_eq!(
        Week::planned("", &tasks).status("a").reason,
        "needs 9h by the end of Tue 5 Jan. 8h are free"
    );
}

#[test]
fn a_start_is_named_where_it_is_what_binds() {
    let week = Week::planned(
        "",
        "a = { duration = '1h' }
         b = { duration = '1h', after = ['a'], start = 2027-01-07 }
         c = { duration = '1h', after = ['a'] }
         d = { duration = '1h', start = 2027-01-06, due = 2027-01-04 }",
    );
    let first = "its next block is at Thu 7 Jan 09:00. That is the first time in its hours from its `start` on";
    assert_eq!(week.why("b").reason, first);
    assert!(week.why("c").reason.ends_with("It starts after \"a\""));
    assert!(
        week.status("d")
            .reason
            .contains("It may not start before Wed 6 Jan 00:00")
    );
}

#[test]
fn the_next_block_of_a_habit_is_its_earliest() {
    let mut week = Week::planned(
        "horizon = '1d'",
        "gym = { duration = '1h', repeat = 'weekly', times = 2 }",
    );
    let first = week
        .blocks
        .iter()
        .position(|block| block.job.occurrence.as_ref().unwrap().ends_with("#1"))
        .unwrap();
    week.drag("gym", first, "fri 09:00", "fri 10:00");
    let expected = format!(
        "its next block is at {}",
        format::moment(Berlin.into(), week.blocks[0].span.start)
    );
    assert!(
        week.why("gym").reason.starts_with(&expected),
        "{}",
        week.why("gym").reason
    );
}

#[test]
fn a_habit_that_is_in_its_own_way_is_told_so_by_its_own_keys() {
    let habit =
        "mail = { duration = '1h', repeat = 'daily', times = 3, gap = '4h', start = 2027-01-05 }";
    let reason = Week::planned("horizon = '2d'", habit).status("mail").reason;
    assert!(
        reason.ends_with("8h are free. 2h of that go to \"mail\". To fit, it would break `gap`"),
        "{reason}"
    );
}

#[test]
fn a_late_block_is_not_refused_a_start_for_being_late() {
    let mut week = Week::planned("", "a = { duration = '1h', due = 2027-01-01 }");
    let refusal = week.move_to("a", "tue 20:00").unwrap_err();
    assert!(refusal.contains("that is outside its hours"), "{refusal}");
}

#[test]
fn only_the_rule_that_stands_in_the_way_is_named() {
    let rules = "place = 'flat', gap = '15m', within = '3d', apart = { b = '15m' }";
    let tasks =
        format!("a = {{ duration = '5h', due = 2027-01-04, {rules} }}\nb = {{ duration = '1h' }}");
    let week = Week::planned(
        "buffer = '5m'\nmax_per_day = '4h'\n[places]\nflat = {}",
        &tasks,
    );
    let lines = week.why("a").lines;
    assert_eq!(
        lines[..3],
        [
            "needs 5h by the end of Mon 4 Jan",
            "8h are free",
            "to fit, it would break `max_per_day`"
        ]
    );
    assert_eq!(lines.len(), 4);
}

#[test]
fn a_block_that_would_not_have_given_way_is_not_blamed_for_being_frozen() {
    let week = Week::planned(
        "",
        "a = { duration = '8h', due = 2027-01-04, gap = '0m', title = 'Audit' }
         b = { duration = '1h', due = 2027-01-04, if_late = 'skip', priority = 'low' }",
    );
    assert_eq!(
        week.why("b").lines[1..],
        ["8h are free", "all of that goes to \"Audit\""]
    );
}

#[test]
fn wishes_are_given_as_the_reason_only_where_they_are_it() {
    let mut week = Week::new(
        "",
        "a = { duration = '1h', prefer = { hours = 'afternoons' } }",
    );
    week.meeting("mon 00:00", "tue 00:00");
    week.plan();
    assert!(week.why("a").lines[1].contains("suits its wishes better"));
    week.meeting("mon 00:00", "mon 13:00");
    week.busy.remove(0);
    assert!(week.why("a").lines[1].ends_with("blocks do not move just to be earlier"));
}

#[test]
fn a_start_that_breaks_a_rule_is_told_which() {
    let mut week = Week::planned(
        "",
        "a = { duration = '1h' }\nb = { duration = '1h', apart = { a = '2h' } }",
    );
    week.move_to("a", "tue 09:00").unwrap();
    let refusal = week.move_to("b", "tue 11:00").unwrap_err();
    assert!(
        refusal.contains("that would break `apart` from \"a\" by 1h"),
        "{refusal}"
    );
    let refusal = week.move_to("b", "tue 09:00").unwrap_err();
    assert!(
        refusal.contains("\"a\" is there, and is pinned"),
        "{refusal}"
    );
}
