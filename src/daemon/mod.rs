//! Runs cycles until it is told to stop: at start, on schedule, and when a file that matters has been saved.

mod journal;
mod schedule;
mod signals;
mod supervisor;
mod watch;

use std::sync::Arc;
use std::time::Duration;

use self::journal::Journal;
use self::schedule::Schedule;
pub use self::signals::Stop;
use self::watch::Watch;
use crate::config::Config;
use crate::domain::settings::IcsSource;
use crate::domain::time::system_zone;
use crate::store::{Lock, make_private_folder};
use crate::sync::{Error, Installation, Mode};
use crate::{config, sync, web};

/// How often the clock and the files are looked at. Unlike a long sleep or a file event, that also works after the
/// machine has slept, through symbolic links, and on network drives.
const TICK: Duration = Duration::from_millis(250);
const LOCK_FILE: &str = "daemon.lock";

pub async fn run(installation: &Installation) -> Result<(), Error> {
    let mut stop = Stop::listen().map_err(Error::Failed)?;
    if let Err(error) = config::load(&installation.config)
        && error.is_missing()
    {
        return Err(Error::Failed(error.to_string()));
    }
    let _alone = claim(installation).await?;
    tracing::info!("planning from {}", installation.config.display());
    supervisor::ready();
    let daemon = Daemon::new(installation);
    let page = web::serve(installation, daemon.config.subscribe());
    // A cycle may be cut off at any point: the next one picks it up. The page comes last, to find the config loaded.
    tokio::select! {
        biased;
        () = stop.asked() => {}
        () = supervisor::keep_alive() => {}
        () = daemon.serve() => {}
        () = page => {}
    }
    supervisor::stopping();
    tracing::info!("stopped");
    Ok(())
}

pub fn is_running(installation: &Installation) -> bool {
    let path = installation.data.join(LOCK_FILE);
    path.exists() && matches!(Lock::try_take(&path), Ok(None))
}

async fn claim(installation: &Installation) -> Result<Lock, Error> {
    make_private_folder(&installation.data)?;
    // `is_running` holds the lock for an instant.
    let taken =
        tokio::time::timeout(TICK * 2, Lock::take(&installation.data.join(LOCK_FILE))).await;
    Ok(taken.map_err(|_| {
        Error::Failed(format!(
            "a daemon is already running for {}",
            installation.data.display()
        ))
    })??)
}

struct Daemon<'a> {
    installation: &'a Installation,
    /// The last good one.
    config: tokio::sync::watch::Sender<Option<Arc<Config>>>,
    schedule: Schedule,
    journal: Journal,
}

impl<'a> Daemon<'a> {
    fn new(installation: &'a Installation) -> Self {
        let schedule = Schedule::new(installation.clock.exactly(), system_zone());
        Self {
            installation,
            config: tokio::sync::watch::Sender::new(None),
            schedule,
            journal: Journal::default(),
        }
    }

    async fn serve(mut self) {
        let mut config_file = Watch::new(vec![self.installation.config.clone()]);
        self.reload();
        let mut sources = self.watch_sources();
        let mut link = None;
        loop {
            let config = self.config.borrow().clone();
            if let Some(config) = config
                && let Some(request) = self
                    .schedule
                    .due(&config.daemon, self.installation.clock.exactly())
            {
                let began = self.installation.clock.exactly();
                let link_before = Watch::new(vec![self.installation.link_file()]);
                let outcome = sync::cycle(self.installation, &config, &request, Mode::Apply).await;
                self.schedule
                    .ran(&request, began, self.installation.clock.exactly(), &outcome);
                self.journal.cycle(&outcome);
                link = matches!(outcome, Err(Error::Unlinked(_))).then_some(link_before);
            }
            tokio::time::sleep(TICK).await;
            if config_file.was_saved() && self.reload() {
                sources = self.watch_sources();
                self.schedule.trigger_now();
            }
            if sources.was_saved() | link.as_mut().is_some_and(Watch::was_saved) {
                self.schedule.trigger_now();
            }
        }
    }

    /// False if the file is broken.
    fn reload(&mut self) -> bool {
        let loaded = config::load(&self.installation.config).map_err(|error| error.to_string());
        let checked = loaded.and_then(|config| {
            match sync::check_limits(&config, self.installation.clock.now()) {
                Ok(()) => Ok(config),
                Err(error) => Err(error.to_string()),
            }
        });
        self.journal
            .config(&checked, self.config.borrow().is_some());
        checked
            .map(|config| self.config.send_replace(Some(Arc::new(config))))
            .is_ok()
    }

    fn watch_sources(&self) -> Watch {
        let config = self.config.borrow();
        let file = |source: &IcsSource| match source {
            IcsSource::File(path) => Some(path.clone()),
            IcsSource::Address(_) => None,
        };
        Watch::new(
            config
                .iter()
                .flat_map(|config| &config.ics.busy)
                .filter_map(file)
                .collect(),
        )
    }
}
