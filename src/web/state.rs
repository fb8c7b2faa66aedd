//! Does the work of requests without holding up the daemon, whose one thread the server shares.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;

use super::LastGood;
use super::error::ApiError;
use crate::config::Config;
use crate::sync::{Error, Installation, Mode, Report, Request, Snapshot};
use crate::{config, sync};

/// So that a long search for fixes leaves room for the rest, and many of them do not pile up.
const MAX_BLOCKING_JOBS: usize = 2;

pub struct AppState {
    pub installation: Installation,
    last_good: LastGood,
    thinkers: Arc<Semaphore>,
}

impl AppState {
    pub fn new(installation: Installation, last_good: LastGood) -> Self {
        Self {
            installation,
            last_good,
            thinkers: Arc::new(Semaphore::new(MAX_BLOCKING_JOBS)),
        }
    }

    /// The file as it is now, which the daemon may not have noticed yet; while that is broken, the last good one.
    pub async fn config(&self) -> Result<Config, ApiError> {
        let installation = self.installation.clone();
        let load = move || -> Result<Config, Error> {
            let config = config::load(&installation.config)?;
            sync::check_limits(&config, installation.clock.now()).map(|()| config)
        };
        let loaded = spawn_blocking(load).await?;
        Ok(loaded.or_else(|error| self.last_good.borrow().as_deref().cloned().ok_or(error))?)
    }

    /// From the database alone.
    pub async fn stored(&self) -> Result<Snapshot, ApiError> {
        Ok(Snapshot::of(
            self.config().await?,
            self.installation.stored().await?,
            self.installation.clock.now(),
        ))
    }

    /// As `why` and `options` take it.
    pub async fn snapshot(&self) -> Result<Snapshot, ApiError> {
        Ok(Snapshot::take(&self.installation, self.config().await?).await?)
    }

    /// Runs slow work on another thread. A request that is given up while it waits for its turn costs nothing.
    pub async fn run_blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, ApiError> {
        let turn = self.thinkers.clone().acquire_owned().await;
        let outcome = spawn_blocking(move || {
            let _turn = turn;
            work()
        });
        Ok(outcome.await??)
    }

    /// It runs to its end even if the browser goes away.
    pub async fn cycle(&self, request: Request, mode: Mode) -> Result<Report, ApiError> {
        let installation = self.installation.clone();
        let config = self.config().await?;
        Ok(
            tokio::spawn(async move { sync::cycle(&installation, &config, &request, mode).await })
                .await??,
        )
    }
}
