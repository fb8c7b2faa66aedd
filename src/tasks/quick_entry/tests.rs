//! A table of lines, and seeded jumbles of them.

use chrono::NaiveDate;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::QuickEntry;
use crate::config::TaskKeys;

const MONDAY: NaiveDate = NaiveDate::from_ymd_opt(2027, 1, 4).unwrap();

fn rows() -> impl Iterator<Item = Vec<&'static str>> {
    let lines = include_str!("lines.txt").lines();
    let rows = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.map(|row| row.split('|').map(str::trim).collect())
}

#[test]
fn lines_mean_what_the_table_says() {
    assert!(rows().count() > 200);
    let mut wrong = Vec::new();
    for row in rows() {
        let mut meant = row[usize::from(row.len() > 1)..].to_vec();
        meant.resize(5, "");
        let keys = QuickEntry::read(row[0], MONDAY).fill(TaskKeys::default());
        let read = ["title", "duration", "start", "due", "priority"];
        let read = read.map(|name| keys.text(name).unwrap_or_default());
        if meant != read {
            wrong.push(format!("{}: {read:?}", row[0]));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_value_that_is_given_beside_the_line_wins() {
    let given = TaskKeys::default().with("due", Some("2027-02-01"));
    let keys = QuickEntry::read("Rent 5m due friday", MONDAY).fill(given);
    assert_eq!(
        ["title", "due"].map(|name| keys.text(name)),
        [Some("Rent"), Some("2027-02-01")]
    );
}

#[test]
fn any_jumble_keeps_its_start_for_a_title_and_loses_only_parts() {
    let lines = Vec::from_iter(rows().map(|row| row[0]));
    let words = Vec::from_iter(lines.iter().flat_map(|line| line.split(' ')));
    let joints = [
        " ", " ", " ", " ", " ", "", ", ", " (", ") ", " [", "]", "\u{a0}", "\n", "İ", "\u{200b}",
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(17);
    let mut with_parts = 0;
    for _ in 0..20_000 {
        let mut line = String::new();
        for _ in 0..random.random_range(0..8) {
            line += words.choose(&mut random).unwrap();
            line += joints.choose(&mut random).unwrap();
        }
        if random.random_bool(0.5) {
            line += lines.choose(&mut random).unwrap();
        }
        let today = *[MONDAY, MONDAY, NaiveDate::MIN, NaiveDate::MAX]
            .choose(&mut random)
            .unwrap();
        let entry = QuickEntry::read(&line, today);
        let line = line.trim();
        let rest = line.strip_prefix(entry.title).expect(line).to_lowercase();
        assert_eq!(entry.title.is_empty(), line.is_empty(), "{line}");
        let bare = QuickEntry {
            title: entry.title,
            ..QuickEntry::default()
        };
        assert_eq!(entry == bare, rest.is_empty(), "{line}");
        assert!(entry.due.is_none() || rest.contains("due"), "{line}");
        assert!(entry.start.is_none() || rest.contains("from"), "{line}");
        with_parts += usize::from(entry != bare);

        // Whatever the title has become, it takes one more part and is the same.
        if entry.priority.is_none() && entry.has_title() && line.ends_with(char::is_alphanumeric) {
            let longer = format!("{line} !low");
            let priority = QuickEntry::read(&longer, today).priority;
            assert_eq!(
                QuickEntry::read(&longer, today),
                QuickEntry { priority, ..entry },
                "{line}"
            );
            assert!(priority.is_some(), "{line}");
        }
    }
    assert!(with_parts > 1000, "{with_parts}");
}
