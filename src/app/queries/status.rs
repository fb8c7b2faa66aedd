//! `status`: whether all is well, and what to do if it is not. It works offline.

use chrono::TimeDelta;
use serde::Serialize;

use crate::app::commands::link;
use crate::app::json::TimeJson;
use crate::app::{Error, Installation, RunningDaemon};
use crate::config::Config;
use crate::domain::ids::TaskId;
use crate::domain::settings::{Settings, SyncSchedule};
use crate::domain::time::{Moment, Zone};
use crate::store::{Health, State, TaskLine};
use crate::sync::Agenda;
use crate::text::format::interval;
use crate::{config, google, sync};

/// No younger plan is out of date, whatever the schedule.
pub(super) const ALWAYS_FRESH: TimeDelta = TimeDelta::days(1);

/// How long before the end of a link it warns, which covers a weekend.
const LINK_NOTICE: TimeDelta = TimeDelta::days(3);

pub struct Status {
    pub agenda: Agenda,
    /// `None` before the first cycle.
    pub health: Option<Health>,
    /// Each says what to do. None means that all is well.
    pub troubles: Vec<String>,
    pub warnings: Vec<String>,
    /// The habits that have missed an occurrence in the last week. `warnings` says when.
    pub missed: Vec<TaskId>,
    /// When Google ends the link, if it has said so.
    pub link_ends: Option<Moment>,
    pub daemon: Option<RunningDaemon>,
    pub pending_writes: usize,
}

#[derive(Serialize)]
pub struct StatusJson<'a> {
    healthy: bool,
    troubles: &'a [String],
    warnings: &'a [String],
    missed: &'a [TaskId],
    daemon: bool,
    daemon_version: Option<&'a str>,
    last_cycle: Option<TimeJson>,
    last_success: Option<TimeJson>,
    link_ends: Option<TimeJson>,
    pending_writes: usize,
    tasks: &'a [TaskLine],
}

pub async fn run(installation: &Installation) -> Result<Status, Error> {
    let state = installation.stored().await?;
    let agenda = Agenda::of(&state, installation.clock.now());
    let link_ends = google::link_ends(&installation.data);
    let mut warnings = Vec::from_iter(
        state
            .health
            .iter()
            .flat_map(|health| health.warnings.clone()),
    );
    let is_near = |end: &Moment| agenda.now < *end && *end <= agenda.now + LINK_NOTICE;
    warnings.extend(
        link_ends
            .filter(is_near)
            .map(|end| link::ending(end, agenda.now, agenda.zone)),
    );
    let daemon = installation.daemon();
    let mismatch = daemon
        .as_ref()
        .and_then(|daemon| daemon.mismatch(installation));
    warnings.extend(mismatch.map(|(finding, fix)| format!("{finding}; {fix}")));
    let habits = state.tasks.listed.iter();
    let missed = habits.filter(|task| !state.progress.lately_missed(task, agenda.now).is_empty());
    Ok(Status {
        missed: missed.map(|task| task.id.clone()).collect(),
        agenda,
        warnings,
        link_ends,
        troubles: troubles(installation, &state, &config::load(&installation.config)),
        daemon,
        pending_writes: state.sync.pending_writes(),
        health: state.health,
    })
}

impl Status {
    pub fn json(&self) -> StatusJson<'_> {
        let health = self.health.as_ref();
        let time = |moment| TimeJson::new(self.agenda.zone, moment);
        StatusJson {
            healthy: self.troubles.is_empty(),
            troubles: &self.troubles,
            warnings: &self.warnings,
            missed: &self.missed,
            link_ends: self.link_ends.map(time),
            daemon: self.daemon.is_some(),
            daemon_version: self
                .daemon
                .as_ref()
                .and_then(|daemon| daemon.version.as_deref()),
            last_cycle: health.map(|health| time(health.at)),
            last_success: health.and_then(|health| health.last_success).map(time),
            pending_writes: self.pending_writes,
            tasks: &self.agenda.tasks,
        }
    }
}

/// What stands between the user and a good plan.
pub(super) fn troubles(
    installation: &Installation,
    state: &State,
    config: &Result<Config, config::Error>,
) -> Vec<String> {
    let now = installation.clock.now();
    let mut troubles = Vec::new();
    let settings = settings(config, state);
    let uses_google = settings.is_some_and(|settings| settings.google.is_some());
    match config {
        Err(error) if error.is_missing() => troubles.push(error.to_string()),
        Err(_) => troubles.push(format!(
            "{} is broken, so edits to it are not planned; `slotwise check` shows where",
            installation.config.display()
        )),
        Ok(config)
            if config.settings.google.is_some() && !google::is_linked(&installation.data) =>
        {
            return vec![
                "no Google account is linked; run `slotwise link --client-secret FILE`".to_owned(),
            ];
        }
        Ok(config) => troubles.extend(
            sync::check_limits(config, now)
                .err()
                .map(|error| error.to_string()),
        ),
    }
    // A cycle that has succeeded since then shows that Google did not end it after all.
    let last_success = state.health.as_ref().and_then(|health| health.last_success);
    let has_ended = |end: Moment| end <= now && last_success.is_none_or(|at| at < end);
    let has_failed = state
        .health
        .as_ref()
        .is_some_and(|health| !health.failures.is_empty());
    if uses_google && !has_failed && google::link_ends(&installation.data).is_some_and(has_ended) {
        troubles
            .push("the link to Google has reached its end; run `slotwise link` again".to_owned());
    }
    if let Some(health) = &state.health {
        troubles.extend_from_slice(&health.failures);
        if now > stale_from(health.at, settings, state.zone()) {
            let age = interval(now - health.at);
            troubles.push(format!(
                "the plan is {age} old; run `slotwise sync`, or keep it current with `slotwise run`"
            ));
        }
    }
    troubles.dedup();
    troubles
}

/// Those of the config, or else those of the last cycle.
pub(super) fn settings<'a>(
    config: &'a Result<Config, config::Error>,
    state: &'a State,
) -> Option<&'a Settings> {
    let own = config.as_ref().ok().map(|config| &config.settings);
    own.or(state.settings.as_ref())
}

/// A plan is out of date after a day, or once the next scheduled cycle is overdue if that is later, up to eight days.
pub(super) fn stale_from(last_cycle: Moment, settings: Option<&Settings>, zone: Zone) -> Moment {
    const GRACE: TimeDelta = TimeDelta::hours(1);
    let next = match settings.map(|settings| &settings.daemon.sync) {
        Some(SyncSchedule::Every(interval)) => last_cycle + *interval,
        Some(SyncSchedule::Crontab(line)) => {
            line.next_after(last_cycle, zone).unwrap_or(last_cycle)
        }
        None => last_cycle,
    };
    (next + GRACE).clamp(last_cycle + ALWAYS_FRESH, last_cycle + TimeDelta::days(8))
}
