use std::fs;
use std::path::Path;

use chrono::TimeDelta;
use sqlx::migrate::Migrator;
use tempfile::tempdir;

use super::sync_status::{Pending, SyncStatus, WriteKind};
use super::*;
use crate::config;
use crate::domain::block::{Block, LastMove, Outcome};
use crate::domain::busy::Busy;
use crate::domain::cause::{Cause, RevisionKind};
use crate::domain::change::{Change, Reversal, Revision};
use crate::domain::ids::JobId;
use crate::domain::people::{ME, PersonId, Team};
use crate::domain::placement::Placement;
use crate::domain::progress::{Allotment, Closure, Progress, Quota};
use crate::domain::source::{Item, ItemState, Origin, Record, Snapshot};
use crate::domain::status::TaskState;
use crate::domain::time::{Moment, Span};

/// With all that could trouble a query or an encoding.
const TEXT: &str = "Zoë's \"report\"; -- ?\n\0🗓";

fn at(hours: i64) -> Moment {
    Moment::UNIX_EPOCH + TimeDelta::hours(500_000 + hours)
}

fn hour(start: i64) -> Span {
    Span::new(at(start), at(start + 1))
}

fn both() -> Team {
    ["me", "ann"].into_iter().map(PersonId::from).collect()
}

/// With no field at its default.
fn state() -> State {
    let text = || TEXT.to_owned();
    let config = config::parse(
        include_bytes!("../../config/every-key.toml"),
        Path::new("/config.toml"),
    )
    .unwrap();
    let mut listed = config.tasks;
    listed[0].id = TEXT.into();
    listed[0].notes = text();
    listed[0].who.people = both();
    let line = TaskLine {
        is_tight: true,
        is_someday: true,
        people: both(),
        id: TEXT.into(),
        title: listed[0].title.clone(),
        state: TaskState::Late,
        reason: text(),
        due: Some(at(9)),
    };
    let job = JobId {
        task: TEXT.into(),
        occurrence: Some("daily 2027-01-15T00:00#1".into()),
    };
    let plain = Block::new("one".into(), job.clone(), hour(1), None);
    let full = Block {
        pinned: true,
        who: both(),
        outcome: Outcome::Ticked,
        last_move: Some(LastMove {
            at: at(0),
            from: hour(2),
            taken_from: Some(both()),
            cause: Cause::Meeting { title: text() },
        }),
        ..Block::new("two".into(), job.clone(), hour(3), Some(text()))
    };
    let allotment = Allotment {
        duration: "1h".into(),
        sizes: "2h".into(),
        total: TimeDelta::hours(3),
    };
    let quota = Quota {
        span: hour(5),
        owed: TimeDelta::hours(6),
        length: TimeDelta::hours(2),
        short: TimeDelta::hours(1),
        is_carried: true,
    };
    let record = Record {
        item: Item::new(TEXT, TEXT, Origin::Taskwarrior),
        id: TEXT.into(),
        read_on: hour(0).start.date_naive(),
        closed_at: Some(hour(1).start),
        is_timed: true,
    };
    let snapshot = Snapshot {
        of: TEXT.into(),
        records: vec![record],
        empty_since: Some(hour(2).start),
    };
    State {
        settings: Some(config.settings),
        tasks: StoredTasks {
            titles: listed
                .iter()
                .map(|task| (task.id.clone(), task.title.clone()))
                .collect(),
            unreadable: [].into(),
            former: Vec::new(),
            listed,
        },
        snapshots: [("notes".into(), snapshot)].into(),
        task_statuses: vec![line],
        progress: Progress {
            queue: vec![JobId {
                task: TEXT.into(),
                occurrence: None,
            }],
            refused: [(TEXT.into(), hour(4))].into(),
            closed: [(job.clone(), Closure::Skipped)].into(),
            allotments: [(job, allotment)].into(),
            shelved_pins: [("two".into(), Placement::from(&full))].into(),
            earlier_work: [].into(),
            quotas: [((TEXT.into(), text()), quota)].into(),
        },
        // Only a migration writes it.
        counted_until: None,
        blocks: vec![plain, full],
        busy: busy_time(),
        planned_at: Some(at(0)),
        replans_from: Some(at(0)),
        sync: sync_states(),
        health: Some(Health {
            at: at(1),
            last_success: Some(at(0)),
            failures: vec![text()],
            warnings: vec![text()],
        }),
    }
}

fn busy_time() -> BusyTime {
    BusyTime {
        meetings: Vec::from_iter(both().iter().map(|person| Busy {
            person: person.clone(),
            link: "https://example.com/event".into(),
            span: hour(7),
            title: TEXT.into(),
            location: "HQ".into(),
        })),
        outsiders: [
            (
                "ana@example.com".into(),
                [hour(7), hour(9)].into_iter().collect(),
            ),
            ("bo@example.com".into(), Default::default()),
        ]
        .into(),
        coverage: Some(BusyCoverage {
            zone: chrono_tz::Asia::Kathmandu.into(),
            tzdb: "2026f".into(),
            mirrors: Default::default(),
            window: hour(6),
            horizon: TimeDelta::days(14),
            last: Some(at(9)),
            unread: ["ann".into()].into(),
            seen: ["ana@example.com".into(), "bo@example.com".into()].into(),
            unseen: ["cy".into()].into(),
            own_invitations: [("ana".into(), "one".into())].into(),
        }),
    }
}

fn sync_states() -> SyncStates {
    let mut states = SyncStates::default();
    states.generation = Generation(7);
    for person in both().iter() {
        *states.of_mut(person) = sync_state();
    }
    states
}

fn sync_state() -> SyncState {
    let status = SyncStatus {
        is_refiled: true,
        rewrites: [("title".into(), "0a1b".into())].into(),
        calendar: "own".into(),
        stamp: "{}".into(),
        span: hour(5),
        title: TEXT.into(),
    };
    SyncState {
        calendars: Calendars {
            noticed: Some("own".into()),
            output: Some(TEXT.into()),
            is_memo_owed: true,
            listed_at: Some(Moment::UNIX_EPOCH),
            account: Some("me".into()),
            listed: ["own".into()].into(),
            own: Some("own".into()),
            own_name: Some(TEXT.into()),
            named: [(TEXT.into(), vec!["id".into()])].into(),
            zone: Some(chrono_tz::Europe::Berlin.into()),
            last_target: Some("own".into()),
        },
        statuses: [("one".into(), status)].into(),
        pending: [(
            "two".into(),
            Pending {
                kind: WriteKind::Insert,
                since: at(0),
            },
        )]
        .into(),
    }
}

fn revision(number: i64) -> Revision {
    let change = Change {
        task: "a".into(),
        title: TEXT.into(),
        from: None,
        to: Some(hour(1)),
        cause: Some(Cause::Worded(TEXT.into())),
        who: both(),
        taken_from: Some(Team::default()),
    };
    let plan = Vec::from_iter(state().blocks.iter().map(Placement::from));
    let reversal = Reversal {
        blocks: vec![(plan[0].clone(), Outcome::Unworked)],
        refused: vec![(TEXT.into(), hour(2))],
        closed: vec![(plan[0].job.clone(), Some(Closure::Skipped))],
    };
    Revision {
        reversal,
        number,
        parent: Some(number - 1),
        at: at(number),
        kind: RevisionKind::Unpin { task: TEXT.into() },
        changes: vec![change],
        plan,
        left_out: [TEXT.into()].into(),
    }
}

async fn filled(folder: &Path) -> Store {
    let mut store = Store::open(folder).await.unwrap();
    store
        .save(&State::default(), &state(), Some(&revision(1)))
        .await
        .unwrap();
    store
}

async fn read(folder: &Path) -> Result<State, Error> {
    let mut store = Store::open(folder).await?;
    let loaded = store.load(&Scope::default()).await;
    let loaded = store.revisions(1).await.and(loaded);
    store.close().await;
    loaded
}

/// Today's migrations and one more.
async fn next_version(statement: &str) -> Migrator {
    let folder = tempdir().unwrap();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/migrations"))
        .unwrap()
        .map(Result::unwrap)
    {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    fs::write(folder.path().join("9999_next.sql"), statement).unwrap();
    Migrator::new(folder.path()).await.unwrap()
}

async fn count(store: &mut Store, query: &'static str) -> i64 {
    sqlx::query_scalar(query)
        .fetch_one(&mut store.connection)
        .await
        .unwrap()
}

#[tokio::test]
async fn what_is_saved_is_loaded_and_what_is_removed_is_gone() {
    let folder = tempdir().unwrap();
    filled(folder.path()).await.close().await;
    let mut store = Store::open(folder.path()).await.unwrap();
    assert_eq!(store.load(&Scope::default()).await.unwrap(), state());
    assert_eq!(store.revisions(5).await.unwrap(), [revision(1)]);
    store.save(&state(), &State::default(), None).await.unwrap();
    assert_eq!(
        store.load(&Scope::default()).await.unwrap(),
        State::default()
    );
}

#[tokio::test]
async fn only_rows_that_differ_are_written() {
    let folder = tempdir().unwrap();
    let mut store = filled(folder.path()).await;
    let mut after = state();
    let before = count(&mut store, "SELECT total_changes()").await;
    store.save(&state(), &after, None).await.unwrap();
    assert_eq!(count(&mut store, "SELECT total_changes()").await, before);
    after.blocks[0].pinned = true;
    store.save(&state(), &after, None).await.unwrap();

    assert_eq!(
        count(&mut store, "SELECT total_changes()").await,
        before + 1
    );
    assert_eq!(store.load(&Scope::default()).await.unwrap(), after);
}

#[tokio::test]
async fn a_save_that_fills_the_disk_changes_nothing_and_is_no_damage() {
    let folder = tempdir().unwrap();
    let mut store = filled(folder.path()).await;
    let mut after = state();
    count(&mut store, "PRAGMA max_page_count = 1").await;
    after.blocks.clear();
    after.busy.meetings[0].title = "long".repeat(10_000);
    let error = store
        .save(&state(), &after, Some(&revision(2)))
        .await
        .unwrap_err();
    assert!(
        matches!(&error, Error::Unusable { cause, .. } if cause.contains("full")),
        "{error}"
    );
    store.close().await;
    assert_eq!(read(folder.path()).await.unwrap(), state());
}

#[tokio::test]
async fn a_database_of_a_newer_version_is_refused_untouched() {
    let folder = tempdir().unwrap();
    let next = next_version("DROP TABLE busy").await;
    Store::open_with(folder.path(), &next)
        .await
        .unwrap()
        .close()
        .await;
    let bytes = || fs::read(folder.path().join("slotwise.db")).unwrap();
    let before = bytes();
    assert!(matches!(read(folder.path()).await, Err(Error::Newer(_))));
    assert!(bytes() == before);
}

#[tokio::test]
async fn a_database_of_an_older_version_is_copied_before_it_is_migrated() {
    let folder = tempdir().unwrap();
    let elsewhere = tempdir().unwrap();
    let next = next_version("DELETE FROM blocks").await;
    filled(folder.path()).await.close().await;
    for _ in 0..2 {
        let mut store = Store::open_with(folder.path(), &next).await.unwrap();
        assert_eq!(
            store.load(&Scope::default()).await.unwrap(),
            State {
                blocks: Vec::new(),
                ..state()
            }
        );
        store.close().await;
    }
    let files = fs::read_dir(folder.path())
        .unwrap()
        .map(|file| file.unwrap().path());
    let copies: Vec<_> = files
        .filter(|path| path.to_string_lossy().contains("slotwise.db.v"))
        .collect();
    assert_eq!(copies.len(), 1);
    fs::copy(&copies[0], elsewhere.path().join("slotwise.db")).unwrap();
    assert_eq!(read(elsewhere.path()).await.unwrap(), state());
}

#[tokio::test]
async fn a_migration_that_fails_leaves_the_database_as_it_was() {
    let folder = tempdir().unwrap();
    let next = next_version("DELETE FROM blocks; SELECT * FROM nowhere").await;
    filled(folder.path()).await.close().await;
    assert!(matches!(
        Store::open_with(folder.path(), &next).await,
        Err(Error::Unusable { .. })
    ));
    assert_eq!(read(folder.path()).await.unwrap(), state());
    assert!(!folder.path().join("slotwise.db.v2").exists());
}

#[tokio::test]
async fn a_damaged_database_is_set_aside_and_none_is_overwritten() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("slotwise.db");
    let damages: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes[..100].fill(b'x'),
        |bytes| bytes.truncate(10_000),
        |bytes| bytes[8192..12288].fill(0xa5),
    ];
    let mut kept = Vec::new();
    for damage in damages {
        filled(folder.path()).await.close().await;
        let mut bytes = fs::read(&path).unwrap();
        damage(&mut bytes);
        fs::write(&path, &bytes).unwrap();
        assert!(matches!(
            read(folder.path()).await,
            Err(Error::Damaged { .. })
        ));
        kept.push((Store::set_aside(folder.path()).await.unwrap(), bytes));
        assert_eq!(read(folder.path()).await.unwrap(), State::default());
    }
    assert!(
        kept.iter()
            .all(|(aside, bytes)| fs::read(aside).unwrap() == *bytes)
    );
}

#[tokio::test]
async fn a_row_that_makes_no_sense_is_an_error_and_no_damage() {
    for statement in [
        "UPDATE blocks SET starts = 9000000000000000000",
        "UPDATE blocks SET outcome = 'lost'",
        "UPDATE revisions SET plan = '['",
        "ALTER TABLE blocks DROP COLUMN place",
        "DROP TABLE sync_statuses",
        "DROP TABLE revisions",
    ] {
        let folder = tempdir().unwrap();
        let mut store = filled(folder.path()).await;
        sqlx::query(statement)
            .execute(&mut store.connection)
            .await
            .unwrap();
        store.close().await;
        let outcome = read(folder.path()).await;
        assert!(
            matches!(
                outcome,
                Err(Error::Unreadable { .. } | Error::Unusable { .. })
            ),
            "{statement}"
        );
    }
}

/// What is loaded after `statement` has changed a filled database.
async fn after(statement: &'static str) -> State {
    let folder = tempdir().unwrap();
    let mut store = filled(folder.path()).await;
    sqlx::query(statement)
        .execute(&mut store.connection)
        .await
        .unwrap();
    store.load(&Scope::default()).await.unwrap()
}

#[tokio::test]
async fn a_note_that_does_not_decode_is_dropped_alone() {
    let loaded = after("UPDATE notes SET value = '{' WHERE name = 'health'").await;
    assert_eq!(
        loaded,
        State {
            health: None,
            ..state()
        }
    );
}

#[tokio::test]
async fn a_field_that_an_older_version_did_not_store_has_its_default() {
    let loaded =
        after("UPDATE tasks SET prefer = json_remove(prefer, '$.strength') WHERE prefer ->> '$.strength' = 'normal'")
            .await;
    assert_eq!(loaded, state());
    let loaded =
        after("UPDATE notes SET value = json_remove(value, '$.warnings') WHERE name = 'health'")
            .await;
    assert_eq!(
        loaded.health,
        state().health.map(|health| Health {
            warnings: Vec::new(),
            ..health
        })
    );
}

#[tokio::test]
async fn history_keeps_the_last_hundred_plans() {
    let folder = tempdir().unwrap();
    let mut store = filled(folder.path()).await;
    for number in 2..=103 {
        store
            .save(
                &State::default(),
                &State::default(),
                Some(&revision(number)),
            )
            .await
            .unwrap();
    }
    let numbers =
        |revisions: Vec<Revision>| Vec::from_iter(revisions.iter().map(|revision| revision.number));
    assert_eq!(
        numbers(store.revisions(500).await.unwrap()),
        Vec::from_iter((4..=103).rev())
    );
    assert_eq!(store.revision(50).await.unwrap(), Some(revision(50)));
    assert_eq!(store.revision(3).await.unwrap(), None);
}

#[tokio::test]
async fn damage_in_rows_that_no_load_reads_is_found_before_a_new_plan_is_saved() {
    let folder = tempdir().unwrap();
    let mut store = filled(folder.path()).await;
    let page = count(
        &mut store,
        "SELECT rootpage FROM sqlite_schema WHERE name = 'sqlite_sequence'",
    )
    .await;
    store.close().await;
    let path = folder.path().join("slotwise.db");
    let mut bytes = fs::read(&path).unwrap();
    bytes[(page as usize - 1) * 4096..][..4096].fill(0xa5);
    fs::write(&path, bytes).unwrap();

    assert_eq!(read(folder.path()).await.unwrap(), state());
    let mut store = Store::open(folder.path()).await.unwrap();
    let saved = store.save(&state(), &state(), Some(&revision(2))).await;
    assert!(matches!(saved, Err(Error::Damaged { .. })));
}

#[tokio::test]
async fn a_load_passes_over_old_rows_and_sums_the_work_in_them() {
    let mut all = State::default();
    for (start, task) in
        (0..100).flat_map(|start| [(start, "thesis"), (start, "gym"), (start, "gone")])
    {
        let occurrence =
            (task == "gym").then(|| format!("daily {}#1", at(start * 24).format("%F")).into());
        let job = JobId {
            task: task.into(),
            occurrence,
        };
        let block = Block::new(
            format!("{task} {start}").into(),
            job.clone(),
            hour(start * 24),
            None,
        );
        let outcome = match (task, start) {
            ("thesis", 0 | 97) => Outcome::Missed,
            ("thesis", 30) => Outcome::Finished,
            ("gone", 40) => Outcome::Open,
            _ => Outcome::Passed,
        };
        let status = SyncStatus {
            span: block.span,
            ..sync_state().statuses["one"].clone()
        };
        all.sync
            .of_mut(&ME)
            .statuses
            .insert(block.id.clone(), status);
        all.progress.refused.insert((job.task.clone(), block.span));
        all.progress
            .closed
            .extend((task == "gym").then_some((job, Closure::Done)));
        all.blocks.push(Block { outcome, ..block });
    }
    all.sync
        .of_mut(&ME)
        .pending
        .insert("gone 50".into(), sync_state().pending["two"]);
    let mut store = Store::in_memory().await.unwrap();
    store.save(&State::default(), &all, None).await.unwrap();

    let scope = Scope {
        since: at(99 * 24),
        tasks: [("thesis".into(), at(99 * 24)), ("gym".into(), at(98 * 24))].into(),
        shown: Some(hour(10 * 24)),
        blocks: ["thesis 60".into()].into(),
    };
    let loaded = store.load(&scope).await.unwrap();
    let days_of = |task: &str| {
        let own = loaded.blocks.iter().filter(|block| block.job.task == task);
        Vec::from_iter(own.map(|block| (block.span.start - at(0)).num_days()))
    };
    assert_eq!(days_of("thesis"), [1, 10, 30, 60, 98, 99]);
    assert_eq!(days_of("gym"), [10, 97, 98, 99]);
    assert_eq!(days_of("gone"), [10, 40, 50, 99]);
    assert_eq!(
        loaded.progress.earlier_work,
        [(
            "thesis".into(),
            crate::domain::progress::EarlierWork {
                length: TimeDelta::hours(100 - 2 - 6),
                blocks: 100 - 2 - 6
            }
        )]
        .into()
    );
    assert_eq!(loaded.sync.of(&ME).statuses.len(), loaded.blocks.len());
    assert_eq!(
        (loaded.progress.refused.len(), loaded.progress.closed.len()),
        (3, 2)
    );
}

#[tokio::test]
async fn the_tasks_of_each_released_database_are_those_of_its_config_and_its_sources() {
    for version in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored")).unwrap() {
        let version = version.unwrap().path();
        let folder = tempdir().unwrap();
        fs::copy(
            version.join("slotwise.db"),
            folder.path().join("slotwise.db"),
        )
        .unwrap();
        let state = read(folder.path()).await.unwrap();
        let config = config::load(&version.join("config.toml")).unwrap();
        let (own, others) = state.tasks.listed.split_at(config.tasks.len());
        assert_eq!(own, config.tasks);
        let records = config
            .sources
            .iter()
            .flat_map(|it| &state.snapshots[&it.name].records);
        let listed = records.filter(|record| record.item.state != ItemState::Gone);
        assert!(
            listed
                .map(|it| &it.id)
                .eq(others.iter().map(|task| &task.id))
        );
    }
}

#[tokio::test(start_paused = true)]
async fn the_wait_for_a_lock_has_an_end() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("cycle.lock");
    let _held = Lock::try_take(&path).unwrap();
    let outcome = Lock::take(&path, std::time::Duration::from_secs(5)).await;
    assert!(matches!(outcome, Err(Error::Locked(_))));
}
