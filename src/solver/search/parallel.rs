//! Workers that search side by side, and compare plans at fixed points so that the result does not depend on timing.

use std::sync::{Mutex, PoisonError};
use std::thread;

use super::params::Phase;
use super::worker::{AnnealingRun, Worker};
use crate::solver::budget::StoppingCriterion;

pub struct ParallelSearch<'a> {
    /// Between phases, it holds the best plan.
    pub lead: Worker<'a>,
    second: Option<Worker<'a>>,
}

impl<'a> ParallelSearch<'a> {
    pub fn new(lead: Worker<'a>) -> Self {
        Self { lead, second: None }
    }

    /// Starts a second worker from the best plan, if there is enough to do.
    pub fn spawn_workers(&mut self, stop: StoppingCriterion) {
        self.second = (stop.steps() >= self.lead.params.phases.min_parallel_steps).then(|| {
            let mut second = self.lead.clone();
            second.inserter.rng = self.lead.inserter.rng.fork();
            second
        });
    }

    pub fn each(&mut self, task: impl Fn(&mut Worker<'a>) + Sync) {
        let Some(second) = &mut self.second else {
            return task(&mut self.lead);
        };
        // Whichever thread comes first takes the second worker, so a thread that cannot start costs only time.
        let waiting = Mutex::new(Some(&mut *second));
        let take_over = || {
            let worker = waiting
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take();
            worker.map(&task)
        };
        thread::scope(|scope| {
            _ = thread::Builder::new().spawn_scoped(scope, take_over);
            task(&mut self.lead);
            take_over();
        });
        let work = self.lead.solution.work.max(second.solution.work);
        self.lead.solution.work = work;
        second.solution.work = work;
    }

    /// Runs a phase, and leaves the lead at the best plan.
    pub fn run(&mut self, run: &AnnealingRun) {
        for &point in self.lead.params.phases.sync_points.of(run.phase) {
            self.each(|worker| worker.anneal(run, point));
            if run.phase.seeks_room()
                && [&self.lead]
                    .into_iter()
                    .chain(&self.second)
                    .any(|worker| !worker.lacks_room())
            {
                break;
            }
            if run.phase == Phase::Utility {
                self.follow_the_better();
            }
        }
        let best = self
            .second
            .take()
            .filter(|second| second.best.score.beats(self.lead.best.score));
        let best = best.map_or_else(
            || self.lead.best.assignment.clone(),
            |second| second.best.assignment,
        );
        self.lead.go_to(&best);
    }

    fn follow_the_better(&mut self) {
        [&mut self.lead]
            .into_iter()
            .chain(&mut self.second)
            .for_each(Worker::leave_poor_draft);
        let Some(second) = &mut self.second else {
            return;
        };
        if second.solution.committed() > self.lead.solution.committed() {
            self.lead.go_to(second.solution.assignment());
        } else {
            second.go_to(self.lead.solution.assignment());
        }
    }
}
