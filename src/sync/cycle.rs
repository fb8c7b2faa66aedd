//! One cycle: read, decide, save the intent, write.

use chrono_tz::Tz;

use super::apply::{Applied, apply};
use super::content::EventRenderer;
use super::decide::{Past, decide};
use super::diff::diff;
use super::own::WATCHED;
use super::read::read;
use super::{Agenda, Error, Installation, Request, directory, restore, zone_of};
use crate::calendar::{Account, ical};
use crate::config::Config;
use crate::domain::change::Change;
use crate::domain::settings::TargetCalendar;
use crate::domain::status::TaskStatus;
use crate::domain::time::Moment;
use crate::store;
use crate::store::sync_status::Pending;
use crate::store::{Health, Lock, State, Store, make_private_folder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Changes nothing, in the calendars or on the disk.
    Preview,
    Apply,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub agenda: Agenda,
    pub statuses: Vec<TaskStatus>,
    pub changes: Vec<Change>,
    /// Events made, changed or deleted; in a preview, those that would be.
    pub writes: usize,
    pub warnings: Vec<String>,
    /// What went wrong without stopping the rest of the cycle.
    pub failures: Vec<String>,
}

/// Waits for any other cycle to end, and runs one.
pub async fn cycle(
    installation: &Installation,
    config: &Config,
    request: &Request,
    mode: Mode,
) -> Result<Report, Error> {
    cycle_with(
        installation,
        config,
        request,
        mode,
        || installation.account(config),
        || installation.clock.now(),
    )
    .await
}

/// The account is opened and the clock is read once it is this cycle's turn.
pub(super) async fn cycle_with<A: Account>(
    installation: &Installation,
    config: &Config,
    request: &Request,
    mode: Mode,
    account: impl FnOnce() -> Result<Option<A>, Error>,
    now: impl Fn() -> Moment,
) -> Result<Report, Error> {
    if mode == Mode::Apply {
        make_private_folder(&installation.data)?;
    }
    let _turn = if installation.data.is_dir() {
        Some(Lock::take(&installation.cycle_lock()).await?)
    } else {
        None
    };
    let account = account();
    let mut report = Report::default();
    let (path, cause) = match attempt(
        Some(installation),
        config,
        request,
        mode,
        &account,
        &now,
        &mut report,
    )
    .await
    {
        Err(Error::Store(store::Error::Damaged { path, cause })) => (path, cause),
        outcome => return outcome.map(|()| report),
    };
    let warning = match mode {
        Mode::Apply => {
            let aside = Store::set_aside(&installation.data).await?;
            format!(
                "{} was damaged ({cause}); it is kept as {}, and a new one is started",
                path.display(),
                aside.display()
            )
        }
        Mode::Preview => store::Error::Damaged { path, cause }.to_string(),
    };
    let installation = Some(installation).filter(|_| mode == Mode::Apply);
    let mut report = Report {
        warnings: vec![warning],
        ..Report::default()
    };
    attempt(
        installation,
        config,
        request,
        mode,
        &account,
        &now,
        &mut report,
    )
    .await
    .map(|()| report)
}

/// Opens the database, runs the cycle and records how it went. Damage may show at any of these steps.
///
/// With no `installation`, there is no database.
async fn attempt<A: Account>(
    installation: Option<&Installation>,
    config: &Config,
    request: &Request,
    mode: Mode,
    account: &Result<Option<A>, Error>,
    now: &impl Fn() -> Moment,
    report: &mut Report,
) -> Result<(), Error> {
    let (mut store, state) = match installation {
        Some(installation) => installation.load().await?,
        None => (None, State::default()),
    };
    if let Some(installation) = installation.filter(|_| store.is_none() && mode == Mode::Apply) {
        store = Some(Store::open(&installation.data).await?);
    }
    let last_success = state.health.as_ref().and_then(|health| health.last_success);
    let outcome = match account {
        Ok(account) => {
            let cycle = Cycle {
                account: account.as_ref(),
                config,
                now: now(),
                mode,
            };
            cycle.run(store.as_mut(), state, request, report).await
        }
        Err(error) => Err(error.clone()),
    };
    let Some(mut store) = store else {
        return outcome;
    };

    let mut recorded = Ok(());
    if mode == Mode::Apply
        && !matches!(
            outcome,
            Err(Error::Impossible(_) | Error::Store(store::Error::Damaged { .. }))
        )
    {
        let at = now();
        let failures: Vec<String> = outcome
            .as_ref()
            .err()
            .map(Error::to_string)
            .into_iter()
            .chain(report.failures.clone())
            .collect();
        let last_success = if failures.is_empty() {
            Some(at)
        } else {
            last_success
        };
        recorded = store
            .save_health(&Health {
                at,
                last_success,
                failures,
                warnings: report.warnings.clone(),
            })
            .await;
    }
    store.close().await;
    outcome.and(recorded.map_err(Error::from))
}

struct Cycle<'a, A> {
    account: Option<&'a A>,
    config: &'a Config,
    now: Moment,
    mode: Mode,
}

impl<A: Account> Cycle<'_, A> {
    /// `stored` is what `store` holds. If the calendars have to be read again, the cycle starts over.
    async fn run(
        &self,
        mut store: Option<&mut Store>,
        mut stored: State,
        request: &Request,
        report: &mut Report,
    ) -> Result<(), Error> {
        const PASSES: usize = 4;
        let mut request = request;
        let mut lasting = report.warnings.clone();
        for _ in 0..PASSES {
            report.warnings.clone_from(&lasting);
            let applied = self
                .pass(store.as_deref_mut(), stored, request, report)
                .await?;
            report.writes += applied.landed;
            report.failures.extend(applied.failures);
            report.warnings.extend(applied.warnings.clone());
            // The next pass finds the other warnings again, if they still hold.
            lasting.extend(applied.warnings);
            let Some(store) = store.as_deref_mut().filter(|_| applied.is_unfinished) else {
                return Ok(());
            };
            stored = store.load().await?;
            if *request != Request::Purge {
                request = &Request::Sync;
            }
        }
        report.failures.push(
            "the calendar kept changing while it was being written; the next cycle goes on"
                .to_owned(),
        );
        Ok(())
    }

    async fn pass(
        &self,
        mut store: Option<&mut Store>,
        stored: State,
        request: &Request,
        report: &mut Report,
    ) -> Result<Applied, Error> {
        let Self {
            account,
            config,
            now,
            mode,
        } = *self;
        let latest = match store.as_deref_mut() {
            Some(store) => store.revisions(None, 1).await?.pop(),
            None => None,
        };
        let earlier = restore::destination(store.as_deref_mut(), request, latest.as_ref()).await?;

        let mut state = stored.clone();
        let mut reading = read(account, config, &mut state, now).await?;
        let past = Past {
            latest: latest.as_ref(),
            earlier: earlier.as_ref(),
        };
        let decision = decide(config, &mut state, now, request, past, reading.edits)?;
        let zone = zone_of(config, &state);
        let store = store.filter(|_| mode == Mode::Apply);
        if store.is_some() && reading.found.calendar.is_empty() && *request != Request::Purge {
            reading.found.calendar = self.make_calendar(&mut state, zone).await?;
        }

        let renderer = EventRenderer::new(config, zone, &state.tasks, &decision.assessment.tight);
        let mut writes = if account.is_some() {
            diff(&state, &reading.found, &renderer, now)
        } else {
            Vec::new()
        };
        // A purge makes no calendar.
        writes.retain(|write| store.is_none() || !write.status.calendar.is_empty());
        let shown = state
            .blocks
            .iter()
            .filter(|block| config.ics.output.is_some() && block.span.end > now - WATCHED);
        let entries: Vec<ical::Outgoing> = shown.map(|block| renderer.entry(block)).collect();
        let pending = writes.iter().map(|write| {
            let since = stored
                .pending
                .get(&write.block)
                .filter(|pending| pending.kind == write.kind());
            (
                write.block.clone(),
                Pending {
                    kind: write.kind(),
                    since: since.map_or(now, |pending| pending.since),
                },
            )
        });
        state.pending = pending.collect();

        report.agenda = Agenda::of(&state, now);
        report.statuses = decision.assessment.statuses;
        report.changes.extend(decision.changes);
        report.warnings.extend(
            reading
                .warnings
                .into_iter()
                .chain(decision.assessment.warnings),
        );
        report.failures = reading.failures;
        let Some(store) = store else {
            report.writes = writes.len();
            return Ok(Applied::default());
        };

        store
            .save(&stored, &state, decision.revision.as_ref())
            .await?;
        if let Some(path) = &config.ics.output
            && let Err(cause) = ical::write(path, &entries, now)
        {
            report
                .failures
                .push(format!("cannot write {}: {cause}", path.display()));
        }
        let Some(account) = account else {
            return Ok(Applied::default());
        };
        apply(account, store, &writes, zone).await
    }

    /// Its id, which is empty where the config has no account.
    async fn make_calendar(&self, state: &mut State, zone: Tz) -> Result<String, Error> {
        let Some((account, TargetCalendar::Own(name))) = self
            .account
            .zip(self.config.google.as_ref().map(|google| &google.calendar))
        else {
            return Ok(String::new());
        };
        let id = directory::create(account, name, zone).await?;
        state.calendars.own = Some(id.clone());
        state.calendars.adopted = Some(id.clone());
        Ok(id)
    }
}
