//! What a pass leaves in the calendar for a database that is behind, where the stamps of its writes will not do: a
//! deleted event has none, and one that the user has put out of sight is not listed.

use super::{Target, Write, events};
use crate::domain::cause::Cause;
use crate::domain::change::Change;
use crate::domain::people::PersonId;
use crate::domain::progress::WATCHED;
use crate::domain::settings::TargetCalendar;
use crate::domain::time::Span;
use crate::store::{Generation, WriteKind};
use crate::sync::event::stamp::Stamp;
use crate::sync::event::{ManagedEvent, RemoteState};
use crate::sync::fetch::Inputs;
use crate::sync::memo::Memo;
use crate::sync::plan::Planned;

pub struct Traces {
    /// It stays so until a calendar has taken one.
    pub is_memo_owed: bool,
    pub memo: Option<Memo>,
    /// Gives the generation to an event that stays in sight.
    pub witness: Option<Write>,
}

/// As far as it concerns one person.
pub struct Pass<'a> {
    pub person: &'a PersonId,
    pub planned: &'a Planned,
    pub inputs: &'a Inputs,
    pub remote: &'a RemoteState,
    pub target: Option<&'a Target>,
    pub writes: &'a [Write],
    pub generation: Generation,
}

impl Pass<'_> {
    pub fn traces(&self) -> Traces {
        let state = &self.planned.state;
        let stored = &self.inputs.stored;
        let is_deletion = |write: &Write| write.kind() == WriteKind::Delete;
        let is_new = |write: &&Write| !stored.sync.of(self.person).is_deleting(&write.block);
        let deletes = self.writes.iter().filter(is_new).any(is_deletion);

        let present = self.inputs.present(self.person);
        let memo = || Memo::of(self.generation, &state.progress, present);
        let (new, old) = (&state.progress, &stored.progress);
        let refused = new
            .refused
            .symmetric_difference(&old.refused)
            .map(|(task, _)| task);
        let closed = new.closed_unlike(old).into_iter().map(|job| &job.task);
        let has_news = refused.chain(closed).any(|task| present.is_theirs(task));
        let is_described_anew = matches!(self.target, Some(Target::Create(_) | Target::Rename(..)));
        let is_memo_owed = state.sync.of(self.person).calendars.is_memo_owed
            || deletes
            || has_news
            || (is_described_anew && !memo().is_empty());

        let google = self.inputs.setup.settings.google_of(self.person);
        let takes_memo = self.target.is_some()
            && google.is_some_and(|google| matches!(google.calendar, TargetCalendar::Own(_)));
        // The memo is read before a deletion is believed, but not in every cycle.
        let needs_witness = self.finds_latest_hidden() || (deletes && !takes_memo);
        let writes_no_stamp = self.writes.iter().all(is_deletion);
        Traces {
            is_memo_owed,
            memo: (is_memo_owed && takes_memo).then(memo),
            witness: (needs_witness && writes_no_stamp)
                .then(|| self.witness())
                .flatten(),
        }
    }

    /// Whether every cycle lists it, whatever its database.
    fn is_in_sight(&self, event: &ManagedEvent) -> bool {
        let Inputs { setup, now, .. } = self.inputs;
        let sight = Span::new(*now - WATCHED, *now + setup.settings.planning.horizon);
        self.remote.is_target(&event.calendar) && event.span.overlaps(&sight)
    }

    /// Whether the user has just moved something, and no event in sight is of the latest generation.
    fn finds_latest_hidden(&self) -> bool {
        let is_move = |change: &Change| {
            change.who.has(self.person)
                && matches!(change.cause, Some(Cause::UserMoved | Cause::UserRefiled))
        };
        let events = self.remote.events.values();
        let latest =
            || events.max_by_key(|event| (event.stamp.generation, self.is_in_sight(event)));
        // To a database that is behind, old moves look new.
        self.inputs.behind.is_none()
            && self.planned.changes.iter().any(is_move)
            && latest().is_some_and(|event| !self.is_in_sight(event))
    }

    /// The latest event stays in sight longest. One that was dragged would read as dragged again if the reply were lost.
    fn witness(&self) -> Option<Write> {
        let is_fit =
            |event: &&ManagedEvent| self.is_in_sight(event) && event.span == event.stamp.span;
        let event_of = |id| self.remote.events.get(id).filter(is_fit);
        let mut latest_first = self.planned.state.blocks.iter().rev();
        let (block, old) = latest_first.find_map(|block| Some((block, event_of(&block.id)?)))?;
        let stamp = Stamp {
            generation: self.generation,
            ..old.stamp.clone()
        };
        Some(events::stamp_only(block, old, &stamp))
    }
}
