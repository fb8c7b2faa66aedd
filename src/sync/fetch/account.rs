//! Reads one person's calendars in the account: our own events, and theirs.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::directory::{self, Named};
use super::headway::Headway;
use super::managed::{Search, managed_calendars};
use super::meetings::{BusyCalendar, Role};
use super::{Inputs, managed};
use crate::calendar;
use crate::calendar::{Account, CalendarEntry, Contents, Event, Listing, Query};
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::people::PersonId;
use crate::domain::time::{Moment, Span, Zone};
use crate::store::{Calendars, Generation, State, SyncState};
use crate::sync::error::{Attempt, Error};
use crate::sync::event::RemoteState;
use crate::sync::event::copies::AccountFor;
use crate::sync::event::notice::Notice;
use crate::sync::memo::Memo;
use crate::text::format::count;
use crate::text::people::possessive;
use crate::text::safe::{names, quoted};

pub struct Reader<'a, A> {
    account: AccountFor<'a, A>,
    pub person: &'a PersonId,
    named: Named<'a>,
    /// It is corrected where the account's calendars have changed.
    pub sync: SyncState,
    /// The database's.
    generation: Generation,
    now: Moment,
    listings: BTreeMap<CalendarId, Listing>,
    /// The account's list, once the remembered ids have been checked against it.
    list: Option<Vec<CalendarEntry>>,
    /// Of calendars that are gone.
    pub news: Vec<String>,
    /// How much of the calendars has been searched.
    search: Search,
    pub remote: RemoteState,
    /// Why a calendar that only holds busy time cannot be read. Our own events still can.
    pub busy_failure: Option<Error>,
    /// Nobody else has had a calendar that Slotwise made.
    is_alone: bool,
}

#[derive(Clone, PartialEq)]
struct NamedCalendar {
    /// As the config has it, for messages.
    name: String,
    id: CalendarId,
}

impl<'a, A: Account> Reader<'a, A> {
    pub fn new(account: &'a A, person: &'a PersonId, named: Named<'a>, inputs: &Inputs) -> Self {
        let stored = &inputs.stored.sync;
        Self {
            account: AccountFor::new(account, person),
            person,
            named,
            sync: stored.of(person).clone(),
            generation: stored.generation,
            now: inputs.now,
            is_alone: inputs.setup.settings.others.is_empty()
                && stored.iter().all(|(person, _)| person.is_me()),
            listings: BTreeMap::new(),
            list: None,
            news: Vec::new(),
            search: Search::Listed,
            remote: RemoteState::default(),
            busy_failure: None,
        }
    }

    pub fn calendars(&self) -> &Calendars {
        &self.sync.calendars
    }

    /// Asks for the account's list once a day, if a name is new, or if nothing else would tell the time zone. One
    /// `list` serves everybody.
    pub async fn look_up_calendars(
        &mut self,
        has_zone: bool,
        list: &mut Option<Vec<CalendarEntry>>,
    ) -> Result<(), Error> {
        let reads_primary = self
            .busy_calendars()
            .iter()
            .any(|calendar| self.is_primary(&calendar.id));
        let is_current = self.named.target.is_none()
            || directory::is_current(self.calendars(), self.named, self.now);
        if is_current && (has_zone || reads_primary) {
            return Ok(());
        }
        let list = match list {
            Some(list) => list,
            None => list.insert(directory::list(&self.account).await?),
        };
        self.take_list(list.clone(), None)
    }

    /// Lists the calendars, and finds our events in them.
    pub async fn read(
        &mut self,
        window: Span,
        search: Search,
        stored: &State,
    ) -> Result<(), Error> {
        self.search = search;
        self.list(window).await?;
        self.note_vanished_inserts(stored).await?;
        self.remote = self.managed_events().await?;

        // A calendar that is gone may still answer, with all its events cancelled. The list also has the memo.
        if self.list.is_none() && (self.misses_an_event() || self.headway().is_some()) {
            let before = self.managed_calendars();
            self.refresh(None).await?;
            self.list(window).await?;
            if self.managed_calendars() != before {
                self.remote = self.managed_events().await?;
            }
        }
        self.search_for_refiled().await?;
        // What seems deleted may have been moved to the calendar that cannot be read.
        let is_in_doubt = self.misses_an_event();
        self.busy_failure
            .take_if(|_| is_in_doubt)
            .map_or(Ok(()), Err)
    }

    /// Whether one of ours is gone that we have not deleted.
    fn misses_an_event(&self) -> bool {
        self.remote
            .deleted
            .iter()
            .any(|id| !self.sync.is_deleting(id))
    }

    /// Looks further if anyone's calendar has shown that the database `is_behind`.
    pub async fn finish(&mut self, is_behind: bool) -> Result<(), Error> {
        let is_unknown = managed::is_unknown(&self.sync);
        if is_behind && !is_unknown && self.search == Search::Listed {
            self.search = Search::Whole;
            self.remote = self.managed_events().await?;
            self.search_for_refiled().await?;
        }
        if is_behind || is_unknown {
            self.recover_refiled().await?;
        }
        self.sync
            .calendars
            .last_target
            .clone_from(&self.remote.target);
        Ok(())
    }

    /// Finds out when those of `blocks` were deleted that this person has deleted.
    pub async fn date_deletions(&mut self, blocks: &BTreeSet<BlockId>) -> Result<(), Error> {
        for id in self.remote.deleted.intersection(blocks) {
            let Some(status) = self
                .sync
                .statuses
                .get(id)
                .filter(|_| !self.sync.is_deleting(id))
            else {
                continue;
            };
            match self.account.deleted_at(&status.calendar, id).await {
                Ok(Some(at)) => _ = self.remote.deleted_at.insert(id.clone(), at),
                Ok(None) | Err(calendar::Error::NotFound) => {}
                Err(error) => {
                    return Err(Attempt::Read(self.named.target_name().to_owned()).failed(error));
                }
            }
        }
        Ok(())
    }

    async fn note_vanished_inserts(&mut self, stored: &State) -> Result<(), Error> {
        let last = self.sync.calendars.last_target.as_ref();
        let Some((id, listing)) = last.and_then(|id| self.listings.get_key_value(id)) else {
            return Ok(());
        };
        let noted =
            managed::note_vanished_inserts(&self.account, id, listing, stored, &mut self.sync)
                .await;
        noted.map_err(|error| Attempt::Read(self.named.target_name().to_owned()).failed(error))
    }

    /// Any sign that the database is behind.
    pub fn headway(&self) -> Option<Headway> {
        let mut list = self.list.iter().flatten();
        let target = list.find(|entry| self.remote.is_target(&entry.id));
        let memo = target.and_then(|entry| Memo::read(&entry.description));
        Headway::of(self.person, &self.remote, memo, &self.sync, self.generation)
    }

    /// Lists each calendar once. One that has gone makes it look the names up again.
    async fn list(&mut self, window: Span) -> Result<(), Error> {
        let mut missing = BTreeSet::new();
        loop {
            let managed = self.managed_calendars();
            let busy = self
                .busy_calendars()
                .into_iter()
                .filter(|_| self.busy_failure.is_none());
            let mut all = busy.chain(managed.clone());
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
                Err(error) if is_managed => return Err(Attempt::Read(name).failed(error)),
                Err(error) => self.busy_failure = Some(Attempt::Read(name).failed(error)),
            }
        }
    }

    async fn managed_events(&self) -> Result<RemoteState, Error> {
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
                &self.account,
                &id,
                listing,
                self.search,
                &self.sync,
                self.now,
            )
            .await;
            searched.map_err(|error| Attempt::Read(name).failed(error))?;
        }
        Ok(remote)
    }

    async fn search_for_refiled(&mut self) -> Result<(), Error> {
        for NamedCalendar { name, id } in self.busy_calendars() {
            let Some(listing) = self.listings.get(&id) else {
                continue;
            };
            let is_writable = self.may_be_writable(&id);
            managed::search_for_refiled(
                &mut self.remote,
                &self.account,
                &id,
                listing,
                is_writable,
                &self.sync,
            )
            .await
            .map_err(|error| Attempt::Read(name).failed(error))?;
        }
        Ok(())
    }

    async fn recover_refiled(&mut self) -> Result<(), Error> {
        for NamedCalendar { name, id } in self.busy_calendars() {
            if self.listings.contains_key(&id) && self.may_be_writable(&id) {
                managed::recover_refiled(&mut self.remote, &self.account, &id)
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
    pub fn in_target(&self) -> &[Event] {
        let listing = self
            .remote
            .target
            .as_ref()
            .and_then(|id| self.listings.get(id));
        listing.map_or(&[], |listing| &listing.events)
    }

    /// The codes of the Google tasks that have an event.
    pub fn timed_tasks(&self) -> HashSet<String> {
        let events = self.listings.values().flat_map(|listing| &listing.events);
        events.filter_map(|event| event.task.clone()).collect()
    }

    /// The addresses whose answers to invitations are this person's, in lower case.
    pub fn addresses(&self) -> impl Iterator<Item = String> {
        let named = self.calendars().named.values().flatten();
        named
            .filter(|id| self.is_main(id))
            .map(|id| id.to_lowercase())
    }

    /// Whether this person owns the calendar. Anyone but the user is taken to own those that go by an address.
    fn is_main(&self, id: &CalendarId) -> bool {
        match self.person.is_me() {
            true => self.is_primary(id),
            false => !self.is_primary(id) && !id.ends_with(".calendar.google.com"),
        }
    }

    /// The person's events that overlap `window`. `ours` are the ids of everybody's copies of blocks.
    pub fn events(&self, ours: &HashSet<String>, window: Span, zone: Zone) -> Vec<BusyCalendar> {
        let remote = &self.remote;
        // One of our events shows under its own id in the calendar of each guest.
        let is_ours = |event: &Event| {
            ours.contains(&self.account.translate(&event.id))
                || Notice::of(event).is_some()
                || remote
                    .captures
                    .iter()
                    .any(|capture| capture.event.id == event.id)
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
                role: if self.is_main(&id) {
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

    /// Of events that could not be made out.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |(calendar, listing): (NamedCalendar, &Listing)| {
            let events = count(listing.unreadable.len(), "event");
            let ids = Vec::from_iter(
                listing
                    .unreadable
                    .iter()
                    .map(|id| self.account.translate(id)),
            );
            let ids = names(ids.iter().map(String::as_str));
            let name = quoted(&calendar.name);
            format!(
                "the time of {events} in the calendar {name} could not be read, so a block may lie on it: {ids}"
            )
        };
        self.busy_listings()
            .filter(|(_, listing)| !listing.unreadable.is_empty())
            .map(warning)
            .collect()
    }

    async fn refresh(&mut self, missing: Option<&CalendarId>) -> Result<(), Error> {
        let list = directory::list(&self.account).await?;
        self.take_list(list, missing)
    }

    fn take_list(
        &mut self,
        list: Vec<CalendarEntry>,
        missing: Option<&CalendarId>,
    ) -> Result<(), Error> {
        let list = self.list.insert(list);
        let had_own = self.sync.calendars.own.is_some();
        let to_come = |sync: &SyncState| {
            sync.statuses
                .values()
                .filter(|status| status.span.start > self.now)
                .count()
        };
        let known = to_come(&self.sync);
        match directory::refresh(list, self.named, &mut self.sync, missing, self.now) {
            Err(unknown @ Error::UnknownCalendar { .. }) => self.busy_failure = Some(unknown),
            refreshed => refreshed?,
        }
        if self.named.target.is_none() {
            let lost = known - to_come(&self.sync);
            self.news.extend((lost > 0).then(|| {
                format!(
                    "{} calendar is out of reach, so it may keep {} that Slotwise cannot delete",
                    possessive(self.person),
                    count(lost, "future block")
                )
            }));
            return Ok(());
        }
        if directory::target(&self.sync.calendars, self.named).is_some() {
            return Ok(());
        }
        let name = quoted(self.named.target_name());
        if had_own {
            self.news.push(format!(
                "the calendar {name} is no longer in the account's list, so the plan goes to a new one"
            ));
        } else if let Some(other) = list
            .iter()
            .find(|entry| directory::is_made_by_us(entry) && self.is_alone)
        {
            self.news.push(format!(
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
        let id = directory::target(self.calendars(), self.named)?;
        Some(NamedCalendar {
            name: self.named.target_name().to_owned(),
            id: id.clone(),
        })
    }

    /// Each calendar whose events block time, once, and the target first.
    fn busy_calendars(&self) -> Vec<NamedCalendar> {
        let mut all = Vec::from_iter(self.target());
        for name in self.named.busy {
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
        let mut former = managed_calendars(&self.sync, self.now);
        former.retain(|&id| target.as_ref().is_none_or(|target| target.id != *id));
        let named = |id: &CalendarId| NamedCalendar {
            name: id.to_string(),
            id: id.clone(),
        };
        former.into_iter().map(named).chain(target).collect()
    }
}
