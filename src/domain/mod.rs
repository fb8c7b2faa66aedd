//! The nouns of the product, as plain values.

pub mod away;
pub mod block;
pub mod busy;
pub mod cause;
pub mod change;
pub mod event_rule;
pub mod ids;
pub mod people;
pub mod placement;
pub mod plan_settings;
pub mod progress;
pub mod settings;
pub mod source;
pub mod status;
pub mod task;
pub mod time;
pub mod values;
