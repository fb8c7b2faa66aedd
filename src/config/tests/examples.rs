//! The example configs and the reference say what the reader does.

use std::fs;

use super::*;
use crate::config::{keys, load};

fn reference() -> String {
    fs::read_to_string(in_project("docs/config.md"))
        .unwrap()
        .replace("\r\n", "\n")
}

#[test]
fn the_examples_load_without_a_warning() {
    for (name, tasks) in [
        ("minimal", 1),
        ("every-key", 7),
        ("teacher", 17),
        ("household", 12),
    ] {
        let config = load(&in_project(&format!("config/{name}.toml")))
            .unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(
            (config.tasks.len(), config.warnings),
            (tasks, vec![]),
            "{name}"
        );
    }
}

#[test]
fn every_key_is_in_its_example_and_in_the_reference() {
    let example = fs::read_to_string(in_project("config/every-key.toml")).unwrap();
    let reference = reference();
    for name in keys::SECTIONS
        .iter()
        .flat_map(|section| section.keys)
        .map(|key| key.name)
    {
        let forms = [
            format!("{name} = "),
            format!("{name}]"),
            format!("[{name}."),
        ];
        assert!(
            forms.iter().any(|form| example.contains(form)),
            "every-key.toml lacks {name}"
        );
        assert!(
            [
                format!("`{name}`"),
                format!("`[{name}"),
                format!("`[[{name}")
            ]
            .iter()
            .any(|form| reference.contains(form)),
            "{name}"
        );
    }
}

#[test]
fn the_examples_of_the_reference_load_without_a_warning() {
    let reference = reference();
    let examples: Vec<&str> = reference
        .split("```toml\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect();
    assert!(!examples.is_empty());
    for example in &examples {
        assert_eq!(read(&format!("{example}\n[ics]")).warnings, [""; 0]);
    }
    let shown = reference
        .split("```text\n")
        .nth(1)
        .and_then(|rest| rest.split("\n```").next())
        .unwrap();
    assert!(
        report(&examples[0].replace("due", "deu"))
            .replace("folder/", "")
            .ends_with(shown)
    );
}

#[test]
fn values_are_read_and_refused_as_the_reference_says() {
    let reference = reference();
    let kinds = [
        ("Length", "gap"),
        ("Range", "split"),
        ("Date", "due"),
        ("Hours", "hours"),
        ("Repeat", "repeat"),
        ("Crontab line", "repeat"),
    ];
    for (kind, key) in kinds {
        let row = reference
            .lines()
            .find(|line| line.starts_with(&format!("| {kind} |")))
            .unwrap();
        for (cell, is_read) in row.split('|').skip(2).zip([true, false]) {
            for value in cell.split('`').skip(1).step_by(2) {
                let text = with_task(&format!("duration = '1h'\n{key} = {value}"));
                assert_eq!(
                    parse(text.as_bytes(), Path::new(PATH)).is_ok(),
                    is_read,
                    "{key} = {value}"
                );
            }
        }
    }
}
