//! One user's installation: where its files are and what time it is.

use std::path::PathBuf;

use chrono_tz::Tz;

use super::{CalendarUse, Error, directory, zone_of};
use crate::calendar::backends::google::Google;
use crate::config::Config;
use crate::domain::change::Revision;
use crate::domain::settings::TargetCalendar;
use crate::domain::time::clock::Clock;
use crate::google::{LINK_FILE, Permissions};
use crate::store;
use crate::store::{Calendars, Lock, State, Store};

#[derive(Clone, Debug)]
pub struct Installation {
    /// The config file.
    pub config: PathBuf,
    /// The folder of the database and the token.
    pub data: PathBuf,
    pub clock: Clock,
}

/// What the account has to allow for this config.
pub fn permissions(config: &Config) -> Permissions {
    Permissions {
        write_existing: config
            .google
            .as_ref()
            .is_some_and(|google| matches!(google.calendar, TargetCalendar::Existing(_))),
        others_busy: config
            .tasks
            .iter()
            .any(|task| !task.done && !task.with.is_empty()),
    }
}

impl Installation {
    pub(super) fn cycle_lock(&self) -> PathBuf {
        self.data.join("cycle.lock")
    }

    /// What `slotwise link` writes.
    pub fn link_file(&self) -> PathBuf {
        self.data.join(LINK_FILE)
    }

    /// `None` for a config without `[google]`.
    pub(super) fn account(&self, config: &Config) -> Result<Option<Google>, Error> {
        let opened = config
            .google
            .as_ref()
            .map(|google| Google::open(&self.data, &google.api_url, permissions(config)));
        opened
            .transpose()
            .map_err(|error| Error::of_account("use the Google account", error))
    }

    /// Makes no database where there is none.
    pub(super) async fn load(&self) -> Result<(Option<Store>, State), store::Error> {
        let Some(mut store) = Store::open_existing(&self.data).await? else {
            return Ok((None, State::default()));
        };
        match store.load().await {
            Ok(state) => Ok((Some(store), state)),
            Err(error) => {
                store.close().await;
                Err(error)
            }
        }
    }

    /// What the last cycle left. It does not wait for one that is under way.
    pub async fn stored(&self) -> Result<State, Error> {
        let (store, state) = self.load().await?;
        if let Some(store) = store {
            store.close().await;
        }
        Ok(state)
    }

    /// The zone that `config` is planned in, as far as that is known offline.
    pub async fn zone(&self, config: &Config) -> Tz {
        match config.timezone {
            Some(zone) => zone,
            None => zone_of(config, &self.stored().await.unwrap_or_default()),
        }
    }

    pub async fn calendars(&self, config: &Config) -> Result<Vec<CalendarUse>, Error> {
        let Some((account, settings)) = self.account(config)?.zip(config.google.as_ref()) else {
            return Err(Error::Impossible(
                "the config has no [google] table, so there is no account to list".to_owned(),
            ));
        };
        directory::uses(&account, settings, &self.stored().await?).await
    }

    /// Up to `max` plans, the newest first.
    pub async fn history(&self, max: u32) -> Result<Vec<Revision>, Error> {
        let Some(mut store) = Store::open_existing(&self.data).await? else {
            return Ok(Vec::new());
        };
        let revisions = store.revisions(None, max).await;
        store.close().await;
        Ok(revisions?)
    }

    /// For after a new link, which may be to another account: names of calendars are looked up again.
    pub async fn forget_calendars(&self) -> Result<(), Error> {
        let _turn = Lock::take(&self.cycle_lock()).await?;
        let (Some(mut store), state) = self.load().await? else {
            return Ok(());
        };
        let calendars = Calendars {
            named: Default::default(),
            zone: None,
            ..state.calendars.clone()
        };
        let saved = store
            .save(
                &state,
                &State {
                    calendars,
                    ..state.clone()
                },
                None,
            )
            .await;
        store.close().await;
        Ok(saved?)
    }
}
