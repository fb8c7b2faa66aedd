//! When the next cycle is due, by the wall clock. Whether that is a replan, the cycle tells from the database.

use chrono::TimeDelta;

use crate::app::ErrorKind;
use crate::domain::settings::{DaemonSettings, SyncSchedule};
use crate::domain::time::{Moment, Zone};
use crate::domain::values::Crontab;

const FIRST_RETRY: TimeDelta = TimeDelta::seconds(30);
const MAX_DOUBLINGS: u32 = 3;
const QUOTA_PAUSE: TimeDelta = TimeDelta::hours(2);

pub struct Schedule {
    /// Of crontab lines.
    pub zone: Zone,
    /// When the last cycle began. `None` asks for one now.
    last: Option<Moment>,
    /// Cycles that failed in a row, wholly or in part.
    failures: u32,
    /// While work is owed, when to try again if the schedule has not come round.
    retry: Option<Moment>,
    paused_until: Option<Moment>,
    /// Something that the plan is made from has changed since the last cycle.
    has_change: bool,
}

impl Schedule {
    pub fn new(zone: Zone) -> Self {
        Self {
            zone,
            last: None,
            failures: 0,
            retry: None,
            paused_until: None,
            has_change: false,
        }
    }

    /// For what the user may have done to end a pause.
    pub fn trigger_now(&mut self) {
        self.last = None;
    }

    /// Brings a cycle as soon as there is no pause.
    pub fn note_change(&mut self) {
        self.has_change = true;
    }

    /// However many firings the machine slept through, one cycle makes up for them.
    pub fn is_due(&self, settings: &DaemonSettings, now: Moment) -> bool {
        let Some(last) = self.last.filter(|last| *last <= now) else {
            return true;
        };
        let has_fired = |line: &Crontab| {
            line.next_after(last, self.zone)
                .is_some_and(|next| next <= now)
        };
        let is_scheduled = match &settings.sync {
            SyncSchedule::Every(interval) => now - last >= *interval,
            SyncSchedule::Crontab(line) => has_fired(line),
        };
        self.paused_until.is_none_or(|end| end <= now)
            && (self.has_change
                || is_scheduled
                || settings.replan.as_ref().is_some_and(has_fired)
                || self.retry.is_some_and(|retry| retry <= now))
    }

    pub fn ran(&mut self, began: Moment, ended: Moment, failure: Option<ErrorKind>) {
        self.last = Some(began);
        self.has_change = false;
        self.paused_until = (failure == Some(ErrorKind::QuotaSpent)).then(|| ended + QUOTA_PAUSE);
        self.retry = failure.map(|_| ended + FIRST_RETRY * (1 << self.failures.min(MAX_DOUBLINGS)));
        self.failures = failure.map_or(0, |_| self.failures.saturating_add(1));
    }

    /// Notes whether the database holds writes that are yet to be made, whoever's cycle left them.
    pub fn owe(&mut self, is_owed: bool, now: Moment) {
        if self.failures == 0 {
            self.retry = is_owed.then(|| self.retry.unwrap_or(now + FIRST_RETRY));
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
            keep_secret: false,
            notify: None,
            sync: SyncSchedule::Every(TimeDelta::hours(1)),
            replan: replan.map(|line| line.parse().unwrap()),
            web: None,
        }
    }

    fn after(failure: Option<ErrorKind>) -> Schedule {
        let mut schedule = Schedule::new(Zone::UTC);
        assert!(schedule.is_due(&hourly(None), at("04T08:00")));
        schedule.ran(at("04T08:00"), at("04T08:00"), failure);
        schedule
    }

    #[track_caller]
    fn assert_due_from(schedule: &Schedule, settings: &DaemonSettings, time: Moment) {
        assert!(!schedule.is_due(settings, time - TimeDelta::seconds(1)));
        assert!(schedule.is_due(settings, time));
    }

    #[test]
    fn a_clock_that_jumps_either_way_brings_one_cycle() {
        let settings = hourly(None);
        let mut schedule = after(None);
        assert_due_from(&schedule, &settings, at("04T09:00"));
        for now in ["09T12:00", "01T12:00"].map(at) {
            assert!(schedule.is_due(&settings, now));
            schedule.ran(now, now, None);
            assert!(!schedule.is_due(&settings, now));
        }
    }

    #[test]
    fn a_replan_brings_a_cycle_of_its_own() {
        assert_due_from(&after(None), &hourly(Some("20 8 * * *")), at("04T08:20"));
    }

    #[test]
    fn a_failure_is_tried_again_within_minutes_and_a_spent_quota_late() {
        let settings = hourly(None);
        let mut failing = after(Some(ErrorKind::Failed));
        let mut now = at("04T08:00");
        for seconds in [30, 60, 120, 240, 240] {
            now += TimeDelta::seconds(seconds);
            assert_due_from(&failing, &settings, now);
            failing.ran(now, now, Some(ErrorKind::Failed));
        }
        let paused = after(Some(ErrorKind::QuotaSpent));
        assert_due_from(&paused, &settings, at("04T10:00"));
    }

    #[test]
    fn a_saved_note_brings_a_cycle_at_once_but_waits_for_a_spent_quota() {
        let settings = hourly(None);
        let mut schedule = after(None);
        schedule.note_change();
        assert!(schedule.is_due(&settings, at("04T08:01")));
        schedule.ran(at("04T08:01"), at("04T08:01"), None);
        assert_due_from(&schedule, &settings, at("04T09:01"));

        let mut paused = after(Some(ErrorKind::QuotaSpent));
        paused.note_change();
        assert_due_from(&paused, &settings, at("04T10:00"));
        paused.trigger_now();
        assert!(paused.is_due(&settings, at("04T08:01")));
    }

    #[test]
    fn writes_that_a_command_left_are_made_soon_unless_it_gets_there_first() {
        let settings = hourly(None);
        let mut schedule = after(None);
        schedule.owe(true, at("04T08:10"));
        schedule.owe(true, at("04T08:10") + TimeDelta::seconds(20));
        assert_due_from(&schedule, &settings, at("04T08:10") + FIRST_RETRY);
        schedule.owe(false, at("04T08:11"));
        assert_due_from(&schedule, &settings, at("04T09:00"));
    }
}
