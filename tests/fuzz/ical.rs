//! The iCalendar reader under libFuzzer, which `tests/fuzz/run` starts.
//!
//! The library does not export the reader, so its modules are compiled in again.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../src/calendar"]
mod calendar {
    pub mod ical;
    pub mod instance;
}
#[path = "../../src/domain/mod.rs"]
mod domain;
#[path = "../../src/files/mod.rs"]
mod files;
#[path = "../../src/text/mod.rs"]
mod text;

use std::io::Cursor;

use chrono::NaiveDate;

use self::domain::time::{Span, Zone};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let zone = Zone::from(chrono_tz::Europe::Berlin);
    let [first, end] = [1, 4].map(|month| NaiveDate::from_ymd_opt(2027, month, 1).unwrap());
    let window = Span::of_days(zone, first, end);
    let is_one_line = |message: &str| !message.is_empty() && !message.contains(char::is_control);
    match calendar::ical::read(Cursor::new(bytes), window, zone) {
        Ok(contents) => {
            for instance in &contents.instances {
                let Span { start, end } = instance.span;
                assert!(
                    start < end
                        && Span::new(start - instance.details.travel, end).overlaps(&window)
                );
            }
            assert!(
                contents
                    .oddities
                    .iter()
                    .all(|oddity| is_one_line(&oddity.message))
            );
        }
        Err(error) => assert!(is_one_line(&error)),
    }
});
