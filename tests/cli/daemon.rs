//! `run`: when it cycles, what it outlives, and how it stops.

use crate::fake::{Effect, Fault};
use crate::process::{Process, wait_until};
use crate::world::{World, at, task};

fn config(sync: &str, tasks: &[&str]) -> Vec<String> {
    let tasks = tasks.iter().map(|key| task(key, "1h", &[]));
    tasks.chain([format!("[daemon]\nsync = \"{sync}\"\nweb = false\n")]).collect()
}

/// A daemon that has planned the task `first`.
fn running(sync: &str) -> (World, Process) {
    let world = World::linked(&config(sync, &["first"]));
    let daemon = world.start(&["run"]);
    wait_until("the first cycle has written", || world.minutes("first") == 60);
    (world, daemon)
}

fn wait_for_a_move(world: &World) {
    world.meeting("mon 09:00", "mon 17:00");
    wait_until("the block has left the meeting", || world.only("first").start >= at("tue 09:00"));
}

#[test]
fn each_save_of_the_config_starts_a_cycle() {
    let (world, _daemon) = running("1h");
    for tasks in [&["first", "second"][..], &["first", "second", "third"]] {
        world.save(&config("1h", tasks));
        wait_until("the new task is planned", || world.blocks().len() == tasks.len());
    }
}

#[test]
fn while_the_config_is_broken_it_goes_on_with_the_last_good_one() {
    let (world, daemon) = running("1s");
    world.save(&[task("first", "soonish", &[])]);
    wait_until("it has complained", || daemon.text().contains("soonish"));
    wait_for_a_move(&world);
}

#[test]
fn it_outlives_a_failed_cycle() {
    let (world, _daemon) = running("1s");
    world.google().faults.push(Fault::new("events.list", Effect::Error(400, "invalid")));
    wait_until("a cycle has failed", || world.google().faults.is_empty());
    wait_for_a_move(&world);
}

#[test]
fn after_a_new_link_it_carries_on_by_itself() {
    let (world, daemon) = running("1s");
    world.google().sign_in.revoke_all();
    wait_until("it has asked for a link", || daemon.text().contains("slotwise link"));
    world.link().exits(0);
    wait_for_a_move(&world);
}

#[test]
fn a_second_daemon_is_refused_while_other_commands_work() {
    let (world, mut daemon) = running("1h");
    world.fail(&["run"]).says("running");
    world.run(&["agenda"]);
    world.assert_settled();
    assert!(daemon.is_running());
}

#[cfg(unix)]
#[test]
fn a_signal_stops_it_cleanly() {
    for signal in ["TERM", "INT"] {
        let (world, daemon) = running("1h");
        daemon.signal(signal);
        daemon.finish().exits(0);
        world.assert_settled();
    }
}
