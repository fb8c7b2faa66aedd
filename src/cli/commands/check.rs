//! `check`: the config's mistakes, offline.

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::text::format::count;

const HINT: &str = "To meet more due dates in a week that goes wrong, add spare = \"1h\" at its top, and \
    margin = \"auto\", squeeze = \"30m\" and prefer.time = \"even\" under [defaults].\n";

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
                "{} has {} and no mistakes.\n{}",
                context.installation.config.display(),
                count(config.tasks.len(), "task"),
                if config.has_no_cushion { HINT } else { "" }
            )
        },
    )
}
