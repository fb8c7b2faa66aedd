//! The example configs are planned whole.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Plans an example in an empty calendar, and gives the ids of its tasks by their state.
fn states(name: &str, now: &str) -> BTreeMap<String, Vec<String>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("config")
        .join(name);
    let mut config: toml::Table = fs::read_to_string(path).unwrap().parse().unwrap();
    // There is no account here, and so nobody else's calendar either. Nor are there tasks elsewhere.
    config.remove("google");
    config.remove("sources");
    for (_, person) in config
        .get_mut("people")
        .and_then(toml::Value::as_table_mut)
        .into_iter()
        .flatten()
    {
        person.as_table_mut().unwrap().remove("google");
    }
    config.entry("ics").or_insert(toml::Table::new().into());
    for (_, task) in config["tasks"].as_table_mut().unwrap() {
        task.as_table_mut()
            .unwrap()
            .retain(|key, _| !["with", "invite"].contains(&key));
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), config.to_string()).unwrap();

    let output = Command::new(env!("CARGO_BIN_EXE_slotwise"))
        .current_dir(&folder)
        .env_clear()
        .envs([
            ("HOME", folder.path().as_os_str()),
            ("TZ", "Europe/Berlin".as_ref()),
        ])
        .args([
            "--config",
            name,
            "--data-dir",
            "data",
            "--now",
            now,
            "plan",
            "--json",
        ])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let plan: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut states: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for task in plan["tasks"].as_array().unwrap() {
        let [state, id] = ["state", "id"].map(|field| task[field].as_str().unwrap().to_owned());
        states.entry(state).or_default().push(id);
    }
    states
}

#[test]
fn the_minimal_example_is_planned() {
    assert_eq!(
        states("minimal.toml", "2027-01-04T08:00:00+01:00")["planned"],
        ["Write the report"]
    );
}

#[test]
fn the_example_of_every_key_leaves_out_only_its_fallback() {
    let states = states("every-key.toml", "2027-01-04T08:00:00+01:00");
    assert!(
        states["planned"].len() == 6 && states["unplaced"] == ["outsource"],
        "{states:?}"
    );
}

#[test]
fn the_teachers_week_holds_all_17_activities() {
    let states = states("teacher.toml", "2027-01-04T09:30:00+02:00");
    assert_eq!(states["planned"].len(), 17, "{states:?}");
}

#[test]
fn the_household_has_time_for_everything() {
    let states = states("household.toml", "2027-01-04T07:00:00+01:00");
    assert_eq!(Vec::from_iter(states.keys()), ["planned"], "{states:?}");
}
