//! When a job aims to end, and how much of that it keeps.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::job::Job;
use crate::domain::status::TaskState;
use crate::domain::task::{Margin, Task};
use crate::domain::time::{Moment, Span, date_of, resolve};
use crate::planner::PlanningInput;

/// `"auto"` is at least this. For a task that is due with a day, each day of it then begins at 13:00, so that the
/// afternoon is left for a morning that went wrong.
const LEAST_AUTO: TimeDelta = TimeDelta::hours(2 * 24 + 11);
/// It is a day more for each such stretch of work, up to a limit.
const AUTO_WORK_PER_DAY: TimeDelta = TimeDelta::hours(4);
const MAX_AUTO_EXTRA_DAYS: i64 = 8;

/// It goes by the whole length, and not by what is left, so that working on a task changes no other's place.
pub fn length(task: &Task) -> TimeDelta {
    match task.margin {
        Some(Margin::Of(length)) => length,
        Some(Margin::Auto) if task.habit.is_none() => {
            let extra = task.duration.min.num_seconds() / AUTO_WORK_PER_DAY.num_seconds();
            LEAST_AUTO + TimeDelta::days(extra.min(MAX_AUTO_EXTRA_DAYS))
        }
        Some(Margin::Auto) | None => TimeDelta::zero(),
    }
}

/// For each day of its margin, the moment by which it has to end to keep it. The first keeps them all.
///
/// A habit has no margin that leaves its period fewer days than it has occurrences.
pub fn ends(job: &Job, input: &PlanningInput) -> Vec<Moment> {
    let itinerary = input.itinerary_of(job.task);
    let zone = input.zone;
    let mut left = length(job.task);
    let Some(due) = job.due.filter(|_| !job.is_someday && !left.is_zero()) else {
        return Vec::new();
    };
    let has_hours =
        |day: NaiveDate| job.task.hours.touches(day.weekday()) && !itinerary.is_off(day);
    let mut local = due.with_timezone(&zone).naive_local();
    let mut ends = Vec::new();
    while left > TimeDelta::zero() {
        let step = left - TimeDelta::days((left - TimeDelta::nanoseconds(1)).num_days());
        local = go_back(local, step, has_hours);
        left -= step;
        ends.push(resolve(zone, local).min(due));
    }
    ends.reverse();
    if let Some((period, habit)) = job.period.zip(job.task.habit.as_ref()) {
        let days = date_of(zone, period.span.start).iter_days();
        let days = days.take_while(|day| day.and_time(NaiveTime::MIN) < local);
        let needed = if period.by_days { habit.times } else { 1 };
        if days.filter(|&day| has_hours(day)).count() < needed as usize
            || ends[0] <= period.span.start
        {
            ends.clear();
        }
    }
    ends
}

/// How many of its `ends` a job that is on time keeps. `None` for any other.
pub fn days_kept(job: &Job, ends: &[Moment]) -> Option<usize> {
    let end = end_on_time(job)?;
    Some(ends.iter().filter(|&&aim| end <= aim).count())
}

/// When it aims to end. `None` without a margin.
pub fn aim(job: &Job, input: &PlanningInput) -> Option<Moment> {
    ends(job, input).first().copied()
}

/// From its aim to its end, if it is on time but ends inside its margin.
pub fn overrun(job: &Job, input: &PlanningInput) -> Option<Span> {
    let (aim, end) = (aim(job, input)?, end_on_time(job)?);
    (aim < end).then(|| Span::new(aim, end))
}

pub fn is_tight(job: &Job, input: &PlanningInput) -> bool {
    overrun(job, input).is_some()
}

fn end_on_time(job: &Job) -> Option<Moment> {
    job.last_open_end()
        .filter(|_| job.state() == TaskState::Planned)
}

/// Passes over the days that have no hours.
fn go_back(
    mut local: NaiveDateTime,
    mut length: TimeDelta,
    has_hours: impl Fn(NaiveDate) -> bool,
) -> NaiveDateTime {
    while length > TimeDelta::zero() {
        let day = (local - TimeDelta::nanoseconds(1)).date();
        let mut step = local - day.and_time(NaiveTime::MIN);
        if has_hours(day) {
            step = step.min(length);
            length -= step;
        }
        local -= step;
    }
    local
}
