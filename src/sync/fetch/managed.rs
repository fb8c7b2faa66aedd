//! Finds all our events in the calendars that they were written to.

use std::collections::{BTreeMap, BTreeSet};

use crate::calendar::{Account, Error, Event, Listing, Query};
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::progress::is_watched;
use crate::domain::time::Moment;
use crate::store::{State, SyncState, SyncStatus, WriteKind};
use crate::sync::event::stamp::{Stamp, TAG, TAG_VALUE};
use crate::sync::event::{ManagedEvent, RemoteState};

/// So many unanswered writes or readings in a row are an outage, and stop the rest. One may be what Google fails on.
pub const OUTAGE: usize = 3;

/// How much of the calendar that blocks go to is searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    /// The window that is listed, unless something casts doubt on the rest.
    Listed,
    Whole,
}

/// The calendars that may hold watched events of ours: the one that blocks went to last, and any before it.
pub fn managed_calendars(sync: &SyncState, now: Moment) -> BTreeSet<&CalendarId> {
    let watched = sync
        .statuses
        .values()
        .filter(|status| is_watched(status.span.end, now));
    let mut calendars: BTreeSet<&CalendarId> = watched.map(|status| &status.calendar).collect();
    if has_unsure_inserts(sync) {
        calendars.extend(&sync.calendars.last_target);
    }
    calendars
}

fn has_unsure_inserts(sync: &SyncState) -> bool {
    sync.pending
        .values()
        .any(|write| write.kind == WriteKind::Insert)
}

/// Gives a status to each insert that has landed unrecorded in `calendar` and has left it since, so that it is looked
/// for like any other event, and before the plan moves its block. Writes go soonest first, and an [`OUTAGE`] stops
/// them, so only the soonest can have landed.
pub async fn note_vanished_inserts(
    account: &impl Account,
    calendar: &CalendarId,
    listing: &Listing,
    stored: &State,
    sync: &mut SyncState,
) -> Result<(), Error> {
    let is_unsure = |block: &&Block| {
        let pending = sync.pending.get(&block.id);
        pending.is_some_and(|write| write.kind == WriteKind::Insert && write.since < block.span.end)
            && !sync.statuses.contains_key(&block.id)
            && listing.events.iter().all(|event| block.id != *event.id)
    };
    for block in Vec::from_iter(stored.blocks.iter().filter(is_unsure).take(OUTAGE)) {
        match account.look_for(calendar, &block.id).await {
            Ok(None) => {}
            Ok(Some(_)) | Err(Error::NotFound) => continue,
            Err(error) => return Err(error),
        }
        let status = SyncStatus {
            calendar: calendar.clone(),
            stamp: Stamp::bare(block, stored.sync.generation).text(),
            span: block.span,
            title: stored.tasks.title(&block.job.task).to_owned(),
            is_refiled: false,
            rewrites: BTreeMap::new(),
        };
        sync.statuses.insert(block.id.clone(), status);
    }
    Ok(())
}

/// Adds what `calendar` holds to `remote`.
///
/// `listing` is a window of it, out of which events may have been dragged. So each event that it lacks is asked for by
/// id, and the whole calendar is searched where it may hold events that the database has never seen.
pub async fn search(
    remote: &mut RemoteState,
    account: &impl Account,
    calendar: &CalendarId,
    listing: &Listing,
    extent: Search,
    sync: &SyncState,
    now: Moment,
) -> Result<(), Error> {
    take(remote, calendar, &listing.events, sync);
    let is_missing = |id: &BlockId| {
        !remote.events.contains_key(id) && !listing.unreadable.iter().any(|other| *id == **other)
    };
    let watched = sync
        .statuses
        .iter()
        .filter(|(_, status)| status.calendar == *calendar && is_watched(status.span.end, now));
    let missing: Vec<&BlockId> = watched
        .map(|(id, _)| id)
        .filter(|id| is_missing(id))
        .collect();

    let was_last = sync.calendars.last_target.as_ref() == Some(calendar);
    let mut is_in_doubt = if was_last {
        has_unsure_inserts(sync) || extent == Search::Whole
    } else {
        remote.is_target(calendar)
    };
    for id in &missing {
        match account.event(calendar, id).await {
            // The same answer would come had the whole calendar been deleted meanwhile.
            Err(Error::NotFound) => is_in_doubt = true,
            event => take(remote, calendar, event?.as_slice(), sync),
        }
    }
    if is_in_doubt {
        let all = account
            .events(calendar, Query::Property(TAG, TAG_VALUE))
            .await?;
        take(remote, calendar, &all.events, sync);
    }
    remote.deleted.extend(
        missing
            .into_iter()
            .filter(|id| !remote.events.contains_key(*id))
            .cloned(),
    );
    Ok(())
}

/// Looks in another calendar for the events that seem deleted, as one that is moved there keeps its id.
///
/// It may lie outside the `listing`, so it is asked for too if the user can have put it there.
pub async fn search_for_refiled(
    remote: &mut RemoteState,
    account: &impl Account,
    calendar: &CalendarId,
    listing: &Listing,
    is_writable: bool,
    sync: &SyncState,
) -> Result<(), Error> {
    for id in remote.deleted.clone() {
        let Some(status) = sync
            .statuses
            .get(&id)
            .filter(|status| status.calendar != *calendar)
        else {
            continue;
        };
        let event = match listing.events.iter().find(|event| id == *event.id) {
            Some(event) => Some(event.clone()),
            None if is_writable && !sync.is_deleting(&id) => {
                match account.look_for(calendar, &id).await {
                    Err(Error::NotFound) => None,
                    found => found?,
                }
            }
            None => None,
        };
        let found = event
            .filter(|event| !event.is_invitation)
            .and_then(|event| ManagedEvent::recognise(calendar, &event, Some(status)));
        if let Some(mut managed) = found {
            managed.is_refiled = !remote.is_target(calendar);
            remote.deleted.remove(&id);
            remote.events.insert(id, managed);
        }
    }
    Ok(())
}

/// Whether the database has never seen a calendar of ours, as when it is new.
pub fn is_unknown(sync: &SyncState) -> bool {
    sync.statuses.is_empty() && sync.calendars.last_target.is_none()
}

/// Finds the moved events that a database which is behind does not know. Each has its stamp, and has left its id behind
/// in the target, which tells it from a block of someone else's Slotwise.
pub async fn recover_refiled(
    remote: &mut RemoteState,
    account: &impl Account,
    calendar: &CalendarId,
) -> Result<(), Error> {
    let Some(target) = remote.target.clone().filter(|target| target != calendar) else {
        return Ok(());
    };
    let stamped = account
        .events(calendar, Query::Property(TAG, TAG_VALUE))
        .await?;
    for event in stamped.events.iter().filter(|event| !event.is_invitation) {
        let Some(mut managed) = ManagedEvent::recognise(calendar, event, None) else {
            continue;
        };
        match account.event(&target, &event.id).await {
            Ok(None) => {
                managed.is_refiled = true;
                remote.events.insert(event.id.as_str().into(), managed);
            }
            Ok(Some(_)) | Err(Error::NotFound) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// An event counts in the calendar that its status names. One without a status counts in the calendar that blocks go
/// to, or in the one that they went to last if its insert may have landed there.
fn take(remote: &mut RemoteState, calendar: &CalendarId, events: &[Event], sync: &SyncState) {
    let was_last = sync.calendars.last_target.as_ref() == Some(calendar);
    for event in events {
        let id = event.id.as_str();
        // After a switch A → B → A, this id may belong to an old copy in A. Ignore the status row if B has just
        // reported it deleted.
        let status = if remote.deleted.contains(id) {
            None
        } else {
            sync.statuses.get(id)
        };
        let belongs_here = match status {
            Some(status) => status.calendar == *calendar,
            None => remote.is_target(calendar) || (was_last && sync.pending.contains_key(id)),
        };
        if belongs_here && let Some(mut managed) = ManagedEvent::recognise(calendar, event, status)
        {
            managed.is_refiled &= !remote.is_target(calendar);
            remote.events.insert(id.into(), managed);
        }
    }
}
