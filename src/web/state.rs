//! Does the work of requests without holding up the daemon, whose one thread the server shares.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;

use super::LastGood;
use super::error::Refusal;
use crate::config::Config;
use crate::sync::{Error, Mode, Report, Request, Site, Snapshot};
use crate::{config, sync};

/// So that a long search for fixes leaves room for the rest, and many of them do not pile up.
const THINKERS: usize = 2;

pub struct Desk {
    pub site: Site,
    last_good: LastGood,
    thinkers: Arc<Semaphore>,
}

impl Desk {
    pub fn new(site: Site, last_good: LastGood) -> Self {
        Self {
            site,
            last_good,
            thinkers: Arc::new(Semaphore::new(THINKERS)),
        }
    }

    /// The file as it is now, which the daemon may not have noticed yet; while that is broken, the last good one.
    pub async fn config(&self) -> Result<Config, Refusal> {
        let site = self.site.clone();
        let load = move || -> Result<Config, Error> {
            let config = config::load(&site.config)?;
            sync::check_limits(&config, site.clock.now()).map(|()| config)
        };
        let loaded = spawn_blocking(load).await?;
        Ok(loaded.or_else(|error| self.last_good.borrow().as_deref().cloned().ok_or(error))?)
    }

    /// From the database alone.
    pub async fn stored(&self) -> Result<Snapshot, Refusal> {
        Ok(Snapshot::of(
            self.config().await?,
            self.site.stored().await?,
            self.site.clock.now(),
        ))
    }

    /// As `why` and `options` take it.
    pub async fn snapshot(&self) -> Result<Snapshot, Refusal> {
        Ok(Snapshot::take(&self.site, self.config().await?).await?)
    }

    /// Runs slow work on another thread. A request that is given up while it waits for its turn costs nothing.
    pub async fn think<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Refusal> {
        let turn = self.thinkers.clone().acquire_owned().await;
        let outcome = spawn_blocking(move || {
            let _turn = turn;
            work()
        });
        Ok(outcome.await??)
    }

    /// It runs to its end even if the browser goes away.
    pub async fn cycle(&self, request: Request, mode: Mode) -> Result<Report, Refusal> {
        let site = self.site.clone();
        let config = self.config().await?;
        Ok(
            tokio::spawn(async move { sync::cycle(&site, &config, &request, mode).await })
                .await??,
        )
    }
}
