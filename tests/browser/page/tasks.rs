//! Adding, editing, fixing, finding and removing tasks.

use std::fs;

use super::{assert_starts, play};
use crate::client::planned;
use crate::world::{at, task};

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_task_is_added_in_one_line_in_fields_or_at_a_time() {
    let world = planned(&["[hours]\nmornings = \"mon-fri 09:00-12:00\"".into()]);
    play("tasks add", &world);
    let config = world.config_text();
    for line in [
        "due = 2027-01-08",
        "priority = \"high\"",
        "times = 3",
        "hours = \"mornings\"",
        "start = 2027-01-06",
        "notes = \"Bring shoes\"",
    ] {
        assert!(config.contains(line), "{line} is not in {config}");
    }
    assert_eq!(world.only("Dentist").start, at("thu 14:00"));
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn an_edit_is_checked_beside_its_field_and_changes_only_that() {
    let world = planned(&[
        task(
            "report",
            "1h",
            &["due = 2027-01-08 # firm", "priority = \"low\""],
        ),
        task("send", "30m", &["after = [\"report\"]"]),
    ]);
    let before = world.config_text();
    play("tasks edit", &world);
    let expected = before
        .replace("report", "summary")
        .replace("\"1h\"", "\"2h\"")
        .replace("priority = \"low\"\n", "");
    assert_eq!(world.config_text(), expected);
    assert_starts(&world, &[("summary", "mon 09:00"), ("send", "mon 11:00")]);
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn each_edit_is_undone_to_the_byte_unless_an_editor_has_saved_since() {
    let world = planned(&[
        task("a", "1h", &["# mine"]),
        task("b", "1h", &["after = [\"a\"]"]),
        task("old", "1h", &["done = true"]),
    ]);
    play("tasks undoEdits", &world);
    assert!(!world.config_text().contains("tasks.old"));
    assert!(
        fs::read_to_string(world.home.path().join("archive.toml"))
            .unwrap()
            .contains("[tasks.old]")
    );
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_fix_is_a_button() {
    let world = planned(&[task("thesis", "10h", &["due = 2027-01-04"])]);
    play("tasks fix", &world);
    assert!(world.config_text().contains("due = 2027-01-05"));
}

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn tasks_are_searched_sorted_and_grouped() {
    let world = planned(&[
        "[projects.Home]\n[projects.Work]".into(),
        task(
            "Roof",
            "1h",
            &[
                "project = \"Home\"",
                "due = 2027-01-20",
                "priority = \"high\"",
            ],
        ),
        task(
            "Audit",
            "1h",
            &[
                "project = \"Work\"",
                "due = 2027-01-12",
                "notes = \"Ask Zoë\"",
            ],
        ),
        task("Thesis", "20h", &["due = 2027-01-05", "priority = \"low\""]),
    ]);
    play("tasks find", &world);
}
