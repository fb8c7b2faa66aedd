//! When the next cycle is due, by the wall clock.

use chrono::TimeDelta;

use crate::app::{ErrorKind, Request};
use crate::domain::cause::Policy;
use crate::domain::settings::{DaemonSettings, SyncSchedule};
use crate::domain::time::{Moment, Zone};
use crate::domain::values::Crontab;

const FIRST_RETRY: TimeDelta = TimeDelta::seconds(30);
const MAX_DOUBLINGS: u32 = 5;
const QUOTA_PAUSE: TimeDelta = TimeDelta::hours(2);

pub struct Schedule {
    /// Of crontab lines.
    zone: Zone,
    /// When the last cycle began. `None` asks for one now.
    last: Option<Moment>,
    replan: Option<Crontab>,
    /// The time up to which the firings of `replan` have been served.
    replanned: Moment,
    /// Cycles that failed in a row.
    failures: u32,
    /// After a failure, when to try again if the schedule has not come round.
    retry: Option<Moment>,
    paused_until: Option<Moment>,
}

impl Schedule {
    pub fn new(now: Moment, zone: Zone) -> Self {
        Self {
            zone,
            last: None,
            replan: None,
            replanned: now,
            failures: 0,
            retry: None,
            paused_until: None,
        }
    }

    pub fn trigger_now(&mut self) {
        self.last = None;
    }

    /// However many firings the machine slept through, one cycle makes up for them.
    pub fn due(&mut self, settings: &DaemonSettings, now: Moment) -> Option<Request> {
        if self.replan != settings.replan || now < self.replanned {
            self.replan = settings.replan.clone();
            self.replanned = now;
        }
        let has_fired = |line: &Crontab, since: Moment| {
            line.next_after(since, self.zone)
                .is_some_and(|next| next <= now)
        };
        let wants_replan = self
            .replan
            .as_ref()
            .is_some_and(|line| has_fired(line, self.replanned));
        let is_due = match self.last {
            None => true,
            Some(last) if now < last => true,
            Some(_) if self.paused_until.is_some_and(|end| now < end) => false,
            Some(_)
                if self.retry.is_some_and(|retry| retry <= now)
                    || (wants_replan && self.failures == 0) =>
            {
                true
            }
            Some(last) => match &settings.sync {
                SyncSchedule::Every(interval) => now - last >= *interval,
                SyncSchedule::Crontab(line) => has_fired(line, last),
            },
        };
        is_due.then_some(if wants_replan {
            Request::Replan(Policy::Best)
        } else {
            Request::Sync
        })
    }

    /// `outcome` has the zone of the plan, if the cycle made one.
    pub fn ran(
        &mut self,
        request: &Request,
        began: Moment,
        ended: Moment,
        outcome: Result<Zone, ErrorKind>,
    ) {
        self.last = Some(began);
        let is_spent = outcome == Err(ErrorKind::QuotaSpent);
        self.paused_until = is_spent.then(|| ended + QUOTA_PAUSE);
        if *request != Request::Sync && (outcome.is_ok() || is_spent) {
            self.replanned = began;
        }
        match outcome {
            Ok(zone) => {
                self.zone = zone;
                self.failures = 0;
                self.retry = None;
            }
            Err(_) => {
                self.retry = Some(ended + FIRST_RETRY * (1 << self.failures.min(MAX_DOUBLINGS)));
                self.failures = self.failures.saturating_add(1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(time: &str) -> Moment {
        format!("2027-01-{time}:00Z").parse().unwrap()
    }

    fn hourly(replan: Option<&str>) -> DaemonSettings {
        DaemonSettings {
            sync: SyncSchedule::Every(TimeDelta::hours(1)),
            replan: replan.map(|line| line.parse().unwrap()),
            web: None,
        }
    }

    fn after(settings: &DaemonSettings, outcome: Result<Zone, ErrorKind>) -> Schedule {
        let mut schedule = Schedule::new(at("04T08:00"), Zone::UTC);
        assert_eq!(schedule.due(settings, at("04T08:00")), Some(Request::Sync));
        schedule.ran(&Request::Sync, at("04T08:00"), at("04T08:00"), outcome);
        schedule
    }

    #[test]
    fn a_clock_that_jumps_either_way_brings_one_cycle() {
        let settings = hourly(None);
        let mut schedule = after(&settings, Ok(Zone::UTC));
        assert_eq!(schedule.due(&settings, at("04T08:59")), None);
        for now in ["09T12:00", "01T12:00"].map(at) {
            assert_eq!(schedule.due(&settings, now), Some(Request::Sync));
            schedule.ran(&Request::Sync, now, now, Ok(Zone::UTC));
            assert_eq!(schedule.due(&settings, now), None);
        }
    }

    #[test]
    fn a_replan_that_was_slept_through_is_made_up_once() {
        let settings = hourly(Some("0 4 * * *"));
        let mut schedule = after(&settings, Ok(Zone::UTC));
        let request = schedule.due(&settings, at("07T09:00")).unwrap();
        assert_eq!(request, Request::Replan(Policy::Best));
        schedule.ran(&request, at("07T09:00"), at("07T09:00"), Ok(Zone::UTC));
        assert_eq!(schedule.due(&settings, at("07T10:00")), Some(Request::Sync));
    }

    #[test]
    fn a_failure_is_tried_again_soon_and_a_spent_quota_late() {
        let settings = hourly(None);
        assert!(
            after(&settings, Err(ErrorKind::Failed))
                .due(&settings, at("04T08:01"))
                .is_some()
        );
        let mut paused = after(&settings, Err(ErrorKind::QuotaSpent));
        assert_eq!(
            [
                paused.due(&settings, at("04T09:59")),
                paused.due(&settings, at("04T10:00"))
            ],
            [None, Some(Request::Sync)]
        );
    }
}
