//! Generates the JSON Schema for editors from the lists of keys. `UPDATE_SCHEMA=1 cargo test schema` rewrites the file.

use std::collections::BTreeSet;
use std::{env, fs};

use serde_json::{Map, Value, json};

use super::*;
use crate::config::keys;
use crate::config::keys::{Key, Section};

fn table(section: &Section) -> Value {
    let described = |key: &Key| {
        let mut schema = nested(section, key).unwrap_or_else(|| by_examples(key));
        schema["description"] =
            format!("{}{}.", key.about[..1].to_uppercase(), &key.about[1..]).into();
        (key.name.to_owned(), schema)
    };
    let properties: Map<String, Value> = section.keys.iter().map(described).collect();
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn nested(section: &Section, key: &Key) -> Option<Value> {
    let by_name = |member: Value| json!({ "type": "object", "additionalProperties": member });
    let is_person = section.place == keys::PERSON.place;
    Some(match key.name {
        "google" if is_person => {
            let mut google = table(&keys::PERSONS_GOOGLE);
            google["required"] = json!(["busy"]);
            google
        }
        "ics" if is_person => table(&keys::PERSONS_ICS),
        "people" => by_name(table(&keys::PERSON)),
        "google" => table(&keys::GOOGLE),
        "ics" => table(&keys::ICS),
        "daemon" => table(&keys::DAEMON),
        "events" => {
            let mut rule = table(&keys::EVENTS);
            rule["required"] = json!(["busy"]);
            json!({ "type": "array", "items": rule })
        }
        "away" => {
            let mut away = table(&keys::AWAY);
            away["required"] = json!(["from"]);
            json!({ "type": "array", "items": away })
        }
        "prefer" => table(&keys::PREFER),
        "places" => by_name(table(&keys::PLACE)),
        "tasks" => by_name(table(&keys::TASK)),
        "defaults" => defaults(&keys::TASK),
        "sources" => {
            let mut source = defaults(&keys::SOURCE);
            let properties = source["properties"].as_object_mut()?;
            properties.retain(|name, _| !keys::ABOUT_HABITS.contains(&&**name));
            let kinds = ["google_tasks", "markdown", "taskwarrior"];
            source["oneOf"] = json!(kinds.map(|kind| json!({ "required": [kind] })));
            by_name(source)
        }
        "projects" => {
            let mut project = defaults(&keys::TASK);
            project["properties"].as_object_mut()?.remove("project");
            by_name(project)
        }
        "hours" if section.key("tasks").is_some() => by_name(by_examples(keys::TASK.key("hours")?)),
        "travel" | "apart" | "near" => by_name(json!({ "type": "string", "examples": ["30m"] })),
        _ => return None,
    })
}

fn defaults(section: &Section) -> Value {
    let shared = |mut table: Value| {
        let properties = table["properties"].as_object_mut().unwrap();
        properties.retain(|name, _| !keys::ABOUT_ONE_TASK.contains(&&**name));
        table
    };
    let mut defaults = shared(table(section));
    let prefer = &mut defaults["properties"]["prefer"];
    *prefer = shared(prefer.take());
    defaults
}

/// Words are offered but not enforced, as the reader takes them in any letter case.
fn by_examples(key: &Key) -> Value {
    let as_json = |example: &str| match example.parse().unwrap() {
        toml::Value::Datetime(date) => json!(date.to_string()),
        value => json!(value),
    };
    let examples: Vec<Value> = key.examples().map(as_json).collect();
    let type_of = |example: &Value| match example {
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::Array(_) => "array",
        _ => "string",
    };
    let types: BTreeSet<&str> = examples.iter().map(type_of).collect();
    let mut schema = json!({ "type": types, "examples": examples });
    if types.contains("array") {
        schema["items"] = json!({ "type": "string" });
    }
    schema
}

#[test]
fn the_schema_is_current() {
    let mut schema = table(&keys::TOP);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "Slotwise config".into();
    schema["anyOf"] = json!([{ "required": ["google"] }, { "required": ["ics"] }]);
    schema["if"] = json!({ "required": ["defaults"], "properties": { "defaults": { "required": ["duration"] } } });
    schema["else"] = json!({ "properties": { "tasks": { "additionalProperties": { "anyOf": [{ "required": ["duration"] }, { "required": ["project"] }] } } } });
    let path = in_project("config/schema.json");
    if env::var_os("UPDATE_SCHEMA").is_some() {
        fs::write(&path, format!("{schema:#}\n")).unwrap();
    }
    let shipped: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert!(
        shipped == schema,
        "config/schema.json is stale: run UPDATE_SCHEMA=1 cargo test schema"
    );
}

#[test]
fn every_key_is_read_and_takes_its_examples() {
    let task = "google = {}\npeople.ann = {}\nplaces.office = {}\nprojects.acme = {}\ntasks.figures.duration = '1h'\n[tasks.a]\nduration = '1h'\nrepeat = 'daily'";
    let heads = [
        (&keys::TOP, "ics = {}\ngoogle = {}".to_owned()),
        (&keys::GOOGLE, "[google]".to_owned()),
        (&keys::ICS, "[ics]".to_owned()),
        (
            &keys::EVENTS,
            "[google]\n[[events]]\nbusy = true".to_owned(),
        ),
        (
            &keys::AWAY,
            "[ics]\n[people.ann]\n[[away]]\nfrom = 2027-02-01".to_owned(),
        ),
        (&keys::DAEMON, "[ics]\n[daemon]".to_owned()),
        (
            &keys::PLACE,
            "[ics]\n[places.office]\ntravel.flat = '1h'\n[places.flat]".to_owned(),
        ),
        (&keys::PERSON, "[google]\n[people.ann]".to_owned()),
        (
            &keys::PERSONS_GOOGLE,
            "[google]\n[people.ann.google]\nbusy = []".to_owned(),
        ),
        (&keys::PERSONS_ICS, "[ics]\n[people.ann.ics]".to_owned()),
        (&keys::TASK, task.to_owned()),
        (&keys::PREFER, format!("{task}\n[tasks.a.prefer]")),
    ];
    for (section, head) in heads {
        for key in section.keys {
            let others = head
                .lines()
                .filter(|line| !line.starts_with(&format!("{} =", key.name)))
                .filter(|line| key.name != "worked" || !line.starts_with("repeat"));
            let head = others.collect::<Vec<_>>().join("\n");
            for example in key.examples() {
                read(&format!("{head}\n{} = {example}", key.name));
            }
            // Only a key that is read can refuse its value.
            report(&format!("{head}\n{} = [[]]", key.name));
        }
    }
}
