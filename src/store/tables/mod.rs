//! A file for each table, with its reading and its writing. Each `save` writes only the rows that differ.

pub mod allotments;
pub mod blocks;
pub mod busy;
pub mod closures;
mod columns;
pub mod notes;
pub mod pending_writes;
pub mod quotas;
pub mod refusals;
pub mod revisions;
pub mod shelved_pins;
pub mod snapshots;
pub mod sync_statuses;
pub mod task_statuses;
pub mod tasks;
