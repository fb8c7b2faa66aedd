//! What a period of a habit is owed: all of its occurrences, or as much as it has had the hours for.

use chrono::TimeDelta;

use super::job::Job;
use super::periods::NamedPeriod;
use super::room::Room;
use super::series::Series;
use crate::domain::block::total;
use crate::domain::plan_settings::MAX_TASKS;
use crate::domain::progress::Quota;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};

/// The habit's hours in the periods that are looked at together.
pub struct PeriodHours<'a> {
    series: &'a Series<'a, 'a>,
    /// As if there were no time off.
    usual: SpanSet,
    time_off: SpanSet,
    /// A period whose hours cannot hold an occurrence is a rest, such as the weekend of a daily habit. Otherwise the
    /// habit names its days, or fits none, and such a period is a fault.
    has_rests: bool,
}

impl<'a> PeriodHours<'a> {
    /// `None` if there are no `periods`.
    pub fn new(series: &'a Series, periods: &[NamedPeriod]) -> Option<Self> {
        let Series { input, task, .. } = *series;
        let itinerary = input.itinerary_of(task);
        let all = periods
            .iter()
            .map(|period| period.span)
            .reduce(|all, span| all.hull(&span))?;
        let names_days = series.habit.repeat.names_days();
        let holds_one = |period: NamedPeriod| {
            let hours = task.hours.spans(input.zone, period.span);
            Room {
                input,
                task,
                hours,
                by_days: period.by_days,
            }
            .holds_one()
        };
        // Hours come round in a week.
        let from = series.life().start;
        let week = series.periods.after(from).take(MAX_TASKS);
        let mut week = week.take_while(|period| period.span.start < from + TimeDelta::weeks(1));
        Some(Self {
            series,
            usual: itinerary.hours_on_or_off(&task.hours, all),
            time_off: itinerary.time_off(&task.hours),
            has_rests: !names_days && week.any(holds_one),
        })
    }

    pub fn is_off(&self, span: Span) -> bool {
        self.time_off.overlaps(span)
    }

    /// What the period has from `start` on.
    fn room(&self, period: &NamedPeriod, start: Moment) -> Room<'a> {
        let Series {
            input,
            task,
            bounds,
            ..
        } = *self.series;
        let time = Span::new(
            start.max(period.span.start).max(bounds.start),
            self.series.due(period),
        );
        Room {
            input,
            task,
            hours: self.usual.within(time).without(&self.time_off),
            by_days: period.by_days,
        }
    }

    /// Whether nothing of the period is lost, for a plan that is made from `start` on.
    fn is_whole(&self, period: &NamedPeriod, start: Moment) -> bool {
        start <= period.span.start
            && self.series.bounds.covers(&period.span)
            && !self.is_off(period.span)
    }

    fn is_rest(&self, room: &Room) -> bool {
        self.has_rests && !room.holds_one()
    }

    /// How many occurrences could still be planned beside `jobs`. A budget needs room for only one block.
    pub fn more_occurrences(&self, period: &NamedPeriod, jobs: &[Job]) -> usize {
        let Series {
            input, task, habit, ..
        } = *self.series;
        let room = self.room(period, input.soonest());
        if self.is_whole(period, input.soonest()) && !self.is_rest(&room) {
            return habit.times as usize;
        }
        let least = if task.is_budget() {
            task.min_block()
        } else {
            task.duration.min
        };
        // The time that a skipped or finished occurrence gave up is not for a new one.
        let closed = jobs
            .iter()
            .filter(|job| job.closure.is_some() && job.fixed.is_empty());
        room.occurrences(least, jobs).saturating_sub(closed.count())
    }

    /// With nothing short. `jobs` are those that have blocks or were closed.
    ///
    /// Passing time takes nothing off what was recorded, and an edit adds only what could still be had.
    pub fn quota(&self, period: &NamedPeriod, jobs: &[Job]) -> Quota {
        let Series {
            input,
            task,
            habit,
            bounds,
            ..
        } = *self.series;
        let recorded = input
            .progress
            .quotas
            .get(&(task.id.clone(), period.name.clone()));
        let due = self.series.due(period);
        let first_seen = recorded.map_or(input.soonest(), |quota| quota.span.start);
        let span = Span::new(
            first_seen.max(period.span.start).max(bounds.start).min(due),
            due,
        );
        let past = recorded.filter(|_| due <= input.now);
        let length = past.map_or(task.duration.min, |quota| {
            quota.length.min(task.duration.min)
        });
        let is_off = self.is_off(period.span);

        let still_possible = self.possible(period, input.soonest(), jobs);
        let mut owed = recorded.map_or(still_possible, |quota| quota.owed.max(still_possible));
        if past.is_none() || is_off {
            owed = owed.min(self.possible(period, span.start, jobs));
        }
        // The calendar tells of carried work that a new database does not know.
        let is_late = |job: &Job| job.movable.iter().any(|block| block.span.end > due);
        if task.carries() && !is_off && jobs.iter().any(is_late) {
            owed = owed.max(jobs.iter().map(|job| job.length().min(length)).sum());
        }
        let is_given_up =
            past.is_some_and(|quota| !quota.is_carried && input.now >= due + Quota::NOTICED);
        Quota {
            span,
            length,
            owed: owed.min(length * habit.times as i32),
            short: TimeDelta::zero(),
            is_carried: task.carries() && !is_given_up,
        }
    }

    /// What `jobs` had before `start`, and what the period could be owed from then on.
    fn possible(&self, period: &NamedPeriod, start: Moment, jobs: &[Job]) -> TimeDelta {
        let Series { task, habit, .. } = *self.series;
        let length = task.duration.min;
        let all = length * habit.times as i32;
        let room = self.room(period, start);
        if self.is_whole(period, start) {
            return if self.is_rest(&room) {
                TimeDelta::zero()
            } else {
                all
            };
        }
        let before = |job: &Job| match total(job.blocks().filter(|block| block.span.start < start))
        {
            some if task.is_budget() || some.is_zero() => some,
            _ => length,
        };
        let had: TimeDelta = jobs.iter().map(before).sum();
        let whole_ones = length * room.occurrences(length, &[]).min(habit.times as usize) as i32;
        if !task.is_budget() || room.hours.longest() < task.min_block() {
            return had + whole_ones;
        }
        // A budget that cannot be whole is owed its share for the hours that are left.
        let usual = self.usual.length_within(period.span).max(all);
        let share = room.hours.length().as_seconds_f64() / usual.as_seconds_f64();
        let slot = self.series.input.settings.slot;
        let fair = slot * (all.as_seconds_f64() * share / slot.as_seconds_f64()) as i32;
        match had + room.work() >= all {
            true => all,
            false => had + whole_ones.max(fair.min(room.work())),
        }
    }
}
