//! What every command starts from, and the ways in which it can fail.

use std::path::absolute;

use chrono::NaiveDate;
use etcetera::BaseStrategy;
use serde_json::Value;

use super::{arguments::Arguments, terminal};
use crate::{
    config::{self, Config},
    daemon,
    domain::{clock::Clock, time::date_of},
    sync::{self, Site},
};

pub struct Context {
    pub site: Site,
    pub json: bool,
}

pub enum Failure {
    Usage(String),
    Failed(String),
    /// The command has said what is wrong.
    Reported,
}

impl From<String> for Failure {
    fn from(cause: String) -> Self {
        Self::Failed(cause)
    }
}

impl From<sync::Error> for Failure {
    fn from(error: sync::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl From<config::Error> for Failure {
    fn from(error: config::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl Context {
    pub fn new(arguments: &Arguments) -> Result<Self, Failure> {
        let folders = || {
            etcetera::choose_base_strategy()
                .map_err(|_| "there is no home folder; give --config and --data-dir".to_owned())
        };
        let config = match &arguments.config {
            Some(path) => path.clone(),
            None => folders()?.config_dir().join("slotwise/config.toml"),
        };
        let data = match &arguments.data_dir {
            Some(path) => {
                absolute(path).map_err(|error| format!("cannot use {}: {error}", path.display()))?
            }
            None => folders()?.data_dir().join("slotwise"),
        };
        let clock = arguments
            .now
            .map_or_else(Clock::default, Clock::starting_at);
        Ok(Self {
            site: Site {
                config,
                data,
                clock,
            },
            json: arguments.json,
        })
    }

    pub fn config(&self) -> Result<Config, Failure> {
        Ok(config::load(&self.site.config)?)
    }

    /// In the zone of the plan.
    pub async fn today(&self, config: &Config) -> Result<NaiveDate, Failure> {
        Ok(date_of(self.site.zone(config).await, self.site.clock.now()))
    }

    /// Prints the one form or the other.
    pub fn answer(&self, json: Value, text: impl FnOnce() -> String) -> Result<(), Failure> {
        terminal::print(&if self.json {
            format!("{json:#}\n")
        } else {
            text()
        })
    }

    /// What becomes of an edit to the config.
    pub fn next_step(&self) -> &'static str {
        if daemon::is_running(&self.site) {
            "The daemon is updating the plan."
        } else {
            "Run `slotwise sync` to update the plan."
        }
    }
}
