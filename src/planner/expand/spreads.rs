//! Occurrences of a habit that lie well apart.

use chrono::TimeDelta;

use super::job::Job;
use super::pairs::{RelatedPair, Relation};
use crate::planner::PlanningInput;

/// With more occurrences than this, a period is too full to spread them.
const MAX_SPREAD_TIMES: usize = 12;

/// The distances that the occurrences of a habit should keep, in one period and to those of the one before.
pub fn spreads(input: &PlanningInput, jobs: &[Job]) -> Vec<RelatedPair> {
    let mut pairs = Vec::new();
    let mut first = 0;
    let mut last_period = 0..0;
    for siblings in jobs.chunk_by(|a, b| a.task.id == b.task.id && a.period == b.period) {
        let job = &siblings[0];
        let own = first..first + siblings.len();
        let goes_on = job.period.is_some_and(|period| period.by_days)
            && jobs[last_period.clone()]
                .iter()
                .any(|other| other.task.id == job.task.id);
        let from = if goes_on {
            last_period.start
        } else {
            own.start
        };
        for distance in distances(input, job) {
            for own in own.clone() {
                pairs.extend((from..own).map(|other| RelatedPair {
                    relation: Relation::Apart(distance),
                    own,
                    other,
                }));
            }
        }
        first = own.end;
        last_period = own;
    }
    pairs
}

/// An even share of the period. Where that is several days, a free day between two is worth as much again.
fn distances(input: &PlanningInput, job: &Job) -> Vec<TimeDelta> {
    let task = job.task;
    let Some((period, habit)) = job.period.zip(task.habit.as_ref()) else {
        return Vec::new();
    };
    let times = habit.times as i32;
    if !(2..=MAX_SPREAD_TIMES).contains(&(times as usize)) || task.prefer.gap.is_some() {
        return Vec::new();
    }
    if !period.by_days {
        let hours = input.hours(task, &task.hours, period.span);
        let extent = hours.iter().reduce(|all, span| all.hull(&span));
        let share = extent.map(|extent| extent.length() / times - task.duration.min);
        return Vec::from_iter(share.filter(|&share| share > input.settings.slot));
    }
    // Blocks on days that are so far apart may lie half a day nearer.
    let between_days = |days: i64| TimeDelta::days(days) - TimeDelta::hours(12);
    let days = (period.span.length() + TimeDelta::hours(1)).num_days();
    match days / i64::from(times) {
        _ if days <= i64::from(times) => Vec::new(),
        ..=2 => vec![between_days(2)],
        stride => vec![between_days(2), between_days(stride)],
    }
}
