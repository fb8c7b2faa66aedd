//! What a form needs to edit a task: its keys as they are written, and the names that they can use.

use serde::Serialize;

use crate::app::commands::editing::check_is_editable;
use crate::app::{Error, Installation};
use crate::config::{Draft, TaskKeys};
use crate::domain::people::PersonId;
use crate::tasks::task_named;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Keys"))]
pub struct KeysJson {
    /// Not those that it has from its project or the defaults, and none that is a table.
    keys: TaskKeys,
    hours: Vec<String>,
    projects: Vec<String>,
    places: Vec<String>,
    /// With the user, or none in a plan for them alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    people: Vec<PersonId>,
}

/// With no task, for a new one.
pub async fn run(installation: &Installation, task: Option<&str>) -> Result<KeysJson, Error> {
    if let Some(name) = task {
        check_is_editable(installation, name).await?;
    }
    let draft = Draft::load(&installation.config)?;
    let config = draft.config();
    let planning = &config.settings.planning;
    Ok(KeysJson {
        keys: match task {
            Some(name) => draft.keys_of(&task_named(&config.tasks, name)?.id)?,
            None => TaskKeys::default(),
        },
        people: planning
            .people()
            .filter(|_| planning.has_others())
            .map(|it| it.id.clone())
            .collect(),
        hours: config.names_of_hours.clone(),
        projects: planning.projects.keys().cloned().collect(),
        places: planning.places.iter().map(|it| it.name.clone()).collect(),
    })
}
