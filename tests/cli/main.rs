//! The real binary, run as a user would run it, against a fake Google on loopback.

mod backups;
mod busy;
mod cycle;
mod daemon;
mod doctor;
mod editing;
mod fake;
mod faults;
mod google;
mod guests;
mod hosts;
mod hours;
mod linking;
mod manual;
mod network;
mod no_account;
#[cfg(unix)]
mod paths;
mod people;
mod phone;
mod process;
mod recipes;
mod remote;
#[cfg(unix)]
mod sources;
mod steering;
mod stored;
mod ticks;
mod world;
