//! `check`: the config, what was understood of its habits, and what its sources hold.

use serde::Serialize;

use super::sources::{self, SourceStatus};
use crate::app::json::SpanJson;
use crate::app::{Error, Installation};
use crate::config::Config;
use crate::domain::ids::TaskId;
use crate::domain::task::{Habit, Task};
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::{PlanningInput, next_periods};
use crate::sync;

const SHOWN_PERIODS: usize = 3;

pub struct Checked {
    pub config: Config,
    /// Those that are not done.
    pub habits: Vec<Outlook>,
    pub sources: Vec<SourceStatus>,
    pub zone: Zone,
    pub now: Moment,
}

pub struct Outlook {
    pub task: TaskId,
    pub habit: Habit,
    /// The next that have any of its hours, each with the zone that the user is in as it starts.
    pub periods: Vec<(Span, Zone)>,
}

#[derive(Serialize)]
pub struct CheckedJson<'a> {
    tasks: usize,
    warnings: &'a [String],
    habits: Vec<OutlookJson<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    sources: &'a [SourceStatus],
}

#[derive(Serialize)]
struct OutlookJson<'a> {
    task: &'a TaskId,
    repeat: String,
    times: u32,
    periods: Vec<SpanJson>,
}

pub async fn run(installation: &Installation) -> Result<Checked, Error> {
    let config = installation.load_config()?;
    let now = installation.clock.now();
    let look = |input: &PlanningInput| (outlooks(input), input.zone);
    // The database knows the calendar's zone and when each habit began. A config is sound without it.
    let inputs = installation.inputs().await;
    let (habits, zone) = match &inputs {
        Ok(inputs) => look(&PlanningInput {
            tasks: &config.tasks,
            ..inputs.planning_input(&inputs.stored)
        }),
        Err(_) => sync::from_config_alone(&config, now, look),
    };
    Ok(Checked {
        config,
        habits,
        sources: inputs.map_or(Vec::new(), |it| sources::statuses(&it.setup.imports)),
        zone,
        now,
    })
}

fn outlooks(input: &PlanningInput) -> Vec<Outlook> {
    let outlook = |task: &Task| {
        let with_zone = |span: Span| (span, input.itinerary_of(task).zone_at(span.start));
        Some(Outlook {
            habit: task.habit.clone().filter(|_| !task.done)?,
            task: task.id.clone(),
            periods: next_periods(input, task, SHOWN_PERIODS)
                .into_iter()
                .map(with_zone)
                .collect(),
        })
    };
    input.tasks.iter().filter_map(outlook).collect()
}

impl Checked {
    pub fn json(&self) -> CheckedJson<'_> {
        let span = |&(span, _): &(Span, Zone)| SpanJson::new(self.zone, span);
        let habits = self.habits.iter().map(|outlook| OutlookJson {
            task: &outlook.task,
            repeat: outlook.habit.repeat.to_string(),
            times: outlook.habit.times,
            periods: outlook.periods.iter().map(span).collect(),
        });
        CheckedJson {
            tasks: self.config.tasks.len(),
            warnings: &self.config.warnings,
            habits: habits.collect(),
            sources: &self.sources,
        }
    }
}
