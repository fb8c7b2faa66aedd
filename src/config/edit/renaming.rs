//! Gives a task another key, wherever the file has the old one.

use super::outline::{Node, Outline};
use super::splice::{Splice, key, string};
use crate::config::document::Document;

pub fn splices(document: &Document, old: &str, new: &str) -> Vec<Splice> {
    let splice = |node: &Node| {
        if node.task() == Some(old) && node.writes(1) {
            return Some((node.path[1].span.clone(), key(new, document)));
        }
        let tie = node.tie().filter(|tie| tie.text.trim() == old.trim())?;
        let is_key = node.path.last().is_some_and(|last| last.span == tie.span);
        let written = if is_key { key } else { string };
        Some((tie.span.clone(), written(new, document)))
    };
    let outline = Outline::of(document);
    outline.nodes.iter().filter_map(splice).collect()
}
