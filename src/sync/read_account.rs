//! Reads an account: our own events, the user's busy ones, and the busy time of other people.

use std::collections::{BTreeMap, BTreeSet};

use chrono_tz::Tz;

use super::own::{Found, WATCHED, homes};
use super::{Error, directory};
use crate::calendar;
use crate::calendar::{Account, Listing, Query};
use crate::domain::busy::Busy;
use crate::domain::settings::{GoogleSettings, Target};
use crate::domain::time::{Moment, Span};
use crate::store::Ledger;
use crate::text::format;
use crate::text::format::{count, quoted};

/// The calendars that have been listed in this pass.
pub struct Reader<'a, A> {
    account: &'a A,
    settings: &'a GoogleSettings,
    now: Moment,
    listings: BTreeMap<String, (Span, Listing)>,
    /// The remembered ids have been checked against the account's list.
    is_refreshed: bool,
}

impl<'a, A: Account> Reader<'a, A> {
    /// `needs_zone` if the account is to say what the time zone is.
    pub async fn new(
        account: &'a A,
        settings: &'a GoogleSettings,
        ledger: &mut Ledger,
        needs_zone: bool,
        now: Moment,
    ) -> Result<Self, Error> {
        let mut reader = Self {
            account,
            settings,
            now,
            listings: BTreeMap::new(),
            is_refreshed: false,
        };
        let primary = ledger
            .calendars
            .named
            .get(directory::PRIMARY)
            .and_then(|ids| ids.first());
        let reads_primary = reader
            .calendars(ledger)
            .iter()
            .any(|(_, id)| Some(id) == primary);
        if !directory::is_complete(&ledger.calendars, settings) || (needs_zone && !reads_primary) {
            reader.refresh(ledger, None).await?;
        }
        Ok(reader)
    }

    async fn refresh(&mut self, ledger: &mut Ledger, gone: Option<&str>) -> Result<(), Error> {
        self.is_refreshed = true;
        directory::refresh(self.account, self.settings, ledger, gone).await
    }

    fn target(&self, ledger: &Ledger) -> Option<(String, String)> {
        let (Target::Own(name) | Target::Existing(name)) = &self.settings.calendar;
        Some((
            name.clone(),
            directory::target(&ledger.calendars, self.settings)?.to_owned(),
        ))
    }

    /// The name and id of each calendar that is read, the target first.
    fn calendars(&self, ledger: &Ledger) -> Vec<(String, String)> {
        let ids = |name: &String| {
            ledger
                .calendars
                .named
                .get(name)
                .cloned()
                .unwrap_or_default()
        };
        let busy = self
            .settings
            .busy
            .iter()
            .flat_map(|name| ids(name).into_iter().map(|id| (name.clone(), id)));
        let mut seen = BTreeSet::new();
        self.target(ledger)
            .into_iter()
            .chain(busy)
            .filter(|(_, id)| seen.insert(id.clone()))
            .collect()
    }

    /// The name and id of the target, and of each calendar that blocks went to before and that still has some.
    fn homes(&self, ledger: &Ledger) -> Vec<(String, String)> {
        let target = self.target(ledger);
        let former = homes(ledger, self.now)
            .into_iter()
            .filter(|id| target.as_ref().is_none_or(|(_, own)| own != id));
        former
            .map(|id| (id.clone(), id))
            .chain(target.clone())
            .collect()
    }

    /// Lists every calendar that has not yet been listed as far as `window`.
    pub async fn list(&mut self, ledger: &mut Ledger, window: Span) -> Result<(), Error> {
        let mut missing = BTreeSet::new();
        loop {
            let is_listed = |id: &String| {
                self.listings
                    .get(id)
                    .is_some_and(|(listed, _)| listed.hull(&window) == *listed)
            };
            let homes = self.homes(ledger);
            let mut all = self.calendars(ledger).into_iter().chain(homes.clone());
            let Some((name, id)) = all.find(|(_, id)| !is_listed(id)) else {
                return Ok(());
            };
            let is_home = homes.iter().any(|(_, home)| *home == id);
            let span = if is_home {
                Span::new(window.start - WATCHED, window.end)
            } else {
                window
            };
            match self.account.events(&id, Query::Window(span)).await {
                Ok(listing) => {
                    if ledger
                        .calendars
                        .named
                        .get(directory::PRIMARY)
                        .is_some_and(|ids| ids.contains(&id))
                    {
                        ledger.calendars.zone = listing.zone.or(ledger.calendars.zone);
                    }
                    self.listings.insert(id, (span, listing));
                }
                Err(calendar::Error::NotFound)
                    if (is_home || !self.is_refreshed) && missing.insert(id.clone()) =>
                {
                    self.refresh(ledger, Some(&id)).await?;
                }
                Err(error) => return Err(Error::of_calendar(&name, error)),
            }
        }
    }

    /// Our events, in the calendars that have been listed.
    pub async fn own_events(&self, ledger: &mut Ledger) -> Result<Found, Error> {
        let target = self.target(ledger).map(|(_, id)| id);
        let mut found = Found {
            calendar: target.clone().unwrap_or_default(),
            ..Found::default()
        };
        for (name, id) in self.homes(ledger) {
            let Some((_, listing)) = self.listings.get(&id) else {
                continue;
            };
            let searched = found
                .search(self.account, &id, listing, ledger, self.now)
                .await;
            searched.map_err(|error| Error::of_calendar(&name, error))?;
        }
        ledger.calendars.adopted = target;
        Ok(found)
    }

    /// The busy events that meet `window`, and a warning for each calendar with events that could not be made out.
    pub fn busy(
        &self,
        ledger: &Ledger,
        found: &Found,
        window: Span,
        zone: Tz,
    ) -> (Vec<Busy>, Vec<String>) {
        let mut busy = Vec::new();
        let mut warnings = Vec::new();
        for (name, id) in self.calendars(ledger) {
            let Some((_, listing)) = self.listings.get(&id) else {
                continue;
            };
            // One of our events shows under its own id in the calendar of each guest.
            let is_own = |event: &&calendar::Event| {
                found.events.contains_key(&event.id) || ledger.mirrors.contains_key(&event.id)
            };
            for event in listing
                .events
                .iter()
                .filter(|event| event.busy && !is_own(event))
            {
                let span = event.content.time.span(zone);
                let content = &event.content;
                if span.meets(&window) && !span.is_empty() {
                    busy.push(Busy {
                        span,
                        title: content.title.clone(),
                        location: content.location.clone(),
                    });
                }
            }
            if !listing.unreadable.is_empty() {
                let events = count(listing.unreadable.len(), "event");
                let ids = format::list(listing.unreadable.iter().map(|id| quoted(id)));
                warnings.push(format!(
                    "the time of {events} in the calendar {} could not be read, so a block may lie on it: {ids}",
                    quoted(&name)
                ));
            }
        }
        (busy, warnings)
    }

    /// The busy time of each person, or why it cannot be seen.
    pub async fn people(
        &self,
        people: &[String],
        window: Span,
    ) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error> {
        match self.account.free_busy(people, window).await {
            Err(calendar::Error::Unlinked(cause)) => Err(Error::Unlinked(cause)),
            Err(error) => Ok(people
                .iter()
                .map(|person| (person.clone(), Err(error.to_string())))
                .collect()),
            Ok(answers) => Ok(answers),
        }
    }
}
