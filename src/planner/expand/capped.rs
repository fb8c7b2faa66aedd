//! How long work may take under the caps of its task and its project. It errs on the long side.

use std::collections::HashMap;

use chrono::TimeDelta;

use crate::domain::plan_settings::{Caps, MAX_HORIZON};
use crate::domain::task::Task;
use crate::planner::PlanningInput;

pub struct Capped<'a> {
    input: &'a PlanningInput<'a>,
    projects: HashMap<&'a str, Load>,
}

#[derive(Clone, Copy, Default)]
struct Load {
    /// Of tasks that do not repeat.
    work: TimeDelta,
    /// What habits take of each week.
    weekly: TimeDelta,
    /// The longest that cannot be cut.
    block: TimeDelta,
}

impl Load {
    fn of(task: &Task) -> Self {
        let work = task.needed();
        let block = task.min_block();
        match &task.habit {
            None => Self {
                work,
                block,
                ..Self::default()
            },
            Some(habit) => {
                let times = 7.0 * habit.repeat.periods_per_day() * f64::from(habit.times);
                let weekly = TimeDelta::seconds((work.as_seconds_f64() * times) as i64);
                Self {
                    weekly,
                    block,
                    ..Self::default()
                }
            }
        }
    }
}

impl<'a> Capped<'a> {
    pub fn new(input: &'a PlanningInput<'a>) -> Self {
        let mut projects: HashMap<&str, Load> = HashMap::new();
        for task in input.tasks.iter().filter(|task| !task.done) {
            if let Some(project) = &task.project {
                let (sum, own) = (projects.entry(project).or_default(), Load::of(task));
                sum.work += own.work;
                sum.weekly += own.weekly;
                sum.block = sum.block.max(own.block);
            }
        }
        Self { input, projects }
    }

    /// `None` where it has no cap of its own that holds it up.
    pub fn alone(&self, task: &Task) -> Option<TimeDelta> {
        self.time(task, task.caps, Load::of(task))
    }

    /// For all the work of its project.
    pub fn with_project(&self, task: &Task) -> Option<TimeDelta> {
        let project = task.project.as_deref();
        self.time(
            task,
            self.input.settings.caps_of(project),
            *self.projects.get(project?)?,
        )
    }

    /// The weeks that `load` needs, and one more for the first, which may be partly gone.
    fn time(&self, task: &Task, caps: Caps, load: Load) -> Option<TimeDelta> {
        let lowest = caps.in_week_of(1)?;
        if task.done || task.habit.is_some() || (load.work <= lowest && load.weekly.is_zero()) {
            return None;
        }
        // What is left under a cap may be too little for another block.
        let usable = |cap: TimeDelta| (cap - load.block + self.input.settings.slot).max(load.block);
        let all = self.input.caps(task);
        let all = Caps {
            per_day: all.per_day.map(usable),
            per_week: all.per_week.map(usable),
        };
        let weekly = (all.in_week_of(task.hours.days().len())? - load.weekly).max(load.block);
        let weeks = (load.work.as_seconds_f64() / weekly.as_seconds_f64()).ceil();
        Some(TimeDelta::weeks(
            weeks.min(MAX_HORIZON.num_weeks() as f64) as i64 + 1,
        ))
    }
}
