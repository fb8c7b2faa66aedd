//! The first stage: reads the config and the task sources, the database, the calendars, and last of all the clock.

mod account;
mod captures;
pub mod directory;
mod headway;
pub mod imports;
mod managed;
pub mod meetings;
mod mirrors;
mod outputs;
mod reading;
mod recovery;
mod scope;
pub mod setup;
mod subscriptions;
pub mod window;

use std::collections::{BTreeSet, HashMap};

use chrono::NaiveDate;

use self::imports::{Reach, Shown};
pub use self::managed::OUTAGE;
pub use self::mirrors::may_be_mirror;
pub use self::reading::Reading;
use self::setup::{Setup, read_setup};
use super::environment::Environment;
use super::error::{Attempt, Error, held};
use super::memo::Present;
use super::request::Request;
use super::taken::Taken;
use crate::calendar;
use crate::config::Config;
use crate::domain::away::Itinerary;
use crate::domain::cause::RevisionKind;
use crate::domain::change::Revision;
use crate::domain::ids::{IdSeed, TaskId};
use crate::domain::people::{ME, PersonId};
use crate::domain::task::Task;
use crate::domain::time::tzdb::Tzdb;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::PlanningInput;
use crate::store::{Scope, State, Store, StoredTasks};
use crate::text::safe::names;

/// All that the pure stages work from.
pub struct Inputs {
    pub setup: Setup,
    pub stored: State,
    /// What the database holds, if it is behind the calendar. `stored` is then what still holds of that.
    pub behind: Option<State>,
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
    pub last_before_recovery: Option<i64>,
    /// The revision that the request goes back to, if history holds it.
    pub destination: Option<Revision>,
}

/// Reads everything, with busy time as far as the stored plan needs it, and in `extra`. Also returns the account.
pub async fn fetch<E: Environment>(
    environment: &E,
    store: &mut Store,
    request: &Request,
    extra: Option<Span>,
) -> Result<(Inputs, Option<E::Account>), Error> {
    let mut inputs = fetch_stored(environment, store, request, None, Reach::Network).await?;
    let account = inputs
        .open_account(environment)
        .map_err(|error| Attempt::Open.failed(error))?;

    // Reading an event needs its row. In the rare case that this was too old to be loaded, it is read again.
    let mut reading = loop {
        let reading = reading::read(environment, account.as_ref(), &inputs, extra).await?;
        if !scope::load_blocks_of(&reading, store, &mut inputs.scope, &mut inputs.stored).await? {
            break reading;
        }
    };

    inputs.zone = inputs.setup.zone(&reading.sync.of(&ME).calendars);
    // The requests may have taken a minute, in which a block may have started.
    inputs.now = environment.now();
    if let Some(headway) = reading.headway.take() {
        recovery::catch_up(&mut inputs, &mut reading, headway);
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
        blocks: scope::asked_for(request, &revisions, &setup, store).await?,
        ..scope::to_plan(&setup.tasks, now)
    };
    let stored = store.load(&scope).await?;
    Ok(Inputs {
        zone: setup.zone(&stored.sync.of(&ME).calendars),
        tzdb: Tzdb::current().version,
        setup,
        stored,
        behind: None,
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
        last_before_recovery: None,
        destination,
    })
}

impl Inputs {
    /// `None` without `[google]`.
    pub fn open_account<E: Environment>(
        &self,
        environment: &E,
    ) -> Result<Option<E::Account>, calendar::Error> {
        let Setup {
            settings, tasks, ..
        } = &self.setup;
        let google = settings.google.as_ref();
        google
            .map(|google| environment.open_account(google, settings, tasks))
            .transpose()
    }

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
        let blocks = reading.shown_blocks();
        let shown = Shown {
            blocks: &blocks,
            codes: &reading.timed_tasks,
            window: match reading.unread.contains_key(&ME) {
                true => Span::new(self.now, self.now),
                false => window::with_past(reading.window),
            },
        };
        self.setup.gather(self.now, self.zone, Some(shown));
        match self.setup.imports.blind_spot(&blocks, self.now) {
            Some(failure) => Err(Error::UnknownTasks(failure)),
            None => Ok(()),
        }
    }

    /// `state` as the planner takes it, now and under the current settings.
    pub fn planning_input<'a>(&'a self, state: &'a State) -> PlanningInput<'a> {
        static NOBODY: BTreeSet<PersonId> = BTreeSet::new();
        let coverage = state.busy.coverage.as_ref();
        PlanningInput {
            now: self.now,
            zone: self.zone,
            settings: &self.setup.settings.planning,
            tasks: &state.tasks.listed,
            busy: &state.busy.meetings,
            unread: coverage.map_or(&NOBODY, |coverage| &coverage.unread),
            outsiders: &state.busy.outsiders,
            blocks: &state.blocks,
            progress: &state.progress,
            known: coverage.map_or(Span::new(self.now, self.now), |coverage| coverage.window),
            id_seed: self.id_seed,
        }
    }

    pub fn itinerary_for<'a>(&'a self, person: &'a PersonId) -> Itinerary<'a> {
        self.planning_input(&self.stored).itinerary_for(person)
    }

    /// The day that holds `moment`, wherever the task's people are.
    pub fn day_of(&self, task: &TaskId, moment: Moment) -> Span {
        let input = PlanningInput {
            tasks: &self.setup.tasks,
            ..self.planning_input(&self.stored)
        };
        input.day_of(task, moment)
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

    pub fn present<'a>(&'a self, person: &'a PersonId) -> Present<'a> {
        Present {
            person,
            tasks: &self.setup.tasks,
            now: self.now,
            zone: self.zone,
        }
    }

    /// A sentence for each person whose calendars could not be read.
    pub fn unread(&self) -> Vec<String> {
        self.reading
            .iter()
            .flat_map(|reading| &reading.unread)
            .map(|(person, why)| held(person, why))
            .collect()
    }

    /// What could not be read, and does not stop the cycle.
    pub fn failures(&self) -> Vec<String> {
        let mut failures = self.setup.imports.failures();
        failures.extend(self.unread());
        for (address, answer) in self.reading.iter().flat_map(|reading| &reading.outsiders) {
            let Err(cause) = answer else { continue };
            let held = self
                .setup
                .tasks
                .iter()
                .filter(|task| task.with.contains(address));
            let held = names(held.map(|task| task.id.as_str()));
            failures.push(format!("cannot read the calendar of {address}: {cause}; the blocks of {held} stay as they are"));
        }
        failures
    }
}
