//! What each released version stored must open whole in this one.
//!
//! Each folder of `tests/stored` holds a config, a database, a calendar and any sources, with what `agenda` and `history` made of
//! them. `cargo test --test cli -- --ignored record` adds the folder of the present version.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::fake::{Calendar, ME};
use crate::world::{Block, World, ZONE, at, task, times};

/// Stands for the address of the fake, which differs from run to run.
const ADDRESS: &str = "http://127.0.0.1:1";
const NOW: &str = "tue 08:00";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")
}

fn versions() -> Vec<PathBuf> {
    let versions: Vec<PathBuf> = fs::read_dir(root())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!versions.is_empty());
    versions
}

fn read_json(path: PathBuf) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// Later versions may add fields.
fn holds(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().all(|(key, value)| holds(&found[key], value))
        }
        (Value::Array(found), Value::Array(items)) => {
            found.len() == items.len()
                && found
                    .iter()
                    .zip(items)
                    .all(|(found, item)| holds(found, item))
        }
        _ => found == expected,
    }
}

/// Whoever they are for.
fn all_blocks(world: &World) -> BTreeSet<Block> {
    let calendars = Vec::from_iter(
        world
            .google()
            .calendars
            .keys()
            .filter(|&id| id != ME)
            .cloned(),
    );
    calendars
        .iter()
        .flat_map(|id| world.blocks_in(id))
        .collect()
}

/// Linked, with the version's config and calendars, and no database.
fn world_of(version: &Path) -> World {
    let mut world = World::new();
    world.now = at(NOW);
    world.file(
        "config.toml",
        fs::read_to_string(version.join("config.toml"))
            .unwrap()
            .replace(ADDRESS, &world.fake.url),
    );
    for (id, saved) in read_json(version.join("calendars.json"))
        .as_object()
        .unwrap()
    {
        let [name, description] = ["name", "description"].map(|key| saved[key].as_str().unwrap());
        let events = serde_json::from_value(saved["events"].clone()).unwrap();
        let empty = Calendar::new(name, ZONE, "owner");
        let calendar = Calendar {
            description: description.into(),
            made_by_app: id != ME,
            events,
            ..empty
        };
        world.google().calendars.insert(id.clone(), calendar);
    }
    if version.join("week.md").exists() {
        world.file("week.md", fs::read(version.join("week.md")).unwrap());
        let tasks = read_json(version.join("tasks.json"));
        world.google().tasks.all = serde_json::from_value(tasks).unwrap();
    }
    world.link().exits(0);
    world
}

#[test]
fn a_stored_database_and_config_open_whole() {
    for version in versions() {
        let world = world_of(&version);
        fs::copy(
            version.join("slotwise.db"),
            world.data_dir().join("slotwise.db"),
        )
        .unwrap();
        world.run(&["check"]).lacks("warning");
        for command in ["agenda", "history"] {
            let found = world.json(&[command]);
            assert!(
                holds(&found, &read_json(version.join(format!("{command}.json")))),
                "{found:#}"
            );
        }
        // A lost refusal, skip, mark, pin or allotment would each change the plan.
        let (blocks, everyones) = (world.blocks(), all_blocks(&world));
        let descriptions = || {
            Vec::from_iter(
                blocks
                    .iter()
                    .map(|it| world.event(it)["description"].clone()),
            )
        };
        let described = descriptions();
        let synced = world.run(&["sync"]).text;
        assert_eq!(descriptions(), described, "{}", version.display());
        let mut warnings = synced.lines().filter(|line| line.contains("warning"));
        assert!(
            warnings.all(|line| line.contains("is pinned at Sat")),
            "{synced}"
        );
        assert_eq!(all_blocks(&world), everyones);
        world
            .run(&["why", "call"])
            .says("\"Meeting\" took its time");
        world.run(&["replan"]);
        assert!(
            !world.only("review").meets(at("wed 09:00"), at("wed 10:00")),
            "the deleted block's time is offered again"
        );
        world.run(&["restore", "1"]);
    }
}

#[test]
fn what_a_version_before_the_sixth_counted_as_worked_stays_so() {
    let version = root().join("0.5.0");
    let mut world = world_of(&version);
    fs::copy(
        version.join("slotwise.db"),
        world.data_dir().join("slotwise.db"),
    )
    .unwrap();
    let worked = |world: &World, day: &str| {
        world.sync();
        world.json(&["report", "--from", day, "--to", day])["total"]["worked"]
            .as_f64()
            .unwrap()
    };
    let on_monday = worked(&world, "2027-01-04");
    world.now = at("sat 08:00");
    assert!(on_monday > 2.0 && worked(&world, "2027-01-07") > 0.0);
    world.meeting("mon 00:00", "sat 00:00");
    assert_eq!(
        [worked(&world, "2027-01-04"), worked(&world, "2027-01-07")],
        [on_monday, 0.0]
    );
}

#[test]
fn an_earlier_description_is_reworded_only_with_another_change_and_not_over_the_users() {
    let world = world_of(&root().join("0.6.0"));
    let [mine, ours] = [0, 1].map(|index| world.blocks_of("essay")[index].clone());
    world.edit(&mine, json!({"description": "Mine"}));
    world.sync();
    let description = |block| world.event(block)["description"].to_string();
    assert!(!description(&ours).contains("Due"));

    let coloured = world
        .config_text()
        .replace("[tasks.essay]", "[tasks.essay]\ncolor = 3");
    world.file("config.toml", coloured);
    world.sync();
    assert!(description(&ours).contains("Due Fri 22 Jan 2027. Block 2 of"));
    assert_eq!(description(&mine), "\"Mine\"");
}

#[test]
fn stored_events_are_taken_over_without_the_database() {
    for version in versions() {
        let world = world_of(&version);
        let blocks = all_blocks(&world);
        let planned = world.json(&["sync"]);
        assert!(blocks.is_subset(&all_blocks(&world)));
        let pinned = planned["blocks"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|block| block["pinned"] == true);
        assert_eq!(
            pinned.map(|block| &block["task"]).collect::<Vec<_>>(),
            ["report"]
        );
    }
}

#[test]
#[ignore = "it writes to the checkout"]
fn record_what_this_version_stores() {
    let mut world = World::new();
    world.top_lines += "spare = \"1h\"\nme = [\"work@example.com\"]\n";
    world.google_lines += "notices = true\n";
    world.save(&[
        "[defaults]\nsqueeze = \"30m\"\n".into(),
        "[[events]]\ncalendar = \"primary\"\nanswer = \"none\"\nbusy = false\n".into(),
        "[places]\nflat = { travel = { office = \"30m\" } }\noffice = {}\n".into(),
        task(
            "report",
            "4h..6h",
            &[
                "title = \"Café report\"",
                "due = 2027-01-08",
                "place = \"office\"",
                "color = \"sage\"",
            ],
        ),
        task(
            "review",
            "1h",
            &["start = 2027-01-06", "prefer = { hours = \"mornings\" }"],
        ),
        task(
            "call",
            "30m",
            &[
                "start = 2027-01-07",
                "due = 2027-01-08",
                "margin = \"auto\"",
                "notes = \"Ask about <b>\"",
                "reminder = \"10m\"",
            ],
        ),
        task(
            "gym",
            "1h",
            &["repeat = \"weekly\"", "times = 2", "hours = \"evenings\""],
        ),
        task(
            "essay",
            "6h",
            &[
                "start = 2027-01-11",
                "due = 2027-01-22",
                "margin = \"2d\"",
                "prefer = { time = \"even\" }",
            ],
        ),
        "[[away]]\nfrom = 2027-01-14\n[[away]]\nfrom = 2027-01-15\ntimezone = \"Europe/London\"\n"
            .into(),
        "[projects.acme]\nmax_per_week = \"8h\"\nhours = \"mon-fri 14:00-17:00\"\n".into(),
        task(
            "audit",
            "4h",
            &[
                "project = \"acme\"",
                "worked = \"1h\"",
                "max_per_day = \"2h\"",
                "start = 2027-01-05",
            ],
        ),
        task(
            "bins",
            "15m",
            &[
                "repeat = \"every 3 days\"",
                "hours = \"evenings\"",
                "if_missed = \"carry\"",
                "passed = \"confirm\"",
            ],
        ),
        "[daemon]\nnotify = [\"notify-send\", \"Slotwise\"]\nkeep_secret = true\n".into(),
        task("idea", "1h", &["priority = \"someday\""]),
        task("huge", "9h", &["due = 2027-01-04", "if_late = \"skip\""]),
        "[people.ann]\nhours = \"mon-fri 08:00-14:00\"\ngoogle = { busy = [] }\n".into(),
        task(
            "lunch",
            "1h",
            &["who = [\"me\", \"ann\"]", "start = 2027-01-12"],
        ),
        task(
            "shop",
            "1h",
            &["one_of = [\"me\", \"ann\"]", "start = 2027-01-12"],
        ),
        "[sources.notes]\nmarkdown = \"week.md\"\n[sources.phone]\ngoogle_tasks = true\n".into(),
    ]);
    let note = "- [ ] Slides [1h] from friday 🆔 s1\n- [ ] Print ⛔ s1 ⏫\n- [ ] Milk\n- [ ] Bread 🔁 every day\n";
    world.file("week.md", note);
    world
        .google()
        .add_task("Post", json!({"due": "2027-01-20T00:00:00.000Z"}));
    world.link().exits(0);
    world.sync();
    let report = world.blocks_of("Café report");
    world.edit(&report[0], json!({"summary": "✓ Café report"}));
    world.edit(&report[2], times(at("sat 10:00"), at("sat 12:00")));
    world.delete(&world.only("review"));
    world.delete(&world.blocks_of("gym")[1]);
    world.meeting("thu 09:00", "thu 10:00");
    world.sync();
    world.capture("+ Vet due fri", json!({}));
    world.edit(
        &world.blocks_of("essay")[0],
        json!({"summary": "+1h essay"}),
    );
    world.edit(&world.blocks_of("gym")[0], json!({"summary": "later gym"}));
    world.sync();
    let note = note
        .replace("[ ] Milk", "[x] Milk")
        .replace("Slides", "Talk");
    world.file("week.md", &note);
    world.run(&["done", "Bread"]);
    world.now = at(NOW);
    world.sync();
    world.run(&["tick", "bins", "--missed"]);
    world.run(&["tick", "audit", "--block", "1"]);
    world.run(&["edit", "idea", "--rename", "notion"]);
    world.sync();

    let folder = root().join(env!("CARGO_PKG_VERSION"));
    fs::create_dir(&folder).expect("a version's files are written once");
    let save =
        |name: &str, value: Value| fs::write(folder.join(name), format!("{value:#}\n")).unwrap();
    for command in ["agenda", "history"] {
        save(&format!("{command}.json"), world.json(&[command]));
    }
    let saved = |(id, it): (&String, &Calendar)| {
        (
            id.clone(),
            json!({"name": it.name, "description": it.description, "events": it.events}),
        )
    };
    save(
        "calendars.json",
        Value::Object(world.google().calendars.iter().map(saved).collect()),
    );
    save("tasks.json", json!(world.google().tasks.all));
    fs::write(folder.join("week.md"), note).unwrap();
    let config = fs::read_to_string(world.config())
        .unwrap()
        .replace(&world.fake.url, ADDRESS);
    fs::write(folder.join("config.toml"), config).unwrap();
    fs::copy(
        world.data_dir().join("slotwise.db"),
        folder.join("slotwise.db"),
    )
    .unwrap();
}
