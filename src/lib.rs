//! Slotwise plans tasks into the free time of a calendar.

mod calendar;
mod config;
mod domain;
mod solver;
