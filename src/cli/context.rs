//! What every command starts from.

use std::path::{Path, PathBuf, absolute};

use clap::ArgAction;
use etcetera::BaseStrategy;
use serde::Serialize;

use super::error::CommandError;
use super::terminal;
use crate::app::{BrokenConfig, Installation, Polling};
use crate::domain::time::clock::Clock;
use crate::domain::time::{Moment, Zone};
use crate::domain::values::{ParseError, When};
use crate::files::expand_home;

const GLOBAL: &str = "Options of every command";

#[derive(clap::Args)]
pub struct GlobalArgs {
    /// The config file [default: config.toml in the platform's config folder]
    #[arg(long, global = true, env = "SLOTWISE_CONFIG", value_name = "FILE", help_heading = GLOBAL)]
    pub config: Option<PathBuf>,
    /// Where the database and the link to Google are kept [default: the platform's data folder]
    #[arg(long, global = true, env = "SLOTWISE_DATA_DIR", value_name = "DIR", help_heading = GLOBAL)]
    pub data_dir: Option<PathBuf>,
    /// Start the clock here, as in 2027-01-04T08:00:00+01:00
    #[arg(long, global = true, env = "SLOTWISE_NOW", value_name = "TIME", value_parser = moment, help_heading = GLOBAL)]
    pub now: Option<Moment>,
    /// Print JSON
    #[arg(long, global = true, help_heading = GLOBAL)]
    pub json: bool,
    /// Log each step; twice for every detail
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = GLOBAL)]
    pub verbose: u8,
}

fn moment(text: &str) -> Result<Moment, ParseError> {
    Ok(text.parse::<When>()?.as_start(Zone::of_system()))
}

/// A path from the command line or the environment.
pub fn given(path: &Path) -> Result<PathBuf, String> {
    match expand_home(path) {
        Some(expanded) if expanded.exists() || !path.exists() => Ok(expanded),
        // Earlier versions made a folder of that name, and what is in it must go on being found.
        _ if path.exists() => {
            let path = path.to_owned();
            terminal::warn(&format!(
                "{} is in a folder that is named ~; move it to your home folder, which is what ~ stands for",
                absolute(&path).as_ref().unwrap_or(&path).display()
            ));
            Ok(path)
        }
        _ => Err(format!(
            "there is no home folder for the ~ in {}",
            path.display()
        )),
    }
}

/// Prints the one form or the other.
pub fn answer(
    wants_json: bool,
    json: impl Serialize,
    text: impl FnOnce() -> String,
) -> Result<(), CommandError> {
    terminal::print(&if wants_json {
        format!("{:#}\n", serde_json::json!(json))
    } else {
        text()
    })
}

pub struct Context {
    pub installation: Installation,
    pub json: bool,
}

impl Context {
    pub fn new(arguments: &GlobalArgs) -> Result<Self, CommandError> {
        let folders = || {
            etcetera::choose_base_strategy()
                .map_err(|_| "there is no home folder; give --config and --data-dir".to_owned())
        };
        let config = match &arguments.config {
            Some(path) => given(path)?,
            None => folders()?.config_dir().join("slotwise/config.toml"),
        };
        let data = match &arguments.data_dir {
            Some(path) => absolute(given(path)?)
                .map_err(|error| format!("cannot use {}: {error}", path.display()))?,
            None => folders()?.data_dir().join("slotwise"),
        };
        let clock = arguments
            .now
            .map_or_else(Clock::default, Clock::starting_at);
        Ok(Self {
            installation: Installation {
                config,
                data,
                clock,
                on_broken_config: BrokenConfig::Refuse,
                polling: Polling::Always,
                turn: None,
            },
            json: arguments.json,
        })
    }

    pub fn answer(
        &self,
        json: impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<(), CommandError> {
        answer(self.json, json, text)
    }

    /// What becomes of an edit to the config.
    pub fn next_step(&self) -> &'static str {
        match self.installation.daemon() {
            Some(daemon) if daemon.other_config(&self.installation).is_some() => {
                "The daemon plans from another config; `slotwise status` names it."
            }
            Some(_) => "The daemon is updating the plan.",
            None => "Run `slotwise sync` to update the plan.",
        }
    }
}
