//! The settings and the tasks: from the config and the other sources, or as they were stored where those fail.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::imports::{Backdrop, Imports, Reach, Shown};
use crate::config::Config;
use crate::domain::away::Itinerary;
use crate::domain::ids::{IdSeed, SourceName};
use crate::domain::people::ME;
use crate::domain::progress::Progress;
use crate::domain::settings::Settings;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::{Fix, PlanningInput};
use crate::store::{Calendars, Store};
use crate::sync::environment::{BrokenConfig, Environment};
use crate::sync::error::Error;
use crate::tasks::sources::{self, Surroundings};
use crate::tasks::task_named;
use crate::{config, planner, tasks, text};

pub struct Setup {
    pub settings: Settings,
    /// Of all sources, in order.
    pub tasks: Vec<Task>,
    /// The config's.
    pub warnings: Vec<String>,
    pub imports: Imports,
    /// The bytes that the settings were read from, or in brief why they are the stored ones.
    pub config_file: Result<Vec<u8>, String>,
    pub has_receipts: bool,
    /// True too if the config is broken, and cannot tell.
    pub has_default_duration: bool,
    /// As the config has them. While it is broken, all that the last cycle planned.
    own_tasks: Vec<Task>,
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
    pub fn outsiders(&self) -> BTreeSet<String> {
        let open = self.tasks.iter().filter(|task| !task.done);
        open.flat_map(|task| task.with.clone()).collect()
    }

    /// Takes over the tasks of a config that has been amended. [`Self::gather`] is to follow.
    pub(super) fn amend(&mut self, config: &Config) {
        self.own_tasks.clone_from(&config.tasks);
        self.warnings.clone_from(&config.warnings);
    }

    /// Brings `tasks` in line with what the sources gave, and with what the calendars show.
    pub(super) fn gather(&mut self, now: Moment, zone: Zone, calendars: Option<Shown>) {
        let backdrop = Backdrop {
            now,
            today: self.today(now, zone),
            zone,
            horizon: self.settings.planning.horizon,
            calendars,
        };
        self.tasks = self.imports.gather(&self.own_tasks, &backdrop);
    }

    pub(super) fn today(&self, now: Moment, zone: Zone) -> NaiveDate {
        let away = &self.settings.planning.away;
        Itinerary::of_person(zone, away, &ME).local(now).date()
    }

    /// The task that the user means by `name`, which may be any by which the config could be tied to it.
    pub fn task(&self, name: &str) -> Result<&Task, tasks::Error> {
        task_named(&self.tasks, name).or_else(|error| {
            let is_unknown = matches!(error, tasks::Error::Unknown { .. });
            let record = self.imports.record_named(name).filter(|_| is_unknown);
            let record = record.ok_or(error)?;
            let task = self.tasks.iter().find(|task| task.id == record.id);
            task.ok_or_else(|| tasks::Error::NotPlanned {
                name: name.to_owned(),
                origin: text::source::origin(&record.item),
                why: text::source::why_not_planned(record.is_timed),
            })
        })
    }

    /// Says of each fix for a source's task where it has to be made.
    pub fn locate(&self, fixes: &mut [Fix]) {
        for fix in fixes {
            let task = self.tasks.iter().find(|task| task.id == fix.task);
            fix.elsewhere = task.and_then(|task| {
                let item = &self.imports.record(task)?.item;
                Some(text::source::how_to_set(fix.key, item, &task.source))
            });
        }
    }

    /// Refuses a task that is not the config's, and says where it can be changed.
    pub fn check_is_editable(&self, task: &Task) -> Result<(), tasks::Error> {
        match self.imports.record(task) {
            None => Ok(()),
            Some(record) => Err(tasks::Error::Elsewhere {
                title: task.title.clone(),
                origin: text::source::origin(&record.item),
                source_name: task.source.clone(),
            }),
        }
    }
}

pub async fn read_setup(
    environment: &impl Environment,
    store: &mut Store,
    reach: Reach,
) -> Result<Setup, Error> {
    let path = environment.config_path();
    let read = config::read_bytes(path).and_then(|bytes| Ok((config::parse(&bytes, path)?, bytes)));
    let read = read.map_err(Error::from);
    let read = match environment.on_broken_config() {
        BrokenConfig::Refuse => Ok(read?),
        BrokenConfig::UseStored => {
            read.and_then(|read| check_limits(&read.0, environment.now()).map(|()| read))
        }
    };
    let has_receipts = read
        .as_ref()
        .is_ok_and(|(config, _)| !config.receipts.is_empty());
    let has_default_duration = read.iter().all(|(config, _)| config.has_default_duration);
    let (settings, own_tasks, imports, sources, warnings, config_file) = match read {
        Ok((it, bytes)) => (
            it.settings,
            it.tasks,
            Imports::default(),
            it.sources,
            it.warnings,
            Ok(bytes),
        ),
        // The daemon and `status` tell of a broken config themselves.
        Err(error) => {
            let why = error.brief();
            let (settings, stored) = store.definitions().await?;
            let settings = settings.ok_or(error)?;
            if !stored.unreadable.is_empty() {
                return Err(tasks::Error::unreadable(&SourceName::config(), why).into());
            }
            let imports = Imports::as_stored(store.snapshots().await?);
            (
                settings,
                stored.listed,
                imports,
                Vec::new(),
                Vec::new(),
                Err(why),
            )
        }
    };
    let mut setup = Setup {
        settings,
        tasks: Vec::new(),
        warnings,
        imports,
        config_file,
        has_receipts,
        has_default_duration,
        own_tasks,
        system_zone: Zone::of_system(),
    };

    if reach == Reach::Network && setup.config_file.is_ok() {
        sources::drop_other_caches(environment.data_dir(), &sources);
    }
    let now = environment.now();
    let mut zone = setup.system_zone;
    if !sources.is_empty() {
        zone = setup.zone(&store.calendars(&ME).await?);
        let google = setup.settings.google.as_ref();
        let surroundings = Surroundings {
            data_dir: environment.data_dir(),
            api_url: google.map_or("", |google| &google.api_url),
            now,
            zone,
        };
        setup.imports = Imports::read(sources, surroundings, reach, store).await?;
    }
    setup.gather(now, zone, None);
    Ok(setup)
}

/// Refuses habits that make too many occurrences today, which the file alone does not show.
pub fn check_limits(config: &Config, now: Moment) -> Result<(), Error> {
    from_config_alone(config, now, planner::planned_until)?;
    Ok(())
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
        unread: &BTreeSet::new(),
        outsiders: &BTreeMap::new(),
        blocks: &[],
        progress: &Progress::default(),
        known: Span::new(now, now),
        id_seed: IdSeed::default(),
    })
}
