//! The settings of the Tasks plugin, where the notes lie in a vault that has them.

use std::path::Path;

use serde::Deserialize;

use super::vault::{Fault, read_limited};
use crate::domain::source::ItemState;
use crate::text::encoding::decode;

const FILE: &str = ".obsidian/plugins/obsidian-tasks-plugin/data.json";

#[derive(Default, Deserialize, Hash)]
#[serde(default, rename_all = "camelCase")]
pub struct Plugin {
    /// Only a checkbox that holds this is a task.
    pub global_filter: String,
    task_format: String,
    set_done_date: Option<bool>,
    status_settings: Statuses,
}

#[derive(Default, Deserialize, Hash)]
#[serde(default, rename_all = "camelCase")]
struct Statuses {
    core_statuses: Vec<Status>,
    custom_statuses: Vec<Status>,
}

#[derive(Default, Deserialize, Hash)]
#[serde(default)]
struct Status {
    symbol: String,
    r#type: String,
}

impl Plugin {
    /// Settings that cannot be read are a fault: without the filter, every checkbox would become a task.
    pub fn of(root: &Path) -> Result<Self, Fault> {
        let vault = root.ancestors().find(|it| it.join(".obsidian").is_dir());
        let Some(path) = vault
            .map(|vault| vault.join(FILE))
            .filter(|it| it.is_file())
        else {
            return Ok(Self::default());
        };
        let json = decode(&read_limited(&path)?).text;
        serde_json::from_str(&json).map_err(|cause| Fault::Settings { path, cause })
    }

    /// A status that nobody has defined is open, `X` too.
    pub fn state(&self, status: char) -> ItemState {
        let Statuses {
            core_statuses,
            custom_statuses,
        } = &self.status_settings;
        let mut defined = core_statuses.iter().chain(custom_statuses);
        let defined = defined.find(|it| it.symbol.chars().eq([status]));
        match (defined.map(|it| it.r#type.as_str()), status) {
            (Some("DONE"), _) | (None, 'x') => ItemState::Done,
            (Some("CANCELLED" | "NON_TASK"), _) | (None, '-') => ItemState::Gone,
            _ => ItemState::Open,
        }
    }

    pub fn writes_dataview(&self) -> bool {
        self.task_format == "dataview"
    }

    pub fn writes_done_date(&self) -> bool {
        self.set_done_date != Some(false)
    }
}
