//! From tasks, progress and busy time to a plan in clock time, and the reasons for it.
//!
//! Everything here is a function of a [`Situation`]. Tasks become jobs (`jobs`, `habits`), jobs become the solver's
//! problem on a `grid` (`draft`), and its parts become blocks again (`plan`).

mod catch_up;
mod causes;
mod clashes;
mod decode;
mod draft;
mod ease;
mod fingerprint;
mod fixes;
mod grid;
mod habits;
mod jobs;
mod lengths;
mod moves;
mod options;
mod pairs;
mod plan;
mod reasons;
mod room;
mod situation;
mod standing;
mod taken;
mod tally;
#[cfg(test)]
mod tests;
mod ties;
mod why;
mod wishes;

pub use causes::{Occasion, changes};
pub use fingerprint::fingerprint;
pub use fixes::Fix;
pub use jobs::{next_occurrence, reach};
pub use moves::move_block;
pub use options::{Choice, Opening, openings};
pub use plan::{Approach, Policy, plan};
pub use situation::{Situation, task_named};
pub use standing::{Standing, standing};
pub use why::{Why, why};

use crate::domain::rules::MOST_TASKS;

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

const _: () = assert!(MOST_TASKS == 5_000, "the message above names the limit");
