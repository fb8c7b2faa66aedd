//! `tidy`: the finished tasks go to the archive.

use super::{keys, untied};
use crate::app::commands::tidy;
use crate::cli::context::Context;
use crate::cli::error::CommandError;

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let tidied = tidy::run(&context.installation).await?.answer;
    context.answer(&tidied, || {
        let archived = match tidied.archived.len() {
            0 if tidied.kept.is_empty() => "No task in the config is finished.\n".to_owned(),
            0 => String::new(),
            count => format!(
                "Moved {} to {}.\n{}",
                keys(&tidied.archived),
                tidied.archive,
                untied(&tidied.untied, if count == 1 { "it" } else { "them" })
            ),
        };
        if tidied.kept.is_empty() {
            return archived;
        }
        format!(
            "{archived}Kept {}, to which an open task is still bound by `excludes`, `apart` or `near`.\n",
            keys(&tidied.kept)
        )
    })
}
