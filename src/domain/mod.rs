//! The nouns of the product, as plain values.

pub mod block;
pub mod busy;
pub mod rules;
pub mod spans;
pub mod task;
pub mod text;
pub mod time;
pub mod values;
