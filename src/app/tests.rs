//! What commands and queries answer, with no account. That a cycle keeps its promises is the business of
//! `sync::simulation`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::commands::done::{self, Finish};
use super::commands::{add, cycle};
use super::json::ReportJson;
use super::queries::{history, options, status, today, week, why};
use super::*;
use crate::domain::cause::Policy;
use crate::domain::ids::Renaming;
use crate::domain::time::clock::Clock;
use crate::domain::time::{Moment, Span};
use crate::store::Lock;

const TASK: &str = "[tasks.report]\nduration = '1h'\n";

/// "5 09:00" is that time of 5 January 2027, in UTC.
fn at(when: &str) -> Moment {
    let (day, time) = when.split_once(' ').unwrap();
    let first: Moment = format!("2027-01-01T{time}:00Z").parse().unwrap();
    first + chrono::Days::new(day.parse::<u64>().unwrap() - 1)
}

struct User {
    folder: TempDir,
    installation: Installation,
}

impl User {
    /// It is Monday the 4th, at 08:00.
    fn new(tasks: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let installation = Installation {
            config: folder.path().join("config.toml"),
            data: folder.path().join("data"),
            clock: Clock::starting_at(at("4 08:00")),
            on_broken_config: BrokenConfig::Refuse,
            polling: Polling::Always,
            turn: None,
        };
        let user = Self {
            folder,
            installation,
        };
        user.lists(tasks);
        user.meets("1 09:00", "1 10:00");
        user
    }

    fn lists(&self, tasks: &str) {
        let text = format!("timezone = 'UTC'\nhorizon = '2d'\n[ics]\nbusy = ['busy.ics']\n{tasks}");
        fs::write(&self.installation.config, text).unwrap();
    }

    /// Their only meeting.
    fn meets(&self, start: &str, end: &str) {
        let [start, end] = [start, end].map(|when| at(when).format("%Y%m%dT%H%M%SZ"));
        let event = format!(
            "BEGIN:VEVENT\nUID:m\nSUMMARY:Offsite\nDTSTART:{start}\nDTEND:{end}\nEND:VEVENT"
        );
        fs::write(
            self.folder.path().join("busy.ics"),
            format!("BEGIN:VCALENDAR\n{event}\nEND:VCALENDAR\n"),
        )
        .unwrap();
    }

    fn waits_until(&mut self, when: &str) {
        self.installation.clock = Clock::starting_at(at(when));
    }

    async fn asks(&self, request: Request) -> Report {
        cycle::run(&self.installation, &request, Mode::Execute)
            .await
            .unwrap()
    }

    async fn syncs(&self) -> Report {
        self.asks(Request::Sync).await
    }

    async fn moves(&self, task: &str, block: BlockRef, start: &str) -> Report {
        let start = crate::domain::values::When::Exact(at(start));
        self.asks(Request::Move {
            task: task.into(),
            block,
            start,
        })
        .await
    }

    async fn adds(&self, line: &str) -> Result<String, Error> {
        let keys = TaskKeys::default().with("title", Some(line));
        let added = add::run(&self.installation, keys, None, Mode::Execute).await?;
        Ok(added.answer.task.to_string())
    }

    async fn troubles(&self) -> Vec<String> {
        status::run(&self.installation).await.unwrap().troubles
    }

    async fn sql(&self, statement: &str) {
        use sqlx::{AssertSqlSafe, ConnectOptions, Connection};
        let options = sqlx::sqlite::SqliteConnectOptions::new()
            .filename(self.installation.data.join("slotwise.db"));
        let mut db = options.connect().await.unwrap();
        sqlx::raw_sql(AssertSqlSafe(statement))
            .execute(&mut db)
            .await
            .unwrap();
        db.close().await.unwrap();
    }
}

fn json_of(report: &Report) -> Value {
    json!(ReportJson::new(report))
}

/// The start of each block, and whether it is pinned.
fn starts(report: &Report) -> Vec<(Moment, bool)> {
    report
        .agenda
        .blocks
        .iter()
        .map(|block| (block.span.start, block.pinned))
        .collect()
}

#[tokio::test]
async fn after_a_purge_the_reason_is_the_purge() {
    let user = User::new(TASK);
    user.syncs().await;
    assert!(
        user.asks(Request::Purge).await.agenda.tasks[0]
            .reason
            .contains("purged")
    );
    assert_eq!(user.syncs().await.agenda.tasks[0].reason, "");
}

#[tokio::test]
async fn busy_time_is_shown_up_to_the_horizon_or_a_later_due_time() {
    let user = User::new(TASK);
    user.meets("6 09:00", "6 10:00");
    assert_eq!(user.syncs().await.agenda.busy, []);
    let later = Report::stored(&user.installation.stored().await.unwrap(), at("4 09:30"));
    assert_eq!(
        json_of(&later)["busy"][0]["end"],
        "2027-01-06T09:30:00+00:00"
    );

    user.lists(&format!("{TASK}due = 2027-01-07T09:45:00"));
    user.meets("7 09:00", "7 10:00");
    assert_eq!(
        json_of(&user.syncs().await)["busy"][0]["end"],
        "2027-01-07T09:45:00+00:00"
    );
}

#[tokio::test]
async fn today_and_status_agree_on_when_a_plan_is_old() {
    let mut user = User::new(TASK);
    user.syncs().await;
    user.lists(&format!("[daemon]\nsync = '0 8 * * mon,thu'\n{TASK}"));
    for (now, is_old) in [("6 12:00", false), ("7 12:00", true)] {
        user.waits_until(now);
        let today = today::run(&user.installation, None).await.unwrap();
        assert_eq!(today.stale_age.is_some(), is_old);
        assert_eq!(user.troubles().await.len(), usize::from(is_old));
    }
}

#[tokio::test]
async fn a_block_past_its_due_time_is_late_though_the_rest_of_its_task_is_left_out() {
    let task = "[tasks.a]\nsplit = '2h'\n";
    let user = User::new(&format!("{task}duration = '2h'"));
    user.syncs().await;
    user.moves("a", BlockRef::Next, "5 09:00").await;
    user.lists(&format!(
        "{task}duration = '20h'\ndue = 2027-01-04\nif_late = 'skip'"
    ));
    let agenda = user.syncs().await.agenda;
    assert_eq!(agenda.tasks[0].state.name(), "left out");
    assert!(agenda.is_late(agenda.blocks.last().unwrap()));
}

#[tokio::test]
async fn a_title_may_start_with_the_name_of_a_source() {
    let user = User::new("[sources.work]\nmarkdown = '.'\n");
    assert_eq!(user.adds("work: slides 1h").await.unwrap(), "work slides");
    assert_eq!(user.adds("home: roof 1h").await.unwrap(), "home: roof");
    assert_eq!(user.syncs().await.agenda.tasks[0].title, "work: slides");
}

#[tokio::test]
async fn an_undo_says_what_could_not_come_back() {
    let user = User::new(TASK);
    user.syncs().await;
    user.meets("4 09:00", "4 10:00");
    user.syncs().await;
    assert_eq!(
        user.asks(Request::Undo { plan: None }).await.warnings(),
        [r#"1 block of plan 1 could not be brought back: "report""#]
    );

    user.meets("5 09:00", "5 10:00");
    let report = user.asks(Request::Restore(1)).await;
    assert_eq!((report.warnings().len(), report.changes.len()), (0, 1));
}

#[tokio::test]
async fn history_names_the_cause_of_each_plan() {
    let user = User::new(TASK);
    user.syncs().await;
    user.meets("4 09:00", "4 10:00");
    user.syncs().await;
    user.meets("5 09:00", "5 10:00");
    user.asks(Request::Replan(Policy::EarliestDue)).await;

    let history = json!(history::run(&user.installation, 5).await.unwrap().json());
    let causes = [0, 1, 2].map(|index| history["history"][index]["cause"].clone());
    assert_eq!(
        causes,
        [
            "replan by earliest-due",
            r#""Offsite" took the time of "report""#,
            "the first plan"
        ]
    );
}

#[tokio::test]
async fn a_cycle_that_waits_for_another_reads_the_config_after_the_wait() {
    let user = User::new(TASK);
    user.syncs().await;
    let other = Lock::try_take(&user.installation.data.join("cycle.lock")).unwrap();
    let meanwhile = async {
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        user.lists(&format!("{TASK}[tasks.call]\nduration = '30m'"));
        drop(other);
    };
    let (report, ()) = tokio::join!(user.syncs(), meanwhile);
    assert_eq!(report.agenda.blocks.len(), 2);
}

#[tokio::test]
async fn a_block_that_is_named_by_its_id_is_found_wherever_it_has_gone() {
    let user = User::new("[tasks.report]\nduration = '6h'\nsplit = '2h'");
    let before = user.syncs().await.agenda.blocks;
    user.moves("report", BlockRef::Nth(1), "5 15:00").await;

    let after = user
        .moves("report", BlockRef::Id(before[1].id.clone()), "5 09:00")
        .await
        .agenda
        .blocks;
    let start_of = |old: usize| {
        after
            .iter()
            .find(|block| block.id == before[old].id)
            .unwrap()
            .span
            .start
    };
    assert_eq!(
        [0, 1, 2].map(start_of),
        [at("5 15:00"), at("5 09:00"), before[2].span.start]
    );
}

#[tokio::test]
async fn a_task_that_is_reopened_is_planned_around_meetings_that_were_not_read_before() {
    let mut user = User::new(
        "[tasks.report]\nduration = '4h'\nsplit = '2h'\ndue = 2027-03-31\nprefer = { time = 'late' }",
    );
    user.syncs().await;
    user.moves("report", BlockRef::Next, "4 09:00").await;
    user.sql("UPDATE blocks SET outcome = 'finished' WHERE pinned")
        .await;
    user.meets("90 08:00", "90 18:00");
    user.waits_until("5 08:00");
    assert_eq!(user.syncs().await.agenda.blocks, []);

    let request = done::run(&user.installation, "report", Finish::Undo)
        .await
        .unwrap()
        .request
        .unwrap();
    let blocks = user.asks(request).await.agenda.blocks;
    assert_eq!(blocks[0].span, Span::new(at("89 15:00"), at("89 17:00")));
}

#[tokio::test]
async fn a_task_that_is_taken_out_and_put_back_has_its_pins() {
    let user = User::new(TASK);
    user.moves("report", BlockRef::Next, "5 14:00").await;
    user.lists("");
    assert_eq!(starts(&user.syncs().await), []);

    assert_eq!(user.adds("report 2h").await.unwrap(), "report 2");
    user.lists(TASK);
    assert_eq!(starts(&user.syncs().await), [(at("5 14:00"), true)]);
}

#[tokio::test]
async fn with_a_broken_config_a_command_refuses_and_the_daemon_plans_the_stored_tasks() {
    let mut user = User::new(TASK);
    user.syncs().await;
    user.lists("[tasks.report");
    user.meets("4 09:00", "4 10:00");
    let refused = cycle::run(&user.installation, &Request::Sync, Mode::Execute)
        .await
        .unwrap_err();
    assert!(refused.to_string().contains("config.toml"), "{refused}");

    user.installation.on_broken_config = BrokenConfig::UseStored;
    assert_eq!(starts(&user.syncs().await), [(at("4 10:00"), false)]);
    assert!(user.troubles().await[0].contains("is broken"));

    user.sql("UPDATE tasks SET duration = 'long'").await;
    assert!(
        cycle::run(&user.installation, &Request::Sync, Mode::Execute)
            .await
            .is_err()
    );
    assert_eq!(user.installation.stored().await.unwrap().blocks.len(), 1);
}

#[tokio::test]
async fn a_plan_that_no_cycle_has_looked_at_for_days_is_a_trouble() {
    for (schedule, still_good, stale) in [
        ("5m", "5 07:00", "5 09:00"),
        ("0 8 * * mon", "11 08:30", "13 08:00"),
    ] {
        let mut user = User::new(&format!("[daemon]\nsync = '{schedule}'\n{TASK}"));
        user.syncs().await;
        user.waits_until(still_good);
        assert_eq!(user.troubles().await, [""; 0]);
        user.waits_until(stale);
        assert!(user.troubles().await[0].contains("old; run `slotwise sync`"));
    }
}

#[tokio::test]
async fn sync_and_why_give_the_same_hours_for_a_late_task() {
    let mut user = User::new(
        "[tasks.report]\nduration = '20h'\ndue = 2027-01-05\n[tasks.call]\nduration = '2h'\ndue = 2027-01-05",
    );
    user.meets("5 09:00", "5 12:00");
    for now in ["4 08:00", "4 10:20", "4 16:05"] {
        user.waits_until(now);
        let line = user.syncs().await.agenda.tasks.remove(0);
        assert!(
            line.reason.contains("20h") || now != "4 08:00",
            "{}",
            line.reason
        );
        assert_eq!(
            why::run(&user.installation, "report")
                .await
                .unwrap()
                .why
                .reason,
            line.reason
        );
    }
}

#[tokio::test]
async fn a_database_that_cannot_be_read_is_not_taken_for_an_empty_one() {
    let user = User::new(TASK);
    user.syncs().await;
    user.sql("DROP TABLE refusals").await;
    let error = user.adds("call 1h").await.unwrap_err();
    assert!(error.to_string().contains("slotwise.db"), "{error}");
    assert_eq!(user.installation.load_config().unwrap().tasks.len(), 1);
}

#[tokio::test]
async fn work_of_long_ago_counts_to_the_minute_and_shows_in_its_week() {
    let mut user = User::new(
        "[tasks.thesis]\nduration = '5h'\nsplit = '1h'\n[tasks.gym]\nduration = '1h'\nrepeat = '0 0 1 1 *'",
    );
    user.syncs().await;
    user.sql("UPDATE blocks SET ends = ends - 7 * 60 WHERE task = 'thesis'")
        .await;
    user.waits_until("6 08:00");
    user.syncs().await;
    user.waits_until("200 08:00");
    user.lists(
        "[tasks.thesis]\nduration = '7h'\n[tasks.gym]\nduration = '1h'\nrepeat = '0 0 1 1 *'",
    );
    let worked =
        json!(week::run(&user.installation, None).await.unwrap())["tasks"][0]["worked"].clone();
    assert_eq!(worked, 5 * 53 + 45);

    let agenda = user.syncs().await.agenda;
    assert!(
        agenda.blocks.iter().all(|block| block.job.task == "thesis"),
        "the gym is done for this year"
    );
    assert_eq!(
        crate::domain::block::total(&agenda.blocks).num_minutes(),
        120
    );
    let first_week = week::run(&user.installation, Some("2027-01-10".parse().unwrap()))
        .await
        .unwrap();
    assert_eq!(json!(first_week)["blocks"].as_array().unwrap().len(), 7);
}

#[tokio::test]
async fn a_habit_that_stops_repeating_just_as_it_is_finished_stays_finished() {
    let mut user = User::new(TASK);
    user.asks(Request::Finish {
        task: "report".into(),
    })
    .await;
    user.waits_until("5 08:00");
    assert_eq!(starts(&user.syncs().await), []);
}

#[tokio::test]
async fn a_task_that_is_set_to_done_and_back_has_its_pins() {
    let user = User::new(TASK);
    user.moves("report", BlockRef::Next, "5 14:00").await;
    done::run(&user.installation, "report", Finish::Next)
        .await
        .unwrap();
    assert_eq!(starts(&user.syncs().await), []);
    done::run(&user.installation, "report", Finish::Undo)
        .await
        .unwrap();
    assert_eq!(starts(&user.syncs().await), [(at("5 14:00"), true)]);
}

#[tokio::test]
async fn whatever_cycle_follows_a_purge_brings_the_pins_back() {
    for request in [
        Request::Sync,
        Request::Replan(Policy::Best),
        Request::Undo { plan: None },
    ] {
        let user = User::new(TASK);
        user.moves("report", BlockRef::Next, "5 14:00").await;
        if !matches!(request, Request::Undo { .. }) {
            user.meets("5 14:00", "5 14:30");
        }
        user.asks(Request::Purge).await;
        user.asks(Request::Purge).await;
        assert_eq!(starts(&user.asks(request).await), [(at("5 14:00"), true)]);
    }
}

#[tokio::test]
async fn pins_outlast_a_purge_and_their_tasks_absence_in_either_order() {
    let purge_first = [(TASK, Request::Purge), ("", Request::Sync)];
    let absence_first = [("", Request::Sync), ("", Request::Purge)];
    let together = [("", Request::Purge), ("", Request::Purge)];
    for steps in [purge_first, absence_first, together] {
        let user = User::new(TASK);
        user.moves("report", BlockRef::Next, "5 14:00").await;
        for (tasks, request) in steps {
            user.lists(tasks);
            user.asks(request).await;
        }
        user.lists(TASK);
        assert_eq!(starts(&user.syncs().await), [(at("5 14:00"), true)]);
    }
}

#[tokio::test]
async fn after_a_purge_answers_speak_of_the_plan_that_will_come_back() {
    let mut user = User::new(TASK);
    user.moves("report", BlockRef::Next, "5 14:00").await;
    user.sql("UPDATE blocks SET starts = starts + 15 * 86400, ends = ends + 15 * 86400")
        .await;
    user.asks(Request::Purge).await;
    for now in ["4 09:00", "12 09:00"] {
        user.waits_until(now);
        let why = why::run(&user.installation, "report").await.unwrap().why;
        assert_eq!(why.blocks[0].span.start, at("20 14:00"));
        let options = options::run(&user.installation, "report", &BlockRef::Next);
        assert!(options.await.unwrap().found.block.unwrap().pinned);
    }
}

#[tokio::test]
async fn blocks_that_were_worked_long_ago_are_not_missed_in_an_earlier_plan() {
    let mut user = User::new("[tasks.thesis]\nduration = '4h'\nsplit = '1h'");
    user.syncs().await;
    user.waits_until("6 08:00");
    user.syncs().await;
    user.waits_until("200 08:00");
    assert_eq!(user.asks(Request::Restore(1)).await.warnings(), [""; 0]);
}

#[tokio::test]
async fn a_habit_that_was_finished_long_ago_can_be_reopened() {
    let task = || "gym".to_owned();
    for is_marked in [false, true] {
        let mut user = User::new("[tasks.gym]\nduration = '1h'\nrepeat = 'daily'");
        user.syncs().await;
        if is_marked {
            user.sql("UPDATE blocks SET outcome = 'finished' WHERE rowid = 1")
                .await;
        } else {
            user.asks(Request::Finish { task: task() }).await;
        }
        for now in ["7 08:00", "200 08:00"] {
            user.waits_until(now);
            user.syncs().await;
        }
        user.asks(Request::Reopen { task: task() }).await;
    }
}

#[tokio::test]
async fn the_schedule_in_the_config_says_when_a_plan_is_old() {
    let mut user = User::new(&format!("[daemon]\nsync = '0 8 * * mon'\n{TASK}"));
    user.syncs().await;
    user.sql("DELETE FROM notes WHERE name = 'settings'").await;
    user.waits_until("8 08:00");
    assert_eq!(user.troubles().await, [""; 0]);
}

#[tokio::test]
async fn a_senseless_status_is_made_again_and_a_senseless_block_stops_the_cycle() {
    let user = User::new(TASK);
    user.syncs().await;
    user.sql("UPDATE task_statuses SET state = 'grand'").await;
    assert_eq!(user.syncs().await.agenda.tasks.len(), 1);

    user.sql("UPDATE blocks SET ends = starts - 60").await;
    let error = cycle::run(&user.installation, &Request::Sync, Mode::Execute);
    let error = error.await.unwrap_err().to_string();
    assert!(error.contains("ends before it starts"), "{error}");
}

/// Two days, for work that would fill three.
fn overfull() -> String {
    let task = |n: usize| {
        let length = ["30m", "45m", "1h", "90m", "3h"][n % 5];
        let level = ["low", "normal", "high"][n % 3];
        format!("[tasks.t{n}]\nduration = '{length}'\npriority = '{level}'\n")
    };
    (0..18).map(task).collect()
}

fn times(report: &Report) -> BTreeSet<(String, Span, bool)> {
    let blocks = report.agenda.blocks.iter();
    blocks
        .map(|block| (block.job.task.to_string(), block.span, block.pinned))
        .collect()
}

#[tokio::test]
async fn in_an_overfull_week_a_move_is_its_preview_and_undo_is_exact() {
    let user = User::new(&overfull());
    let before = user.syncs().await;
    let mut tried = 0;
    for block in &before.agenda.blocks {
        let task = block.job.task.to_string();
        let which = BlockRef::Id(block.id.clone());
        let found = options::run(&user.installation, &task, &which)
            .await
            .unwrap()
            .found;
        let Some(opening) = found
            .openings
            .iter()
            .max_by_key(|opening| opening.slides.len())
        else {
            continue;
        };
        let mut expected = times(&before);
        expected.remove(&(task.clone(), block.span, false));
        for (slid, _) in &opening.slides {
            expected.remove(&(slid.job.task.to_string(), slid.span, false));
        }
        expected.extend(
            opening
                .slides
                .iter()
                .map(|(slid, to)| (slid.job.task.to_string(), *to, false)),
        );
        expected.insert((task.clone(), opening.span, true));
        let start = crate::domain::values::When::Exact(opening.span.start);
        let moved = user
            .asks(Request::Move {
                task,
                block: which,
                start,
            })
            .await;
        assert_eq!(times(&moved), expected);
        assert_eq!(
            times(&user.asks(Request::Undo { plan: moved.plan }).await),
            times(&before)
        );
        tried += usize::from(!opening.slides.is_empty());
    }
    assert!(tried >= 3, "{tried}");

    for request in [Request::Replan(Policy::EarliestStart), Request::Purge] {
        assert_ne!(times(&user.asks(request).await), times(&before));
        assert_eq!(
            times(&user.asks(Request::Undo { plan: None }).await),
            times(&before)
        );
        assert_eq!(user.syncs().await.changes, []);
    }
}

#[tokio::test]
async fn undo_brings_back_a_plan_that_left_out_a_task_with_room() {
    let user = User::new(&overfull());
    let poor = user.asks(Request::Replan(Policy::EarliestStart)).await;
    assert_ne!(
        times(&user.asks(Request::Replan(Policy::Best)).await),
        times(&poor)
    );
    assert_eq!(
        times(&user.asks(Request::Undo { plan: None }).await),
        times(&poor)
    );
}

#[tokio::test]
async fn an_undo_that_names_its_plan_is_refused_once_another_has_come() {
    let user = User::new(TASK);
    user.syncs().await;
    let plan = user.moves("report", BlockRef::Next, "5 14:00").await.plan;
    user.lists(&format!("{TASK}[tasks.call]\nduration = '30m'"));
    user.syncs().await;
    let undo = Request::Undo { plan };
    let refusal = cycle::run(&user.installation, &undo, Mode::Execute)
        .await
        .unwrap_err();
    assert!(
        refusal
            .to_string()
            .starts_with("plan 2 is not the latest, which is plan 3"),
        "{refusal}"
    );
}

#[tokio::test]
async fn undo_takes_back_finishing_an_occurrence() {
    let user = User::new("[tasks.gym]\nduration = '1h'\nrepeat = 'daily'");
    let before = user.syncs().await;
    user.asks(Request::Finish { task: "gym".into() }).await;
    assert_eq!(
        times(&user.asks(Request::Undo { plan: None }).await),
        times(&before)
    );
}

#[tokio::test]
async fn undo_brings_back_a_block_that_is_about_to_start() {
    let mut user = User::new(TASK);
    let before = user.syncs().await;
    user.waits_until("4 08:55");
    user.moves("report", BlockRef::Next, "5 14:00").await;
    assert_eq!(
        times(&user.asks(Request::Undo { plan: None }).await),
        times(&before)
    );
}

#[tokio::test]
async fn a_move_that_is_the_first_cycle_of_a_day_moves_nothing_for_a_new_occurrence() {
    let mut user = User::new(
        "[tasks.big]\nduration = '8h'\nsplit = false\ndue = 2027-01-19\npriority = 'low'\n\
         [tasks.mail]\nduration = '1h'\nrepeat = 'daily'",
    );
    user.syncs().await;
    user.waits_until("5 08:00");
    let moved = user.moves("mail", BlockRef::Next, "5 14:00").await;
    let changes = moved.changes.iter().filter(|change| change.from.is_some());
    assert_eq!(
        Vec::from_iter(changes.map(|change| change.task.as_str())),
        ["mail"]
    );
    let owed = user.syncs().await.changes;
    assert!(owed.iter().any(|change| change.task == "big"), "{owed:?}");
}

#[tokio::test]
async fn a_renaming_that_was_cut_off_is_concluded_by_what_the_config_has() {
    for key in ["report", "paper"] {
        let user = User::new(TASK);
        user.moves("report", BlockRef::Next, "5 14:00").await;
        let renaming = Renaming {
            from: "report".into(),
            to: "paper".into(),
        };
        let noted = user
            .installation
            .with_store(async |store| Ok(store.save_renaming(Some(&renaming)).await?));
        noted.await.unwrap();
        user.lists(&TASK.replace("report", key));

        let report = user.syncs().await;
        assert_eq!(starts(&report), [(at("5 14:00"), true)]);
        assert_eq!(json_of(&report)["blocks"][0]["task"], key);
    }
}
