//! One user's installation: where its files are and what time it is.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Error;
use crate::calendar::backends::google::Google;
use crate::calendar::backends::ics::Polling;
use crate::config::Config;
use crate::domain::progress::Quota;
use crate::domain::settings::{GoogleSettings, Settings, TargetCalendar};
use crate::domain::source::{SourceKind, SourceSettings};
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::domain::time::clock::Clock;
use crate::google::{LINK_FILE, Permissions, TaskAccess};
use crate::store::{Lock, Scope, State, Store};
use crate::sync::{BrokenConfig, Environment, Inputs, Reach, Request, reconcile};
use crate::{calendar, config, sync};

#[derive(Clone, Debug)]
pub struct Installation {
    /// The config file.
    pub config: PathBuf,
    /// The folder of the database and the token.
    pub data: PathBuf,
    pub clock: Clock,
    pub on_broken_config: BrokenConfig,
    pub polling: Polling,
    /// The lock by which cycles take turns, while this holds it.
    pub turn: Option<Arc<Lock>>,
}

impl Environment for Installation {
    type Account = Google;

    fn config_path(&self) -> &Path {
        &self.config
    }

    fn data_dir(&self) -> &Path {
        &self.data
    }

    fn has_turn(&self) -> bool {
        self.turn.is_some()
    }

    fn on_broken_config(&self) -> BrokenConfig {
        self.on_broken_config
    }

    fn polling(&self) -> Polling {
        self.polling
    }

    fn now(&self) -> Moment {
        self.clock.now()
    }

    fn open_account(
        &self,
        google: &GoogleSettings,
        settings: &Settings,
        tasks: &[Task],
    ) -> Result<Google, calendar::Error> {
        Google::open(
            &self.data,
            &google.api_url,
            permissions(settings, tasks),
            self.clock.exactly(),
        )
    }
}

/// What the account has to allow.
pub(super) fn permissions(settings: &Settings, tasks: &[Task]) -> Permissions {
    let mut each = settings.calendars().filter_map(|own| own.google);
    Permissions {
        write_existing: each.any(|google| matches!(google.calendar, TargetCalendar::Existing(_))),
        others_busy: tasks.iter().any(|task| !task.done && !task.with.is_empty()),
        tasks: None,
    }
}

/// The same with what its sources need, without which the calendar still works.
pub(super) fn all_permissions(config: &Config) -> Permissions {
    let sources = config.sources.iter();
    let defaults = sources.clone().map(|source| source.defaults.clone());
    let tasks = Vec::from_iter(config.tasks.iter().cloned().chain(defaults));
    let access = |source: &SourceSettings| match source.kind {
        SourceKind::GoogleTasks(_) if source.complete => Some(TaskAccess::Complete),
        SourceKind::GoogleTasks(_) => Some(TaskAccess::Read),
        _ => None,
    };
    Permissions {
        tasks: sources.filter_map(access).max(),
        ..permissions(&config.settings, &tasks)
    }
}

impl Installation {
    /// What `slotwise link` writes.
    pub fn link_file(&self) -> PathBuf {
        self.data.join(LINK_FILE)
    }

    pub fn database_files(&self) -> Vec<PathBuf> {
        Store::files(&self.data)
    }

    /// Whether a cycle has meant to make a write that is not known to have landed.
    pub async fn owes_writes(&self) -> Result<bool, Error> {
        self.with_store(async |store| Ok(store.has_pending_writes().await?))
            .await
    }

    /// The config file, if it is sound and within the limits.
    pub fn load_config(&self) -> Result<Config, Error> {
        let config = config::load(&self.config)?;
        sync::check_limits(&config, self.now())?;
        Ok(config)
    }

    /// The settings that the last cycle planned under.
    pub async fn stored_settings(&self) -> Result<Option<Settings>, Error> {
        self.with_store(async |store| Ok(store.definitions().await?.0))
            .await
    }

    /// Waits for any cycle to end. Until the result is dropped, no cycle runs but its own.
    pub(super) async fn with_turn(&self) -> Result<Self, Error> {
        let mut own = self.clone();
        if own.turn.is_none() {
            own.turn = sync::wait_for_turn(&self.data).await?.map(Arc::new);
        }
        Ok(own)
    }

    /// Runs `work` on the database, or on an empty one where there is none. It waits for no cycle.
    pub(super) async fn with_store<T>(
        &self,
        work: impl AsyncFnOnce(&mut Store) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut store = Store::open_existing(&self.data).await?;
        let outcome = work(&mut store).await;
        store.close().await;
        outcome
    }

    /// What the last cycle left, as far back as it tells of what was missed. It needs no config.
    pub(super) async fn stored(&self) -> Result<State, Error> {
        let scope = Scope::since(self.now() - Quota::NOTICED);
        self.with_store(async |store| Ok(store.load(&scope).await?))
            .await
    }

    /// The current tasks and settings beside what the last cycle left, offline.
    pub(super) async fn inputs(&self) -> Result<Inputs, Error> {
        self.inputs_within(Reach::Machine).await
    }

    /// The same, with the sources within `reach` read afresh.
    pub(super) async fn inputs_within(&self, reach: Reach) -> Result<Inputs, Error> {
        self.with_store(async |store| {
            Ok(sync::fetch_stored(self, store, &Request::Sync, None, reach).await?)
        })
        .await
    }

    /// The same, but the calendars are read if the tasks or settings need busy time that no cycle has read yet.
    pub(super) async fn inputs_to_plan_from(&self) -> Result<Inputs, Error> {
        self.with_store(async |store| {
            let mut inputs =
                sync::fetch_stored(self, store, &Request::Sync, None, Reach::Machine).await?;
            // A reading may show a block that the user has dragged beyond it.
            for _ in 0..3 {
                let Some(window) = sync::missing_window(reconcile(&inputs))? else {
                    break;
                };
                (inputs, _) = sync::fetch(self, store, &Request::Sync, Some(window)).await?;
            }
            Ok(inputs)
        })
        .await
    }
}
