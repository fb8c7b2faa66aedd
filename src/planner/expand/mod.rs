//! Tasks as jobs, and the relations between tasks as pairs of jobs.

pub mod habits;
pub mod job;
pub mod jobs;
pub mod margin;
pub mod pairs;
pub mod periods;
mod room;
pub mod routines;
