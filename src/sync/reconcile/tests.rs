//! The decision table of `events`, row by row.

use chrono::TimeDelta;

use super::events::reconcile;
use crate::calendar::{Content, Event, Reminder, Time};
use crate::domain::block::{Block, Outcome};
use crate::domain::cause::Cause;
use crate::domain::ids::{IdSeed, JobId};
use crate::domain::people::ME;
use crate::domain::progress::Closure;
use crate::domain::time::{Moment, Span};
use crate::store::{Generation, Pending, State, WriteKind};
use crate::sync::event::stamp::Stamp;
use crate::sync::event::{ManagedEvent, RemoteState};

/// Hours of a day on which it is now half past noon.
const PAST: i64 = 9;
const UNDER_WAY: i64 = 12;
const SOON: i64 = 14;
const LATER: i64 = 16;

/// The four columns of the table, each with the hour at which it has the block.
#[derive(Clone, Copy, Default)]
struct Given {
    status: Option<i64>,
    event: Option<Seen>,
    block: Option<i64>,
    pending: Option<WriteKind>,
    is_habit: bool,
}

#[derive(Clone, Copy)]
struct Seen {
    span: Span,
    /// Where our last write put it.
    stamped: i64,
    title: &'static str,
}

#[derive(Debug, Default, PartialEq)]
struct Found {
    block: Option<Span>,
    is_pinned: bool,
    mark: Option<Outcome>,
    has_new_id: bool,
    has_status: bool,
    is_refused: bool,
    is_skipped: bool,
    edits: Vec<Cause>,
}

fn hour(start: i64) -> Span {
    let start = Moment::UNIX_EPOCH + TimeDelta::hours(start);
    Span::new(start, start + TimeDelta::hours(1))
}

fn as_left(start: i64) -> Option<Seen> {
    Some(Seen {
        span: hour(start),
        stamped: start,
        title: "Report",
    })
}

fn dragged(from: i64, to: Span) -> Option<Seen> {
    as_left(from).map(|seen| Seen { span: to, ..seen })
}

fn titled(start: i64, title: &'static str) -> Option<Seen> {
    as_left(start).map(|seen| Seen { title, ..seen })
}

/// All three agree, and nothing is pending.
fn settled(start: i64) -> Given {
    Given {
        status: Some(start),
        event: as_left(start),
        block: Some(start),
        ..Given::default()
    }
}

fn block_at(start: i64) -> Found {
    Found {
        block: Some(hour(start)),
        has_status: true,
        ..Found::default()
    }
}

impl Given {
    fn block(&self, start: i64) -> Block {
        let job = JobId {
            task: "report".into(),
            occurrence: self.is_habit.then(|| "daily 1970-01-01T00:00#1".into()),
        };
        Block::new("id".into(), job, hour(start), None)
    }

    fn event(&self, seen: Seen) -> ManagedEvent {
        let block = self.block(seen.stamped);
        let mut content = Content {
            time: Time::Exact(seen.span),
            title: "Report".into(),
            description: String::new(),
            location: String::new(),
            color: None,
            reminder: Reminder::None,
            free: false,
            guests: Vec::new(),
            properties: [].into(),
        };
        content.properties = Stamp::first(&block, &content, Generation(1)).properties(&block);
        content.title = seen.title.into();
        let event = Event {
            link: String::new(),
            id: "id".into(),
            etag: "1".into(),
            content,
            is_free: false,
            uid: String::new(),
            attendees: Vec::new(),
            is_invitation: false,
            task: None,
            authors: Vec::new(),
            created: None,
            updated: None,
            recurring: false,
        };
        ManagedEvent::recognise(&"own".into(), &event, None).unwrap()
    }

    fn state(&self) -> State {
        let mut state = State::default();
        state
            .blocks
            .extend(self.block.map(|start| self.block(start)));
        let status = self
            .status
            .and_then(as_left)
            .map(|seen| self.event(seen).status());
        state
            .sync
            .of_mut(&ME)
            .statuses
            .extend(status.map(|status| ("id".into(), status)));
        let pending = self.pending.map(|kind| Pending {
            kind,
            since: Moment::UNIX_EPOCH,
        });
        state
            .sync
            .of_mut(&ME)
            .pending
            .extend(pending.map(|pending| ("id".into(), pending)));
        state
    }

    fn reconciled(&self) -> Found {
        self.reconciled_from(self.state())
    }

    fn reconciled_from(&self, mut state: State) -> Found {
        let mut remote = RemoteState::default();
        match self.event {
            Some(seen) => remote.events.extend([("id".into(), self.event(seen))]),
            None => remote.deleted.extend(self.status.map(|_| "id".into())),
        }
        let now = hour(UNDER_WAY).start + TimeDelta::minutes(30);
        let edits = reconcile(
            &mut state,
            &[(ME.clone(), remote)].into(),
            now,
            IdSeed::default(),
        );
        let block = state.blocks.first();
        Found {
            block: block.map(|block| block.span),
            is_pinned: block.is_some_and(|block| block.pinned),
            mark: block
                .map(|block| block.outcome)
                .filter(|outcome| outcome.is_marked()),
            has_new_id: block.is_some_and(|block| block.id != "id"),
            has_status: !state.sync.of(&ME).statuses.is_empty(),
            is_refused: !state.progress.refused.is_empty(),
            is_skipped: state
                .progress
                .closed
                .values()
                .any(|closure| *closure == Closure::Skipped),
            edits: edits.into_iter().filter_map(|edit| edit.cause).collect(),
        }
    }
}

#[test]
fn the_user_deleted_it() {
    let gone = |start, is_habit| {
        Given {
            event: None,
            is_habit,
            ..settled(start)
        }
        .reconciled()
    };
    let deleted = || Found {
        edits: vec![Cause::UserDeleted],
        ..Found::default()
    };
    assert_eq!(
        gone(SOON, true),
        Found {
            is_skipped: true,
            ..deleted()
        }
    );
    for refused in [
        gone(SOON, false),
        gone(UNDER_WAY, false),
        gone(UNDER_WAY, true),
    ] {
        assert_eq!(
            refused,
            Found {
                is_refused: true,
                ..deleted()
            }
        );
    }
    assert_eq!(gone(PAST, false), deleted());
}

#[test]
fn we_withdrew_it_from_a_calendar() {
    let given = Given {
        event: None,
        pending: Some(WriteKind::Delete),
        ..settled(SOON)
    };
    assert_eq!(
        given.reconciled(),
        Found {
            has_new_id: true,
            has_status: false,
            ..block_at(SOON)
        }
    );
}

#[test]
fn our_deletion_landed() {
    for pending in [None, Some(WriteKind::Delete)] {
        let given = Given {
            status: Some(SOON),
            pending,
            ..Given::default()
        };
        assert_eq!(given.reconciled(), Found::default());
    }
}

#[test]
fn nothing_happened_or_our_write_landed_or_is_still_owed() {
    let update = Given {
        block: Some(LATER),
        pending: Some(WriteKind::Update),
        ..settled(SOON)
    };
    let insert = Given {
        status: None,
        pending: Some(WriteKind::Insert),
        ..settled(LATER)
    };
    for given in [
        settled(LATER),
        update,
        Given {
            event: as_left(LATER),
            ..update
        },
        insert,
    ] {
        assert_eq!(given.reconciled(), block_at(LATER));
    }
}

#[test]
fn our_update_came_too_late() {
    let update = |start| Given {
        block: Some(LATER),
        pending: Some(WriteKind::Update),
        ..settled(start)
    };
    assert_eq!(update(UNDER_WAY).reconciled(), block_at(UNDER_WAY));
    let ticked = Given {
        event: titled(SOON, "x Report"),
        ..update(SOON)
    };
    assert_eq!(ticked.reconciled().block, Some(hour(SOON)));
}

#[test]
fn the_user_moved_or_resized_it() {
    let longer = hour(SOON).hull(&hour(LATER));
    for (span, cause) in [
        (hour(LATER), Cause::UserMoved),
        (hour(PAST), Cause::UserMoved),
        (longer, Cause::UserResized),
    ] {
        for status in [Some(SOON), None] {
            let given = Given {
                status,
                event: dragged(SOON, span),
                ..settled(SOON)
            };
            let expected = Found {
                block: Some(span),
                is_pinned: true,
                edits: vec![cause.clone()],
                ..block_at(SOON)
            };
            assert_eq!(given.reconciled(), expected);
        }
    }
}

#[test]
fn a_mark_came_or_went() {
    for (title, mark, cause) in [
        ("x Report", Outcome::Ticked, Cause::UserTicked),
        ("done Report", Outcome::Finished, Cause::UserFinished),
    ] {
        let marked = Given {
            event: titled(PAST, title),
            ..settled(PAST)
        };
        assert_eq!(
            marked.reconciled(),
            Found {
                mark: Some(mark),
                edits: vec![cause],
                ..block_at(PAST)
            }
        );

        let mut state = settled(PAST).state();
        state.blocks[0].outcome = mark;
        state.sync.of_mut(&ME).statuses.get_mut("id").unwrap().title = title.into();
        assert_eq!(
            settled(PAST).reconciled_from(state),
            Found {
                edits: vec![Cause::UserUnmarked],
                ..block_at(PAST)
            }
        );
    }
}

#[test]
fn the_database_was_lost_or_it_is_back_from_the_bin() {
    let given = Given {
        event: as_left(SOON),
        is_habit: true,
        ..Given::default()
    };
    let mut state = given.state();
    state.progress.refused.insert(("report".into(), hour(SOON)));
    state
        .progress
        .closed
        .insert(given.block(SOON).job, Closure::Skipped);
    assert_eq!(given.reconciled_from(state), block_at(SOON));
}

#[test]
fn our_deletion_is_still_owed() {
    let given = Given {
        block: None,
        pending: Some(WriteKind::Delete),
        ..settled(SOON)
    };
    assert_eq!(
        given.reconciled(),
        Found {
            has_status: true,
            ..Found::default()
        }
    );
}

#[test]
fn our_deletion_came_too_late() {
    let owed = |start| Given {
        block: None,
        pending: Some(WriteKind::Delete),
        ..settled(start)
    };
    assert_eq!(owed(UNDER_WAY).reconciled(), block_at(UNDER_WAY));
    let moved = Given {
        event: dragged(SOON, hour(LATER)),
        ..owed(SOON)
    };
    assert_eq!(
        moved.reconciled(),
        Found {
            is_pinned: true,
            edits: vec![Cause::UserMoved],
            ..block_at(LATER)
        }
    );
}

#[test]
fn our_insert_is_still_owed() {
    let given = Given {
        block: Some(SOON),
        pending: Some(WriteKind::Insert),
        ..Given::default()
    };
    assert_eq!(
        given.reconciled(),
        Found {
            has_status: false,
            ..block_at(SOON)
        }
    );
}

#[test]
fn it_never_reached_the_calendar() {
    for kind in [WriteKind::Insert, WriteKind::Delete] {
        let given = Given {
            block: Some(UNDER_WAY),
            pending: Some(kind),
            ..Given::default()
        };
        assert_eq!(given.reconciled(), Found::default());
    }
}
