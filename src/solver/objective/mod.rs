//! What a plan is worth: the score, and the terms that it adds up.

pub mod curve;
pub mod preference;
pub mod score;
