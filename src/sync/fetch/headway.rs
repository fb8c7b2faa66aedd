//! How it shows that the database is behind the calendar, as it was lost or is a backup.

use crate::domain::people::PersonId;
use crate::store::{Generation, SyncState};
use crate::sync::event::stamp::Stamp;
use crate::sync::event::{ManagedEvent, RemoteState};
use crate::sync::memo::Memo;

/// What a calendar shows of writes that the database does not know.
pub struct Headway {
    /// Of the latest.
    pub generation: Generation,
    /// Those that are among them, each with whose it is, from the oldest.
    pub memos: Vec<(PersonId, Memo)>,
}

impl Headway {
    /// A generation is saved before anything is written with it, so only another database can have written a later one.
    pub fn of(
        person: &PersonId,
        remote: &RemoteState,
        memo: Option<Memo>,
        sync: &SyncState,
        known: Generation,
    ) -> Option<Self> {
        let events = || remote.events.values();
        let generation = events()
            .map(|event| event.stamp.generation)
            .chain(memo.iter().map(|memo| memo.generation))
            .fold(known, Generation::max);
        let is_ahead = generation > known || events().any(|event| has_later_serial(event, sync));
        is_ahead.then(|| Self {
            generation,
            memos: Vec::from_iter(
                memo.filter(|memo| memo.generation > known)
                    .map(|memo| (person.clone(), memo)),
            ),
        })
    }

    pub fn of_all(leads: impl Iterator<Item = Self>) -> Option<Self> {
        leads.reduce(|mut all, own| {
            all.generation = all.generation.max(own.generation);
            all.memos.extend(own.memos);
            all.memos.sort_by_key(|(_, memo)| memo.generation);
            all
        })
    }
}

/// Versions before 0.5 wrote no generation.
fn has_later_serial(event: &ManagedEvent, sync: &SyncState) -> bool {
    let Stamp { id, serial, .. } = &event.stamp;
    let known = || Stamp::read(&sync.statuses.get(id)?.stamp);
    event.stamp.generation.is_unset()
        && !sync.pending.contains_key(id)
        && known().is_some_and(|known| known.serial < *serial)
}
