//! `edit`, `remove`, `tidy` and `why --apply`, and what the calendar makes of them.

use std::fs;

use crate::world::{World, at, task};

/// At noon on Monday, with one hour of "essay" worked and one pinned on Thursday.
fn half_written() -> World {
    let mut world = World::planned(&[
        task(
            "essay",
            "2h",
            &[
                "title = \"Essay\"",
                "split = \"1h\"",
                "max_per_day = \"1h\"",
            ],
        ),
        task("send", "30m", &["after = [\"essay\"]  # not before"]),
    ]);
    world.now = at("mon 12:00");
    world.run(&["move", "essay", "2027-01-07T10:00", "--anyway"]);
    world
}

fn lose_database(world: &World) {
    fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
}

#[test]
fn an_edit_changes_its_own_bytes_and_a_bad_one_none() {
    let world = half_written();
    let before = world.config_text();
    for (flags, cause) in [
        (["--duration", "2"], "2h"),
        (["--after", "send"], "circle"),
        (["--unset", "duraton"], "duration"),
        (["--rename", "send"], "send"),
    ] {
        world
            .fail(&[&["edit", "essay"], &flags[..]].concat())
            .says(cause);
        assert_eq!(world.config_text(), before);
    }
    world.start(&["edit", "essay"]).finish().exits(2);
    world.run(&["edit", "Essay", "--more", "1h", "--unset", "max-per-day"]);
    let expected = before
        .replace("\"2h\"", "\"3h\"")
        .replace("max_per_day = \"1h\"\n", "");
    assert_eq!(world.config_text(), expected);
}

#[test]
fn a_renamed_task_keeps_its_work_its_events_and_its_ties() {
    let world = half_written();
    let (blocks, config) = (world.blocks(), world.config_text());
    world.run(&["edit", "essay", "--rename", "paper"]);
    assert_eq!(world.config_text(), config.replace("essay", "paper"));
    for _ in ["with the database", "from the calendar alone"] {
        world.sync();
        assert_eq!(world.blocks(), blocks);
        let plan = world.json(&["agenda"]);
        assert_eq!(plan["blocks"][0]["task"], "paper");
        assert_eq!(plan["blocks"][0]["pinned"], true);
        world.assert_settled();
        lose_database(&world);
    }
}

#[test]
fn no_task_is_renamed_to_the_key_of_one_that_left_its_work_behind() {
    let world = half_written();
    world.run(&["remove", "essay"]).says("\"send\"");
    world.sync();
    assert_eq!(world.only("Essay").start, at("mon 09:00"));
    assert!(!world.config_text().contains("essay"));
    world
        .fail(&["edit", "send", "--rename", "essay"])
        .says("an earlier task");
}

#[test]
fn tidy_archives_what_was_worked_but_not_what_was_deleted_unseen() {
    let mut world = World::planned(
        &["kept", "lost"]
            .map(|key| task(key, "1h", &[&format!("# about {key}"), "due = 2027-01-08"])),
    );
    world.now = at("tue 08:00");
    world.sync();
    world.delete(&world.only("lost"));
    assert_eq!(
        world.json(&["tidy"])["archived"],
        serde_json::json!(["kept"])
    );
    let archive = fs::read_to_string(world.home.path().join("archive.toml")).unwrap();
    assert!(archive.contains("# about kept") && !world.config_text().contains("kept"));
    assert_eq!(world.sync()["lost"], "planned");
    assert_eq!(world.blocks_of("kept").len(), 1);
}

#[test]
fn tidy_leaves_the_config_alone_if_the_archive_cannot_take_the_task() {
    let world = World::linked(&[task("old", "1h", &["done = true"])]);
    let before = world.config_text();
    world.file("archive.toml", "[tasks.half");
    world.fail(&["tidy"]).says("archive.toml");
    assert_eq!(world.config_text(), before);
}

#[test]
fn each_fix_that_why_numbers_can_be_applied_and_works() {
    let tables = [task("thesis", "10h", &["due = 2027-01-04"])];
    let fixes = World::planned(&tables).json(&["why", "thesis"])["fixes"]
        .as_array()
        .unwrap()
        .len();
    assert!(fixes > 1);
    for number in 1..=fixes {
        let world = World::planned(&tables);
        world
            .fail(&["why", "thesis", "--apply", &(fixes + 1).to_string()])
            .says("no fix");
        world.run(&["why", "thesis", "--apply", &number.to_string()]);
        assert_eq!(world.sync()["thesis"], "planned");
    }
}
