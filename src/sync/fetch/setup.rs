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
    /// The bytes that the settings were read from, or in brief why they are the stored ones.
    pub config_file: Result<Vec<u8>, String>,
    pub has_receipts: bool,
    /// True too if the config is broken, and cannot tell.
    pub has_default_duration: bool,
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

    /// Takes over the tasks of a config that has been amended.
    pub fn amend(&mut self, config: &Config) {
        self.tasks
            .retain(|task| task.source != SourceName::config());
        self.tasks.splice(..0, config.tasks.clone());
        self.warnings.clone_from(&config.warnings);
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
    let read = config::read_bytes(path).and_then(|bytes| Ok((config::parse(&bytes, path)?, bytes)));
    let read = read.map_err(Error::from);
    let read = match environment.on_broken_config() {
        BrokenConfig::Refuse => Ok(read?),
        BrokenConfig::UseStored => {
            read.and_then(|(config, bytes)| Ok((check_limits(config, environment.now())?, bytes)))
        }
    };
    let has_receipts = read
        .as_ref()
        .is_ok_and(|(config, _)| !config.receipts.is_empty());
    let has_default_duration = read.iter().all(|(config, _)| config.has_default_duration);
    let (settings, tasks, warnings, config_file) = match read {
        Ok((config, bytes)) => (
            config.settings,
            Some(config.tasks),
            config.warnings,
            Ok(bytes),
        ),
        Err(error) => {
            let why = error.brief();
            (
                store.definitions().await?.0.ok_or(error)?,
                None,
                Vec::new(),
                Err(why),
            )
        }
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
        config_file,
        has_receipts,
        has_default_duration,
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
