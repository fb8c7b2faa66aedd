//! Our own events, and finding all of them in the calendars that they were written to.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::stamp::{Stamp, TAG};
use crate::calendar::{Account, Error, Event, Listing, Query, Time};
use crate::domain::time::{Moment, Span};
use crate::store::Ledger;
use crate::store::sync_status::{Mirror, WriteKind};

/// How long after its end a block's event is still watched.
pub const WATCHED: TimeDelta = TimeDelta::days(30);

/// One of our events.
#[derive(Clone, Debug)]
pub struct Own {
    pub calendar: String,
    pub event: Event,
    pub stamp: Stamp,
    pub span: Span,
}

impl Own {
    /// An event that the user has made all-day or repeating is theirs from then on.
    fn recognise(calendar: &str, event: &Event, mirror: Option<&Mirror>) -> Option<Self> {
        let Time::Exact(span) = event.content.time else {
            return None;
        };
        // Some calendar apps drop private properties when they save an event.
        let stamp = Stamp::on(event).or_else(|| Stamp::read(&mirror?.stamp))?;
        (!event.recurring).then(|| Self {
            calendar: calendar.to_owned(),
            event: event.clone(),
            stamp,
            span,
        })
    }

    pub fn mirror(&self) -> Mirror {
        let calendar = self.calendar.clone();
        let title = self.event.content.title.clone();
        Mirror {
            calendar,
            stamp: self.stamp.text(),
            span: self.span,
            title,
        }
    }

    /// A dragged event shows by its stamp that it is pinned, with no write.
    pub fn shows_pinned(&self) -> bool {
        self.stamp.pinned || self.stamp.span != self.span
    }
}

/// What the calendars hold of our events.
#[derive(Clone, Debug, Default)]
pub struct Found {
    /// The one that blocks are written to. Empty if it is yet to be made.
    pub calendar: String,
    pub events: BTreeMap<String, Own>,
    /// Events that were there and are not.
    pub deleted: BTreeSet<String>,
}

/// The calendars that may hold watched events of ours: the one that blocks went to last, and any before it.
pub fn homes(ledger: &Ledger, now: Moment) -> BTreeSet<String> {
    let watched = ledger
        .mirrors
        .values()
        .filter(|mirror| mirror.span.end > now - WATCHED);
    let last = ledger
        .calendars
        .adopted
        .iter()
        .filter(|_| has_unsure_inserts(ledger));
    watched
        .map(|mirror| &mirror.calendar)
        .chain(last)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .cloned()
        .collect()
}

fn has_unsure_inserts(ledger: &Ledger) -> bool {
    ledger
        .pending
        .values()
        .any(|write| write.kind == WriteKind::Insert)
}

impl Found {
    /// Adds what `calendar` holds. `listing` is a window of it, out of which events may have been dragged.
    pub async fn search(
        &mut self,
        account: &impl Account,
        calendar: &str,
        listing: &Listing,
        ledger: &Ledger,
        now: Moment,
    ) -> Result<(), Error> {
        self.take(calendar, &listing.events, ledger);
        let is_missing =
            |id: &String| !self.events.contains_key(id) && !listing.unreadable.contains(id);
        let watched = ledger
            .mirrors
            .iter()
            .filter(|(_, own)| own.calendar == calendar && own.span.end > now - WATCHED);
        let missing: Vec<&String> = watched
            .map(|(id, _)| id)
            .filter(|id| is_missing(id))
            .collect();

        let is_known = ledger.calendars.adopted.as_deref() == Some(calendar);
        let mut is_in_doubt = if is_known {
            has_unsure_inserts(ledger)
        } else {
            calendar == self.calendar
        };
        for id in &missing {
            match account.event(calendar, id).await {
                // The same answer would come had the whole calendar been deleted meanwhile.
                Err(Error::NotFound) => is_in_doubt = true,
                event => self.take(calendar, event?.as_slice(), ledger),
            }
        }
        if is_in_doubt {
            self.take(
                calendar,
                &account
                    .events(calendar, Query::Property(TAG.0, TAG.1))
                    .await?
                    .events,
                ledger,
            );
        }
        self.deleted.extend(
            missing
                .into_iter()
                .filter(|id| !self.events.contains_key(*id))
                .cloned(),
        );
        Ok(())
    }

    /// Events that the ledger does not know are taken over only from the calendar that blocks go to.
    fn take(&mut self, calendar: &str, events: &[Event], ledger: &Ledger) {
        let was_last = ledger.calendars.adopted.as_deref() == Some(calendar);
        for event in events {
            // One that was withdrawn from another calendar may have been left behind in this one before.
            let mirror = ledger
                .mirrors
                .get(&event.id)
                .filter(|_| !self.deleted.contains(&event.id));
            let is_unsure = || was_last && ledger.pending.contains_key(&event.id);
            if mirror.map_or_else(
                || calendar == self.calendar || is_unsure(),
                |mirror| mirror.calendar == calendar,
            ) {
                self.events.extend(
                    Own::recognise(calendar, event, mirror).map(|own| (event.id.clone(), own)),
                );
            }
        }
    }
}
