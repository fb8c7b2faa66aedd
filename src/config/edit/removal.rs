//! Takes keys, tasks and ties out of the text, however they are laid out.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::outline::{Kind, Node, Outline};
use super::splice::Splice;
use crate::config::document::Document;

/// Whether the comment lines straight above a task go with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CommentsAbove {
    Stay,
    Go,
}

/// `key` is the path inside the task. A comment in its line stays.
pub fn key(document: &Document, task: &str, key: &[&str]) -> Vec<Splice> {
    let is_it = |node: &Node| {
        let mut names = (2..).zip(key);
        node.task() == Some(task)
            && names.all(|(depth, name)| node.name(depth) == Some(name))
            && node.writes(1 + key.len())
    };
    let outline = Outline::of(document);
    splices(
        document,
        spans(document, &outline, &chosen(&outline, is_it)),
    )
}

/// The tasks, and the ties of others to them.
pub fn tasks(document: &Document, ids: &BTreeSet<&str>, comments: CommentsAbove) -> Vec<Splice> {
    let outline = Outline::of(document);
    let goes = |node: &Node| node.task().is_some_and(|task| ids.contains(task));
    let mut gone = chosen(&outline, |node| {
        let is_tie = node.tie().is_some_and(|tie| ids.contains(tie.text.trim()));
        if goes(node) { node.writes(1) } else { is_tie }
    });
    for (list, members) in lists(&outline) {
        let is_emptied = members.iter().all(|member| gone.contains(member));
        if is_emptied && outline.nodes[list].tie_depth().is_some() {
            gone.insert(list);
        }
    }
    let mut spans = spans(document, &outline, &gone);
    let own = gone.iter().map(|&node| &outline.nodes[node]);
    let own = own.filter(|node| goes(node) && node.parent.is_none());
    spans.extend(own.map(|node| lines_of(document, &outline, node, comments)));
    splices(document, spans)
}

/// Comment lines belong to what is below them only if a blank line sets them off from what is above.
pub fn lines_of(
    document: &Document,
    outline: &Outline,
    node: &Node,
    comments: CommentsAbove,
) -> Range<usize> {
    let lines = whole_lines(document, &node.span);
    let is_comment = |line: &Range<usize>| {
        let first = line.end - document.text[line.clone()].trim_start().len();
        let comments = &outline.comments;
        line.contains(&first) && comments.binary_search_by_key(&first, |it| it.start).is_ok()
    };
    let mut start = lines.start;
    while let Some(above) = line_above(document, start).filter(is_comment) {
        start = above.start;
    }
    let is_set_off = line_above(document, start).is_some_and(|line| is_blank(document, line));
    match comments {
        CommentsAbove::Go if is_set_off => start..lines.end,
        _ => lines,
    }
}

fn chosen(outline: &Outline, test: impl Fn(&Node) -> bool) -> BTreeSet<usize> {
    let all = 0..outline.nodes.len();
    all.filter(|&node| test(&outline.nodes[node])).collect()
}

/// What stands in the braces or brackets of each node.
fn lists(outline: &Outline) -> BTreeMap<usize, Vec<usize>> {
    let mut lists: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (member, node) in outline.nodes.iter().enumerate() {
        if let Some(list) = node.parent {
            lists.entry(list).or_default().push(member);
        }
    }
    lists
}

/// The text of the nodes that are `gone`, with their lines or their commas. These may overlap.
fn spans(document: &Document, outline: &Outline, gone: &BTreeSet<usize>) -> Vec<Range<usize>> {
    let text = &document.text;
    let mut spans = Vec::new();
    for node in gone.iter().map(|&node| &outline.nodes[node]) {
        let lines = whole_lines(document, &node.span);
        let mut span = node.span.clone();
        if let Some(comma) = node.comma {
            span.end = text.len() - text[comma + 1..].trim_start_matches([' ', '\t']).len();
        }
        let is_alone = is_blank(document, lines.start..span.start)
            && is_blank(document, span.end.min(lines.end)..lines.end);
        if node.kind == Kind::Header || is_alone {
            span = lines.start..lines.end.max(span.end);
        }
        spans.push(span);
    }
    // A list that had no comma at its end gets none.
    for members in lists(outline).values() {
        let last = members.last().map(|&last| &outline.nodes[last]);
        let last_kept = members.iter().rfind(|member| !gone.contains(member));
        if let Some(comma) = last_kept.and_then(|&kept| outline.nodes[kept].comma)
            && last.is_some_and(|last| last.comma.is_none())
        {
            let rest = text[comma + 1..].trim_start_matches([' ', '\t']);
            let end = text.len() - rest.len();
            spans.push(
                comma..if rest.starts_with('#') {
                    comma + 1
                } else {
                    end
                },
            );
        }
    }
    spans
}

/// Lines that stood between two blank ones take one of them along.
fn splices(document: &Document, mut spans: Vec<Range<usize>>) -> Vec<Splice> {
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, merged| {
        let is_joined = next.start <= merged.end;
        if is_joined {
            merged.end = merged.end.max(next.end);
        }
        is_joined
    });
    let splice = |span: Range<usize>| {
        let is_lines = whole_lines(document, &span) == span;
        let below = span.end..document.line(span.end).end;
        let above = line_above(document, span.start)
            .filter(|above| is_lines && is_blank(document, above.clone()))
            .filter(|_| is_blank(document, below));
        let start = above.map_or(span.start, |above| above.start);
        (start..span.end, String::new())
    };
    spans.into_iter().map(splice).collect()
}

fn whole_lines(document: &Document, span: &Range<usize>) -> Range<usize> {
    document.line(span.start).start..document.line(span.end - 1).end
}

fn line_above(document: &Document, line_start: usize) -> Option<Range<usize>> {
    Some(document.line(line_start.checked_sub(1)?))
}

fn is_blank(document: &Document, span: Range<usize>) -> bool {
    document.text[span].trim().is_empty()
}
