//! What is asked about habits besides their jobs: their periods to come, and their quotas.

use super::jobs::blocks_by_task;
use super::series::Series;
use crate::domain::plan_settings::{MAX_HORIZON, MAX_TASKS};
use crate::domain::progress::Quotas;
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::planner::PlanningInput;

/// The habit's next periods that have any of its hours, or are days that it names, with that under way. Any other task has none.
pub fn next_periods(input: &PlanningInput, task: &Task, count: usize) -> Vec<Span> {
    let Some(habit) = &task.habit else {
        return Vec::new();
    };
    let own = input
        .blocks
        .iter()
        .filter(|block| block.job.task == task.id);
    let blocks = Vec::from_iter(own);
    let series = Series::new(input, task, habit, &blocks);
    let spans = series.periods_after(input.now).map(|period| period.span);
    let names_days = habit.repeat.names_days();
    let has_hours = |span: &Span| {
        let is_off = || {
            input
                .itinerary_of(task)
                .time_off(&task.hours)
                .overlaps(*span)
        };
        (names_days && !is_off()) || !input.hours(task, &task.hours, *span).is_empty()
    };
    let near = spans.take_while(|span| span.start < input.now + MAX_HORIZON * (count as i32 + 1));
    near.take(MAX_TASKS).filter(has_hours).take(count).collect()
}

/// The quotas as the blocks of `input` leave them. Those of periods that are long over stay as they are.
pub fn quotas(input: &PlanningInput) -> Quotas {
    let mut quotas = input.progress.quotas.clone();
    quotas.retain(|_, quota| quota.span.end <= input.now);
    quotas
        .values_mut()
        .for_each(|quota| quota.is_carried = false);
    let mut blocks_of = blocks_by_task(input);
    for task in input.tasks {
        let Some(habit) = &task.habit else { continue };
        let blocks = blocks_of.remove(task.id.as_str()).unwrap_or_default();
        let series = Series::new(input, task, habit, &blocks);
        let periods = [series.past(), series.current(MAX_TASKS).unwrap_or_default()].concat();
        for share in series.shares(&periods) {
            quotas.insert((task.id.clone(), share.period), share.quota);
        }
    }
    quotas
}
