//! Lanes that search side by side, and compare plans at fixed points so that the result does not depend on timing.

use std::sync::{Mutex, PoisonError};
use std::thread;

use super::params::Goal;
use super::worker::{Lane, Phase};
use crate::solver::budget::Meter;

pub struct Crew<'a> {
    /// Between phases, it holds the best plan.
    pub lead: Lane<'a>,
    second: Option<Lane<'a>>,
}

impl<'a> Crew<'a> {
    pub fn new(lead: Lane<'a>) -> Self {
        Self { lead, second: None }
    }

    /// Starts a second lane from the best plan, if there is enough to do.
    pub fn staff(&mut self, meter: Meter) {
        self.second = (meter.steps() >= self.lead.params.phases.min_parallel_steps).then(|| {
            let mut second = self.lead.clone();
            second.filler.dice = self.lead.filler.dice.fork();
            second
        });
    }

    pub fn each(&mut self, task: impl Fn(&mut Lane<'a>) + Sync) {
        let Some(second) = &mut self.second else {
            return task(&mut self.lead);
        };
        // Whichever thread comes first takes the second lane, so a thread that cannot start costs only time.
        let waiting = Mutex::new(Some(&mut *second));
        let take_over = || {
            let lane = waiting
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take();
            lane.map(&task)
        };
        thread::scope(|scope| {
            _ = thread::Builder::new().spawn_scoped(scope, take_over);
            task(&mut self.lead);
            take_over();
        });
        let work = self.lead.board.work.max(second.board.work);
        self.lead.board.work = work;
        second.board.work = work;
    }

    /// Runs a phase, and leaves the lead at the best plan.
    pub fn run(&mut self, phase: &Phase) {
        for &stop in self.lead.params.phases.sync_points.of(phase.goal) {
            self.each(|lane| lane.anneal(phase, stop));
            if phase.goal == Goal::Room
                && [&self.lead]
                    .into_iter()
                    .chain(&self.second)
                    .any(|lane| !lane.lacks_room())
            {
                break;
            }
            if phase.goal == Goal::Utility {
                self.follow_the_better();
            }
        }
        let best = self
            .second
            .take()
            .filter(|second| second.best.score.beats(self.lead.best.score));
        let best = best.map_or_else(
            || self.lead.best.layout.clone(),
            |second| second.best.layout,
        );
        self.lead.go_to(&best);
    }

    fn follow_the_better(&mut self) {
        [&mut self.lead]
            .into_iter()
            .chain(&mut self.second)
            .for_each(Lane::leave_poor_sketch);
        let Some(second) = &mut self.second else {
            return;
        };
        if second.board.committed() > self.lead.board.committed() {
            self.lead.go_to(second.board.layout());
        } else {
            second.go_to(self.lead.board.layout());
        }
    }
}
