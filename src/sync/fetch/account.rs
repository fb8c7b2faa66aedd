//! Reads an account: our own events, the user's, and the busy time of other people.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::managed::{Search, managed_calendars};
use super::meetings::{BusyCalendar, Role};
use super::recovery::Lead;
use super::{directory, managed};
use crate::calendar;
use crate::calendar::{Account, CalendarEntry, Contents, Event, Listing, Query};
use crate::domain::ids::CalendarId;
use crate::domain::settings::{GoogleSettings, Settings};
use crate::domain::time::{Moment, Span, Zone};
use crate::store::{Calendars, State, SyncState};
use crate::sync::error::{Attempt, Error};
use crate::sync::event::RemoteState;
use crate::sync::event::notice::Notice;
use crate::sync::memo::Memo;
use crate::text::format::{count, names, quoted};

pub struct Reader<'a, A> {
    account: &'a A,
    settings: &'a GoogleSettings,
    /// It is corrected where the account's calendars have changed.
    sync: &'a mut SyncState,
    now: Moment,
    listings: BTreeMap<CalendarId, Listing>,
    /// The account's list, once the remembered ids have been checked against it.
    list: Option<Vec<CalendarEntry>>,
    warnings: Vec<String>,
}

#[derive(Clone, PartialEq)]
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
            list: None,
            warnings: Vec::new(),
        }
    }

    pub fn calendars(&self) -> &Calendars {
        &self.sync.calendars
    }

    /// Asks for the account's list once a day, if a name is new, or if nothing else would tell the time zone.
    pub async fn look_up_calendars(&mut self, all: &Settings) -> Result<(), Error> {
        let reads_primary = self
            .busy_calendars()
            .iter()
            .any(|calendar| self.is_primary(&calendar.id));
        if !directory::is_current(self.calendars(), self.settings, self.now)
            || (all.timezone.is_none() && !reads_primary)
        {
            self.refresh(None).await?;
        }
        Ok(())
    }

    /// Lists the calendars, and finds our events in them, and any sign that the database is behind.
    pub async fn read(
        &mut self,
        window: Span,
        search: Search,
        stored: &State,
    ) -> Result<(RemoteState, Option<Lead>), Error> {
        self.list(window).await?;
        self.note_vanished_inserts(stored).await?;
        let mut remote = self.managed_events(search).await?;
        // A calendar that is gone may still answer, with all its events cancelled. The list also has the memo.
        let is_users = |id| !self.sync.is_deleting(id);
        if self.list.is_none()
            && (remote.deleted.iter().any(is_users) || self.lead(&remote).is_some())
        {
            let before = self.managed_calendars();
            self.refresh(None).await?;
            self.list(window).await?;
            if self.managed_calendars() != before {
                remote = self.managed_events(search).await?;
            }
        }
        self.search_for_refiled(&mut remote).await?;

        let is_unknown = managed::is_unknown(self.sync);
        let is_behind = self.lead(&remote).is_some();
        if is_behind && !is_unknown && search == Search::Listed {
            remote = self.managed_events(Search::Whole).await?;
            self.search_for_refiled(&mut remote).await?;
        }
        if is_behind || is_unknown {
            self.recover_refiled(&mut remote).await?;
        }
        self.sync.calendars.last_target.clone_from(&remote.target);
        let lead = self.lead(&remote);
        Ok((remote, lead))
    }

    async fn note_vanished_inserts(&mut self, stored: &State) -> Result<(), Error> {
        let last = self.calendars().last_target.as_ref();
        let Some((id, listing)) = last.and_then(|id| self.listings.get_key_value(id)) else {
            return Ok(());
        };
        let noted =
            managed::note_vanished_inserts(self.account, id, listing, stored, self.sync).await;
        noted.map_err(|error| Attempt::Read(self.settings.calendar.name().to_owned()).failed(error))
    }

    fn lead(&self, remote: &RemoteState) -> Option<Lead> {
        let mut list = self.list.iter().flatten();
        let target = list.find(|entry| remote.is_target(&entry.id));
        let memo = target.and_then(|entry| Memo::read(&entry.description));
        Lead::of(remote, memo, self.sync)
    }

    /// Lists each calendar once. One that has gone makes it look the names up again.
    async fn list(&mut self, window: Span) -> Result<(), Error> {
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
            match self.account.events(&id, Query::Window(window)).await {
                Ok(listing) => {
                    if self.is_primary(&id) {
                        self.sync.calendars.zone = listing.zone.or(self.calendars().zone);
                    }
                    self.listings.insert(id, listing);
                }
                Err(calendar::Error::NotFound)
                    if (is_managed || self.list.is_none()) && missing.insert(id.clone()) =>
                {
                    self.refresh(Some(&id)).await?;
                }
                Err(error) => return Err(Attempt::Read(name).failed(error)),
            }
        }
    }

    async fn managed_events(&self, search: Search) -> Result<RemoteState, Error> {
        let mut remote = RemoteState {
            target: self.target().map(|target| target.id),
            ..RemoteState::default()
        };
        for NamedCalendar { name, id } in self.managed_calendars() {
            let Some(listing) = self.listings.get(&id) else {
                continue;
            };
            let searched = managed::search(
                &mut remote,
                self.account,
                &id,
                listing,
                search,
                self.sync,
                self.now,
            )
            .await;
            searched.map_err(|error| Attempt::Read(name).failed(error))?;
        }
        Ok(remote)
    }

    async fn search_for_refiled(&self, remote: &mut RemoteState) -> Result<(), Error> {
        for (NamedCalendar { name, id }, listing) in self.busy_listings() {
            let is_writable = self.may_be_writable(&id);
            managed::search_for_refiled(remote, self.account, &id, listing, is_writable, self.sync)
                .await
                .map_err(|error| Attempt::Read(name).failed(error))?;
        }
        Ok(())
    }

    async fn recover_refiled(&self, remote: &mut RemoteState) -> Result<(), Error> {
        for (NamedCalendar { name, id }, _) in self.busy_listings() {
            if self.may_be_writable(&id) {
                managed::recover_refiled(remote, self.account, &id)
                    .await
                    .map_err(|error| Attempt::Read(name).failed(error))?;
            }
        }
        Ok(())
    }

    fn may_be_writable(&self, id: &CalendarId) -> bool {
        let mut list = self.list.iter().flatten();
        !list.any(|entry| entry.id == *id && !entry.writable)
    }

    /// The events of the target, as far as it was listed.
    pub fn in_target(&self, remote: &RemoteState) -> &[Event] {
        let listing = remote.target.as_ref().and_then(|id| self.listings.get(id));
        listing.map_or(&[], |listing| &listing.events)
    }

    /// The codes of the Google tasks that have an event.
    pub fn timed_tasks(&self) -> HashSet<String> {
        let events = self.listings.values().flat_map(|listing| &listing.events);
        events.filter_map(|event| event.task.clone()).collect()
    }

    pub fn sync(&self) -> &SyncState {
        self.sync
    }

    /// The user's events that overlap `window`.
    pub fn events(&self, remote: &RemoteState, window: Span, zone: Zone) -> Vec<BusyCalendar> {
        // One of our events shows under its own id in the calendar of each guest.
        let is_ours = |event: &Event| {
            let id = event.id.as_str();
            remote.events.contains_key(id)
                || Notice::of(event).is_some()
                || remote.captures.iter().any(|capture| capture.event.id == id)
                || (self.sync.statuses.contains_key(id) && !remote.deleted.contains(id))
        };
        let calendar = |(NamedCalendar { name, id }, listing): (_, &Listing)| {
            let instances = listing
                .events
                .iter()
                .filter(|event| !is_ours(event))
                .map(|event| event.instance(zone))
                .filter(|instance| instance.span.overlaps(&window) && !instance.span.is_empty());
            let named = self.calendars().named.iter();
            let names = named
                .filter(|(_, ids)| ids.contains(&id))
                .map(|(name, _)| name);
            BusyCalendar {
                names: names.chain([&name]).cloned().collect(),
                public_name: Some(name.clone()),
                label: name,
                role: if self.is_primary(&id) {
                    Role::Primary
                } else if remote.is_target(&id) {
                    Role::Target
                } else {
                    Role::Listed
                },
                id: Some(id),
                contents: Contents {
                    instances: instances.collect(),
                    oddities: Vec::new(),
                },
            }
        };
        self.busy_listings().map(calendar).collect()
    }

    /// Of a calendar that is gone, and of events that could not be made out.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |(calendar, listing): (NamedCalendar, &Listing)| {
            let events = count(listing.unreadable.len(), "event");
            let ids = names(listing.unreadable.iter().map(String::as_str));
            let name = quoted(&calendar.name);
            format!(
                "the time of {events} in the calendar {name} could not be read, so a block may lie on it: {ids}"
            )
        };
        self.busy_listings()
            .filter(|(_, listing)| !listing.unreadable.is_empty())
            .map(warning)
            .chain(self.warnings.clone())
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
            Err(error @ (calendar::Error::Unlinked(_) | calendar::Error::OutOfScope)) => {
                Err(Attempt::Open.failed(error))
            }
            Err(error) => Ok(people
                .into_iter()
                .map(|person| (person, Err(error.to_string())))
                .collect()),
            Ok(answers) => Ok(answers),
        }
    }

    async fn refresh(&mut self, missing: Option<&CalendarId>) -> Result<(), Error> {
        let list = self.list.insert(directory::list(self.account).await?);
        let had_own = self.sync.calendars.own.is_some();
        directory::refresh(list, self.settings, self.sync, missing, self.now)?;
        if directory::target(&self.sync.calendars, self.settings).is_some() {
            return Ok(());
        }
        let name = quoted(self.settings.calendar.name());
        if had_own {
            self.warnings.push(format!(
                "the calendar {name} is no longer in the account's list, so the plan goes to a new one"
            ));
        } else if let Some(other) = list.iter().find(|entry| directory::is_made_by_us(entry)) {
            self.warnings.push(format!(
                "the plan goes to a new calendar {name}, and knows nothing of the work in {}, which Slotwise made too",
                quoted(&other.name)
            ));
        }
        Ok(())
    }

    fn is_primary(&self, id: &CalendarId) -> bool {
        self.calendars()
            .named
            .get(directory::PRIMARY)
            .is_some_and(|ids| ids.contains(id))
    }

    fn target(&self) -> Option<NamedCalendar> {
        let id = directory::target(self.calendars(), self.settings)?;
        Some(NamedCalendar {
            name: self.settings.calendar.name().to_owned(),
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

    fn busy_listings(&self) -> impl Iterator<Item = (NamedCalendar, &Listing)> {
        let listed = |calendar: NamedCalendar| {
            let listing = self.listings.get(&calendar.id)?;
            Some((calendar, listing))
        };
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
