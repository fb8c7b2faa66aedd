//! The reader and the edits, through the module's own entry points.

mod edits;
mod examples;
mod fuzz;
mod layouts;
mod meanings;
mod mistakes;
mod people;
mod routines;
mod schema;
mod sources;

use std::path::{Path, PathBuf};

use super::{Config, parse};
use crate::domain::task::Task;

const PATH: &str = "folder/config.toml";

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(text: &str) -> Config {
    parse(text.as_bytes(), Path::new(PATH)).unwrap_or_else(|error| panic!("{error}"))
}

fn report(text: &str) -> String {
    parse(text.as_bytes(), Path::new(PATH))
        .expect_err(text)
        .to_string()
}

/// A file in which task `a` holds `lines`, from line 6 on.
fn with_task(lines: &str) -> String {
    format!(
        "[google]\napi_url = \"http://127.0.0.1:1\"\n[tasks.figures]\nduration = \"1h\"\n[tasks.a]\n{lines}\n"
    )
}

fn task(lines: &str) -> Task {
    read(&with_task(&format!("duration = \"1h\"\n{lines}")))
        .tasks
        .remove(1)
}

/// `text` in each encoding, with each kind of line break.
fn ways_of_saving(text: &str) -> Vec<Vec<u8>> {
    let encodings = |text: String| {
        let marked = format!("\u{feff}{text}");
        [
            text.clone().into_bytes(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into_bytes(),
        ]
    };
    ["\n", "\r\n", "\r"]
        .into_iter()
        .flat_map(|line_break| encodings(text.replace('\n', line_break)))
        .collect()
}
