//! Reads an account: our own events, the user's busy ones, and the busy time of other people.

use std::collections::{BTreeMap, BTreeSet};

use super::managed::managed_calendars;
use super::{directory, managed};
use crate::calendar;
use crate::calendar::{Account, Listing, Query};
use crate::domain::busy::Busy;
use crate::domain::ids::CalendarId;
use crate::domain::settings::{GoogleSettings, Settings, TargetCalendar};
use crate::domain::time::{Moment, Span, Zone};
use crate::store::{Calendars, SyncState};
use crate::sync::error::{Attempt, Error};
use crate::sync::event::{RemoteState, WATCHED};
use crate::text::format::{count, names, quoted};

pub struct Reader<'a, A> {
    account: &'a A,
    settings: &'a GoogleSettings,
    /// It is corrected where the account's calendars have changed.
    sync: &'a mut SyncState,
    now: Moment,
    listings: BTreeMap<CalendarId, Listing>,
    /// The remembered ids have been checked against the account's list.
    is_refreshed: bool,
}

#[derive(Clone)]
struct NamedCalendar {
    /// As the config has it, for messages.
    name: String,
    id: CalendarId,
}

impl<'a, A: Account> Reader<'a, A> {
    pub fn new(
        account: &'a A,
        settings: &'a GoogleSettings,
        sync: &'a mut SyncState,
        now: Moment,
    ) -> Self {
        Self {
            account,
            settings,
            sync,
            now,
            listings: BTreeMap::new(),
            is_refreshed: false,
        }
    }

    pub fn calendars(&self) -> &Calendars {
        &self.sync.calendars
    }

    /// Asks for the account's list if a name is new, or if nothing else would tell the time zone.
    pub async fn look_up_calendars(&mut self, all: &Settings) -> Result<(), Error> {
        let reads_primary = self
            .busy_calendars()
            .iter()
            .any(|calendar| self.is_primary(&calendar.id));
        if !directory::is_complete(self.calendars(), self.settings)
            || (all.timezone.is_none() && !reads_primary)
        {
            self.refresh(None).await?;
        }
        if let TargetCalendar::Own(name) = &self.settings.calendar {
            self.sync.calendars.own_name = Some(name.clone());
        }
        Ok(())
    }

    /// Lists each calendar once. One that has gone makes it look the names up again.
    pub async fn list(&mut self, window: Span) -> Result<(), Error> {
        let mut missing = BTreeSet::new();
        loop {
            let managed = self.managed_calendars();
            let mut all = self.busy_calendars().into_iter().chain(managed.clone());
            let Some(NamedCalendar { name, id }) =
                all.find(|calendar| !self.listings.contains_key(&calendar.id))
            else {
                return Ok(());
            };
            let is_managed = managed.iter().any(|calendar| calendar.id == id);
            let span = if is_managed {
                Span::new(window.start - WATCHED, window.end)
            } else {
                window
            };
            match self.account.events(&id, Query::Window(span)).await {
                Ok(listing) => {
                    if self.is_primary(&id) {
                        self.sync.calendars.zone = listing.zone.or(self.calendars().zone);
                    }
                    self.listings.insert(id, listing);
                }
                Err(calendar::Error::NotFound)
                    if (is_managed || !self.is_refreshed) && missing.insert(id.clone()) =>
                {
                    self.refresh(Some(&id)).await?;
                }
                Err(error) => return Err(Attempt::Read(name).failed(error)),
            }
        }
    }

    pub async fn managed_events(&mut self) -> Result<RemoteState, Error> {
        let mut remote = RemoteState {
            target: self.target().map(|target| target.id),
            ..RemoteState::default()
        };
        for NamedCalendar { name, id } in self.managed_calendars() {
            let Some(listing) = self.listings.get(&id) else {
                continue;
            };
            let searched =
                managed::search(&mut remote, self.account, &id, listing, self.sync, self.now).await;
            searched.map_err(|error| Attempt::Read(name).failed(error))?;
        }
        self.sync.calendars.last_target.clone_from(&remote.target);
        Ok(remote)
    }

    /// The busy events that overlap `window`.
    pub fn meetings(&self, remote: &RemoteState, window: Span, zone: Zone) -> Vec<Busy> {
        // One of our events shows under its own id in the calendar of each guest.
        let is_ours = |id: &str| {
            remote.events.contains_key(id)
                || (self.sync.statuses.contains_key(id) && !remote.deleted.contains(id))
        };
        let mut meetings = Vec::new();
        for event in self
            .busy_listings()
            .flat_map(|(_, listing)| &listing.events)
        {
            let span = event.content.time.span(zone);
            if event.busy && !is_ours(&event.id) && span.overlaps(&window) && !span.is_empty() {
                meetings.push(Busy {
                    span,
                    title: event.content.title.clone(),
                    location: event.content.location.clone(),
                });
            }
        }
        meetings
    }

    /// One for each calendar with events that could not be made out.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |(name, listing): (String, &Listing)| {
            let events = count(listing.unreadable.len(), "event");
            let ids = names(listing.unreadable.iter().map(String::as_str));
            let name = quoted(&name);
            format!(
                "the time of {events} in the calendar {name} could not be read, so a block may lie on it: {ids}"
            )
        };
        self.busy_listings()
            .filter(|(_, listing)| !listing.unreadable.is_empty())
            .map(warning)
            .collect()
    }

    /// The busy time of each person, or why it cannot be seen.
    pub async fn people(
        &self,
        people: &BTreeSet<String>,
        window: Span,
    ) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error> {
        if people.is_empty() {
            return Ok(BTreeMap::new());
        }
        let people = Vec::from_iter(people.iter().cloned());
        match self.account.free_busy(&people, window).await {
            Err(error @ calendar::Error::Unlinked(_)) => Err(Attempt::Open.failed(error)),
            Err(error) => Ok(people
                .into_iter()
                .map(|person| (person, Err(error.to_string())))
                .collect()),
            Ok(answers) => Ok(answers),
        }
    }

    async fn refresh(&mut self, gone: Option<&CalendarId>) -> Result<(), Error> {
        self.is_refreshed = true;
        directory::refresh(self.account, self.settings, self.sync, gone).await
    }

    fn is_primary(&self, id: &CalendarId) -> bool {
        self.calendars()
            .named
            .get(directory::PRIMARY)
            .is_some_and(|ids| ids.contains(id))
    }

    fn target(&self) -> Option<NamedCalendar> {
        let (TargetCalendar::Own(name) | TargetCalendar::Existing(name)) = &self.settings.calendar;
        let id = directory::target(self.calendars(), self.settings)?;
        Some(NamedCalendar {
            name: name.clone(),
            id: id.clone(),
        })
    }

    /// Each calendar whose events block time, once, and the target first.
    fn busy_calendars(&self) -> Vec<NamedCalendar> {
        let mut all = Vec::from_iter(self.target());
        for name in &self.settings.busy {
            for id in self.calendars().named.get(name).into_iter().flatten() {
                if all.iter().all(|other| other.id != *id) {
                    all.push(NamedCalendar {
                        name: name.clone(),
                        id: id.clone(),
                    });
                }
            }
        }
        all
    }

    fn busy_listings(&self) -> impl Iterator<Item = (String, &Listing)> {
        let listed =
            |calendar: NamedCalendar| Some((calendar.name, self.listings.get(&calendar.id)?));
        self.busy_calendars().into_iter().filter_map(listed)
    }

    /// Each calendar that blocks went to before and that still has some, and then the target.
    fn managed_calendars(&self) -> Vec<NamedCalendar> {
        let target = self.target();
        let mut former = managed_calendars(self.sync, self.now);
        former.retain(|&id| target.as_ref().is_none_or(|target| target.id != *id));
        let named = |id: &CalendarId| NamedCalendar {
            name: id.to_string(),
            id: id.clone(),
        };
        former.into_iter().map(named).chain(target).collect()
    }
}
