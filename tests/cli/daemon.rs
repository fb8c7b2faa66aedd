//! `run`: when it cycles, what it outlives, and how it stops.

use chrono::TimeDelta;
use serde_json::json;

use crate::fake::{Effect, Fault, ME};
use crate::process::{Process, wait_until};
use crate::world::{World, at, task};

fn config(sync: &str, tasks: &[&str]) -> Vec<String> {
    let tasks = tasks.iter().map(|key| task(key, "1h", &[]));
    tasks
        .chain([format!("[daemon]\nsync = \"{sync}\"\nweb = false\n")])
        .collect()
}

/// A daemon that has planned the task `first`.
fn running(sync: &str) -> (World, Process) {
    let world = World::linked(&config(sync, &["first"]));
    let daemon = world.start(&["run"]);
    wait_until("the first cycle has written", || {
        world.minutes("first") == 60
    });
    (world, daemon)
}

fn wait_for_a_move(world: &World) {
    world.meeting("mon 09:00", "mon 17:00");
    wait_until("the block has left the meeting", || {
        world.only("first").start >= at("tue 09:00")
    });
}

#[test]
fn each_save_of_the_config_starts_a_cycle() {
    let (world, _daemon) = running("1h");
    for tasks in [&["first", "second"][..], &["first", "second", "third"]] {
        world.save(&config("1h", tasks));
        wait_until("the new task is planned", || {
            world.blocks().len() == tasks.len()
        });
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
    world
        .google()
        .faults
        .push(Fault::new("events.list", Effect::Error(400, "invalid")));
    wait_until("a cycle has failed", || world.google().faults.is_empty());
    wait_for_a_move(&world);
}

#[test]
fn after_a_new_link_it_carries_on_by_itself() {
    let (world, daemon) = running("1s");
    world.google().sign_in.revoke_all();
    wait_until("it has asked for a link", || {
        daemon.text().contains("slotwise link")
    });
    world.link().exits(0);
    wait_for_a_move(&world);
}

#[test]
fn a_new_link_does_not_wait_for_the_schedule() {
    let world = World::new();
    world.save(&config("1h", &["first"]));
    let daemon = world.start(&["run"]);
    wait_until("it has asked for a link", || {
        daemon.text().contains("slotwise link")
    });
    world.link().exits(0);
    wait_until("it has planned", || world.minutes("first") == 60);
}

#[test]
fn crontab_lines_bring_cycles_and_fresh_plans() {
    let mut world = World::new();
    world.save(&[task("first", "1h", &[])]);
    world.link().exits(0);
    let meeting = world.meeting("mon 09:00", "mon 17:00");
    world.sync();
    world
        .google()
        .edit(ME, &meeting, json!({"status": "cancelled"}));
    world.save(&[
        task("first", "1h", &[]),
        "[daemon]\nsync = '0 0 1 1 *'\nreplan = '1 8 * * mon'\nweb = false".into(),
    ]);
    world.now = at("mon 08:01") - TimeDelta::seconds(3);
    let _daemon = world.start(&["run"]);
    wait_until("the replan has used the free time", || {
        world.only("first").start == at("mon 09:00")
    });
}

#[cfg(unix)]
#[test]
fn systemd_hears_that_it_is_ready_alive_and_in_trouble() {
    let mut world = World::new();
    world.save(&config("1h", &["first"]));
    let path = world.home.path().join("notify");
    let socket = std::os::unix::net::UnixDatagram::bind(&path).unwrap();
    socket.set_nonblocking(true).unwrap();
    world.variables = vec![
        ("NOTIFY_SOCKET", path.to_str().unwrap().into()),
        ("WATCHDOG_USEC", "300000".into()),
    ];
    let _daemon = world.start(&["run"]);
    let mut heard = String::new();
    let mut notice = [0; 1024];
    wait_until("systemd has heard it all", || {
        let length = socket.recv(&mut notice).unwrap_or(0);
        heard += str::from_utf8(&notice[..length]).unwrap();
        heard.starts_with("READY=1")
            && heard.matches("WATCHDOG=1").count() > 2
            && heard.contains("slotwise link")
    });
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

#[test]
fn started_with_a_broken_config_it_plans_the_stored_tasks() {
    let world = World::planned(&config("1s", &["first"]));
    world.file("config.toml", "[tasks.first");
    let daemon = world.start(&["run"]);
    wait_for_a_move(&world);
    assert!(daemon.text().contains("config.toml"));
}
