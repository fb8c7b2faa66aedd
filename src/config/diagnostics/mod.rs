//! Finding every mistake in one pass, with its place and its likely fix.

pub mod encoding;
pub mod findings;
pub mod syntax;
