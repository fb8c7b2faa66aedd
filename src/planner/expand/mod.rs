//! Tasks as jobs, and the relations between tasks as pairs of jobs.

mod capped;
mod habits;
pub mod job;
pub mod jobs;
pub mod margin;
pub mod outlook;
mod owed;
pub mod pairs;
pub mod periods;
mod room;
pub mod series;
pub mod spreads;
