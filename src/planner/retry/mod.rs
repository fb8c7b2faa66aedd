//! Further solves of an altered problem, for what the score does not hold.

pub mod catch_up;
pub mod ease;
