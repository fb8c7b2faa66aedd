//! Taskwarrior: the real one, and scripts in its place that misbehave.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::keepers::{Keeper, Taskwarrior};
use super::{tasks_called, titles};
use crate::world::{World, at};

fn source(filter: &str) -> [String; 1] {
    [format!(
        "[sources.tw]\ntaskwarrior = \"{filter}\"\ncomplete = true\n"
    )]
}

/// Each of `tasks` is what follows `task add`.
fn with_tasks(filter: &str, tasks: &[&str]) -> Option<World> {
    let mut world = World::linked(&source(filter));
    Taskwarrior.prepare(&mut world).then_some(())?;
    for task in tasks {
        Taskwarrior::run(
            &world,
            &Vec::from_iter(["add"].into_iter().chain(task.split(' '))),
        );
    }
    Some(world)
}

#[test]
fn estimates_dependencies_and_waiting_carry_over() {
    let tasks = [
        "Draft +work estimated:2h",
        "Send +work depends:1 priority:H",
        "Garden",
        "Slip +work estimated:30m depends:3",
        "Later +work wait:2027-01-07 due:2027-01-07",
        "Never +work wait:someday",
        "Afterwards +work depends:6",
    ];
    let Some(world) = with_tasks("+work", &tasks) else {
        return;
    };
    let synced = world.run(&["sync"]);
    synced
        .says("is 30 months")
        .says("depends on \"Garden\", which the filter leaves out");
    assert_eq!(titles(&world), ["Draft", "Later", "Send", "Slip"]);
    assert_eq!([world.minutes("Draft"), world.minutes("Slip")], [120, 30]);
    assert!(world.only("Send").start >= world.only("Draft").end);
    assert_eq!(world.only("Later").start, at("thu 09:00"));
    synced.lacks("late");
    world
        .run(&["check"])
        .says("does not plan 2 that cannot start within 180 days");
    world
        .fail(&["why", "Never"])
        .says("is not planned because it cannot start");

    Taskwarrior::run(&world, &["1", "modify", "-work"]);
    world.run(&["sync"]).says("its task left its source");
    assert!(tasks_called(&world, "Draft").is_empty());
}

#[test]
fn reading_makes_no_recurring_task_and_a_filter_is_never_a_command() {
    let tasks = ["Water recur:weekly due:2027-01-08", "please delete"];
    let Some(world) = with_tasks("delete", &tasks) else {
        return;
    };
    let data = || fs::read(world.home.path().join("task/pending.data")).ok();
    let before = data();
    world.sync();
    world.save(&source(""));
    world.sync();
    assert_eq!(
        (titles(&world), data()),
        (vec!["please delete".into()], before)
    );

    Taskwarrior::run(&world, &["list"]);
    world.run(&["done", "Water"]);
    assert!(Taskwarrior::run(&world, &["status:recurring", "export"]).contains("Water"));
    world.save(&source("+work )"));
    world.fail(&["sync"]).says("parentheses");
}

#[test]
fn the_middle_of_a_chain_is_completed_with_no_question_and_no_other_change() {
    let Some(world) = with_tasks("", &["A", "B depends:1", "C depends:2"]) else {
        return;
    };
    let depends = || Taskwarrior::run(&world, &["rc.gc=off", "_get", "3.depends"]);
    let before = depends();
    world.run(&["done", "B"]);
    assert_eq!(depends(), before);
    assert!(Taskwarrior.is_ticked(&world, "B"));
}

#[test]
fn a_program_that_is_missing_or_misbehaves_is_named() {
    let mut world = World::linked(&source(""));
    world
        .variables
        .push(("PATH", world.home.path().display().to_string()));
    world.fail(&["sync"]).says("install Taskwarrior");
    for (script, said) in [
        ("echo nonsense", "is no list of tasks"),
        (
            "read answer || { printf 'locked\\033[2J' >&2; exit 3; }",
            "`task` failed: locked\u{fffd}",
        ),
        ("exec /usr/bin/yes", "limit of 32 MiB"),
    ] {
        let path = world.file("task", format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
        world.fail(&["sync"]).says(said);
    }
}
