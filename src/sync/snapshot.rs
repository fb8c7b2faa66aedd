//! The stored plan beside the current config, for questions that change nothing.

use chrono_tz::Tz;

use super::decide::rewished;
use super::read::{is_covered, read};
use super::reconcile::settle;
use super::{Error, Site, situation, zone_of};
use crate::config::Config;
use crate::domain::time::Moment;
use crate::planner;
use crate::planner::{Choice, Situation, Why, task_named};
use crate::store::Ledger;

pub struct Snapshot {
    pub config: Config,
    pub ledger: Ledger,
    pub now: Moment,
}

impl Snapshot {
    /// From the database alone, unless the config asks for busy time that no cycle has read yet.
    pub async fn take(site: &Site, config: Config) -> Result<Self, Error> {
        let mut snapshot = Self::of(config, site.stored().await?, site.clock.now());
        let Self {
            config,
            ledger,
            now,
        } = &mut snapshot;
        if !is_covered(config, ledger, *now)? {
            read(site.account(config)?.as_ref(), config, ledger, *now).await?;
        }
        Ok(snapshot)
    }

    pub fn of(config: Config, mut ledger: Ledger, now: Moment) -> Self {
        let zone = zone_of(&config, &ledger);
        settle(&mut ledger.blocks, config.rules.passed, now, zone);
        Self {
            config,
            ledger,
            now,
        }
    }

    pub fn zone(&self) -> Tz {
        zone_of(&self.config, &self.ledger)
    }

    pub fn situation(&self) -> Situation<'_> {
        situation(&self.config, &self.ledger, self.now)
    }

    pub fn why(&self, task: &str) -> Result<Why, Error> {
        let task = task_named(&self.config.tasks, task)?;
        Ok(planner::why(
            &self.situation(),
            task,
            &rewished(&self.config, &self.ledger),
        )?)
    }

    pub fn options(&self, task: &str, block: Option<usize>) -> Result<Choice, Error> {
        Ok(planner::openings(
            &self.situation(),
            task_named(&self.config.tasks, task)?,
            block,
        )?)
    }
}
