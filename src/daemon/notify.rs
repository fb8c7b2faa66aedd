//! `[daemon] notify`: a program that is run once for each new trouble.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io};

use tokio::process::{Child, Command};

use crate::app::{Error, ErrorKind, Report, Trouble};
use crate::domain::settings::CommandLine;
use crate::files::{Readers, replace};
use crate::text::format::capital;
use crate::text::safe::printable;

const TIME_LIMIT: Duration = Duration::from_secs(10);
/// After one cycle. The last then counts the rest.
const MAX_MESSAGES: usize = 10;
const MAX_MESSAGE_LENGTH: usize = 1000;

pub struct Notifier {
    command: Option<CommandLine>,
    /// The keys of the troubles that `command` has been given, or is about to be.
    given: BTreeSet<String>,
    told: Arc<Told>,
}

/// The keys of the troubles for which the program was started, and which have not ended. They outlast a restart.
struct Told {
    file: PathBuf,
    keys: Mutex<BTreeSet<String>>,
}

/// One run of the program.
struct Message {
    text: String,
    keys: Vec<String>,
}

impl Notifier {
    pub fn start(data: &Path) -> Self {
        let file = data.join("notified.json");
        let json = fs::read(&file).unwrap_or_default();
        let keys = serde_json::from_slice(&json).unwrap_or_default();
        Self {
            command: None,
            given: BTreeSet::new(),
            told: Arc::new(Told { file, keys }),
        }
    }

    /// It does not wait for the program.
    pub fn cycle(&mut self, outcome: &Result<Report, Error>, command: Option<&CommandLine>) {
        if self.command.as_ref() != command {
            self.command = command.cloned();
            self.given = self.told.keys().clone();
        }
        let troubles = match outcome {
            Ok(report) => report.troubles(),
            Err(error) if error.kind() == ErrorKind::Unlinked => {
                vec![Trouble::unlinked(error.to_string())]
            }
            Err(error) => vec![Trouble::failing(&[error.to_string()])],
        };
        // A cycle that failed cannot tell which have ended.
        if outcome.is_ok() {
            let lasts = |key: &String| troubles.iter().any(|trouble| trouble.key == *key);
            self.given.retain(lasts);
            self.told.edit(|keys| keys.retain(lasts));
        }
        let is_new = |trouble: &&Trouble| self.given.insert(trouble.key.clone());
        let news = Vec::from_iter(troubles.iter().filter(is_new));
        if let Some(command) = command.filter(|_| !news.is_empty()) {
            tokio::spawn(tell(command.clone(), messages(&news), self.told.clone()));
        }
    }
}

impl Told {
    fn keys(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.keys.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn edit(&self, edit: impl FnOnce(&mut BTreeSet<String>)) {
        let mut keys = self.keys();
        let before = keys.clone();
        edit(&mut keys);
        let json = serde_json::to_vec(&*keys).unwrap_or_default();
        if *keys != before
            && let Err(error) = replace(&self.file, &json, Readers::Owner)
        {
            let file = self.file.display();
            tracing::warn!("cannot write {file}, so a restart may run `notify` again: {error}");
        }
    }
}

/// None starts like an option.
fn messages(troubles: &[&Trouble]) -> Vec<Message> {
    let message = |trouble: &&Trouble| Message {
        text: capital(&trouble.sentence())
            .chars()
            .take(MAX_MESSAGE_LENGTH)
            .collect(),
        keys: vec![trouble.key.clone()],
    };
    let mut messages = Vec::from_iter(troubles.iter().map(message));
    if messages.len() > MAX_MESSAGES {
        let rest = messages.split_off(MAX_MESSAGES - 1);
        messages.push(Message {
            text: format!(
                "There are {} more troubles; `slotwise status` lists them",
                rest.len()
            ),
            keys: rest.into_iter().flat_map(|message| message.keys).collect(),
        });
    }
    messages
}

async fn tell(command: CommandLine, messages: Vec<Message>, told: Arc<Told>) {
    let program = printable(&command.program.display().to_string());
    for message in messages {
        let child = match start(&command, &message.text) {
            Ok(child) => child,
            Err(error) => {
                return tracing::warn!("the `notify` program {program} cannot be run: {error}");
            }
        };
        told.edit(|keys| keys.extend(message.keys));
        if let Err(why) = finish(child).await {
            tracing::warn!("the `notify` program {program} {why}");
        }
    }
}

fn start(command: &CommandLine, message: &str) -> io::Result<Child> {
    Command::new(&command.program)
        .args(&command.arguments)
        .arg(message)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .kill_on_drop(true)
        .spawn()
}

async fn finish(mut child: Child) -> Result<(), String> {
    match tokio::time::timeout(TIME_LIMIT, child.wait()).await {
        Ok(Ok(status)) if status.success() => Ok(()),
        Ok(Ok(status)) => Err(format!("failed with {status}")),
        Ok(Err(error)) => Err(format!("was lost sight of: {error}")),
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
        assert_eq!((messages.len(), messages[0].text.len()), (10, 1000));
        assert!(messages[9].text.starts_with("There are 41 more"));
    }

    #[cfg(unix)]
    #[tokio::test(start_paused = true)]
    async fn a_program_that_hangs_is_ended() {
        let sleep = CommandLine {
            program: "sleep".into(),
            arguments: Vec::new(),
        };
        let outcome = finish(start(&sleep, "600").unwrap()).await;
        assert_eq!(outcome.unwrap_err(), "was ended after 10 seconds");
    }
}
