//! `init`: a starter config.

use std::fs;
use std::fs::File;
use std::io::{ErrorKind, Write};

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::config::STARTER;

pub fn run(context: &Context) -> Result<(), CommandError> {
    let path = &context.installation.config;
    let shown = context.installation.config.display();
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)
            .map_err(|error| format!("cannot make {}: {error}", folder.display()))?;
    }
    File::create_new(path)
        .and_then(|mut file| file.write_all(STARTER.as_bytes()))
        .map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => format!("{shown} exists already, and is left as it is"),
            _ => format!("cannot write {shown}: {error}"),
        })?;
    context.answer(json!({ "config": shown.to_string() }), || {
        format!("Wrote {shown}.\nNext, link your Google account with `slotwise link --client-secret FILE`.\n")
    })
}
