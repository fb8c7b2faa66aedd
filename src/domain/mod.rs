//! The nouns of the product, as plain values.

pub mod address;
pub mod block;
pub mod busy;
pub mod change;
pub mod clock;
pub mod mirror;
pub mod phrase;
pub mod progress;
pub mod rules;
pub mod spans;
pub mod status;
pub mod task;
pub mod text;
pub mod time;
pub mod values;
