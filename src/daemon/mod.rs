//! Runs cycles until it is told to stop: at start, on schedule, and when a file that matters has been saved.
//!
//! The cycles have a thread of their own. The main one only listens for signals and serves the page.

mod journal;
mod notify;
mod schedule;
mod signals;
mod supervisor;
mod watch;

use std::convert::Infallible;
use std::io;
use std::time::{Duration, Instant};

use self::journal::Journal;
use self::notify::Notifier;
use self::schedule::Schedule;
pub use self::signals::Stop;
use self::watch::Watch;
use crate::app::commands::cycle;
use crate::app::{
    BrokenConfig, DaemonLock, ErrorKind, Installation, Mode, Polling, Request, SourceWatch,
};
use crate::domain::settings::{IcsSource, Settings, Subscription};
use crate::domain::time::Zone;
use crate::{app, web};

/// How often the clock and the files are looked at. Unlike a long sleep or a file event, that also works after the
/// machine has slept, through symbolic links, and on network drives.
const TICK: Duration = Duration::from_millis(250);
/// A config that could not be read is tried this often, as what was in the way need not show in the file.
const REREAD: Duration = Duration::from_secs(3);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A service manager starts the new binary only after a failure.
    #[error(
        "a newer version of Slotwise has taken over the database, so this daemon makes way; start it again"
    )]
    Superseded,
    #[error("cannot listen for signals: {0}")]
    Signals(#[from] io::Error),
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
    let _alone = DaemonLock::take(installation).await?;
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

async fn serve(installation: &Installation) -> Result<(), Error> {
    let own = Installation {
        polling: Polling::WhenDue,
        ..installation.clone()
    };
    let daemon = app::on_own_thread(async move || Ok(Daemon::start(own).await)).await?;
    let page = web::serve(installation, daemon.settings.subscribe());
    let cycles = app::on_own_thread(async move || {
        tokio::select! {
            biased;
            never = supervisor::keep_alive() => match never {},
            end = daemon.run_cycles() => Ok(end),
        }
    });
    // The page ends with the cycles, which hold its settings.
    let (end, ()) = tokio::join!(cycles, page);
    end?.map(|never| match never {})
}

struct Daemon {
    installation: Installation,
    /// Those of the last good config. They say when to run a cycle, which reads its own.
    settings: tokio::sync::watch::Sender<Option<Settings>>,
    config_file: Watch,
    sources: SourceWatch,
    /// When it was last found that the config cannot be read, if it still cannot.
    unread_since: Option<Instant>,
    schedule: Schedule,
    journal: Journal,
    notifier: Notifier,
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
            sources: SourceWatch::default(),
            unread_since: None,
            schedule: Schedule::new(Zone::of_system()),
            journal: Journal::default(),
            notifier: Notifier::start(&installation.data),
            installation,
        };
        daemon.reload();
        daemon
    }

    async fn run_cycles(mut self) -> Result<Infallible, Error> {
        let mut calendar_files = self.watch_calendar_files();
        let mut database = Watch::new(self.installation.database_files());
        let mut link = None;
        self.look_at_database().await?;
        loop {
            if self.is_due() {
                let link_before = Watch::new(vec![self.installation.link_file()]);
                let failure = self.cycle().await?;
                link = (failure == Some(ErrorKind::Unlinked)).then_some(link_before);
            }
            tokio::time::sleep(TICK).await;
            if self.wants_reload() && self.reload() {
                calendar_files = self.watch_calendar_files();
                self.schedule.trigger_now();
            }
            if calendar_files.was_saved() | self.sources.was_saved() {
                self.schedule.note_change();
            }
            if link.as_mut().is_some_and(Watch::was_saved) {
                self.schedule.trigger_now();
            }
            if database.was_saved() {
                self.look_at_database().await?;
            }
        }
    }

    fn is_due(&self) -> bool {
        let now = self.installation.clock.exactly();
        let settings = self.settings.borrow();
        let is_due = |settings: &Settings| self.schedule.is_due(&settings.daemon, now);
        !self.config_file.is_changing() && settings.as_ref().is_some_and(is_due)
    }

    /// Gives the way in which it failed, wholly or in part.
    async fn cycle(&mut self) -> Result<Option<ErrorKind>, Error> {
        let clock = self.installation.clock;
        let began = clock.exactly();
        let outcome = cycle::run(&self.installation, &Request::Scheduled, Mode::Execute).await;
        let failure = match &outcome {
            Ok(report) => {
                self.schedule.zone = report.agenda.zone;
                (!report.failures.is_empty()).then_some(ErrorKind::Failed)
            }
            Err(error) if error.kind() == ErrorKind::Superseded => return Err(Error::Superseded),
            Err(error) => Some(error.kind()),
        };
        self.journal.cycle(&outcome, clock.now());
        let settings = self.settings.borrow();
        let notify = settings.as_ref().and_then(|it| it.daemon.notify.as_ref());
        self.notifier.cycle(&outcome, notify);
        self.schedule.ran(began, clock.exactly(), failure);
        Ok(failure)
    }

    /// A command or the page may have left writes unmade, and a newer version may have migrated it.
    async fn look_at_database(&mut self) -> Result<(), Error> {
        match self.installation.owes_writes().await {
            Ok(is_owed) => self
                .schedule
                .owe(is_owed, self.installation.clock.exactly()),
            Err(error) if error.kind() == ErrorKind::Superseded => return Err(Error::Superseded),
            // The next cycle deals with it.
            Err(error) => tracing::debug!("{error}"),
        }
        Ok(())
    }

    fn wants_reload(&mut self) -> bool {
        let has_waited = self.unread_since.is_some_and(|at| at.elapsed() >= REREAD);
        self.config_file.was_saved() || (has_waited && !self.config_file.is_changing())
    }

    /// False if the file is broken.
    fn reload(&mut self) -> bool {
        match self.installation.load_config() {
            Ok(config) => {
                self.unread_since = None;
                self.journal
                    .good_config(config.tasks.len(), &config.warnings);
                self.sources = SourceWatch::new(&self.installation, &config.sources);
                self.settings.send_replace(Some(config.settings));
                true
            }
            Err(error) => {
                self.unread_since = error.is_unread_config().then(Instant::now);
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
                .flat_map(|settings| settings.calendars())
                .flat_map(|own| &own.ics.busy)
                .filter_map(file)
                .collect(),
        )
    }
}
