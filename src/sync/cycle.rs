//! One cycle: its seven stages, and the lock, the repeats, the notices and the record of health around them.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use super::apply::apply_request;
use super::completion;
use super::diff::diff;
use super::environment::Environment;
use super::error::{Error, ErrorKind};
use super::execute::{Executed, execute};
use super::fetch::{Inputs, fetch};
use super::intake::take_in;
use super::notices;
use super::plan::plan;
use super::reconcile::reconcile;
use super::renaming;
use super::report::Report;
use super::request::{Mode, Request};
use crate::domain::ids::TaskId;
use crate::domain::time::Span;
use crate::store;
use crate::store::{Health, Lock, Store, make_private_folder};

struct Cycle<'a, E: Environment> {
    environment: &'a E,
    store: Store,
    request: &'a Request,
    mode: Mode,
    /// A pass has saved its plan, and with it what was asked for.
    is_saved: bool,
    /// Busy time that an earlier pass found missing.
    window: Option<Span>,
    /// What the latest pass has read, and from where.
    fetched: Option<(Inputs, Option<E::Account>)>,
    /// The tasks that a pass has ticked at their source.
    ticked: BTreeSet<TaskId>,
    report: Report,
}

impl<E: Environment> Cycle<'_, E> {
    /// The four stages from `reconcile` to `diff` are pure: they read no clock, file or random number.
    async fn pass(&mut self, request: &Request) -> Result<Executed, Error> {
        let Self {
            environment, store, ..
        } = self;
        self.fetched = None;
        let fetched = fetch(*environment, store, request, self.window).await?;
        let (inputs, account) = self.fetched.insert(fetched);
        take_in(inputs, store, environment.config_path(), self.mode).await?;
        self.report.add_taken(&inputs.taken);

        let observed = reconcile(inputs);
        let intended = apply_request(observed, request)?;
        let mut planned = plan(intended)?;
        let actions = diff(&planned, inputs);
        let (ticks, left_open) = completion::owed(&planned.state, inputs);
        planned.warnings.extend(left_open);

        self.report.add_plan(planned, inputs);
        if self.mode == Mode::Preview {
            return Ok(Executed::preview(&actions));
        }
        let mut executed = execute(actions, inputs, store, account.as_ref(), *environment).await?;
        completion::make(ticks, &mut self.ticked, &mut executed).await;
        Ok(executed)
    }

    /// A pass is repeated if the plan needs busy time that was not read, or while [`Executed::is_unfinished`].
    async fn passes(&mut self) -> Result<(), Error> {
        const MAX_REPEATS: usize = 3;
        let mut request = self.request.clone();
        let mut widenings = 0;
        let mut restarts = 0;
        if self.mode == Mode::Execute {
            renaming::conclude(&mut self.store, self.environment.config_path()).await?;
        }
        loop {
            let executed = match self.pass(&request).await {
                Err(Error::Uncovered(window)) if widenings < MAX_REPEATS => {
                    widenings += 1;
                    self.window = Some(window);
                    continue;
                }
                outcome => outcome?,
            };
            self.report.add_writes(&executed);
            if !executed.is_unfinished {
                return Ok(());
            }
            if restarts == MAX_REPEATS {
                let failure =
                    "the calendar kept changing while it was being written; the next cycle goes on";
                self.report.failures.push(failure.to_owned());
                return Ok(());
            }
            restarts += 1;
            self.is_saved = true;
            request = request.sequel();
        }
    }

    /// Runs the passes, records how they went, and closes the database.
    async fn run(mut self) -> Result<Report, Error> {
        let mut outcome = self.passes().await;
        if self.mode == Mode::Execute {
            let shown = self.show_notices(outcome.as_ref().err()).await;
            outcome = outcome.and(shown);
        }
        let recorded = self.record_health(outcome.as_ref().err()).await;
        self.store.close().await;
        if outcome.is_err() || recorded.is_err() {
            // No report will tell of them, and the next cycle will not meet them again.
            for amendment in &self.report.amendments {
                tracing::info!("{}", amendment.sentence());
            }
            for warning in &self.report.event_warnings {
                tracing::warn!("{warning}");
            }
        }
        match outcome {
            Ok(()) => recorded?,
            Err(error @ Error::Store(_)) => return Err(error),
            Err(error)
                if !matches!(self.request, Request::Sync | Request::Scheduled)
                    && (self.is_saved || error.is_from_calendar_write()) =>
            {
                return Err(Error::AfterSave(error.into()));
            }
            Err(error) => return Err(error),
        }
        Ok(self.report)
    }

    /// Also after a failure, if the calendar can be told of it.
    async fn show_notices(&mut self, error: Option<&Error>) -> Result<(), Error> {
        let is_purge = *self.request == Request::Purge;
        if self.report.met_outage || error.is_some_and(|error| is_purge || !error.can_be_noticed())
        {
            return Ok(());
        }
        let occasion = notices::Occasion {
            environment: self.environment,
            report: &self.report,
            error,
            is_purge,
        };
        let shown = occasion.show(&mut self.store, self.fetched.take()).await;
        match shown {
            Ok(warnings) => self.report.event_warnings.extend(warnings),
            Err(error @ Error::Store(_)) => return Err(error),
            Err(failure) if error.is_some() => tracing::debug!("{failure}"),
            Err(failure) => {
                self.report.met_outage = failure.outage().is_some();
                self.report.failures.push(failure.to_string());
            }
        }
        Ok(())
    }

    async fn record_health(&mut self, error: Option<&Error>) -> Result<(), store::Error> {
        let is_users_mistake = error.is_some_and(|error| error.kind() == ErrorKind::Impossible);
        let is_damaged = matches!(error, Some(Error::Store(store::Error::Damaged { .. })));
        if self.mode == Mode::Preview || is_users_mistake || is_damaged {
            return Ok(());
        }
        let at = self.environment.now();
        let mut failures = Vec::from_iter(error.map(Error::to_string));
        failures.extend(self.report.failures.clone());
        let last_success = if failures.is_empty() {
            Some(at)
        } else {
            self.store
                .health()
                .await?
                .and_then(|health| health.last_success)
        };
        let health = Health {
            at,
            last_success,
            failures,
            warnings: self.report.warnings(),
        };
        self.store.save_health(&health).await
    }
}

/// Waits for any other cycle to end, and runs one. All its inputs are read after the wait.
///
/// It blocks its thread while it parses and plans.
pub async fn cycle(
    environment: &impl Environment,
    request: &Request,
    mode: Mode,
) -> Result<Report, Error> {
    let data = environment.data_dir();
    if mode == Mode::Execute {
        make_private_folder(data)?;
    }
    let _turn = match environment.has_turn() {
        true => None,
        false => wait_for_turn(data).await?,
    };
    let run = async |store: Result<Store, store::Error>, report| {
        Cycle {
            environment,
            store: store?,
            request,
            mode,
            is_saved: false,
            window: None,
            fetched: None,
            ticked: BTreeSet::new(),
            report,
        }
        .run()
        .await
    };

    let store = match mode {
        Mode::Preview => Store::open_existing(data).await,
        Mode::Execute => Store::open(data).await,
    };
    match run(store, Report::default()).await {
        // Damage may show at any step. The calendar alone can rebuild the database.
        Err(Error::Store(store::Error::Damaged { path, cause })) => match mode {
            Mode::Preview => {
                let warning = store::Error::Damaged { path, cause }.to_string();
                run(Store::in_memory().await, Report::warning(warning)).await
            }
            Mode::Execute => {
                let aside = Store::set_aside(data).await?;
                let path = path.display();
                let aside = aside.display();
                let warning = format!(
                    "{path} was damaged ({cause}); it is kept as {aside}, and a new one is started"
                );
                let store = Store::open(data).await;
                let store = store.inspect_err(|_| tracing::warn!("{warning}"));
                run(store, Report::warning(warning)).await
            }
        },
        outcome => outcome,
    }
}

/// Takes the lock by which cycles take turns. Without a data folder there is none, and no cycle to wait for.
pub async fn wait_for_turn(data: &Path) -> Result<Option<Lock>, store::Error> {
    const SILENT_WAIT: Duration = Duration::from_secs(2);
    /// Under Google's quota, writing the largest plan takes over ten minutes.
    const MAX_WAIT: Duration = Duration::from_secs(20 * 60);
    if !data.is_dir() {
        return Ok(None);
    }
    let path = data.join("cycle.lock");
    match Lock::take(&path, SILENT_WAIT).await {
        Err(store::Error::Locked(_)) => tracing::info!("waiting for another cycle to end"),
        taken => return taken.map(Some),
    }
    Lock::take(&path, MAX_WAIT).await.map(Some)
}
