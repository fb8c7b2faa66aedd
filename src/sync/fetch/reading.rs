//! Reads everybody's calendars. One person's that cannot be read do not stop the others'.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::account::Reader;
use super::directory::Named;
use super::headway::Headway;
use super::managed::{OUTAGE, Search, managed_calendars};
use super::meetings::{BusyCalendar, Judge, Meetings, Tally};
use super::mirrors::{Mirrors, Originals};
use super::outputs::Outputs;
use super::{Inputs, captures, subscriptions, window};
use crate::calendar::backends::ics;
use crate::calendar::{self, Account};
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::ids::BlockId;
use crate::domain::people::{ME, PersonId, Team};
use crate::domain::progress::WATCHED;
use crate::domain::settings::CalendarsOf;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::PlanningInput;
use crate::store::SyncStates;
use crate::sync::environment::Environment;
use crate::sync::error::{Attempt, Error, Server};
use crate::sync::event::copies::event_id;
use crate::sync::event::{ManagedEvent, RemoteState};
use crate::text::people::possessive;

/// What the calendars hold.
pub struct Reading {
    pub window: Span,
    /// Everybody's busy events in the window, sorted.
    pub meetings: Vec<Busy>,
    /// Those that have begun, for as far back as blocks are watched.
    pub past_meetings: Vec<Busy>,
    /// One for each calendar that was read.
    pub tallies: Vec<Tally>,
    pub mirrors: Mirrors,
    /// The busy time of each outsider in a task's `with`, or why it cannot be seen.
    pub outsiders: BTreeMap<String, Result<Vec<Span>, String>>,
    /// Of each person whose Google calendars were read. One who has left the config has no target.
    pub remotes: BTreeMap<PersonId, RemoteState>,
    /// Each person with a calendar that could not be read, and why.
    pub unread: BTreeMap<PersonId, String>,
    /// The stored ones, with the calendars as they were looked up, and nothing of those that are gone.
    pub sync: SyncStates,
    /// The blocks that only iCalendar outputs show, if the database is behind.
    pub recovered: Vec<Block>,
    /// The codes of the Google tasks that have an event, and so a time.
    pub(super) timed_tasks: HashSet<String>,
    pub(super) headway: Option<Headway>,
    pub warnings: Vec<String>,
    /// Warnings that the next reading will not give again.
    pub news: Vec<String>,
}

impl Reading {
    pub fn new(window: Span, sync: SyncStates) -> Self {
        Self {
            window,
            meetings: Vec::new(),
            past_meetings: Vec::new(),
            tallies: Vec::new(),
            mirrors: Mirrors::new(),
            outsiders: BTreeMap::new(),
            remotes: BTreeMap::new(),
            unread: BTreeMap::new(),
            sync,
            recovered: Vec::new(),
            timed_tasks: HashSet::new(),
            headway: None,
            warnings: Vec::new(),
            news: Vec::new(),
        }
    }

    /// Everybody's copies of one block.
    pub fn copies(&self, id: &BlockId) -> impl Iterator<Item = (&PersonId, &ManagedEvent)> {
        let all = self.remotes.iter();
        all.filter_map(move |(person, remote)| Some((person, remote.events.get(id)?)))
    }

    /// The copies whose marks still ask for something, each with whose it is.
    pub fn watched(&self, now: Moment) -> impl Iterator<Item = (&PersonId, &ManagedEvent)> {
        let all = self.remotes.iter();
        all.flat_map(move |(person, remote)| {
            remote.watched(now).map(move |(_, event)| (person, event))
        })
    }

    /// Whether a person's copy lies in the calendar that their blocks go to.
    pub fn is_in_target(&self, person: &PersonId, event: &ManagedEvent) -> bool {
        self.remotes
            .get(person)
            .is_some_and(|remote| remote.is_target(&event.calendar))
    }

    /// Those that the calendars and the outputs show, each once.
    pub fn shown_blocks(&self) -> Vec<Block> {
        let mut shown = BTreeMap::new();
        for (person, remote) in &self.remotes {
            for block in remote.events.values().filter_map(ManagedEvent::block) {
                let who = Team::of(person);
                shown
                    .entry(block.id.clone())
                    .and_modify(|known: &mut Block| known.who = known.who.union(&who))
                    .or_insert(Block { who, ..block });
            }
        }
        shown
            .into_values()
            .chain(self.recovered.iter().cloned())
            .collect()
    }

    fn add_meetings(&mut self, meetings: Meetings, now: Moment) {
        let start = self.window.start;
        let past = meetings.busy.iter().filter(|busy| busy.span.start < now);
        self.past_meetings.extend(past.cloned());
        self.meetings.extend(
            meetings
                .busy
                .into_iter()
                .filter(|busy| busy.span.end > start),
        );
        self.mirrors.extend(
            meetings
                .mirrors
                .into_iter()
                .filter(|(span, _)| span.end > start),
        );
        self.tallies.extend(meetings.tallies);
        self.warnings.extend(meetings.warnings);
    }
}

/// The people whose calendars have failed so far.
struct Failures<'a> {
    inputs: &'a Inputs,
    unread: BTreeMap<PersonId, String>,
    /// People in a row for whom Google gave no answer.
    unanswered: usize,
}

impl Failures<'_> {
    /// Says whether `outcome` is good. It fails if that is not about one person alone, or leaves nobody to plan for.
    fn admit(&mut self, person: &PersonId, outcome: Result<(), Error>) -> Result<bool, Error> {
        let Err(error) = outcome else {
            self.unanswered = 0;
            return Ok(true);
        };
        self.unanswered += usize::from(error.outage() == Some(Server::Google));
        let mut everybody = self.inputs.setup.settings.calendars().map(|own| own.person);
        let is_anyone_left =
            everybody.any(|other| other != person && !self.unread.contains_key(other));
        match error.of_one_calendar() {
            Some(why) if is_anyone_left && self.unanswered < OUTAGE => {
                self.unread.entry(person.clone()).or_insert(why)
            }
            _ => return Err(error),
        };
        Ok(false)
    }

    /// Takes a step with each reader, and drops those that cannot read our own events.
    async fn each<'r, A>(
        &mut self,
        readers: &mut Vec<Reader<'r, A>>,
        mut step: impl AsyncFnMut(&mut Reader<'r, A>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for mut reader in std::mem::take(readers) {
            let outcome = step(&mut reader).await;
            if self.admit(reader.person, outcome)? {
                readers.push(reader);
            }
        }
        Ok(())
    }
}

/// With busy time as far as the stored plan needs it, and in `extra`.
pub async fn read<A: Account>(
    environment: &impl Environment,
    account: Option<&A>,
    inputs: &Inputs,
    extra: Option<Span>,
) -> Result<Reading, Error> {
    let settings = &inputs.setup.settings;
    // Tasks that are past the limits are refused here, before any request.
    let mut reading = Reading::new(
        window_in(inputs.zone, inputs, extra)?,
        inputs.stored.sync.clone(),
    );
    let mut failures = Failures {
        inputs,
        unread: BTreeMap::new(),
        unanswered: 0,
    };
    let mut readers = account.map_or_else(Vec::new, |account| readers(account, inputs));
    let outputs = Outputs::read(inputs);
    reading.headway = outputs.headway();
    read_account(&mut reading, &mut readers, &mut failures, extra).await?;
    if reading.headway.is_some() {
        reading.recovered = outputs.blocks();
    }
    if let Some(account) = account {
        reading.outsiders = outsiders(account, &inputs.setup.outsiders(), reading.window).await?;
    }

    let ours = ids_of_copies(&readers, inputs);
    let blocks = inputs.stored.blocks.iter().chain(&reading.recovered);
    let is_deleted = |id: &BlockId| {
        readers
            .iter()
            .any(|reader| reader.remote.deleted.contains(id))
    };
    let blocks: HashSet<String> = blocks
        .filter(|block| !is_deleted(&block.id))
        .map(|block| block.id.to_string())
        .collect();
    let is_ours = |id: &str| ours.contains(id) || blocks.contains(id);
    let time = (
        window::with_past(reading.window),
        inputs.setup.zone(&reading.sync.of(&ME).calendars),
    );
    ics::drop_other_caches(environment.data_dir(), settings);
    for own @ CalendarsOf { person, ics, .. } in settings.calendars() {
        let reader = readers.iter().find(|reader| reader.person == person);
        let mut calendars =
            reader.map_or_else(Vec::new, |reader| reader.events(&ours, time.0, time.1));
        let read = subscriptions::read(
            environment,
            ics,
            is_ours,
            time,
            inputs.now,
            &mut reading.warnings,
        )
        .await;
        failures.admit(person, read.map(|subscribed| calendars.extend(subscribed)))?;
        if !failures.unread.contains_key(person) {
            reading.add_meetings(judge(own, reader, &calendars, inputs), inputs.now);
        }
    }
    reading.news.extend(renamed(inputs));
    reading.meetings.sort();
    reading.unread = failures.unread;
    reading.remotes = readers
        .into_iter()
        .map(|reader| (reader.person.clone(), reader.remote))
        .collect();
    Ok(reading)
}

/// Where someone has gone from the config and another has come, it may have been meant as a new name.
fn renamed(inputs: &Inputs) -> Option<String> {
    let (before, now) = (
        &inputs.stored.settings.as_ref()?.planning,
        &inputs.setup.settings.planning,
    );
    let gone = before.people().find(|old| now.person(&old.id).is_none())?;
    let come = now.people().find(|new| before.person(&new.id).is_none())?;
    Some(format!(
        "{0} has left the config and {1} is new. If that is one person, write the name as {0} again: their past work and their calendar go by it",
        gone.id, come.id
    ))
}

/// For each person with `google`, and each who has had it and may still have events of ours. The user comes first.
fn readers<'a, A: Account>(account: &'a A, inputs: &'a Inputs) -> Vec<Reader<'a, A>> {
    let settings = &inputs.setup.settings;
    let present = settings
        .calendars()
        .filter_map(|own| Some((own.person, Named::from(own.google?))));
    let former = inputs.stored.sync.iter().filter(|(person, sync)| {
        settings.google_of(person).is_none() && !managed_calendars(sync, inputs.now).is_empty()
    });
    let all = present.chain(former.map(|(person, _)| (person, Named::default())));
    all.map(|(person, named)| Reader::new(account, person, named, inputs))
        .collect()
}

/// Leaves the `readers` that have succeeded.
async fn read_account<A: Account>(
    reading: &mut Reading,
    readers: &mut Vec<Reader<'_, A>>,
    failures: &mut Failures<'_>,
    extra: Option<Span>,
) -> Result<(), Error> {
    let inputs = failures.inputs;
    let settings = &inputs.setup.settings;
    let mut list = None;
    let mut zone = inputs.zone;
    let look_up = async |reader: &mut Reader<A>| {
        let is_me = reader.person.is_me();
        let outcome = reader
            .look_up_calendars(settings.timezone.is_some() || !is_me, &mut list)
            .await;
        if is_me {
            // The others go by the user's zone, even if the user's calendars cannot be read.
            reading.sync.of_mut(&ME).calendars.zone = reader.calendars().zone;
            zone = inputs.setup.zone(reader.calendars());
        }
        outcome
    };
    failures.each(readers, look_up).await?;
    if zone != inputs.zone {
        reading.window = window_in(zone, inputs, extra)?;
    }

    // What was written since such a reading may lie before all that is listed.
    let last = inputs.stored.busy.coverage.as_ref();
    let is_long_ago = last.is_some_and(|last| last.window.start < inputs.now - WATCHED);
    let window = window::with_past(reading.window);
    let read = async |reader: &mut Reader<A>| {
        let was_unread = last.is_some_and(|last| last.unread.contains(reader.person));
        let search = if is_long_ago || was_unread {
            Search::Whole
        } else {
            Search::Listed
        };
        reader.read(window, search, &inputs.stored).await
    };
    failures.each(readers, read).await?;
    let first_sign = Headway::of_all(
        readers
            .iter()
            .filter_map(Reader::headway)
            .chain(reading.headway.take()),
    );
    let is_behind = first_sign.is_some();
    failures
        .each(readers, async |reader| reader.finish(is_behind).await)
        .await?;
    reading.headway = Headway::of_all(readers.iter().filter_map(Reader::headway).chain(first_sign));
    let edited = edited_blocks(readers);
    failures
        .each(readers, async |reader| reader.date_deletions(&edited).await)
        .await?;

    reading.warnings.extend(shared_targets(readers));
    for reader in readers {
        failures.admit(
            reader.person,
            reader.busy_failure.take().map_or(Ok(()), Err),
        )?;
        reading.warnings.extend(reader.warnings());
        reading.news.append(&mut reader.news);
        if let Some(google) = settings.google.as_ref().filter(|_| reader.person.is_me()) {
            reading.timed_tasks = reader.timed_tasks();
            reading
                .warnings
                .extend(captures::find(reader, google, inputs));
        }
        reading.sync.of_mut(reader.person).clone_from(&reader.sync);
    }
    Ok(())
}

/// The config cannot tell that two names are those of one calendar.
fn shared_targets<A>(readers: &[Reader<A>]) -> Vec<String> {
    let mut first_users = BTreeMap::new();
    let warning = |reader: &Reader<A>| {
        let first = first_users
            .entry(reader.remote.target.clone()?)
            .or_insert(reader.person.clone());
        (first != reader.person).then(|| format!(
            "{} and {} blocks go to the same calendar, which shows the shared ones twice; give each their own",
            possessive(first), possessive(reader.person)
        ))
    };
    readers.iter().filter_map(warning).collect()
}

/// Those of which some copy is not as it was last seen.
fn edited_blocks<A>(readers: &[Reader<A>]) -> BTreeSet<BlockId> {
    let mut edited = BTreeSet::new();
    for Reader { remote, sync, .. } in readers {
        let is_edited = |(id, event): &(&BlockId, &ManagedEvent)| {
            sync.statuses
                .get(*id)
                .is_none_or(|status| event.differs_from(status))
        };
        edited.extend(
            remote
                .events
                .iter()
                .filter(is_edited)
                .map(|(id, _)| id.clone()),
        );
    }
    edited
}

/// Of every event that is known to be someone's copy of a block.
fn ids_of_copies<A>(readers: &[Reader<A>], inputs: &Inputs) -> HashSet<String> {
    let mut ids = HashSet::new();
    for Reader {
        person,
        remote,
        sync,
        ..
    } in readers
    {
        let known = sync
            .statuses
            .keys()
            .filter(|id| !remote.deleted.contains(*id));
        ids.extend(
            remote
                .events
                .keys()
                .chain(known)
                .map(|id| event_id(person, id)),
        );
    }
    for (person, sync) in inputs.stored.sync.iter() {
        if readers.iter().all(|reader| reader.person != person) {
            ids.extend(
                sync.statuses
                    .keys()
                    .chain(sync.pending.keys())
                    .map(|id| event_id(person, id)),
            );
        }
    }
    ids
}

fn judge<A: Account>(
    own: CalendarsOf,
    reader: Option<&Reader<A>>,
    calendars: &[BusyCalendar],
    inputs: &Inputs,
) -> Meetings {
    let settings = &inputs.setup.settings;
    let person = own.person;
    let no_events = RemoteState::default();

    let judge = Judge {
        person,
        rules: &settings.event_rules,
        addresses: own
            .addresses
            .iter()
            .cloned()
            .chain(reader.into_iter().flat_map(Reader::addresses))
            .collect(),
        originals: Originals::new(
            inputs,
            person,
            reader.map_or(&no_events, |reader| &reader.remote),
        ),
        ahead: Span::new(inputs.now, inputs.now + settings.planning.horizon),
    };
    judge.meetings(calendars)
}

/// The busy time of each outsider, or why it cannot be seen.
async fn outsiders(
    account: &impl Account,
    addresses: &BTreeSet<String>,
    window: Span,
) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error> {
    if addresses.is_empty() {
        return Ok(BTreeMap::new());
    }
    let addresses = Vec::from_iter(addresses.iter().cloned());
    match account.free_busy(&addresses, window).await {
        Err(error @ (calendar::Error::Unlinked(_) | calendar::Error::OutOfScope)) => {
            Err(Attempt::Open.failed(error))
        }
        Err(error) => Ok(addresses
            .into_iter()
            .map(|address| (address, Err(error.to_string())))
            .collect()),
        Ok(answers) => Ok(answers),
    }
}

/// The busy time to read, if the plan is made in `zone`.
fn window_in(zone: Zone, inputs: &Inputs, extra: Option<Span>) -> Result<Span, Error> {
    let input = PlanningInput {
        zone,
        tasks: &inputs.setup.tasks,
        ..inputs.planning_input(&inputs.stored)
    };
    let window = window::to_read(&input)?;
    Ok(extra.map_or(window, |extra| window.hull(&extra)))
}
