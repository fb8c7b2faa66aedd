//! Runs cycles until it is told to stop: at start, on schedule, and when a file that matters has been saved.
//!
//! The cycles have a thread of their own. The main one only listens for signals and serves the page.

mod journal;
mod schedule;
mod signals;
mod supervisor;
mod watch;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use self::journal::Journal;
use self::schedule::Schedule;
pub use self::signals::Stop;
use self::watch::Watch;
use crate::app::commands::cycle;
use crate::app::{BrokenConfig, ErrorKind, Installation, Mode, Polling};
use crate::domain::settings::{IcsSource, Settings, Subscription};
use crate::domain::time::Zone;
use crate::store::{Lock, make_private_folder};
use crate::{app, store, web};

/// How often the clock and the files are looked at. Unlike a long sleep or a file event, that also works after the
/// machine has slept, through symbolic links, and on network drives.
const TICK: Duration = Duration::from_millis(250);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("a daemon is already running for {}", .0.display())]
    AlreadyRunning(PathBuf),
    #[error("cannot listen for signals: {0}")]
    Signals(#[from] io::Error),
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error(transparent)]
    App(#[from] app::Error),
}

pub async fn run(installation: &Installation) -> Result<(), Error> {
    let mut stop = Stop::listen()?;
    if let Err(error) = installation.load_config()
        && error.is_missing_config()
    {
        return Err(error.into());
    }
    let _alone = claim(installation).await?;
    tracing::info!("planning from {}", installation.config.display());
    supervisor::ready();

    let installation = Installation {
        on_broken_config: BrokenConfig::UseStored,
        ..installation.clone()
    };
    // A cycle may be cut off at any point: the next one picks it up.
    tokio::select! {
        biased;
        () = stop.asked() => {}
        outcome = serve(&installation) => outcome?,
    }
    supervisor::stopping();
    tracing::info!("stopped");
    Ok(())
}

async fn claim(installation: &Installation) -> Result<Lock, Error> {
    make_private_folder(&installation.data)?;
    // `Installation::has_daemon` holds the lock for an instant.
    match Lock::take(&installation.daemon_lock(), TICK * 2).await {
        Err(store::Error::Locked(_)) => Err(Error::AlreadyRunning(installation.data.clone())),
        taken => Ok(taken?),
    }
}

async fn serve(installation: &Installation) -> Result<(), app::Error> {
    let own = Installation {
        polling: Polling::WhenDue,
        ..installation.clone()
    };
    let daemon = app::on_own_thread(async move || Ok(Daemon::start(own).await)).await?;
    let page = web::serve(installation, daemon.settings.subscribe());
    let cycles = app::on_own_thread(async move || {
        tokio::join!(supervisor::keep_alive(), daemon.run_cycles());
        Ok(())
    });
    tokio::select! {
        biased;
        outcome = cycles => outcome,
        () = page => Ok(()),
    }
}

struct Daemon {
    installation: Installation,
    /// Those of the last good config. They say when to run a cycle, which reads its own.
    settings: tokio::sync::watch::Sender<Option<Settings>>,
    config_file: Watch,
    schedule: Schedule,
    journal: Journal,
}

impl Daemon {
    async fn start(installation: Installation) -> Self {
        let stored = installation
            .stored_settings()
            .await
            .unwrap_or_else(|error| {
                tracing::debug!("{error}");
                None
            });
        let mut daemon = Self {
            settings: tokio::sync::watch::Sender::new(stored),
            config_file: Watch::new(vec![installation.config.clone()]),
            schedule: Schedule::new(installation.clock.exactly(), Zone::of_system()),
            journal: Journal::default(),
            installation,
        };
        daemon.reload();
        daemon
    }

    async fn run_cycles(mut self) {
        let clock = self.installation.clock;
        let mut calendar_files = self.watch_calendar_files();
        let mut link = None;
        loop {
            let settings = self
                .settings
                .borrow()
                .as_ref()
                .map(|settings| settings.daemon.clone());
            if let Some(settings) = settings
                && !self.config_file.is_changing()
                && let Some(request) = self.schedule.due(&settings, clock.exactly())
            {
                let began = clock.exactly();
                let link_before = Watch::new(vec![self.installation.link_file()]);
                let outcome = cycle::run(&self.installation, &request, Mode::Execute).await;
                self.journal.cycle(&outcome);
                let outcome = outcome
                    .map(|report| report.agenda.zone)
                    .map_err(|error| error.kind());
                self.schedule.ran(&request, began, clock.exactly(), outcome);
                link = (outcome == Err(ErrorKind::Unlinked)).then_some(link_before);
            }
            tokio::time::sleep(TICK).await;
            if self.config_file.was_saved() && self.reload() {
                calendar_files = self.watch_calendar_files();
                self.schedule.trigger_now();
            }
            if calendar_files.was_saved() | link.as_mut().is_some_and(Watch::was_saved) {
                self.schedule.trigger_now();
            }
        }
    }

    /// False if the file is broken.
    fn reload(&mut self) -> bool {
        match self.installation.load_config() {
            Ok(config) => {
                self.journal
                    .good_config(config.tasks.len(), &config.warnings);
                self.settings.send_replace(Some(config.settings));
                true
            }
            Err(error) => {
                self.journal
                    .broken_config(&error, self.settings.borrow().as_ref());
                false
            }
        }
    }

    fn watch_calendar_files(&self) -> Watch {
        let file = |subscription: &Subscription| match &subscription.source {
            IcsSource::File(path) => Some(path.clone()),
            IcsSource::Address(_) => None,
        };
        let settings = self.settings.borrow();
        Watch::new(
            settings
                .iter()
                .flat_map(|settings| &settings.ics.busy)
                .filter_map(file)
                .collect(),
        )
    }
}
