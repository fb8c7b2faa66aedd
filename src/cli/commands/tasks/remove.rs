//! `remove`: one task less in the config.

use crate::app::commands::remove;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::text::safe::quoted;

pub async fn run(context: &Context, task: &str) -> Result<(), CommandError> {
    let removed = remove::run(&context.installation, task).await?.answer;
    context.answer(&removed, || {
        format!(
            "Removed {} from the config. Its past blocks stay.\n{}{}\n",
            quoted(&removed.task),
            super::untied(&removed.untied, "it"),
            context.next_step()
        )
    })
}
