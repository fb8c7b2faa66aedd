//! `init`: a starter config.

use std::io;

use serde_json::json;

use crate::app::{FIRST_TASK, GOOGLE_GUIDE};
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::config::STARTER;
use crate::files::{Readers, replace};
use crate::google;

pub fn run(context: &Context) -> Result<(), CommandError> {
    let path = &context.installation.config;
    let shown = context.installation.config.display();
    let failed = |error: io::Error| format!("cannot write {shown}: {error}");
    if path.try_exists().map_err(failed)? {
        return Err(format!(
            "{shown} exists already, and is left as it is; `slotwise doctor` says what comes next"
        )
        .into());
    }
    replace(path, STARTER.as_bytes(), Readers::Usual).map_err(failed)?;
    context.answer(json!({ "config": shown.to_string() }), || {
        let next = if google::is_linked(&context.installation.data) {
            format!("Next, {FIRST_TASK}.")
        } else {
            format!("Next, link your Google account with `slotwise link --client-secret FILE`.\n{GOOGLE_GUIDE}")
        };
        format!("Wrote {shown}.\n{next}\n")
    })
}
