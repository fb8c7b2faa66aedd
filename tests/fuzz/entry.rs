//! Quick entry under libFuzzer, which `tests/fuzz/run` starts: a line keeps its title, and stays text in the config.
//!
//! The library does not export these modules, so they are compiled in again.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../src/config/mod.rs"]
mod config;
#[path = "../../src/domain/mod.rs"]
mod domain;
#[path = "../../src/files/mod.rs"]
mod files;
#[path = "../../src/net"]
mod net {
    pub mod address;
}
#[path = "../../src/tasks/quick_entry/mod.rs"]
mod quick_entry;
#[path = "../../src/text/mod.rs"]
mod text;

use std::path::Path;

use chrono::NaiveDate;

use self::config::{Draft, TaskKeys};
use self::quick_entry::QuickEntry;

libfuzzer_sys::fuzz_target!(|line: &str| {
    let entry = QuickEntry::read(line, NaiveDate::from_ymd_opt(2027, 1, 4).unwrap());
    assert!(line.trim().starts_with(entry.title));
    let has_no_part = entry
        == QuickEntry {
            title: entry.title,
            ..QuickEntry::default()
        };
    assert_eq!(has_no_part, entry.title == line.trim());

    let mut draft = Draft::of(
        b"[ics]\n[defaults]\nduration = '1h'\n",
        Path::new("config.toml"),
    )
    .unwrap();
    let settings = draft.config().settings.clone();
    if let Ok(task) = draft.add(&entry.fill(TaskKeys::default()), &[]) {
        assert_eq!((&*task.title, task.due), (entry.title, entry.due));
        assert!(
            entry
                .duration
                .is_none_or(|duration| duration == task.duration)
        );
        assert_eq!(
            (&draft.config().settings, &draft.config().tasks[..]),
            (&settings, &[task][..])
        );
        assert!(draft.config().receipts.is_empty());
    }
});
