//! Greedy construction, which every algorithm builds on.

pub mod earliest;
pub mod first_fit;
pub mod insertion;
pub mod order;
