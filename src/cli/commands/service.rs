//! `service install`: a user unit for systemd or launchd.

use std::fs;
use std::path::{Path, PathBuf, absolute};

use etcetera::BaseStrategy;
use serde_json::json;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::{show, terminal};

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
    let program = std::env::current_exe()
        .map_err(|error| format!("cannot tell where this program is: {error}"))?;
    let config = absolute(&context.installation.config)
        .map_err(|error| format!("cannot tell where the config is: {error}"))?;
    let command = [
        &text_of(&program)?,
        "--config",
        &text_of(&config)?,
        "--data-dir",
        &text_of(&context.installation.data)?,
        "run",
    ]
    .map(str::to_owned);
    let folders = etcetera::choose_base_strategy()
        .map_err(|_| "there is no home folder to put the unit in".to_owned())?;
    let (path, unit): (PathBuf, String) = match manager {
        Manager::Systemd => (
            folders.config_dir().join("systemd/user/slotwise.service"),
            systemd_unit(&command),
        ),
        Manager::Launchd => {
            let log = text_of(&folders.home_dir().join("Library/Logs/slotwise.log"))?;
            (
                folders
                    .home_dir()
                    .join("Library/LaunchAgents/slotwise.plist"),
                launchd_unit(&command, &log),
            )
        }
    };
    if *print {
        return terminal::print(&unit);
    }
    let written = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(&path, unit));
    written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    let start = match manager {
        Manager::Systemd => {
            "systemctl --user daemon-reload && systemctl --user enable --now slotwise".to_owned()
        }
        Manager::Launchd => format!(
            "launchctl bootstrap gui/$(id -u) {}",
            show::word(&path.to_string_lossy())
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

fn text_of(path: &Path) -> Result<String, String> {
    let text = path
        .to_str()
        .filter(|text| !text.contains(char::is_control));
    text.map(str::to_owned)
        .ok_or_else(|| format!("a unit cannot hold the path {}", path.display()))
}

fn systemd_unit(command: &[String]) -> String {
    let quoted = |(index, word): (usize, &String)| {
        let word = word
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('%', "%%");
        // Variables are put into the arguments, but not into the program's path.
        format!(
            "\"{}\"",
            if index == 0 {
                word
            } else {
                word.replace('$', "$$")
            }
        )
    };
    let command = command
        .iter()
        .enumerate()
        .map(quoted)
        .collect::<Vec<_>>()
        .join(" ");
    format!(
        "[Unit]\nDescription=Slotwise, which plans tasks into the calendar\n\n\
         [Service]\nType=notify\nExecStart={command}\nRestart=on-failure\nRestartSec=30\nWatchdogSec=300\n\n\
         [Install]\nWantedBy=default.target\n"
    )
}

fn launchd_unit(command: &[String], log: &str) -> String {
    let string = |text: &str| format!("<string>{}</string>", html_escape::encode_text(text));
    let arguments: String = command
        .iter()
        .map(|word| format!("    {}\n", string(word)))
        .collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key><string>slotwise</string>
  <key>ProgramArguments</key>
  <array>
{arguments}  </array>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ThrottleInterval</key><integer>30</integer>
  <key>StandardErrorPath</key>{}
</dict>
</plist>
"#,
        string(log)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_paths_stay_one_argument() {
        let command = [
            "/my bin/slotwise",
            "--config",
            r#"/a "b"/100%/$HOME/<c>&.toml"#,
        ]
        .map(str::to_owned);
        assert!(systemd_unit(&command).contains(
            r#"ExecStart="/my bin/slotwise" "--config" "/a \"b\"/100%%/$$HOME/<c>&.toml""#
        ));
        assert!(launchd_unit(&command, "/log").contains("/$HOME/&lt;c&gt;&amp;.toml</string>"));
    }
}
