//! What the daemon says: each change of plan, and each trouble once, when it begins.

use std::collections::BTreeSet;

use super::supervisor;
use crate::app::{Error, Report};
use crate::domain::ids::TaskId;
use crate::domain::settings::Settings;
use crate::domain::status::TaskState;
use crate::text::change;
use crate::text::format::{count, quoted};

#[derive(Default)]
pub struct Journal {
    is_config_broken: bool,
    has_cycled: bool,
    failures: BTreeSet<String>,
    warnings: BTreeSet<String>,
    at_risk: BTreeSet<(TaskId, TaskState)>,
}

impl Journal {
    pub fn good_config(&mut self, tasks: usize, warnings: &[String]) {
        tracing::info!("the config has {}", count(tasks, "task"));
        for warning in warnings {
            tracing::warn!("{warning}");
        }
        self.is_config_broken = false;
        self.tell_supervisor();
    }

    pub fn broken_config(&mut self, mistakes: &Error, last_good: Option<&Settings>) {
        let next = match last_good {
            Some(_) => "going on with the last good one",
            None => "waiting for it to be mended",
        };
        tracing::error!("the config is broken; {next}\n{mistakes}");
        self.is_config_broken = true;
        self.tell_supervisor();
    }

    pub fn cycle(&mut self, outcome: &Result<Report, Error>) {
        let failures: BTreeSet<String> = match outcome {
            Ok(report) => {
                self.report(report);
                report.failures.iter().cloned().collect()
            }
            Err(error) => [error.to_string()].into(),
        };
        failures
            .difference(&self.failures)
            .for_each(|failure| tracing::error!("{failure}"));
        if failures.is_empty() && !self.failures.is_empty() {
            tracing::info!("in sync again");
        }
        self.failures = failures;
        self.has_cycled = true;
        self.tell_supervisor();
    }

    fn report(&mut self, report: &Report) {
        tracing::debug!("cycle over, with {}", count(report.writes, "write"));
        report
            .changes
            .iter()
            .for_each(|change| tracing::info!("{}", change::sentence(report.agenda.zone, change)));
        let warnings: BTreeSet<String> = report.warnings().into_iter().collect();
        warnings
            .difference(&self.warnings)
            .for_each(|warning| tracing::warn!("{warning}"));
        self.warnings = warnings;

        let at_risk = || {
            report
                .agenda
                .tasks
                .iter()
                .filter(|status| status.is_at_risk())
        };
        for status in
            at_risk().filter(|status| !self.at_risk.contains(&(status.id.clone(), status.state)))
        {
            tracing::warn!(
                "{} is {}: {}",
                quoted(&status.id),
                status.state.name(),
                status.reason
            );
        }
        self.at_risk = at_risk()
            .map(|status| (status.id.clone(), status.state))
            .collect();
    }

    fn tell_supervisor(&self) {
        supervisor::status(&match self.failures.first() {
            _ if self.is_config_broken => "the config is broken; run `slotwise check`".to_owned(),
            Some(failure) => failure.clone(),
            None if !self.has_cycled => "running the first cycle".to_owned(),
            None => format!(
                "in sync, with {} at risk",
                count(self.at_risk.len(), "task")
            ),
        });
    }
}
