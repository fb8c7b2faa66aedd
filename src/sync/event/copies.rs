//! A block has an event, or copy, in the calendar of each who takes part, and each copy has an id of its own.
//!
//! The user's has the id of the block. Anyone else's has a suffix that their name gives, so two copies are never taken
//! for each other, whatever calendar they end up in. Events outlive versions: the suffix cannot change.

use std::collections::BTreeMap;

use crate::calendar::{Account, CalendarEntry, Content, Error, Event, Field, Listing, Query};
use crate::domain::people::PersonId;
use crate::domain::time::{Moment, Span, Zone};
use crate::text::digest::digest;

/// Google takes it in an id, and the id of a block does not have it.
const SEPARATOR: char = 'p';

fn suffix(person: &PersonId) -> String {
    match person.is_me() {
        true => String::new(),
        false => format!("{SEPARATOR}{}", &digest([person.as_str()])[..8]),
    }
}

/// The id of a person's copy of a block.
pub fn event_id(person: &PersonId, block: &str) -> String {
    block.to_owned() + &suffix(person)
}

/// The account as it is for one person: their copies go by the ids of their blocks, and no other event does.
pub struct AccountFor<'a, A> {
    account: &'a A,
    suffix: String,
}

impl<'a, A> AccountFor<'a, A> {
    pub fn new(account: &'a A, person: &PersonId) -> Self {
        Self {
            account,
            suffix: suffix(person),
        }
    }

    /// From the person's id for an event to the account's, and back.
    pub fn translate(&self, id: &str) -> String {
        match id.strip_suffix(&self.suffix) {
            Some(bare) => bare.to_owned(),
            None => format!("{id}{}", self.suffix),
        }
    }

    fn translated(&self, event: Event) -> Event {
        Event {
            id: self.translate(&event.id),
            ..event
        }
    }
}

impl<A: Account> Account for AccountFor<'_, A> {
    async fn calendars(&self) -> Result<Vec<CalendarEntry>, Error> {
        self.account.calendars().await
    }

    async fn create_calendar(
        &self,
        name: &str,
        description: &str,
        zone: Zone,
    ) -> Result<CalendarEntry, Error> {
        self.account.create_calendar(name, description, zone).await
    }

    async fn rename_calendar(
        &self,
        calendar: &str,
        name: &str,
        description: &str,
    ) -> Result<(), Error> {
        self.account
            .rename_calendar(calendar, name, description)
            .await
    }

    async fn edit_description(
        &self,
        calendar: &str,
        edit: &dyn Fn(&str) -> String,
    ) -> Result<(), Error> {
        self.account.edit_description(calendar, edit).await
    }

    async fn events(&self, calendar: &str, query: Query<'_>) -> Result<Listing, Error> {
        let mut listing = self.account.events(calendar, query).await?;
        if !self.suffix.is_empty() {
            let ids = listing.events.iter_mut().map(|event| &mut event.id);
            for id in ids.chain(&mut listing.unreadable) {
                *id = self.translate(id);
            }
        }
        Ok(listing)
    }

    async fn event(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error> {
        let found = self.account.event(calendar, &self.translate(id)).await?;
        Ok(found.map(|event| self.translated(event)))
    }

    async fn look_for(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error> {
        let found = self.account.look_for(calendar, &self.translate(id)).await?;
        Ok(found.map(|event| self.translated(event)))
    }

    async fn deleted_at(&self, calendar: &str, id: &str) -> Result<Option<Moment>, Error> {
        self.account.deleted_at(calendar, &self.translate(id)).await
    }

    async fn insert(&self, calendar: &str, id: &str, content: &Content) -> Result<Event, Error> {
        let made = self
            .account
            .insert(calendar, &self.translate(id), content)
            .await?;
        Ok(self.translated(made))
    }

    async fn update(
        &self,
        calendar: &str,
        event: &Event,
        content: &Content,
        fields: &[Field],
    ) -> Result<Event, Error> {
        let event = self.translated(event.clone());
        let updated = self
            .account
            .update(calendar, &event, content, fields)
            .await?;
        Ok(self.translated(updated))
    }

    async fn delete(&self, calendar: &str, event: &Event) -> Result<(), Error> {
        self.account
            .delete(calendar, &self.translated(event.clone()))
            .await
    }

    async fn free_busy(
        &self,
        people: &[String],
        window: Span,
    ) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error> {
        self.account.free_busy(people, window).await
    }
}
