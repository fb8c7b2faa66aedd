//! What a set of tasks must keep to as a whole, whatever their source. The source says where the mistake is.

use std::collections::HashMap;

use chrono::TimeDelta;

use super::{Habit, Task};
use crate::domain::ids::TaskId;
use crate::domain::plan_settings::MAX_TASKS;

pub struct Excess {
    pub total: u64,
    /// The index of the task with the most occurrences.
    pub largest: usize,
}

/// Catches what is too much on any date. The planner counts the occurrences of the day at hand.
pub fn excess_occurrences(tasks: &[Task], horizon: TimeDelta) -> Option<Excess> {
    let occurrences = |task: &Task| match &task.habit {
        _ if task.done => 0,
        Some(habit) if task.start.is_none() && task.due.is_none() => {
            periods(habit, horizon) * u64::from(habit.times)
        }
        _ => 1,
    };
    let counts: Vec<u64> = tasks.iter().map(occurrences).collect();
    let total = counts.iter().sum();
    let largest = (0..tasks.len()).max_by_key(|&index| counts[index])?;
    (total > MAX_TASKS as u64).then_some(Excess { total, largest })
}

/// How many tasks that do not repeat can be planned beside these, on any date.
pub fn room_beside(tasks: &[Task], horizon: TimeDelta) -> usize {
    let most_jobs = |task: &Task| match &task.habit {
        // Each end of the horizon may cut one.
        Some(habit) => (periods(habit, horizon) + 2) * u64::from(habit.times),
        None => 1,
    };
    (MAX_TASKS as u64).saturating_sub(tasks.iter().map(most_jobs).sum()) as usize
}

fn periods(habit: &Habit, horizon: TimeDelta) -> u64 {
    (habit.repeat.periods_per_day() * horizon.as_seconds_f64() / 86_400.0) as u64
}

/// Calls `found` with each task whose `after` closes a circle, and the tasks of that circle.
///
/// The walk keeps its own stack, as chains can be long.
pub fn each_circle(
    tasks: &[Task],
    mut found: impl FnMut(&str, &mut dyn ExactSizeIterator<Item = &str>),
) {
    let earlier: HashMap<&str, &[TaskId]> = tasks
        .iter()
        .map(|task| (&*task.id, &*task.relations.after))
        .collect();
    let steps_from = |id: &str| earlier.get(id).copied().unwrap_or_default().iter();
    // The depth of each task on the path, and `None` for those that have been left behind.
    let mut depths: HashMap<&str, Option<usize>> = HashMap::new();
    for task in tasks {
        if *depths.entry(&task.id).or_insert(Some(0)) != Some(0) {
            continue;
        }
        let mut path = vec![(task.id.as_str(), steps_from(&task.id))];
        while let Some((id, steps)) = path.last_mut() {
            let id = *id;
            let Some(next) = steps.next() else {
                depths.insert(id, None);
                path.pop();
                continue;
            };
            match depths.get(next.as_str()) {
                Some(&Some(depth)) => found(id, &mut path[depth..].iter().map(|(id, _)| *id)),
                Some(None) => {}
                None => {
                    depths.insert(next, Some(path.len()));
                    path.push((next, steps_from(next)));
                }
            }
        }
    }
}
