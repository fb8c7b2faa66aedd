//! Squeaky wheel optimisation: the daemon's `incremental` form, the two published forms, and local search after those.
//!
//! All build a plan activity by activity, looking ahead at what each choice leaves for the others, and differ in how
//! they rate a choice and reorder their queue.

mod build;
mod by_difficulty;
mod by_utility;
mod difficulty;
mod domains;
mod drafts;
mod estimate;
#[cfg(test)]
mod examples;
mod improve;
pub mod incremental;
mod queue;
mod transform;

pub use self::by_difficulty::by_difficulty;
pub use self::by_utility::by_utility;
pub use self::improve::{anneal, climb};
