//! From tasks, progress and busy time to a plan in clock time, and the reasons for it.
//!
//! Everything here is a function of a [`PlanningInput`]. Tasks become jobs (`jobs`, `habits`), jobs become the solver's
//! problem on a `grid` (`encoding`), and its parts become blocks again (`plan`).

mod conflicts;
mod decode;
mod encode;
mod expand;
mod explain;
mod fingerprint;
mod input;
mod moves;
mod options;
mod plan;
mod retry;
#[cfg(test)]
mod tests;

pub use self::expand::jobs::{next_occurrence, reach};
pub use self::explain::assessment::{Assessment, assess};
pub use self::explain::causes::{ChangeContext, changes};
pub use self::explain::fixes::Fix;
pub use self::explain::why::{Why, why};
pub use self::fingerprint::fingerprint;
pub use self::input::{PlanningInput, task_named};
pub use self::moves::move_block;
pub use self::options::{BlockOptions, Opening, openings};
pub use self::plan::{Approach, Policy, plan};
use crate::domain::plan_settings::MAX_TASKS;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(
        "the task {0} takes the plan past the limit of 5,000 tasks and occurrences; \
         remove finished tasks, repeat habits less often, or shorten `horizon`"
    )]
    TooMany(String),
    /// What the user asked for cannot be done, and why.
    #[error("{0}")]
    Impossible(String),
    #[error("the tasks could not be given to the scheduler: {0}")]
    Solver(String),
}

impl From<crate::solver::Invalid> for Error {
    fn from(invalid: crate::solver::Invalid) -> Self {
        Self::Solver(invalid.to_string())
    }
}

const _: () = assert!(MAX_TASKS == 5_000, "the message above names the limit");
