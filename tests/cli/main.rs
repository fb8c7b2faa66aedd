//! The real binary, run as a user would run it, against a fake Google on loopback.

mod fake;
mod process;
mod world;
