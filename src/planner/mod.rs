//! From tasks, progress and busy time to a plan in clock time, and the reasons for it.
//!
//! Everything here is a pure function of a [`PlanningInput`]. `expand` turns tasks into jobs, `encode` turns jobs into
//! the solver's problem, and `decode` turns its parts into blocks again; `plan` runs the three. `explain` says why.

mod decode;
mod encode;
mod expand;
mod explain;
mod input;
mod moves;
mod options;
mod plan;
#[cfg(test)]
mod tests;
mod unchanged;

pub use self::expand::jobs::{fixed_length, next_occurrence, planned_until};
pub use self::expand::outlook::{next_periods, quotas};
pub use self::explain::assessment::assess;
pub use self::explain::causes::{ChangeContext, changes};
pub use self::explain::fixes::Fix;
pub use self::explain::gains::{Gain, gains};
pub use self::explain::why::{Why, why};
pub use self::input::PlanningInput;
pub use self::moves::{move_block, pin_anyway, put_off};
pub use self::options::{BlockOptions, BlockRef, Opening, find_block, openings};
pub use self::plan::{Approach, Plan, as_it_stands, is_valid, plan};
pub use self::unchanged::{Difference, difference};
use crate::domain::ids::TaskId;
use crate::domain::plan_settings::MAX_TASKS;
use crate::text::format::count;
use crate::text::safe::quoted;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(
        "the task {} takes the plan past the limit of 5,000 tasks and occurrences; \
         remove finished tasks, repeat habits less often, or shorten `horizon`",
        quoted(.0)
    )]
    TooMany(TaskId),
    #[error("the tasks could not be given to the scheduler: {0}")]
    Solver(#[from] crate::solver::Invalid),
    #[error("{} has no block {number}: it has {} to come", quoted(.task), count(*.to_come, "block"))]
    NoSuchBlock {
        task: TaskId,
        number: usize,
        to_come: usize,
    },
    #[error("that block of {} has started, or is gone", quoted(.0))]
    BlockGone(TaskId),
    #[error("{} has no block to come", quoted(.0))]
    NothingToCome(TaskId),
    #[error("no later day has room for that block of {} while the others keep their order", quoted(.0))]
    NoLaterDay(TaskId),
    #[error("{} has no time left to plan", quoted(.0))]
    NothingToPlan(TaskId),
    #[error("the calendar of {} cannot be read, so {} is held as it stands", quoted(.person), quoted(.task))]
    Held { task: TaskId, person: String },
    /// `explanation` names the start, what is in its way, and the nearest that are possible.
    #[error("{} cannot start {explanation}", quoted(.task))]
    NoOpening { task: TaskId, explanation: String },
}

const _: () = assert!(MAX_TASKS == 5_000, "the message above names the limit");
