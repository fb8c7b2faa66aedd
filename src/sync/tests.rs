//! What a cycle tells the user. That it keeps its promises is the business of `simulation`.

use std::fs;
use std::path::Path;

use super::{Agenda, Installation, Mode, Report, Request, cycle};
use crate::config;
use crate::domain::time::clock::Clock;
use crate::planner::Policy;

const TASK: &str = "[tasks.report]\nduration = '1h'\n";

/// `meeting` is a day of January 2027 and two hours. The clock starts on Monday the 4th at 08:00.
async fn run(
    folder: &Path,
    tasks: &str,
    meeting: (u32, u32, u32),
    request: Request,
) -> (Installation, Report) {
    let (day, from, to) = meeting;
    let times = format!("DTSTART:202701{day:02}T{from:02}0000Z\nDTEND:202701{day:02}T{to:02}0000Z");
    let event = format!(
        "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:m\nSUMMARY:Offsite\n{times}\nEND:VEVENT\nEND:VCALENDAR\n"
    );
    fs::write(folder.join("busy.ics"), event).unwrap();
    let clock = Clock::starting_at("2027-01-04T08:00:00Z".parse().unwrap());
    let installation = Installation {
        config: folder.join("config.toml"),
        data: folder.join("data"),
        clock,
    };
    let text = format!("timezone = 'UTC'\nhorizon = '2d'\n[ics]\nbusy = ['busy.ics']\n{tasks}");
    let config = config::parse(text.as_bytes(), &installation.config).unwrap();
    let report = cycle(&installation, &config, &request, Mode::Apply)
        .await
        .unwrap();
    (installation, report)
}

#[tokio::test]
async fn after_a_purge_the_reason_is_the_purge() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), TASK, (5, 9, 10), Request::Sync).await;
    let (installation, _) = run(folder.path(), TASK, (5, 9, 10), Request::Purge).await;
    assert!(
        installation.stored().await.unwrap().tasks["report"]
            .reason
            .contains("purged")
    );
    run(folder.path(), TASK, (5, 9, 10), Request::Sync).await;
    assert_eq!(
        installation.stored().await.unwrap().tasks["report"].reason,
        ""
    );
}

#[tokio::test]
async fn busy_time_is_shown_up_to_the_horizon_or_a_later_due_time() {
    let folder = tempfile::tempdir().unwrap();
    let (installation, report) = run(folder.path(), TASK, (6, 9, 10), Request::Sync).await;
    assert_eq!(report.agenda.busy, []);
    let later = Agenda::of(
        &installation.stored().await.unwrap(),
        "2027-01-04T09:30:00Z".parse().unwrap(),
    );
    assert_eq!(later.json()["busy"][0]["end"], "2027-01-06T09:30:00+00:00");
    let (_, report) = run(
        folder.path(),
        &format!("{TASK}due = 2027-01-07T09:45:00"),
        (7, 9, 10),
        Request::Sync,
    )
    .await;
    assert_eq!(report.json()["busy"][0]["end"], "2027-01-07T09:45:00+00:00");
}

#[tokio::test]
async fn an_undo_says_what_could_not_come_back() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), TASK, (5, 9, 10), Request::Sync).await;
    run(folder.path(), TASK, (4, 9, 10), Request::Sync).await;
    let (_, report) = run(folder.path(), TASK, (4, 9, 10), Request::Undo).await;
    assert_eq!(
        report.warnings,
        [r#"1 block of plan 1 could not be brought back: "report""#]
    );
    let (_, report) = run(folder.path(), TASK, (5, 9, 10), Request::Restore(1)).await;
    assert_eq!((report.warnings.len(), report.changes.len()), (0, 1));
}

#[tokio::test]
async fn history_names_the_cause_of_each_plan() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), TASK, (5, 9, 10), Request::Sync).await;
    run(folder.path(), TASK, (4, 9, 10), Request::Sync).await;
    let (installation, _) = run(
        folder.path(),
        TASK,
        (5, 9, 10),
        Request::Replan(Policy::EarliestDue),
    )
    .await;
    let causes = Vec::from_iter(
        installation
            .history(5)
            .await
            .unwrap()
            .into_iter()
            .map(|revision| revision.cause),
    );
    assert_eq!(
        causes,
        [
            "replan by earliest-due",
            r#""Offsite" took the time of "report""#,
            "the first plan"
        ]
    );
}
