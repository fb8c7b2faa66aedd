//! The settings and the tasks: from the config and the other sources, or as they were stored where those fail.

use std::collections::{BTreeMap, BTreeSet};

use crate::config::Config;
use crate::domain::ids::{IdSeed, SourceName};
use crate::domain::progress::Progress;
use crate::domain::settings::Settings;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::PlanningInput;
use crate::store::{Calendars, Store};
use crate::sync::environment::{BrokenConfig, Environment};
use crate::sync::error::Error;
use crate::tasks::sources::ConfigSource;
use crate::tasks::{TaskSource, sources};
use crate::{config, planner, tasks};

pub struct Setup {
    pub settings: Settings,
    /// Of all sources, in order.
    pub tasks: Vec<Task>,
    /// The config's.
    pub warnings: Vec<String>,
    /// One for each source that could not be read.
    pub failures: Vec<String>,
    sources: Vec<Box<dyn TaskSource>>,
    system_zone: Zone,
}

impl Setup {
    /// The config's, else the primary Google calendar's, else the system's.
    pub fn zone(&self, calendars: &Calendars) -> Zone {
        match (self.settings.timezone, &self.settings.google) {
            (Some(zone), _) => zone,
            (None, Some(_)) => calendars.zone.unwrap_or(self.system_zone),
            (None, None) => self.system_zone,
        }
    }

    /// Everyone whom an open task is `with`.
    pub fn people(&self) -> BTreeSet<String> {
        let open = self.tasks.iter().filter(|task| !task.done);
        open.flat_map(|task| task.with.clone()).collect()
    }

    pub fn source(&self, name: &SourceName) -> Result<&dyn TaskSource, tasks::Error> {
        let found = self.sources.iter().find(|source| source.name() == *name);
        found
            .map(Box::as_ref)
            .ok_or_else(|| tasks::Error::Unreadable(name.clone()))
    }
}

pub async fn read_setup(environment: &impl Environment, store: &mut Store) -> Result<Setup, Error> {
    let path = environment.config_path();
    let config = config::load(path).map_err(Error::from);
    let config = match environment.on_broken_config() {
        BrokenConfig::Refuse => Ok(config?),
        BrokenConfig::UseStored => {
            config.and_then(|config| check_limits(config, environment.now()))
        }
    };
    let (settings, tasks, warnings) = match config {
        Ok(config) => (config.settings, Some(config.tasks), config.warnings),
        Err(error) => (store.definitions().await?.0.ok_or(error)?, None, Vec::new()),
    };

    let sources = sources::all(ConfigSource {
        path: path.to_owned(),
        tasks,
    });
    let mut tasks = Vec::new();
    let mut failures = Vec::new();
    for source in &sources {
        match source.fetch().await {
            Ok(fetched) => tasks.extend(fetched.into_iter().map(|task| Task {
                source: source.name(),
                ..task
            })),
            Err(error) => {
                let (_, stored) = store.definitions().await?;
                if !stored.unreadable.is_empty() {
                    return Err(error.into());
                }
                tasks.extend(
                    stored
                        .listed
                        .into_iter()
                        .filter(|task| task.source == source.name()),
                );
                // The daemon and `status` tell of a broken config themselves.
                if source.name() != SourceName::config() {
                    failures.push(error.to_string());
                }
            }
        }
    }
    Ok(Setup {
        settings,
        tasks,
        warnings,
        failures,
        sources,
        system_zone: Zone::of_system(),
    })
}

/// Refuses habits that make too many occurrences today, which the file alone does not show.
pub fn check_limits(config: Config, now: Moment) -> Result<Config, Error> {
    from_config_alone(&config, now, planner::reach)?;
    Ok(config)
}

/// Answers a question as if there were no database and no calendar.
pub fn from_config_alone<T>(
    config: &Config,
    now: Moment,
    ask: impl FnOnce(&PlanningInput) -> T,
) -> T {
    ask(&PlanningInput {
        now,
        zone: config.settings.timezone.unwrap_or_else(Zone::of_system),
        settings: &config.settings.planning,
        tasks: &config.tasks,
        busy: &[],
        people: &BTreeMap::new(),
        blocks: &[],
        progress: &Progress::default(),
        known: Span::new(now, now),
        id_seed: IdSeed::default(),
    })
}
