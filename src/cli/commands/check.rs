//! `check`: the config's mistakes, offline.

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::text::format::count;

pub fn run(context: &Context) -> Result<(), CommandError> {
    let config = context.installation.load_config()?;
    config
        .warnings
        .iter()
        .for_each(|warning| terminal::warn(warning));
    context.answer(
        json!({ "tasks": config.tasks.len(), "warnings": config.warnings }),
        || {
            format!(
                "{} has {} and no mistakes.\n",
                context.installation.config.display(),
                count(config.tasks.len(), "task")
            )
        },
    )
}
