//! Each request does what its command does.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, DAEMON, planned, start_daemon};
use crate::fake::{Effect, Fault, ME};
use crate::process::wait_until;
use crate::world::{World, at, task, times, window};

/// The values of one field in a list.
fn all<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|entry| &entry[field])
        .collect()
}

#[test]
fn the_week_has_meetings_blocks_travel_and_how_tasks_stand() {
    let places = "[places]\noffice = { travel = { gym = \"30m\" } }\ngym = {}".to_owned();
    let gym = task(
        "gym",
        "1h",
        &["place = \"gym\"", &window("tue 14:00", "tue 15:00")],
    );
    let shower = task(
        "shower",
        "30m",
        &["after = [\"gym\"]", &window("tue 15:00", "tue 17:00")],
    );
    let world = World::linked(&[DAEMON.into(), places, gym, shower]);
    for (start, end) in [("tue 10:00", "tue 11:00"), ("wed 10:00", "wed 11:00")] {
        let mut meeting = times(at(start), at(end));
        meeting["location"] = "Office".into();
        world.google().add(ME, meeting);
    }
    world.meeting("tue 13:00", "tue 13:45");
    world.sync();
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);

    let week = client.get("week");
    assert_eq!(
        [&week["days"][0], &week["days"][6]],
        ["2027-01-04", "2027-01-10"]
    );
    assert_eq!(
        all(&week["blocks"], "start"),
        ["2027-01-05T14:00:00+01:00", "2027-01-05T15:00:00+01:00"]
    );
    assert_eq!(all(&week["meetings"], "location"), ["Office", "", "Office"]);
    // It is drawn in free time, and the way back is overnight.
    let start = "2027-01-05T12:30:00+01:00";
    let end = "2027-01-05T13:00:00+01:00";
    assert_eq!(
        week["travel"],
        json!([{"from": "office", "to": "gym", "start": start, "end": end}])
    );
    let shower = &week["tasks"][1];
    assert_eq!(
        [
            &shower["needed"],
            &shower["planned"],
            &shower["worked"],
            &shower["slack"]
        ],
        [30, 30, 0, 90]
    );
    assert_eq!(
        [&shower["waits_for"], &shower["next"]],
        [&json!(["gym"]), &week["blocks"][1]]
    );

    let next = client.get("week?day=2027-01-17");
    assert_eq!(
        [&next["days"][0], &next["blocks"]],
        [&json!("2027-01-11"), &json!([])]
    );
}

#[test]
fn questions_get_the_answers_of_their_commands() {
    let world = planned(&[
        task("a", "1h", &["due = 2027-01-04"]),
        task("b", "10h", &["due = 2027-01-04"]),
    ]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let mut options = client.get("options?task=a");
    for option in options["options"].as_array_mut().unwrap() {
        let moves = option.as_object_mut().unwrap().remove("moves").unwrap();
        assert_eq!(moves == json!([]), option["slides"] == json!([]));
    }
    assert_eq!(options, world.json(&["options", "a"]));
    assert_eq!(client.get("why?task=b"), world.json(&["why", "b"]));
    assert_eq!(client.get("history"), world.json(&["history"]));
    assert_eq!(
        all(&client.get("history/1")["blocks"], "start"),
        all(&client.get("week")["blocks"], "start")
    );
}

#[test]
fn a_block_is_moved_by_its_id_freed_replanned_and_brought_back() {
    let world = planned(&[task("a", "2h", &["split = \"1h\""])]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let first_plan = world.blocks();
    let second = client.get("week")["blocks"][1]["id"].clone();

    client.post(
        "move",
        json!({"task": "a", "block": second, "start": "2027-01-06T14:00:00+01:00"}),
    );
    let moved = world.blocks();
    assert_eq!(
        [moved[0].start, moved[1].start],
        [first_plan[0].start, at("wed 14:00")]
    );
    assert_eq!(all(&client.get("week")["blocks"], "pinned"), [false, true]);
    assert_eq!(
        all(
            &client.post("unpin", json!({"task": "a", "block": second}))["blocks"],
            "pinned"
        ),
        [false, false]
    );

    let preview = client.post("replan", json!({"policy": "earliest-due", "dry_run": true}));
    assert_eq!(world.blocks(), moved);
    assert_eq!(
        client.post("replan", json!({"policy": "earliest-due"}))["blocks"],
        preview["blocks"]
    );
    assert_ne!(world.blocks(), moved);
    client.post("undo", json!({}));
    assert_eq!(world.blocks(), moved);
    client.post("restore", json!({"number": 1}));
    assert_eq!(world.blocks(), first_plan);
}

#[test]
fn a_task_is_added_finished_and_reopened() {
    let world = planned(&[]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let added = client.post(
        "add",
        json!({"title": "Zoë's cake", "duration": "90m", "due": "friday"}),
    );
    assert_eq!(added["task"], "Zoë's cake");
    assert!(
        fs::read_to_string(world.config())
            .unwrap()
            .contains("due = 2027-01-08")
    );
    wait_until("it is planned", || world.minutes("Zoë's cake") == 90);
    client.post("done", json!({"task": "Zoë's cake"}));
    wait_until("its block is gone", || world.blocks().is_empty());
    client.post("done", json!({"task": "Zoë's cake", "undo": true}));
    wait_until("it is planned again", || world.minutes("Zoë's cake") == 90);
}

#[test]
fn a_fix_is_taken_by_its_number() {
    let world = planned(&[]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    client.post(
        "add",
        json!({"title": "vast", "duration": "12h", "due": "today"}),
    );
    let before = world.config_text();
    client.post("fix", json!({"task": "vast", "number": 1}));
    assert_ne!(world.config_text(), before);
    assert_eq!(world.sync()["vast"], "planned");
}

#[test]
fn a_bad_request_is_refused_with_its_cause_and_changes_nothing() {
    let world = planned(&[task("report", "1h", &[])]);
    let _daemon = start_daemon(&world);
    let client = Client::of(&world);
    let before = (world.blocks(), fs::read(world.config()).unwrap());
    for (line, body, status, words) in [
        ("GET /api/week?day=soon", "", 400, "the day cannot be read"),
        (
            "GET /api/week?day=262142-12-31",
            "",
            400,
            "the day cannot be read",
        ),
        ("GET /api/why", "", 400, "task"),
        (
            "GET /api/why?task=reprot",
            "",
            409,
            "did you mean \"report\"",
        ),
        ("GET /api/history/9", "", 404, "no plan 9"),
        ("GET /api/history/last", "", 400, "last"),
        ("GET /api/tasks", "", 404, "no such path"),
        ("GET /api/undo", "", 405, "POST"),
        ("POST /api/move", "{", 400, "JSON"),
        (
            "POST /api/move",
            r#"{"task": "report", "start": "2027-01-05T03:00"}"#,
            409,
            "outside its hours",
        ),
        (
            "POST /api/move",
            r#"{"task": "report", "block": "x", "start": "2027-01-05T10:00"}"#,
            409,
            "is gone",
        ),
        (
            "POST /api/add",
            r#"{"title": "a", "duration": "2"}"#,
            409,
            "not added",
        ),
        (
            "POST /api/add",
            r#"{"title": "a", "duration": "2h", "deadline": "friday"}"#,
            400,
            "deadline",
        ),
        ("POST /api/edit", r#"{"task": "report"}"#, 409, "nothing"),
        (
            "POST /api/edit",
            r#"{"task": "report", "set": {"duration": "2"}}"#,
            409,
            "2h",
        ),
        (
            "POST /api/edit",
            r#"{"task": "report", "unset": ["duration"]}"#,
            409,
            "duration",
        ),
        (
            "POST /api/edit",
            r#"{"task": "report", "rename": ""}"#,
            409,
            "one line of text",
        ),
        (
            "POST /api/fix",
            r#"{"task": "report", "number": 0}"#,
            409,
            "no fix",
        ),
        (
            "POST /api/remove",
            r#"{"task": "reprot"}"#,
            409,
            "did you mean",
        ),
        ("POST /api/tick", r#"{"task": "report"}"#, 409, "started"),
        (
            "POST /api/tick",
            r#"{"task": "report", "missed": true, "undo": true}"#,
            400,
            "together",
        ),
        (
            "POST /api/resize",
            r#"{"task": "report", "block": "x", "end": "soon"}"#,
            400,
            "the end cannot be read",
        ),
        (
            "POST /api/skip",
            r#"{"task": "report", "block": "x"}"#,
            409,
            "is gone",
        ),
        (
            "GET /api/report?from=2027-02-01&to=2027-01-01",
            "",
            400,
            "no later",
        ),
        (
            "POST /api/replan",
            r#"{"policy": "worst"}"#,
            400,
            "earliest-due",
        ),
        (
            "POST /api/restore",
            r#"{"number": -9223372036854775808}"#,
            409,
            "no plan",
        ),
    ] {
        client.send(line, &[], body).refuses(status, words);
    }
    assert_eq!((world.blocks(), fs::read(world.config()).unwrap()), before);
}

#[test]
fn the_stamp_follows_other_processes_and_a_broken_config_leaves_the_last_good_one() {
    let world = planned(&[task("a", "1h", &[])]);
    let daemon = start_daemon(&world);
    let client = Client::of(&world);
    wait_until("the first cycle is over", || {
        daemon.text().contains("cycle over")
    });
    wait_until("reading leaves the stamp alone", || {
        client.get("week")["stamp"] == client.get("week")["stamp"]
    });

    let before = client.get("stamp");
    world.run(&["move", "a", "2027-01-07T10:00"]);
    assert_ne!(client.get("stamp"), before);

    world.file("config.toml", "[tasks.a");
    let week = client.get("week");
    assert!(week["troubles"][0].as_str().unwrap().contains("is broken"));
    assert_eq!(
        week["tasks"][0]["next"]["start"],
        "2027-01-07T10:00:00+01:00"
    );
}

#[test]
fn a_past_block_keeps_its_new_length_if_google_fails_at_first() {
    let mut world = planned(&[task("a", "1h", &[])]);
    world.now = at("mon 12:00");
    let daemon = start_daemon(&world);
    wait_until("the first cycle is over", || {
        daemon.text().contains("cycle over")
    });
    let client = Client::of(&world);
    let body = json!({"task": "a", "block": world.only("a").id, "end": "2027-01-04T10:30"});
    world
        .google()
        .faults
        .push(Fault::new("events.patch", Effect::Error(400, "invalid")));
    assert_ne!(client.post("resize", body)["failures"], json!([]));
    assert_eq!(world.only("a").end, at("mon 10:00"));
    world.sync();
    assert_eq!(world.only("a").end, at("mon 10:30"));
}

#[test]
fn a_habit_that_is_added_at_a_time_has_the_occurrence_of_that_day_pinned() {
    let world = planned(&[]);
    let _daemon = start_daemon(&world);
    let habit = json!({"title": "walk 1h", "repeat": "weekdays", "at": "2027-01-07T11:00"});
    assert_eq!(Client::of(&world).post("add", habit)["warnings"], json!([]));
    let week = Client::of(&world).get("week");
    assert_eq!(
        all(&week["blocks"], "pinned"),
        [false, false, false, true, false]
    );
    assert_eq!(world.blocks()[3].start, at("thu 11:00"));
}
