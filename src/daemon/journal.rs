//! What the daemon says: each change of plan, and each trouble once, when it begins.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use super::supervisor;
use crate::app::{Error, Report, Server};
use crate::domain::ids::TaskId;
use crate::domain::settings::Settings;
use crate::domain::status::TaskState;
use crate::domain::time::Moment;
use crate::text::change;
use crate::text::format::{count, interval};
use crate::text::safe::quoted;

#[derive(Default)]
pub struct Journal {
    /// What is wrong with the config.
    mistakes: Option<String>,
    has_cycled: bool,
    /// Those of the last cycle that met no outage.
    failures: BTreeSet<String>,
    outage: Option<Outage>,
    warnings: BTreeSet<String>,
    at_risk: BTreeSet<(TaskId, TaskState)>,
}

/// Its symptoms differ from cycle to cycle, so they are not what it is known by.
struct Outage {
    since: Moment,
    /// Each with the first failure that it caused.
    servers: BTreeMap<Server, String>,
}

impl Journal {
    pub fn good_config(&mut self, tasks: usize, warnings: &[String]) {
        tracing::info!("the config has {}", count(tasks, "task"));
        for warning in warnings {
            tracing::warn!("{warning}");
        }
        self.mistakes = None;
        self.tell_supervisor();
    }

    pub fn broken_config(&mut self, mistakes: &Error, last_good: Option<&Settings>) {
        let next = match last_good {
            Some(_) => "going on with the last good one",
            None => "waiting for it to be mended",
        };
        let mistakes = mistakes.to_string();
        if self.mistakes.as_ref() != Some(&mistakes) {
            tracing::error!("the config is broken; {next}\n{mistakes}");
        }
        self.mistakes = Some(mistakes);
        self.tell_supervisor();
    }

    pub fn cycle(&mut self, outcome: &Result<Report, Error>, now: Moment) {
        let (failures, server) = match outcome {
            Ok(report) => {
                self.report(report);
                (
                    report.failures.clone(),
                    report.met_outage.then_some(Server::Google),
                )
            }
            Err(error) => (vec![error.to_string()], error.outage()),
        };
        match server {
            Some(server) => self.outage(server, failures.join("; "), now),
            None => {
                // A cycle that stopped for another reason may not have got as far as the server.
                let ended = self.outage.take_if(|_| outcome.is_ok());
                self.failures(failures.into_iter().collect(), ended, now);
            }
        }
        self.has_cycled = true;
        self.tell_supervisor();
    }

    fn outage(&mut self, server: Server, failure: String, now: Moment) {
        let outage = self.outage.get_or_insert(Outage {
            since: now,
            servers: BTreeMap::new(),
        });
        match outage.servers.entry(server) {
            Entry::Vacant(entry) => {
                tracing::error!("{}; trying again until it works", entry.insert(failure))
            }
            Entry::Occupied(_) => tracing::debug!("{failure}"),
        }
    }

    fn failures(&mut self, failures: BTreeSet<String>, ended: Option<Outage>, now: Moment) {
        let length = ended.map(|outage| interval(now - outage.since));
        match (length, failures.is_empty()) {
            (Some(length), true) => tracing::info!("in sync again, after an outage of {length}"),
            (Some(length), false) => tracing::info!("the outage is over, after {length}"),
            (None, true) if !self.failures.is_empty() => tracing::info!("in sync again"),
            (None, _) => {}
        }
        for failure in failures.difference(&self.failures) {
            tracing::error!("{failure}");
        }
        self.failures = failures;
    }

    fn report(&mut self, report: &Report) {
        tracing::debug!("cycle over, with {}", count(report.writes, "write"));
        for amendment in &report.amendments {
            tracing::info!("{}", amendment.sentence());
        }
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
        let outages = self
            .outage
            .iter()
            .flat_map(|outage| outage.servers.values());
        supervisor::status(&match outages.chain(&self.failures).next() {
            _ if self.mistakes.is_some() => "the config is broken; run `slotwise check`".to_owned(),
            Some(failure) => failure.clone(),
            None if !self.has_cycled => "running the first cycle".to_owned(),
            None => format!(
                "in sync, with {} at risk",
                count(self.at_risk.len(), "task")
            ),
        });
    }
}
