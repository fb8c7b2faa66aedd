//! The checks of the sources of tasks.

use super::Check;
use crate::app::Installation;
use crate::app::queries::sources::{SourceStatus, statuses};
use crate::config::Config;
use crate::sync::Reach;
use crate::text::format::quoted;

const NAME: &str = "tasks";

/// One for each of `[sources]`. Google is not asked unless `may_ask_google`.
pub async fn run(installation: &Installation, config: &Config, may_ask_google: bool) -> Vec<Check> {
    if config.sources.is_empty() {
        return Vec::new();
    }
    let reach = if may_ask_google {
        Reach::Network
    } else {
        Reach::Machine
    };
    match installation.inputs_within(reach).await {
        Ok(inputs) => statuses(&inputs.setup.imports).iter().map(judge).collect(),
        Err(_) => vec![Check::skipped(NAME)],
    }
}

fn judge(source: &SourceStatus) -> Check {
    let finding = format!("the source {} {}", quoted(&source.name), source.summary());
    match &source.failure {
        Some(failure) => Check::fault(NAME, failure, fix(source)),
        None if !source.warnings.is_empty() => Check::note(
            NAME,
            format!("{finding}\n{}", source.warnings.join("\n")),
            "Mend these at the source. They stop nothing else.",
        ),
        None if source.current => Check::ok(NAME, finding),
        None => Check::skipped(NAME),
    }
}

fn fix(source: &SourceStatus) -> String {
    let step = match source.kind {
        "google_tasks" => {
            "See that the Google Tasks API is enabled under APIs & Services > Library in the Google Cloud console, and that the account has the lists of"
        }
        "markdown" => "Make the notes readable, or correct the path of",
        _ => "See that `task export` works in a terminal, also with the filter of",
    };
    format!("{step} `{}` under [sources.{}].", source.kind, source.name)
}
