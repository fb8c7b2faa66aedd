//! Tasks from Google Tasks, Markdown and Taskwarrior: what holds for all, and then what is peculiar to each.

mod conformance;
mod google;
mod keepers;
mod markdown;
mod taskwarrior;

use crate::world::World;

/// Of the blocks to come, in the order of the alphabet.
fn titles(world: &World) -> Vec<String> {
    let to_come = world
        .blocks()
        .into_iter()
        .filter(|it| it.start >= world.now);
    let mut titles = Vec::from_iter(to_come.map(|block| block.title));
    titles.sort();
    titles.dedup();
    titles
}

/// The id and the state of each task of that title, after a cycle.
fn tasks_called(world: &World, title: &str) -> Vec<[String; 2]> {
    let report = world.json(&["sync"]);
    let tasks = report["tasks"].as_array().unwrap().iter();
    let alike = tasks.filter(|task| task["title"] == title);
    Vec::from_iter(alike.map(|task| ["id", "state"].map(|key| task[key].as_str().unwrap().into())))
}

#[track_caller]
fn id_of(world: &World, title: &str) -> String {
    let [[id, _]] = tasks_called(world, title).try_into().unwrap();
    id
}

#[track_caller]
fn state_of(world: &World, title: &str) -> String {
    let [[_, state]] = tasks_called(world, title).try_into().unwrap();
    state
}

fn lose_database(world: &World) {
    std::fs::remove_file(world.data_dir().join("slotwise.db")).unwrap();
}
