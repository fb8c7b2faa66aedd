//! The calendars that Slotwise can talk to.

pub mod google;
pub mod ics;
