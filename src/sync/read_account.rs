//! Reads an account: our own events, the user's busy ones, and the busy time of other people.

use std::collections::{BTreeMap, BTreeSet};

use chrono_tz::Tz;

use super::{
    Error, directory,
    reconcile::{Found, Own, WATCHED},
    stamp::TAG,
};
use crate::{
    calendar::{self, Account, Listing, Query},
    config::{GoogleSettings, Target},
    domain::{
        busy::Busy,
        phrase::{self, count, quoted},
        spans::Spans,
        time::{Moment, Span},
    },
    store::Ledger,
};

/// The calendars that have been listed in this pass.
pub struct Reader<'a, A> {
    account: &'a A,
    settings: &'a GoogleSettings,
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
    ) -> Result<Self, Error> {
        let mut reader = Self { account, settings, listings: BTreeMap::new(), is_refreshed: false };
        let primary = ledger.calendars.named.get(directory::PRIMARY).and_then(|ids| ids.first());
        let reads_primary = reader.calendars(ledger).iter().any(|(_, id)| Some(id) == primary);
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
        Some((name.clone(), directory::target(&ledger.calendars, self.settings)?.to_owned()))
    }

    /// The name and id of each calendar that is read, the target first.
    fn calendars(&self, ledger: &Ledger) -> Vec<(String, String)> {
        let ids = |name: &String| ledger.calendars.named.get(name).cloned().unwrap_or_default();
        let busy = self.settings.busy.iter().flat_map(|name| ids(name).into_iter().map(|id| (name.clone(), id)));
        let mut seen = BTreeSet::new();
        self.target(ledger).into_iter().chain(busy).filter(|(_, id)| seen.insert(id.clone())).collect()
    }

    /// Lists every calendar that has not yet been listed as far as `window`.
    pub async fn list(&mut self, ledger: &mut Ledger, window: Span) -> Result<(), Error> {
        let mut missing = BTreeSet::new();
        loop {
            let is_listed =
                |id: &String| self.listings.get(id).is_some_and(|(listed, _)| listed.hull(&window) == *listed);
            let Some((name, id)) = self.calendars(ledger).into_iter().find(|(_, id)| !is_listed(id)) else {
                return Ok(());
            };
            let is_target = self.target(ledger).is_some_and(|(_, target)| target == id);
            let span = if is_target { Span::new(window.start - WATCHED, window.end) } else { window };
            match self.account.events(&id, Query::Window(span)).await {
                Ok(listing) => {
                    if ledger.calendars.named.get(directory::PRIMARY).is_some_and(|ids| ids.contains(&id)) {
                        ledger.calendars.zone = listing.zone.or(ledger.calendars.zone);
                    }
                    self.listings.insert(id, (span, listing));
                }
                Err(calendar::Error::NotFound) if (is_target || !self.is_refreshed) && missing.insert(id.clone()) => {
                    self.refresh(ledger, Some(&id)).await?;
                }
                Err(error) => return Err(Error::of_calendar(&name, error)),
            }
        }
    }

    /// Our events in the target calendar, which has been listed. Its id is empty if it is yet to be made.
    pub async fn own_events(&self, ledger: &mut Ledger, now: Moment) -> Result<Found, Error> {
        let target = self.target(ledger);
        directory::follow_target(ledger, target.as_ref().map(|(_, id)| id.as_str()), now);
        let Some((name, calendar)) = target else { return Ok(Found::default()) };
        let unreadable = |error| Error::of_calendar(&name, error);
        let mirrors: BTreeMap<_, _> = ledger.mirrors.iter().filter(|(_, mirror)| mirror.calendar == calendar).collect();
        let own = |event| Own::recognise(event, mirrors.get(&event.id).copied()).map(|own| (event.id.clone(), own));

        let listing = self.listings.get(&calendar).map(|(_, listing)| listing);
        let mut found = Found { calendar: calendar.clone(), ..Found::default() };
        found.events.extend(listing.iter().flat_map(|listing| &listing.events).filter_map(own));
        if ledger.calendars.adopted.as_ref() != Some(&calendar) {
            let all = self.account.events(&calendar, Query::Property(TAG.0, TAG.1)).await.map_err(unreadable)?;
            found
                .events
                .extend(all.events.iter().filter_map(|event| Some((event.id.clone(), Own::recognise(event, None)?))));
        }

        // An event that the listing lacks may only have been dragged out of its window.
        let is_missing = |id: &String| {
            !found.events.contains_key(id) && listing.is_none_or(|listing| !listing.unreadable.contains(id))
        };
        let missing = mirrors.iter().filter(|(id, mirror)| mirror.span.end > now - WATCHED && is_missing(id));
        let (missing, mut is_any_unknown): (Vec<_>, _) = (missing.map(|(id, mirror)| (*id, *mirror)).collect(), false);
        for (id, mirror) in missing {
            let event = match self.account.event(&calendar, id).await {
                Err(calendar::Error::NotFound) => {
                    is_any_unknown = true;
                    None
                }
                event => event.map_err(unreadable)?,
            };
            match event.and_then(|event| Own::recognise(&event, Some(mirror))) {
                Some(own) => drop(found.events.insert(id.clone(), own)),
                None => drop(found.deleted.insert(id.clone())),
            }
        }
        if is_any_unknown {
            // The same answer would come had the whole calendar been deleted meanwhile.
            self.account
                .events(&calendar, Query::Window(Span::new(now, now + chrono::TimeDelta::seconds(1))))
                .await
                .map_err(unreadable)?;
        }
        ledger.calendars.adopted = Some(calendar);
        Ok(found)
    }

    /// The busy events that meet `window`, and a warning for each calendar with events that could not be made out.
    pub fn busy(&self, ledger: &Ledger, found: &Found, window: Span, zone: Tz) -> (Vec<Busy>, Vec<String>) {
        let (mut busy, mut warnings) = (Vec::new(), Vec::new());
        for (name, id) in self.calendars(ledger) {
            let Some((_, listing)) = self.listings.get(&id) else { continue };
            // One of our events shows under its own id in the calendar of each guest.
            let is_own = |event: &&calendar::Event| {
                found.events.contains_key(&event.id) || ledger.mirrors.contains_key(&event.id)
            };
            for event in listing.events.iter().filter(|event| event.busy && !is_own(event)) {
                let (span, content) = (event.content.time.span(zone), &event.content);
                if span.meets(&window) && !span.is_empty() {
                    busy.push(Busy { span, title: content.title.clone(), location: content.location.clone() });
                }
            }
            if !listing.unreadable.is_empty() {
                let (events, ids) = (
                    count(listing.unreadable.len(), "event"),
                    phrase::list(listing.unreadable.iter().map(|id| quoted(id))),
                );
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
        found: &Found,
        window: Span,
    ) -> Result<BTreeMap<String, Result<Spans, String>>, Error> {
        let answers = match self.account.free_busy(people, window).await {
            Err(calendar::Error::Unlinked(cause)) => return Err(Error::Unlinked(cause)),
            Err(error) => people.iter().map(|person| (person.clone(), Err(error.to_string()))).collect(),
            Ok(answers) => answers,
        };
        let without_invitations = |person: &str, mut busy: Vec<Span>| {
            let mut merged = Vec::new();
            for own in found
                .events
                .values()
                .filter(|own| !own.event.content.free && own.event.content.guests.contains(&person.to_lowercase()))
            {
                match busy.iter().position(|span| *span == own.span) {
                    Some(alone) => drop(busy.swap_remove(alone)),
                    None => merged.push(own.span),
                }
            }
            Spans::from_iter(busy).without(&Spans::from_iter(merged)).within(window)
        };
        Ok(answers
            .into_iter()
            .map(|(person, busy)| (person.clone(), busy.map(|busy| without_invitations(&person, busy))))
            .collect())
    }
}
