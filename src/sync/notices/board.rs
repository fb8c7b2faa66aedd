//! A calendar, as far as it holds notices.

use crate::calendar::{Account, Content, Error, Event, Field};
use crate::domain::ids::CalendarId;
use crate::sync::event::notice::{self, Notice};

pub struct Board<'a, A> {
    pub account: &'a A,
    pub calendar: &'a CalendarId,
}

impl<A: Account> Board<'_, A> {
    /// All notices. Those that were `listed` may have lost the property by which the others are found.
    pub async fn search(&self, mut listed: Vec<Event>) -> Result<Vec<Event>, Error> {
        let mut found = self
            .account
            .events(self.calendar, notice::ALL)
            .await?
            .events;
        found.retain(|event| Notice::of(event).is_some());
        listed.retain(|event| found.iter().all(|other| other.id != event.id));
        Ok([found, listed].concat())
    }

    pub async fn put(&self, old: Option<&Event>, id: &str, content: &Content) -> Result<(), Error> {
        const FIELDS: [Field; 4] = [Field::Time, Field::Title, Field::Description, Field::Free];
        let Self { account, calendar } = self;
        let written = match old {
            Some(old) => account.update(calendar, old, content, &FIELDS).await,
            None => account.insert(calendar, id, content).await,
        };
        unless_overtaken(written.map(drop))
    }

    pub async fn remove(&self, event: &Event) -> Result<(), Error> {
        unless_overtaken(self.account.delete(self.calendar, event).await)
    }

    pub async fn clear(&self, listed: Vec<Event>) -> Result<(), Error> {
        for event in self.search(listed).await? {
            self.account.delete(self.calendar, &event).await?;
        }
        Ok(())
    }
}

/// If an earlier try or the user came first, the next cycle sees what is still to do.
fn unless_overtaken(outcome: Result<(), Error>) -> Result<(), Error> {
    match outcome {
        Err(Error::Conflict | Error::NotFound) => Ok(()),
        outcome => outcome,
    }
}
