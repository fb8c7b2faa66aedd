//! Google Calendar as an [`Account`](super::Account), and the link that gives access to it.

mod account;
mod api;
mod decode;
mod encode;
mod free_busy;
mod link;
mod pace;
mod pages;
mod refusal;

pub use account::Google;
pub use link::{LINK_FILE, Login, Needs, is_linked, link_service_account, unlink};
