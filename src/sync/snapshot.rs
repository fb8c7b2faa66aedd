//! The stored plan beside the current config, for questions that change nothing.

use chrono_tz::Tz;

use super::decide::tasks_with_changed_preferences;
use super::read::{is_covered, read};
use super::reconcile::settle;
use super::{Error, Installation, input, zone_of};
use crate::config::Config;
use crate::domain::time::Moment;
use crate::planner;
use crate::planner::{BlockOptions, PlanningInput, Why, task_named};
use crate::store::State;

pub struct Snapshot {
    pub config: Config,
    pub state: State,
    pub now: Moment,
}

impl Snapshot {
    /// From the database alone, unless the config asks for busy time that no cycle has read yet.
    pub async fn take(installation: &Installation, config: Config) -> Result<Self, Error> {
        let mut snapshot = Self::of(
            config,
            installation.stored().await?,
            installation.clock.now(),
        );
        let Self { config, state, now } = &mut snapshot;
        if !is_covered(config, state, *now)? {
            read(installation.account(config)?.as_ref(), config, state, *now).await?;
        }
        Ok(snapshot)
    }

    pub fn of(config: Config, mut state: State, now: Moment) -> Self {
        let zone = zone_of(&config, &state);
        settle(&mut state.blocks, config.planning.passed, now, zone);
        Self { config, state, now }
    }

    pub fn zone(&self) -> Tz {
        zone_of(&self.config, &self.state)
    }

    pub fn input(&self) -> PlanningInput<'_> {
        input(&self.config, &self.state, self.now)
    }

    pub fn why(&self, task: &str) -> Result<Why, Error> {
        let task = task_named(&self.config.tasks, task)?;
        Ok(planner::why(
            &self.input(),
            task,
            &tasks_with_changed_preferences(&self.config, &self.state),
        )?)
    }

    pub fn options(&self, task: &str, block: Option<usize>) -> Result<BlockOptions, Error> {
        Ok(planner::openings(
            &self.input(),
            task_named(&self.config.tasks, task)?,
            block,
        )?)
    }
}
