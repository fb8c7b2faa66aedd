//! `archive.toml`, which has the text of the tasks that were tidied out of the config. Nothing reads it but people.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::new_task::free_id;
use super::outline::{Kind, Node, Outline};
use super::removal::{CommentsAbove, lines_of};
use super::rewrite::Rewrite;
use super::splice::blank_line_after;
use crate::config::Error;
use crate::config::diagnostics::syntax::toml_key;
use crate::config::document::Document;
use crate::text::encoding::decode;

pub fn beside(config: &Path) -> PathBuf {
    config.with_file_name("archive.toml")
}

/// The archive at `path` with these tasks of `config` at its end, in UTF-8.
pub fn with_tasks(path: &Path, config: &Document, ids: &BTreeSet<&str>) -> Result<Rewrite, Error> {
    let before = match fs::read(path) {
        Ok(bytes) => Some(bytes),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(Error::reading(path, cause)),
    };
    let mut text = decode(before.as_deref().unwrap_or_default()).text;
    let archived = ids_in(&text, path)?;
    let mut taken = HashSet::from_iter(archived.iter().map(String::as_str));
    let outline = Outline::of(config);
    let mut seen = HashSet::new();
    let in_order = outline.nodes.iter().filter_map(Node::task);
    for id in in_order.filter(|id| ids.contains(id) && seen.insert(*id)) {
        let mut entry = text_of(config, &outline, id, id);
        if taken.contains(id) {
            // As after a tidying that was cut off between the two files.
            if has_entry(&text, &entry) {
                continue;
            }
            taken.extend(ids);
            entry = text_of(config, &outline, id, &free_id(id, &taken));
        }
        if !text.is_empty() {
            text += &blank_line_after(&text);
        }
        text += &entry;
    }
    ids_in(&text, path)?;
    Ok(Rewrite {
        path: path.to_owned(),
        before,
        after: text.into_bytes(),
    })
}

fn ids_in(archive: &str, path: &Path) -> Result<Vec<String>, Error> {
    let root: toml::Table = archive.parse().map_err(|error: toml::de::Error| {
        let (path, cause) = (path.display(), error.message());
        Error::refused(format!(
            "no task can be added to {path} ({cause}), so the config is as it was; mend that file, or move it away"
        ))
    })?;
    let tasks = root.get("tasks").and_then(toml::Value::as_table);
    Ok(tasks
        .into_iter()
        .flat_map(|it| it.keys())
        .cloned()
        .collect())
}

fn has_entry(archive: &str, entry: &str) -> bool {
    archive.match_indices(entry).any(|(at, _)| {
        let rest = &archive[at + entry.len()..];
        rest.is_empty() || rest.starts_with('\n')
    })
}

/// The task `id` with its comments, under headers that have the key `name`.
fn text_of(config: &Document, outline: &Outline, id: &str, name: &str) -> String {
    let text = &config.text;
    let own = || outline.nodes.iter().filter(|node| node.task() == Some(id));
    let lines = |node: &Node| match node.parent {
        None => lines_of(config, outline, node, CommentsAbove::Go),
        Some(_) => node.span.clone(),
    };
    let (headers, pairs): (Vec<&Node>, Vec<&Node>) = own()
        .filter(|node| node.writes(1))
        .partition(|node| node.kind == Kind::Header);

    // What is written in dotted keys or in braces gets a header, with its comments above that.
    let mut parts = Vec::new();
    for lines in pairs.iter().map(|pair| lines(pair)) {
        let comments = outline.comments.iter();
        let inside = comments.filter(|comment| lines.contains(&comment.start));
        parts.extend(inside.map(|comment| text[comment.clone()].to_owned()));
    }
    parts.extend((!pairs.is_empty()).then(|| format!("[tasks.{}]", toml_key(name))));
    let is_under_header = |node: &Node| headers.iter().any(|it| it.span.contains(&node.span.start));
    for key in own().filter(|node| node.writes(2) && !is_under_header(node)) {
        parts.push(text[key.path[2].span.start..key.span.end].to_owned());
    }
    for header in headers {
        let (lines, key) = (lines(header), header.path[1].span.clone());
        let renamed = (name != id).then(|| toml_key(name));
        let written = renamed.as_deref().unwrap_or(&text[key.clone()]);
        let rest = text[key.end..lines.end].trim_end();
        parts.push([&text[lines.start..key.start], written, rest].concat());
    }
    (parts.join("\n") + "\n").replace("\r\n", "\n")
}
