//! `service install`: a user unit for systemd or launchd.

mod units;

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf, absolute};
use std::{env, io};

use etcetera::BaseStrategy;
use serde_json::json;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::files::{Readers, followed, replace};
use crate::text::safe::shell_word;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a user unit that runs the daemon with this config and data folder
    Install {
        /// Which service manager to write for [default: this system's]
        #[arg(long, value_enum)]
        manager: Option<Manager>,
        /// Print the unit, and write nothing
        #[arg(long)]
        print: bool,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Manager {
    Systemd,
    Launchd,
}

pub fn run(
    context: &Context,
    Command::Install { manager, print }: &Command,
) -> Result<(), CommandError> {
    let manager = match manager {
        Some(manager) => *manager,
        None if cfg!(target_os = "macos") => Manager::Launchd,
        None if cfg!(unix) => Manager::Systemd,
        None => {
            return Err("this system has neither systemd nor launchd; have it start `slotwise run` at login"
                .to_owned()
                .into());
        }
    };
    let program =
        program().map_err(|error| format!("cannot tell where this program is: {error}"))?;
    let config = lasting(&context.installation.config)
        .map_err(|error| format!("cannot tell where the config is: {error}"))?;
    let data = lasting(&context.installation.data)
        .map_err(|error| format!("cannot tell where the data folder is: {error}"))?;
    if !config.exists() {
        terminal::warn(&format!(
            "there is no config at {} yet; run `slotwise init` before you start the service",
            config.display()
        ));
    }
    let arguments = [
        OsStr::new("--config"),
        config.as_os_str(),
        OsStr::new("--data-dir"),
        data.as_os_str(),
        OsStr::new("run"),
    ];
    let folders = etcetera::choose_base_strategy()
        .map_err(|_| "there is no home folder to put the unit in".to_owned())?;
    let home = folders.home_dir();
    let (path, unit): (PathBuf, String) = match manager {
        Manager::Systemd => (
            folders.config_dir().join("systemd/user/slotwise.service"),
            units::systemd(&program, &arguments),
        ),
        Manager::Launchd => (
            home.join("Library/LaunchAgents/slotwise.plist"),
            units::launchd(
                &program,
                &arguments,
                &home.join("Library/Logs/slotwise.log"),
            )?,
        ),
    };
    if *print {
        return terminal::print(&unit);
    }
    replace(&path, unit.as_bytes(), Readers::Usual)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    let start = match manager {
        Manager::Systemd => {
            "systemctl --user daemon-reload && systemctl --user enable --now slotwise".to_owned()
        }
        Manager::Launchd => format!(
            "launchctl bootstrap gui/$(id -u) {}",
            shell_word(&path.to_string_lossy())
        ),
    };
    context.answer(
        json!({ "unit": path.to_string_lossy(), "start": start }),
        || {
            format!(
                "Wrote {}. To start it now and at each login:\n\n  {start}\n",
                path.display()
            )
        },
    )
}

/// The path by which this program was started. An upgrade changes where that leads, and may remove what it led to.
fn program() -> io::Result<PathBuf> {
    let running = env::current_exe()?;
    let name = PathBuf::from(env::args_os().next().unwrap_or_default());
    let candidates = if name.components().count() > 1 {
        vec![name]
    } else {
        let folders = env::var_os("PATH").unwrap_or_default();
        Vec::from_iter(env::split_paths(&folders).map(|folder| folder.join(&name)))
    };
    let file = running.canonicalize()?;
    let is_this = |path: &PathBuf| path.canonicalize().is_ok_and(|target| target == file);
    candidates
        .into_iter()
        .find(is_this)
        .map_or(Ok(running), |path| lasting(&path))
}

/// An absolute path that does not lead through a folder only to leave it again.
fn lasting(path: &Path) -> io::Result<PathBuf> {
    let mut lasting = PathBuf::new();
    for component in absolute(path)?.components() {
        lasting.push(component);
        if component == Component::ParentDir {
            lasting = followed(&lasting)?;
        }
    }
    Ok(lasting)
}
