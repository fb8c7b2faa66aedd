//! `notes`: single values, as JSON. Most are caches, which the next cycle fills again.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::{SqliteConnection, query, query_as};

use crate::domain::people::PersonId;

pub const COVERAGE: &str = "coverage";
/// The user's. Those of anyone else have a colon and their name after it.
const CALENDARS: &str = "calendars";
pub const SETTINGS: &str = "settings";
pub const PLANNED_AT: &str = "planned_at";
pub const REPLANS_FROM: &str = "replans_from";
pub const GENERATION: &str = "generation";
pub const QUEUE: &str = "queue";
/// Written once, by a migration.
pub const COUNTED_UNTIL: &str = "counted_until";
/// A renaming that may not have reached the config, or the other tables.
pub const RENAMING: &str = "renaming";
pub const HEALTH: &str = "health";

pub fn calendars_of(person: &PersonId) -> String {
    match person.is_me() {
        true => CALENDARS.to_owned(),
        false => format!("{CALENDARS}:{person}"),
    }
}

pub struct Notes(BTreeMap<String, String>);

impl Notes {
    /// Everyone who has a note of calendars, with what it holds.
    pub fn calendars<T: DeserializeOwned + Default>(&self) -> impl Iterator<Item = (PersonId, T)> {
        self.0.keys().filter_map(|name| {
            let person = name.strip_prefix(CALENDARS)?.trim_start_matches(':');
            Some((person.into(), self.get(name)))
        })
    }

    /// A note that is missing, or does not decode, has its default.
    pub fn get<T: DeserializeOwned + Default>(&self, name: &str) -> T {
        let Some(json) = self.0.get(name) else {
            return T::default();
        };
        serde_json::from_str(json).unwrap_or_else(|error| {
            tracing::debug!("passing over the note {name}: {error}");
            T::default()
        })
    }
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Notes> {
    let rows: Vec<(String, String)> = query_as("SELECT name, value FROM notes")
        .fetch_all(db)
        .await?;
    Ok(Notes(rows.into_iter().collect()))
}

pub async fn save<T: Serialize + PartialEq>(
    db: &mut SqliteConnection,
    name: &str,
    before: &T,
    after: &T,
) -> sqlx::Result<()> {
    if before == after {
        return Ok(());
    }
    put(db, name, after).await
}

/// What JSON cannot hold, such as a path that is not Unicode, is stored as null.
pub async fn put(
    db: &mut SqliteConnection,
    name: &str,
    value: &impl Serialize,
) -> sqlx::Result<()> {
    query("REPLACE INTO notes (name, value) VALUES (?, ?)")
        .bind(name)
        .bind(serde_json::to_string(value).unwrap_or_else(|_| "null".to_owned()))
        .execute(db)
        .await?;
    Ok(())
}
