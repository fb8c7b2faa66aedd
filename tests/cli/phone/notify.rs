//! `[daemon] notify`.

use std::fs;

use crate::fake::ME;
use crate::process::wait_until;
use crate::world::{World, task};

/// `script` is run by `sh`, with the message as `$0`.
fn notifying(script: &str) -> World {
    let daemon =
        format!("[daemon]\nsync = '1s'\nweb = false\nnotify = ['/bin/sh', '-c', '{script}']");
    let lines = ["due = 2027-01-04", "title = '$(exit) `exit`'"];
    World::planned(&[task("a", "4h", &lines), daemon])
}

fn heard(world: &World) -> Vec<String> {
    let text = fs::read_to_string(world.home.path().join("heard")).unwrap_or_default();
    text.lines().map(str::to_owned).collect()
}

fn wait_for_two_cycles(world: &World) {
    let lists = world.google().count("events.list");
    wait_until("two cycles have run", || {
        world.google().count("events.list") > lists + 4
    });
}

#[test]
fn each_trouble_is_told_once_even_over_a_restart_and_again_if_it_comes_back() {
    let world = notifying("echo \"$0\" >> heard");
    let meeting = world.meeting("mon 09:00", "mon 17:00");
    let daemon = world.start(&["run"]);
    wait_until("it has been told", || !heard(&world).is_empty());
    drop(daemon);
    let _daemon = world.start(&["run"]);
    wait_for_two_cycles(&world);
    let [late] = heard(&world).try_into().unwrap();
    assert!(late.starts_with("\"$(exit) `exit`\" is late: "), "{late}");

    world.google().remove(ME, &meeting);
    wait_for_two_cycles(&world);
    world.meeting("mon 09:00", "mon 17:00");
    wait_until("it has been told again", || heard(&world).len() == 2);
    world.google().sign_in.revoke_all();
    wait_until("it has heard of the link", || heard(&world).len() == 3);
    assert!(heard(&world)[2].contains("slotwise link"));
}

#[test]
fn a_program_that_hangs_or_fails_stops_nothing() {
    let world = notifying(
        "echo >> heard; until [ -e go ] || [ ! -e heard ]; do /bin/sleep 0.1; done; exit 3",
    );
    world.meeting("mon 09:00", "mon 17:00");
    let daemon = world.start(&["run"]);
    wait_until("it has been told", || !heard(&world).is_empty());
    wait_for_two_cycles(&world);
    world.file("go", "");
    wait_until("it has complained", || {
        daemon.text().contains("the `notify` program /bin/sh")
    });
    wait_for_two_cycles(&world);
    assert_eq!(heard(&world).len(), 1);
}

#[test]
fn what_a_misspelt_program_has_missed_is_told_once_it_is_mended() {
    let world = notifying("echo >> heard");
    let mended = world.config_text();
    world.file("config.toml", mended.replace("/bin/sh", "./hs"));
    world.run(&["doctor"]).says("there is no program");
    world.meeting("mon 09:00", "mon 17:00");
    let daemon = world.start(&["run"]);
    wait_until("it has complained", || {
        daemon.text().contains("cannot be run")
    });
    world.file("config.toml", mended);
    wait_until("it has been told", || !heard(&world).is_empty());
}
