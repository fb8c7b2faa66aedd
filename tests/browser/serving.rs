//! Where and when the page is served, and what `web` and `demo` say.

use std::net::TcpListener;
use std::path::Path;

use serde_json::Value;

use crate::client::{Client, DAEMON, planned, start_daemon};
use crate::process::wait_until;
use crate::world::{World, task};

#[test]
fn the_page_follows_its_setting() {
    let world = planned(&[]);
    world.fail(&["web", "--no-browser"]).says("slotwise run");
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);

    world.save(&[DAEMON.into(), task("a", "1h", &[])]);
    wait_until("the task is planned", || world.blocks().len() == 1);
    assert_eq!(
        Client::of(&world).address,
        client.address,
        "another edit leaves the page alone"
    );

    world.save(&["[daemon]\nweb = false".into()]);
    wait_until("the port is closed", || !client.is_served());
    world.fail(&["web", "--no-browser"]).says("web = false");

    world.save(&[DAEMON.into()]);
    wait_until("the page is back", || {
        world.start(&["web", "--no-browser"]).finish().code == Some(0)
    });
    assert_eq!(Client::of(&world).get("week")["zone"], "Europe/Berlin");
}

#[test]
fn a_port_in_use_is_one_warning_and_is_taken_once_it_is_free() {
    let other = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = other.local_addr().unwrap().to_string();
    let world = World::linked(&[format!("[daemon]\nweb = \"{port}\""), task("a", "1h", &[])]);
    let daemon = start_daemon(&world);
    wait_until("the task is planned", || world.blocks().len() == 1);
    world
        .fail(&["web", "--no-browser"])
        .says("the port is in use")
        .says("127.0.0.1:0");

    drop(other);
    wait_until("the page is served", || {
        daemon.text().contains("serving the web page")
    });
    assert_eq!(Client::of(&world).host, port);
    assert_eq!(daemon.text().matches("in use").count(), 1);
}

#[test]
fn the_demo_tells_a_true_story() {
    let world = World::new();
    let told = world.run(&["demo", "--json"]);
    assert_eq!(told.text, told.stdout, "it warns of nothing");
    let story: Value = serde_json::from_str(&told.stdout).unwrap();
    let moved = |step: usize| -> Vec<&Value> {
        let changes = story["steps"][step]["changes"].as_array().unwrap().iter();
        changes
            .filter(|change| !change["from"].is_null())
            .map(|change| &change["task"])
            .collect()
    };
    assert_eq!(moved(1), ["feedback"]);
    assert_eq!(moved(2), ["grant", "report", "slides"]);
    let at_risk = story["tasks"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|task| task["state"] != "planned");
    assert_eq!(
        at_risk
            .map(|task| [&task["id"], &task["state"]])
            .collect::<Vec<_>>(),
        [["grant", "late"]]
    );
}

#[test]
fn the_demo_serves_its_week_until_a_signal_and_leaves_nothing() {
    let world = World::new();
    let mut demo = world.start(&["demo", "--web", "--no-browser"]);
    let client = Client::at(&demo.word_from("http://"));
    let week = client.get("week");
    assert_eq!(
        [&week["troubles"], &week["warnings"]].map(|list| list.as_array().unwrap().len()),
        [0, 0]
    );
    assert_eq!(client.get("why?task=grant")["fixes"][0]["key"], "due");

    let text = demo.text();
    let config = Path::new(
        text.split_once("edits to ")
            .unwrap()
            .1
            .split_once(". Ctrl-C")
            .unwrap()
            .0,
    );
    assert!(config.exists());
    demo.signal("INT");
    demo.finish().exits(0);
    assert!(!config.parent().unwrap().exists() && !world.data_dir().exists());
}

#[test]
fn an_edit_that_waits_for_a_lock_holds_up_neither_the_page_nor_a_stop() {
    let world = planned(&[task("first", "1h", &[])]);
    let daemon = start_daemon(&world);
    let client = Client::of(&world);
    let folder = std::fs::File::open(world.config().parent().unwrap()).unwrap();
    folder.lock().unwrap();
    let _unanswered = client.begin(
        "POST /api/add",
        &[],
        r#"{"title": "second", "duration": "1h"}"#,
    );

    for _ in 0..20 {
        assert_eq!(client.get("week")["tasks"].as_array().unwrap().len(), 1);
    }
    daemon.signal("TERM");
    daemon.finish().exits(0);
}
