//! The first stage: reads the config and the task sources, the database, the calendars, and last of all the clock.

mod account;
mod captures;
pub mod directory;
pub mod imports;
mod managed;
pub mod meetings;
mod mirrors;
mod recovery;
mod scope;
pub mod setup;
mod subscriptions;
pub mod window;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use chrono::NaiveDate;

use self::account::Reader;
use self::imports::{Reach, Shown};
pub use self::managed::OUTAGE;
use self::managed::Search;
use self::meetings::{BusyCalendar, Judge, Tally};
pub use self::mirrors::may_be_copy;
use self::mirrors::{Mirrors, Originals};
use self::recovery::Lead;
use self::setup::{Setup, read_setup};
use super::environment::Environment;
use super::error::{Attempt, Error};
use super::event::{ManagedEvent, RemoteState};
use super::memo::Present;
use super::request::Request;
use super::taken::Taken;
use crate::calendar::{Account, ical};
use crate::config::Config;
use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::cause::RevisionKind;
use crate::domain::change::Revision;
use crate::domain::ids::{IdSeed, TaskId};
use crate::domain::progress::WATCHED;
use crate::domain::settings::GoogleSettings;
use crate::domain::task::Task;
use crate::domain::time::tzdb::Tzdb;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::PlanningInput;
use crate::store::{Generation, Scope, State, Store, StoredTasks, SyncState};
use crate::text::format;

/// All that the pure stages work from.
pub struct Inputs {
    pub setup: Setup,
    pub stored: State,
    /// What the database holds, if it is behind the calendar. `stored` is then what still holds of that.
    pub outdated: Option<State>,
    /// How much of the database `stored` holds.
    scope: Scope,
    pub revisions: Revisions,
    /// `None` where the calendars were not read. The stored busy time then stands.
    pub reading: Option<Reading>,
    /// Empty until the intake has run.
    pub taken: Taken,
    pub zone: Zone,
    /// The version of the zone rules.
    pub tzdb: String,
    pub now: Moment,
    pub id_seed: IdSeed,
}

#[derive(Default)]
pub struct Revisions {
    pub latest: Option<Revision>,
    /// The number of the last one in a database that is behind the calendar. There is no `latest` then.
    pub outdated: Option<i64>,
    /// The revision that the request goes back to, if history holds it.
    pub destination: Option<Revision>,
}

/// What the calendars hold.
pub struct Reading {
    pub window: Span,
    /// The user's busy events in the window, sorted.
    pub meetings: Vec<Busy>,
    /// Those that have begun, for as far back as blocks are watched.
    pub past_meetings: Vec<Busy>,
    /// One for each calendar that was read.
    pub tallies: Vec<Tally>,
    pub mirrors: Mirrors,
    /// The busy time of each person in a task's `with`, or why it cannot be seen.
    pub people: BTreeMap<String, Result<Vec<Span>, String>>,
    pub remote: RemoteState,
    /// The stored one, with the calendars as they were looked up, and nothing of those that are gone.
    pub sync: SyncState,
    /// With no account, the blocks in the iCalendar output, if the database is behind that.
    pub recovered: Vec<Block>,
    /// The codes of the Google tasks that have an event, and so a time.
    timed_tasks: HashSet<String>,
    lead: Option<Lead>,
    pub warnings: Vec<String>,
}

/// Reads everything, with busy time as far as the stored plan needs it, and in `extra`. Also returns the account.
pub async fn fetch<E: Environment>(
    environment: &E,
    store: &mut Store,
    request: &Request,
    extra: Option<Span>,
) -> Result<(Inputs, Option<E::Account>), Error> {
    let mut inputs = fetch_stored(environment, store, request, None, Reach::Network).await?;
    let settings = inputs.setup.settings.google.as_ref();
    let account = settings.map(|settings| environment.open_account(settings, &inputs.setup.tasks));
    let account = account
        .transpose()
        .map_err(|error| Attempt::Open.failed(error))?;
    // Reading an event needs its row. In the rare case that this was too old to be loaded, it is read again.
    let mut reading = loop {
        let reading = read_calendars(environment, account.as_ref(), &inputs, extra).await?;
        if !scope::load_blocks_of(
            &reading.remote,
            store,
            &mut inputs.scope,
            &mut inputs.stored,
        )
        .await?
        {
            break reading;
        }
    };

    inputs.zone = inputs.setup.zone(&reading.sync.calendars);
    // The requests may have taken a minute, in which a block may have started.
    inputs.now = environment.now();
    if let Some(lead) = reading.lead.take() {
        recovery::catch_up(&mut inputs, &mut reading, lead);
    }
    inputs.reading = Some(reading);
    inputs.gather_tasks()?;
    Ok((inputs, account))
}

/// Reads neither the calendars nor the sources beyond `reach`. The blocks in `shown` are read however old they are.
pub async fn fetch_stored(
    environment: &impl Environment,
    store: &mut Store,
    request: &Request,
    shown: Option<Span>,
    reach: Reach,
) -> Result<Inputs, Error> {
    let setup = read_setup(environment, store, reach).await?;
    let now = environment.now();
    let revisions = read_revisions(store, request).await?;
    let scope = Scope {
        shown,
        blocks: scope::asked_for(request, &revisions, &setup.tasks, store).await?,
        ..scope::to_plan(&setup.tasks, now)
    };
    let stored = store.load(&scope).await?;
    Ok(Inputs {
        zone: setup.zone(&stored.sync.calendars),
        tzdb: Tzdb::current().version,
        setup,
        stored,
        outdated: None,
        scope,
        revisions,
        reading: None,
        taken: Taken::default(),
        now,
        id_seed: IdSeed::random(),
    })
}

impl Revisions {
    /// The latest revision, if it is a purge. It holds the plan that was purged.
    pub fn purged(&self) -> Option<&Revision> {
        self.latest
            .as_ref()
            .filter(|latest| latest.kind == RevisionKind::Purge)
    }
}

async fn read_revisions(store: &mut Store, request: &Request) -> Result<Revisions, Error> {
    let latest = store.revisions(1).await?.pop();
    let number = match (request, &latest) {
        (Request::Restore(number), _) => Some(*number),
        (Request::Undo { .. } | Request::Revert(_), Some(latest)) => latest.parent,
        _ => None,
    };
    let destination = match number {
        Some(number) => store.revision(number).await?,
        None => None,
    };
    Ok(Revisions {
        latest,
        outdated: None,
        destination,
    })
}

async fn read_calendars(
    environment: &impl Environment,
    account: Option<&impl Account>,
    inputs: &Inputs,
    extra: Option<Span>,
) -> Result<Reading, Error> {
    let settings = &inputs.setup.settings;
    let mut reading = Reading {
        // Tasks that are past the limits are refused here, before any request.
        window: window_in(inputs.zone, inputs, extra)?,
        meetings: Vec::new(),
        past_meetings: Vec::new(),
        tallies: Vec::new(),
        mirrors: Mirrors::new(),
        people: BTreeMap::new(),
        remote: RemoteState::default(),
        sync: inputs.stored.sync.clone(),
        recovered: Vec::new(),
        timed_tasks: HashSet::new(),
        lead: None,
        warnings: Vec::new(),
    };
    let mut calendars = Vec::new();
    if let Some((account, google)) = account.zip(settings.google.as_ref()) {
        calendars = read_account(&mut reading, account, google, inputs, extra).await?;
    } else if let Some(output) = &settings.ics.output {
        read_output(&mut reading, output, &inputs.stored);
    }
    calendars.extend(subscriptions::read(environment, &mut reading, inputs).await?);

    let primary = reading.sync.calendars.named.get(directory::PRIMARY);
    let primary = primary.into_iter().flatten().map(|id| id.to_lowercase());
    let judge = Judge {
        rules: &settings.event_rules,
        me: settings.me.iter().cloned().chain(primary).collect(),
        originals: Originals::new(inputs, &reading.remote),
        ahead: Span::new(inputs.now, inputs.now + settings.planning.horizon),
    };
    let meetings = judge.meetings(&calendars);
    let window = reading.window;
    let past = meetings
        .busy
        .iter()
        .filter(|busy| busy.span.start < inputs.now);
    reading.past_meetings = past.cloned().collect();
    reading.meetings = meetings.busy;
    reading.meetings.retain(|busy| busy.span.end > window.start);
    reading.mirrors = meetings.mirrors;
    reading.mirrors.retain(|(span, _)| span.end > window.start);
    reading.tallies = meetings.tallies;
    reading.warnings.extend(meetings.warnings);
    Ok(reading)
}

/// With no account, the output stands in for the calendar.
fn read_output(reading: &mut Reading, output: &Path, stored: &State) {
    let generation = Generation(ical::generation_of(output));
    let is_new = stored.blocks.is_empty() && stored.busy.coverage.is_none();
    if is_new || generation > stored.sync.generation {
        reading.recovered = ical::blocks_in(output);
        reading.lead = Some(Lead {
            generation,
            memo: None,
        });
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

/// Gives the calendars with the user's events, and puts the rest into `reading`.
async fn read_account(
    reading: &mut Reading,
    account: &impl Account,
    settings: &GoogleSettings,
    inputs: &Inputs,
    extra: Option<Span>,
) -> Result<Vec<BusyCalendar>, Error> {
    let setup = &inputs.setup;
    let mut reader = Reader::new(account, settings, &mut reading.sync, inputs.now);
    reader.look_up_calendars(&setup.settings).await?;
    let zone = setup.zone(reader.calendars());
    if zone != inputs.zone {
        reading.window = window_in(zone, inputs, extra)?;
    }
    // What was written since such a reading may lie before all that is listed.
    let last = inputs.stored.busy.coverage.as_ref();
    let is_long_ago = last.is_some_and(|last| last.window.start < inputs.now - WATCHED);
    let search = if is_long_ago {
        Search::Whole
    } else {
        Search::Listed
    };
    (reading.remote, reading.lead) = reader
        .read(window::with_past(reading.window), search, &inputs.stored)
        .await?;
    reading.warnings = reader.warnings();
    reading.timed_tasks = reader.timed_tasks();
    let listed = reader.in_target(&reading.remote);
    let barred = captures::find(&mut reading.remote, listed, settings, reader.sync(), inputs);
    reading.warnings.extend(barred);
    reading.people = reader.people(&setup.people(), reading.window).await?;
    Ok(reader.events(
        &reading.remote,
        window::with_past(reading.window),
        setup.zone(reader.calendars()),
    ))
}

impl Inputs {
    /// Takes over the tasks of a config that has been amended.
    pub fn amend(&mut self, config: &Config) -> Result<(), Error> {
        self.setup.amend(config);
        self.gather_tasks()
    }

    /// The calendars tell which Google tasks have a time, and the ids that tasks had before the database was lost.
    fn gather_tasks(&mut self) -> Result<(), Error> {
        let has_sources = self.setup.imports.settings().next().is_some();
        let Some(reading) = self.reading.as_ref().filter(|_| has_sources) else {
            self.setup.gather(self.now, self.zone, None);
            return Ok(());
        };
        let events = reading.remote.events.values();
        let mut blocks = Vec::from_iter(events.filter_map(ManagedEvent::block));
        blocks.extend_from_slice(&reading.recovered);
        let shown = Shown {
            blocks: &blocks,
            codes: &reading.timed_tasks,
            window: window::with_past(reading.window),
        };
        self.setup.gather(self.now, self.zone, Some(shown));
        match self.setup.imports.blind_spot(&blocks, self.now) {
            Some(failure) => Err(Error::UnknownTasks(failure)),
            None => Ok(()),
        }
    }

    /// `state` as the planner takes it, now and under the current settings.
    pub fn planning_input<'a>(&'a self, state: &'a State) -> PlanningInput<'a> {
        let coverage = state.busy.coverage.as_ref();
        PlanningInput {
            now: self.now,
            zone: self.zone,
            settings: &self.setup.settings.planning,
            tasks: &state.tasks.listed,
            busy: &state.busy.meetings,
            people: &state.busy.people,
            blocks: &state.blocks,
            progress: &state.progress,
            known: coverage.map_or(Span::new(self.now, self.now), |coverage| coverage.window),
            id_seed: self.id_seed,
        }
    }

    pub fn itinerary(&self) -> Itinerary<'_> {
        self.planning_input(&self.stored).itinerary()
    }

    /// Wherever the user is.
    pub fn today(&self) -> NaiveDate {
        self.setup.today(self.now, self.zone)
    }

    /// Each task as it was last defined, even if it has left its source since.
    pub fn definitions(&self) -> HashMap<&TaskId, &Task> {
        let StoredTasks { listed, former, .. } = &self.stored.tasks;
        let all = former.iter().chain(listed).chain(&self.setup.tasks);
        all.map(|task| (&task.id, task)).collect()
    }

    pub fn present(&self) -> Present<'_> {
        Present {
            tasks: &self.setup.tasks,
            now: self.now,
            zone: self.zone,
        }
    }

    /// What could not be read, and does not stop the cycle.
    pub fn failures(&self) -> Vec<String> {
        let mut failures = self.setup.imports.failures();
        for (person, answer) in self.reading.iter().flat_map(|reading| &reading.people) {
            let Err(cause) = answer else { continue };
            let held = self
                .setup
                .tasks
                .iter()
                .filter(|task| task.with.contains(person));
            let held = format::names(held.map(|task| task.id.as_str()));
            failures.push(format!("cannot read the calendar of {person}: {cause}; the blocks of {held} stay as they are"));
        }
        failures
    }
}
