//! Google Calendar as an [`Account`](crate::calendar::Account).

mod account;
mod api;
mod decode;
mod encode;
mod free_busy;
pub mod probes;
mod rate_limit;

pub use self::account::Google;
