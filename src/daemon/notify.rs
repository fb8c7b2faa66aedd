//! `[daemon] notify`: a program that is run once for each new trouble.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use tokio::process::Command;

use crate::app::{Error, ErrorKind, Report, Trouble};
use crate::domain::settings::CommandLine;
use crate::files::{Readers, replace};
use crate::text::format::{capital, printable};

const TIME_LIMIT: Duration = Duration::from_secs(10);
/// After one cycle. The last then counts the rest.
const MAX_MESSAGES: usize = 10;
const MAX_MESSAGE_LENGTH: usize = 1000;

pub struct Notifier {
    /// It keeps `heard` over a restart.
    file: PathBuf,
    /// The keys of the troubles that were told of, and have not ended.
    heard: BTreeSet<String>,
}

impl Notifier {
    pub fn start(data: &Path) -> Self {
        let file = data.join("notified.json");
        let json = fs::read(&file).unwrap_or_default();
        Self {
            heard: serde_json::from_slice(&json).unwrap_or_default(),
            file,
        }
    }

    /// It does not wait for the program.
    pub fn cycle(&mut self, outcome: &Result<Report, Error>, command: Option<&CommandLine>) {
        let troubles = match outcome {
            Ok(report) => report.troubles(),
            Err(error) if error.kind() == ErrorKind::Unlinked => {
                vec![Trouble::unlinked(error.to_string())]
            }
            Err(error) => vec![Trouble::failing(&[error.to_string()])],
        };
        let before = self.heard.clone();
        // A cycle that failed cannot tell which have ended.
        if outcome.is_ok() {
            let lasts = |key: &String| troubles.iter().any(|trouble| trouble.key == *key);
            self.heard.retain(lasts);
        }
        let is_new = |trouble: &&Trouble| self.heard.insert(trouble.key.clone());
        let news = Vec::from_iter(troubles.iter().filter(|_| command.is_some()).filter(is_new));
        if self.heard != before {
            self.save();
        }
        if let Some(command) = command.filter(|_| !news.is_empty()) {
            tokio::spawn(tell(command.clone(), messages(&news)));
        }
    }

    fn save(&self) {
        let json = serde_json::to_vec(&self.heard).unwrap_or_default();
        if let Err(error) = replace(&self.file, &json, Readers::Owner) {
            let file = self.file.display();
            tracing::warn!("cannot write {file}, so a restart may run `notify` again: {error}");
        }
    }
}

/// None starts like an option.
fn messages(troubles: &[&Trouble]) -> Vec<String> {
    let message = |trouble: &&Trouble| {
        let sentence = capital(&trouble.sentence());
        sentence.chars().take(MAX_MESSAGE_LENGTH).collect()
    };
    let mut messages = Vec::from_iter(troubles.iter().map(message));
    if messages.len() > MAX_MESSAGES {
        let rest = messages.split_off(MAX_MESSAGES - 1).len();
        messages.push(format!(
            "There are {rest} more troubles; `slotwise status` lists them"
        ));
    }
    messages
}

async fn tell(command: CommandLine, messages: Vec<String>) {
    for message in messages {
        if let Err(why) = run(&command, &message).await {
            let program = printable(&command.program.display().to_string());
            tracing::warn!("the `notify` program {program} {why}");
        }
    }
}

async fn run(command: &CommandLine, message: &str) -> Result<(), String> {
    let status = Command::new(&command.program)
        .args(&command.arguments)
        .arg(message)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .kill_on_drop(true)
        .status();
    match tokio::time::timeout(TIME_LIMIT, status).await {
        Ok(Ok(status)) if status.success() => Ok(()),
        Ok(Ok(status)) => Err(format!("failed with {status}")),
        Ok(Err(error)) => Err(format!("cannot be run: {error}")),
        Err(_) => Err(format!("was ended after {} seconds", TIME_LIMIT.as_secs())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_is_counted() {
        let trouble = Trouble::failing(&["x".repeat(5000)]);
        assert_eq!(messages(&[&trouble; 10]).len(), 10);
        let messages = messages(&[&trouble; 50]);
        assert_eq!((messages.len(), messages[0].len()), (10, 1000));
        assert!(messages[9].starts_with("There are 41 more"));
    }

    #[cfg(unix)]
    #[tokio::test(start_paused = true)]
    async fn a_program_that_hangs_is_ended() {
        let sleep = CommandLine {
            program: "sleep".into(),
            arguments: Vec::new(),
        };
        let outcome = run(&sleep, "600").await;
        assert_eq!(outcome.unwrap_err(), "was ended after 10 seconds");
    }
}
