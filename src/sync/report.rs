//! What a cycle has to tell.

use super::agenda::Agenda;
use super::execute::Executed;
use super::fetch::Inputs;
use super::plan::Planned;
use super::taken::{Amendment, Taken};
use super::trouble::Trouble;
use crate::domain::change::Change;
use crate::domain::time::Moment;
use crate::planner::Gain;
use crate::store::State;

const BEHIND: &str = "the database is behind the calendar, as after a backup is restored, so the blocks are taken over as \
                      the calendar has them. If you restored none, another installation may be writing there";

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub agenda: Agenda,
    /// What the config has gained from the calendar.
    pub amendments: Vec<Amendment>,
    pub changes: Vec<Change>,
    /// Of a replan: the terms of the score that it changes.
    pub gains: Vec<Gain>,
    /// The number in history of the plan that the cycle has left, or in a preview would leave.
    pub plan: Option<i64>,
    /// Events made, changed or deleted; in a preview, those that would be.
    pub writes: usize,
    /// What went wrong without stopping the rest of the cycle.
    pub failures: Vec<String>,
    /// One of the failures is that Google did not answer a write.
    pub met_outage: bool,
    pub config_warnings: Vec<String>,
    /// About what happened in the cycle.
    pub(super) event_warnings: Vec<String>,
    /// About the plan as it stands. Each pass finds them again if they still hold.
    plan_warnings: Vec<String>,
    broken_config: Option<Trouble>,
    /// Those that are still in the calendar.
    rejections: Vec<Trouble>,
    /// Marks that were rejected, and went with their blocks. No later pass meets them.
    lost_marks: Vec<Trouble>,
    /// A block or a task has changed.
    pub(super) has_news: bool,
}

impl Report {
    /// What the last cycle left and had to say, without its changes.
    pub fn stored(state: &State, now: Moment) -> Self {
        let mut report = Self {
            agenda: Agenda::of(state, now),
            ..Self::default()
        };
        if let Some(health) = &state.health {
            report.plan_warnings.clone_from(&health.warnings);
            report.failures.clone_from(&health.failures);
        }
        report
    }

    pub fn warnings(&self) -> Vec<String> {
        let all = self.event_warnings.iter().chain(&self.plan_warnings);
        let rejections = self.rejections.iter().chain(&self.lost_marks);
        all.cloned()
            .chain(rejections.map(Trouble::sentence))
            .collect()
    }

    /// All that is broken, late or left out, in that order.
    pub(super) fn lasting_troubles(&self) -> Vec<Trouble> {
        let failing = (!self.failures.is_empty()).then(|| Trouble::failing(&self.failures));
        let broken = failing
            .iter()
            .chain(&self.broken_config)
            .chain(&self.rejections);
        broken
            .cloned()
            .chain(Trouble::of_tasks(&self.agenda.tasks))
            .collect()
    }

    pub fn troubles(&self) -> Vec<Trouble> {
        [self.lasting_troubles(), self.lost_marks.clone()].concat()
    }

    /// In a preview, each pass makes the same amendments.
    pub(super) fn add_taken(&mut self, taken: &Taken) {
        let earlier = self.amendments.clone();
        let new = taken.amendments.iter().filter(|it| !earlier.contains(it));
        self.amendments.extend(new.cloned());
    }

    pub(super) fn warning(warning: String) -> Self {
        Self {
            event_warnings: vec![warning],
            ..Self::default()
        }
    }

    pub(super) fn add_plan(&mut self, planned: Planned, inputs: &Inputs) {
        self.agenda = Agenda::of(&planned.state, inputs.now);
        let latest = planned
            .revision
            .as_ref()
            .or(inputs.revisions.latest.as_ref());
        self.plan = latest.map(|revision| revision.number);
        if inputs.revisions.last_before_recovery.is_some() {
            self.event_warnings.push(BEHIND.to_owned());
        }
        let news = inputs.reading.iter().flat_map(|reading| &reading.news);
        self.event_warnings.extend(news.cloned());
        self.has_news |=
            !planned.changes.is_empty() || inputs.stored.tasks.listed != inputs.setup.tasks;
        self.add_rejections(&planned, inputs);
        self.changes.extend(planned.changes);
        self.gains.extend(planned.gains);
        self.failures = inputs.failures();
        self.config_warnings.clone_from(&inputs.setup.warnings);
        self.plan_warnings = inputs
            .reading
            .iter()
            .flat_map(|reading| reading.warnings.clone())
            .collect();
        self.plan_warnings.extend(inputs.setup.imports.warnings());
        self.plan_warnings.extend(planned.warnings);
        let broken = inputs.setup.config_file.as_ref().err();
        self.broken_config = broken.map(|why| Trouble::broken_config(why));
    }

    fn add_rejections(&mut self, planned: &Planned, inputs: &Inputs) {
        self.rejections.clear();
        for rejection in &inputs.taken.rejections {
            let id = rejection.event.as_str();
            let is_mark = inputs
                .reading
                .iter()
                .any(|reading| reading.copies(&id.into()).next().is_some());
            let is_lost = is_mark && planned.state.blocks.iter().all(|block| block.id != *id);
            let trouble = Trouble::rejected(rejection);
            if !is_lost {
                self.rejections.push(trouble);
            } else if !self.lost_marks.contains(&trouble) {
                self.lost_marks.push(trouble);
            }
        }
    }

    pub(super) fn add_writes(&mut self, executed: &Executed) {
        self.writes += executed.landed;
        self.met_outage |= executed.met_outage;
        self.failures.extend_from_slice(&executed.failures);
        self.event_warnings.extend_from_slice(&executed.warnings);
    }
}
