//! The real binary, run as a user would run it, against a fake Google on loopback.

mod cycle;
mod daemon;
mod fake;
mod faults;
mod guests;
mod linking;
mod manual;
mod no_account;
mod process;
mod remote;
mod steering;
mod stored;
mod world;
