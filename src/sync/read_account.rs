//! Reads an account: our own events, the user's busy ones, and the busy time of other people.

use std::collections::{BTreeMap, BTreeSet};

use chrono_tz::Tz;

use super::own::{RemoteState, WATCHED, managed_calendars};
use super::{Error, directory};
use crate::calendar;
use crate::calendar::{Account, Listing, Query};
use crate::domain::busy::Busy;
use crate::domain::settings::{GoogleSettings, TargetCalendar};
use crate::domain::time::{Moment, Span};
use crate::store::State;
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
        state: &mut State,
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
        let primary = state
            .calendars
            .named
            .get(directory::PRIMARY)
            .and_then(|ids| ids.first());
        let reads_primary = reader
            .calendars(state)
            .iter()
            .any(|(_, id)| Some(id) == primary);
        if !directory::is_complete(&state.calendars, settings) || (needs_zone && !reads_primary) {
            reader.refresh(state, None).await?;
        }
        Ok(reader)
    }

    async fn refresh(&mut self, state: &mut State, gone: Option<&str>) -> Result<(), Error> {
        self.is_refreshed = true;
        directory::refresh(self.account, self.settings, state, gone).await
    }

    fn target(&self, state: &State) -> Option<(String, String)> {
        let (TargetCalendar::Own(name) | TargetCalendar::Existing(name)) = &self.settings.calendar;
        Some((
            name.clone(),
            directory::target(&state.calendars, self.settings)?.to_owned(),
        ))
    }

    /// The name and id of each calendar that is read, the target first.
    fn calendars(&self, state: &State) -> Vec<(String, String)> {
        let ids = |name: &String| state.calendars.named.get(name).cloned().unwrap_or_default();
        let busy = self
            .settings
            .busy
            .iter()
            .flat_map(|name| ids(name).into_iter().map(|id| (name.clone(), id)));
        let mut seen = BTreeSet::new();
        self.target(state)
            .into_iter()
            .chain(busy)
            .filter(|(_, id)| seen.insert(id.clone()))
            .collect()
    }

    /// The name and id of the target, and of each calendar that blocks went to before and that still has some.
    fn managed_calendars(&self, state: &State) -> Vec<(String, String)> {
        let target = self.target(state);
        let former = managed_calendars(state, self.now)
            .into_iter()
            .filter(|id| target.as_ref().is_none_or(|(_, own)| own != id));
        former
            .map(|id| (id.clone(), id))
            .chain(target.clone())
            .collect()
    }

    /// Lists every calendar that has not yet been listed as far as `window`.
    pub async fn list(&mut self, state: &mut State, window: Span) -> Result<(), Error> {
        let mut missing = BTreeSet::new();
        loop {
            let is_listed = |id: &String| {
                self.listings
                    .get(id)
                    .is_some_and(|(listed, _)| listed.hull(&window) == *listed)
            };
            let managed_calendars = self.managed_calendars(state);
            let mut all = self
                .calendars(state)
                .into_iter()
                .chain(managed_calendars.clone());
            let Some((name, id)) = all.find(|(_, id)| !is_listed(id)) else {
                return Ok(());
            };
            let is_home = managed_calendars.iter().any(|(_, home)| *home == id);
            let span = if is_home {
                Span::new(window.start - WATCHED, window.end)
            } else {
                window
            };
            match self.account.events(&id, Query::Window(span)).await {
                Ok(listing) => {
                    if state
                        .calendars
                        .named
                        .get(directory::PRIMARY)
                        .is_some_and(|ids| ids.contains(&id))
                    {
                        state.calendars.zone = listing.zone.or(state.calendars.zone);
                    }
                    self.listings.insert(id, (span, listing));
                }
                Err(calendar::Error::NotFound)
                    if (is_home || !self.is_refreshed) && missing.insert(id.clone()) =>
                {
                    self.refresh(state, Some(&id)).await?;
                }
                Err(error) => return Err(Error::of_calendar(&name, error)),
            }
        }
    }

    /// Our events, in the calendars that have been listed.
    pub async fn own_events(&self, state: &mut State) -> Result<RemoteState, Error> {
        let target = self.target(state).map(|(_, id)| id);
        let mut found = RemoteState {
            calendar: target.clone().unwrap_or_default(),
            ..RemoteState::default()
        };
        for (name, id) in self.managed_calendars(state) {
            let Some((_, listing)) = self.listings.get(&id) else {
                continue;
            };
            let searched = found
                .search(self.account, &id, listing, state, self.now)
                .await;
            searched.map_err(|error| Error::of_calendar(&name, error))?;
        }
        state.calendars.adopted = target;
        Ok(found)
    }

    /// The busy events that meet `window`, and a warning for each calendar with events that could not be made out.
    pub fn busy(
        &self,
        state: &State,
        found: &RemoteState,
        window: Span,
        zone: Tz,
    ) -> (Vec<Busy>, Vec<String>) {
        let mut busy = Vec::new();
        let mut warnings = Vec::new();
        for (name, id) in self.calendars(state) {
            let Some((_, listing)) = self.listings.get(&id) else {
                continue;
            };
            // One of our events shows under its own id in the calendar of each guest.
            let is_own = |event: &&calendar::Event| {
                found.events.contains_key(&event.id) || state.sync_statuses.contains_key(&event.id)
            };
            for event in listing
                .events
                .iter()
                .filter(|event| event.busy && !is_own(event))
            {
                let span = event.content.time.span(zone);
                let content = &event.content;
                if span.overlaps(&window) && !span.is_empty() {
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
