//! `run`: when it cycles, what it outlives, and how it stops.

use std::fs;

use chrono::TimeDelta;
use serde_json::json;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection};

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

#[test]
fn a_replan_that_was_missed_while_it_was_off_is_made_up_once() {
    let replan = "[daemon]\nreplan = '0 4 * * *'\nweb = false".to_owned();
    let mut world = World::linked(&[task("first", "1h", &["start = 2027-01-07"]), replan]);
    let leave_a_hole = |world: &World| {
        let meeting = world.meeting("thu 09:00", "thu 17:00");
        world.sync();
        world.google().remove(ME, &meeting);
    };
    let start_after_one_cycle = |world: &World| {
        let daemon = world.start(&["-v", "run"]);
        wait_until("a cycle", || daemon.text().contains("cycle over"));
        world.only("first").start
    };
    leave_a_hole(&world);
    assert_eq!(start_after_one_cycle(&world), at("fri 09:00"));
    world.now = at("wed 08:00");
    assert_eq!(start_after_one_cycle(&world), at("thu 09:00"));
    world.now = at("wed 09:00");
    leave_a_hole(&world);
    assert_eq!(start_after_one_cycle(&world), at("fri 09:00"));
}

#[test]
fn a_write_that_a_command_could_not_make_does_not_wait_for_the_schedule() {
    let (world, _daemon) = running("1h");
    let login_page = Fault::new("events.patch", Effect::Raw(302, "Sign in"));
    world.google().faults.push(login_page);
    world.fail(&["move", "first", "fri 09:00"]);
    wait_until("the daemon has made it", || {
        world.only("first").start == at("fri 09:00")
    });
}

#[test]
fn an_outage_is_logged_when_it_begins_and_when_it_ends_and_never_advises_a_link() {
    let (world, daemon) = running("1s");
    wait_until("it has told of the block", || {
        daemon.text().contains("09:00")
    });
    let before = daemon.text().lines().count();
    world.google().faults = [
        ("events.list", Effect::Raw(401, "<html>Sign in</html>")),
        ("events.list", Effect::Lost),
        (
            "events.list",
            Effect::Raw(401, r#"{"error": {"message": "Sign in"}}"#),
        ),
        ("events.list", Effect::Raw(302, "")),
    ]
    .map(|(call, effect)| Fault::new(call, effect).times(2))
    .into();
    wait_until("it is over", || daemon.text().contains("in sync again"));
    let log = daemon.text();
    let added = Vec::from_iter(log.lines().skip(before));
    assert!(
        added.len() == 2 && added[0].contains("Wi-Fi") && !log.contains("slotwise link"),
        "{log}"
    );
}

#[test]
fn a_login_page_in_the_place_of_the_sign_in_service_is_no_verdict_on_the_link() {
    let world = World::planned(&config("1h", &["first"]));
    for reply in [
        Effect::Raw(200, "<html>"),
        Effect::Raw(403, r#"{"error": "login_required"}"#),
    ] {
        world.google().sign_in.expire_access();
        world.google().faults = ["token", "revoke"]
            .map(|call| Fault::new(call, reply.clone()))
            .into();
        for command in ["sync", "unlink"] {
            world.fail(&[command]).says("Wi-Fi").lacks("slotwise link");
        }
    }
    world.assert_settled();
}

#[test]
fn a_config_that_could_not_be_read_is_named_once_and_read_when_it_can_be() {
    let (world, daemon) = running("1h");
    fs::remove_file(world.config()).unwrap();
    fs::create_dir(world.config()).unwrap();
    wait_until("it has complained", || {
        daemon.text().contains("cannot read")
    });
    fs::remove_dir(world.config()).unwrap();
    world.save(&config("1h", &["first", "second"]));
    wait_until("it has planned", || world.minutes("second") == 60);
    assert_eq!(daemon.text().matches("cannot read").count(), 1);
}

#[test]
fn it_makes_way_for_a_newer_version_whatever_its_schedule() {
    let (world, daemon) = running("1h");
    let upgrade = async {
        let file = SqliteConnectOptions::new().filename(world.data_dir().join("slotwise.db"));
        let mut database = file.connect().await?;
        sqlx::query("PRAGMA user_version = 999")
            .execute(&mut database)
            .await?;
        database.close().await
    };
    let runtime = tokio::runtime::Runtime::new().unwrap();
    runtime.block_on(upgrade).unwrap();
    daemon.finish().exits(1).says("newer version");
    world.fail(&["run"]).says("newer version");
}

#[test]
fn status_and_doctor_show_a_daemon_of_another_version_or_config() {
    let (world, _daemon) = running("1h");
    assert_eq!(
        world.json(&["status"])["daemon_version"],
        env!("CARGO_PKG_VERSION")
    );
    let file = world.data_dir().join("daemon.json");
    let other =
        json!({"version": env!("CARGO_PKG_VERSION"), "config": world.file("other.toml", "")});
    fs::write(&file, other.to_string()).unwrap();
    world.fail(&["doctor"]).says("another config");
    fs::write(&file, r#"{"version": "0.0.1"}"#).unwrap();
    world
        .run(&["status"])
        .says("running version 0.0.1")
        .says("restart");
    fs::remove_file(file).unwrap();
    world.fail(&["doctor"]).says("an earlier version");
}
