//! How long a search may go on: by the clock, or by a count of work that is the same on any machine.

use std::time::{Duration, Instant};

use super::problem::Problem;
use super::span::loads;
use super::team::Team;

/// Takes about 200 ms for 60 tasks, on two cores.
pub const DAEMON_WORK: u64 = 12_000;

/// Steps of the solution in one unit of [`Budget::Work`].
const STEPS_PER_UNIT: u64 = 1000;

/// Problems with fewer parts get a quadratically smaller budget.
const FULL_SIZE: f64 = 36.0;
/// With fewer parts still, it shrinks cubically.
const TINY_SIZE: f64 = 10.0;

/// A plan that lacks fewer parts than this gets a smaller budget, down to this share of it.
const FULL_CHANGE: f64 = 10.0;
const LEAST_SHARE: f64 = 0.2;

/// So many activities of a person's can need all of one budget.
const WORKLOAD: f64 = 20.0;
/// With more rivals than so many, that is too little.
const FULL_WORKLOAD: f64 = 60.0;

const LONGEST: Duration = Duration::from_secs(1 << 30);
const GRACE: Duration = Duration::from_millis(5);

/// Roughly, in an optimised build.
const NANOS_PER_STEP: u64 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Budget {
    /// The most work for each of a problem's [`workloads`]; a small problem takes only a share of it.
    Work(u64),
    Time(Duration),
}

impl Budget {
    pub fn share(self, share: f64) -> Self {
        match self {
            Self::Work(units) => Self::Work((units as f64 * share) as u64),
            Self::Time(time) => Self::Time(time.min(LONGEST).mul_f64(share)),
        }
    }
}

/// How many budgets of work it gets: one for each person's worth of activities, as far as it has people for them, and
/// more where very many vie for the same time. That grows by the cube root, as a cycle has to stay quick.
pub fn workloads(problem: &Problem) -> f64 {
    let each = problem
        .activities
        .iter()
        .map(|activity| activity.everyone());
    let people = each.fold(Team::NOBODY, Team::union).size().max(1) as f64;
    let activities = problem.activities.len() as f64;
    let crowding = f64::from(most_rivals(problem)) / people / FULL_WORKLOAD;
    (activities / WORKLOAD).clamp(1.0, people) * crowding.max(1.0).cbrt()
}

/// The most activities whose domains, each from its first slot to its last, have a slot in common.
fn most_rivals(problem: &Problem) -> i32 {
    let mut changes = Vec::new();
    for activity in &problem.activities {
        if let (Some(first), Some(last)) = (activity.domain.first(), activity.domain.last()) {
            changes.extend([(first.start, 1), (last.end, -1)]);
        }
    }
    loads(&mut changes)
        .map(|(_, rivals)| rivals)
        .fold(0, i32::max)
}

/// A stretch of a budget, in the solution's steps or in time.
#[derive(Clone, Copy, Debug)]
pub enum StoppingCriterion {
    Work { from: u64, steps: u64 },
    Time { from: Instant, time: Duration },
}

impl StoppingCriterion {
    pub fn start(budget: Budget) -> Self {
        match budget {
            Budget::Work(units) => Self::Work {
                from: 0,
                steps: units.saturating_mul(STEPS_PER_UNIT),
            },
            Budget::Time(time) => Self::Time {
                from: Instant::now(),
                time: time.min(LONGEST),
            },
        }
    }

    /// For a search of its own: the work for each of the problem's workloads, or a share of the time that is left.
    pub fn for_problem(&self, problem: &Problem, share_of_time: f64) -> Self {
        match *self {
            Self::Work { steps, .. } => Self::Work {
                from: 0,
                steps: (steps as f64 * workloads(problem)) as u64,
            },
            Self::Time { .. } => self.share(0, share_of_time),
        }
    }

    /// The share that is used, when the solution has done `work`. It is one or more at the end.
    pub fn progress(&self, work: u64) -> f64 {
        let (used, all) = match *self {
            Self::Work { from, steps } => (work.saturating_sub(from) as f64, steps as f64),
            Self::Time { from, time } => (from.elapsed().as_secs_f64(), time.as_secs_f64()),
        };
        if all > 0.0 { used / all } else { 1.0 }
    }

    /// Its whole length. For time, that is a guess.
    pub fn steps(&self) -> u64 {
        match *self {
            Self::Work { steps, .. } => steps,
            Self::Time { time, .. } => time.as_nanos() as u64 / NANOS_PER_STEP,
        }
    }

    pub fn is_spent(&self, work: u64) -> bool {
        self.progress(work) >= 1.0
    }

    /// Whether the clock has run out, with some grace. What must be finished asks this, and ignores budgets of work.
    pub fn is_overdue(&self) -> bool {
        matches!(*self, Self::Time { from, time } if from.elapsed() > time + 2 * GRACE)
    }

    /// A share of what is left, from now.
    pub fn share(&self, work: u64, share: f64) -> Self {
        match *self {
            Self::Work { from, steps } => {
                let left = steps.saturating_sub(work.saturating_sub(from));
                Self::Work {
                    from: work,
                    steps: (left as f64 * share) as u64,
                }
            }
            Self::Time { from, time } => Self::Time {
                from: Instant::now(),
                time: time.saturating_sub(from.elapsed()).mul_f64(share),
            },
        }
    }

    /// What is left, and a little more, for finishing touches.
    pub fn with_grace(&self, work: u64) -> Self {
        match *self {
            Self::Work { from, steps } => {
                let left = steps.saturating_sub(work.saturating_sub(from));
                Self::Work {
                    from: work,
                    steps: left
                        .max(steps / 8)
                        .max(GRACE.as_nanos() as u64 / NANOS_PER_STEP),
                }
            }
            Self::Time { from, time } => Self::Time {
                from,
                time: time + GRACE,
            },
        }
    }

    /// As much of the work that is left as a search over so many things needs. Time that was asked for is used whole.
    pub fn scaled_to_size(&self, work: u64, things: usize) -> Self {
        let size = |full: f64| (things as f64 / full).min(1.0);
        let share = size(FULL_SIZE) * size(FULL_SIZE) * size(TINY_SIZE);
        self.scaled(work, share)
    }

    /// The same, for mending a plan that lacks so many parts in each workload.
    pub fn scaled_to_change(&self, work: u64, parts: f64) -> Self {
        self.scaled(work, (parts / FULL_CHANGE).clamp(LEAST_SHARE, 1.0))
    }

    fn scaled(&self, work: u64, share: f64) -> Self {
        match self {
            Self::Work { .. } => self.share(work, share),
            Self::Time { .. } => self.share(work, 1.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::workloads;
    use crate::solver::tests::{parse, task};

    #[test]
    fn the_budget_grows_with_the_activities_that_vie_for_the_same_time() {
        let of = |count: i32, stride: i32| {
            let one = |n| {
                task(
                    &format!("t{n}"),
                    1,
                    json!({"domain": [[n * stride, n * stride + 10]]}),
                )
            };
            let activities = Vec::from_iter((0..count).map(one));
            workloads(&parse(json!({"horizon": 1000, "activities": activities})))
        };
        assert_eq!(
            [of(3, 0), of(60, 0), of(480, 0), of(480, 1)],
            [1.0, 1.0, 2.0, 1.0]
        );
    }
}
