//! The page in headless Chromium. Each test sets a scene, the script of its file's name plays the user, and the test
//! looks at the calendar.

mod access;
mod blocks;
mod intent;
mod legible;
mod people;
mod sources;
mod tasks;

use std::process::Command;

use crate::client::start_daemon;
use crate::process::Process;
use crate::world::{World, at, task};

/// `scene` is a script and a function of it, as in "blocks skip". The browser starts as `slotwise web` starts it, with
/// the page that leads to the address.
fn begin(scene: &str, world: &World) -> Process {
    let (script, function) = scene.split_once(' ').unwrap();
    let mut node = Command::new("node");
    node.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/page"))
        .args([&format!("{script}.js"), function]);
    Process::start(
        node.env("LAUNCHER", world.data_dir().join("web.html"))
            .env("CONFIG", world.config()),
    )
}

/// From the daemon's start to the script's end.
#[track_caller]
fn play(scene: &str, world: &World) {
    let _daemon = start_daemon(world);
    begin(scene, world).finish().exits(0);
}

/// "Chore 1" and so on, of half an hour each.
fn chores(count: usize) -> Vec<String> {
    let chore = |number| {
        task(
            &format!("c{number}"),
            "30m",
            &[&format!("title = \"Chore {number}\"")],
        )
    };
    (1..=count).map(chore).collect()
}

#[track_caller]
fn assert_starts(world: &World, expected: &[(&str, &str)]) {
    let found: Vec<_> = world
        .blocks()
        .into_iter()
        .map(|block| (block.title, block.start))
        .collect();
    assert_eq!(
        found,
        expected
            .iter()
            .map(|&(title, start)| (title.to_owned(), at(start)))
            .collect::<Vec<_>>()
    );
}
