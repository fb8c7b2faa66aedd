//! Running `task`: with no shell, closed input, a time limit, and one call at a time.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::process::Command;
use tokio::time::{sleep, timeout};

const TIME_LIMIT: Duration = Duration::from_secs(10);
const MAX_OUTPUT_MIB: u64 = 32;
const MAX_COMPLAINT: usize = 300;

/// `rc.confirmation=off` must not be among them: with no taskrc it makes one, and then lists no task.
const ALWAYS: [&str; 3] = ["rc.verbose=nothing", "rc.context=", "rc.color=off"];
/// Without these, an export renumbers tasks, runs hooks and makes the next of each recurring task.
const READING: [&str; 4] = [
    "rc.json.array=on",
    "rc.gc=off",
    "rc.hooks=off",
    "rc.recurrence=off",
];

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("there is no program `task` in the PATH; install Taskwarrior")]
    NotInstalled,
    #[error("`task` cannot be run: {0}")]
    Unrunnable(#[from] io::Error),
    #[error("`task` was ended after {} seconds", TIME_LIMIT.as_secs())]
    TimedOut,
    #[error("`task` printed more than the limit of {MAX_OUTPUT_MIB} MiB")]
    TooMuch,
    #[error("`task` failed: {0}")]
    Failed(String),
    #[error("what `task export` printed is no list of tasks")]
    NoExport,
    #[error("that task has been deleted")]
    Deleted,
}

pub struct Program {
    /// Calls that overlap have damaged the files of version 2, and fail in version 3.
    lock: PathBuf,
}

impl Program {
    pub fn new(data_dir: &Path) -> Self {
        Self {
            lock: data_dir.join("taskwarrior.lock"),
        }
    }

    pub async fn export(&self, filter: &[&str]) -> Result<Vec<u8>, Fault> {
        self.run(&[&READING, filter, &["export"]].concat()).await
    }

    /// Closed input answers no to each question, so no other task is changed with it.
    pub async fn change(&self, uuid: &str, command: &[&str]) -> Result<(), Fault> {
        let arguments = [&["rc.recurrence.confirmation=no", uuid], command].concat();
        self.run(&arguments).await.map(drop)
    }

    async fn run(&self, arguments: &[&str]) -> Result<Vec<u8>, Fault> {
        let in_turn = async {
            let _turn = self.turn().await;
            output_of(Command::new("task").args(ALWAYS).args(arguments)).await
        };
        let outcome = timeout(TIME_LIMIT, in_turn).await;
        outcome.unwrap_or(Err(Fault::TimedOut))
    }

    /// Without a data folder there is no daemon to take turns with.
    async fn turn(&self) -> Option<File> {
        let file = File::options().append(true).create(true).open(&self.lock);
        let file = file.ok()?;
        while let Err(TryLockError::WouldBlock) = file.try_lock() {
            sleep(Duration::from_millis(10)).await;
        }
        Some(file)
    }
}

async fn output_of(command: &mut Command) -> Result<Vec<u8>, Fault> {
    let spawned = command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .kill_on_drop(true)
        .spawn();
    let mut child = spawned.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Fault::NotInstalled,
        _ => error.into(),
    })?;
    let (output, errors) =
        tokio::try_join!(all_of(child.stdout.take()), all_of(child.stderr.take()))?;
    let status = child.wait().await?;
    if status.success() {
        return Ok(output);
    }
    let said = String::from_utf8_lossy(if errors.is_empty() { &output } else { &errors });
    let words = Vec::from_iter(said.split_whitespace()).join(" ");
    Err(Fault::Failed(match words.trim_end_matches('.') {
        "" => status.to_string(),
        words => words.chars().take(MAX_COMPLAINT).collect(),
    }))
}

async fn all_of(pipe: Option<impl AsyncRead + Unpin>) -> Result<Vec<u8>, Fault> {
    let limit = MAX_OUTPUT_MIB << 20;
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        pipe.take(limit + 1).read_to_end(&mut bytes).await?;
    }
    match bytes.len() as u64 > limit {
        true => Err(Fault::TooMuch),
        false => Ok(bytes),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_call_waits_for_another_only_up_to_the_time_limit() {
        let folder = tempfile::tempdir().unwrap();
        let program = Program::new(folder.path());
        let _other = program.turn().await.unwrap();
        assert!(matches!(program.export(&[]).await, Err(Fault::TimedOut)));
    }
}
