//! The checks of the sources of tasks.

use super::Check;
use crate::app::Installation;
use crate::app::queries::sources::{SourceStatus, status};
use crate::config::Config;
use crate::domain::source::{SourceKind, SourceSettings};
use crate::sync::Reach;
use crate::text::safe::quoted;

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
        Ok(inputs) => {
            let imports = &inputs.setup.imports;
            let check = |settings: &SourceSettings| {
                Some(judge(&status(imports, settings)?, &settings.kind))
            };
            imports.settings().filter_map(check).collect()
        }
        Err(_) => vec![Check::skipped(NAME)],
    }
}

fn judge(source: &SourceStatus, kind: &SourceKind) -> Check {
    let finding = format!("the source {} {}", quoted(&source.name), source.summary());
    match &source.failure {
        Some(failure) => Check::fault(NAME, failure, fix(source, kind)),
        None if !source.warnings.is_empty() => Check::note(
            NAME,
            format!("{finding}\n{}", source.warnings.join("\n")),
            "Mend these at the source. They stop nothing else.",
        ),
        None if source.current => Check::ok(NAME, finding),
        None => Check::skipped(NAME),
    }
}

fn fix(source: &SourceStatus, kind: &SourceKind) -> String {
    let step = match kind {
        SourceKind::GoogleTasks(_) => {
            "See that the Google Tasks API is enabled under APIs & Services > Library in the Google Cloud console, and that the account has the lists of"
        }
        SourceKind::Markdown(_) => "Make the notes readable, or correct the path of",
        SourceKind::Taskwarrior(_) => {
            "See that `task export` works in a terminal, also with the filter of"
        }
    };
    format!("{step} `{}` under [sources.{}].", source.kind, source.name)
}
