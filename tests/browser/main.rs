//! The web page of the real daemon, with the fake Google behind it.
//!
//! The tests in `page` need Chromium and are ignored; `tests/browser/run` runs them. The rest speak plain HTTP.

#![cfg(unix)]

// These are public because only part of each is used here.
#[path = "../cli/fake/mod.rs"]
pub mod fake;
#[path = "../cli/process.rs"]
pub mod process;
#[allow(clippy::new_without_default)]
#[path = "../cli/world.rs"]
pub mod world;

mod api;
mod client;
mod guards;
mod page;
mod serving;
mod undoing;
