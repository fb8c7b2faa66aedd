//! Where each header, pair and item of the file stands. A parsed table has a name once, however often it is written.

use std::ops::Range;

use toml_parser::Source;
use toml_parser::parser::{Event, EventKind, parse_document};

use crate::config::document::Document;

/// A key or a plain value: what it says, and where.
#[derive(Clone)]
pub struct Word {
    pub text: String,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// As in `[tasks.report]`.
    Header,
    /// A key with its value.
    Pair,
    /// Of a list.
    Item,
}

pub struct Node {
    pub kind: Kind,
    /// From the top of the file.
    pub path: Vec<Word>,
    /// How much of the path is written elsewhere, as in the header above it.
    pub inherited: usize,
    /// That of a header goes on to the end of its last pair.
    pub span: Range<usize>,
    /// The node whose braces or brackets it stands in.
    pub parent: Option<usize>,
    /// `None` for a list or a table.
    pub value: Option<Word>,
    /// The comma after it.
    pub comma: Option<usize>,
}

impl Node {
    pub fn name(&self, depth: usize) -> Option<&str> {
        Some(&self.path.get(depth)?.text)
    }

    /// Whether its own text has that part of its path.
    pub fn writes(&self, depth: usize) -> bool {
        (self.inherited..self.path.len()).contains(&depth)
    }

    /// The task that it is part of.
    pub fn task(&self) -> Option<&str> {
        self.name(1).filter(|_| self.name(0) == Some("tasks"))
    }

    /// The depth of its key, if that ties its task to others.
    pub fn tie_depth(&self) -> Option<usize> {
        self.task()?;
        let depth = if self.name(2)? == "prefer" { 3 } else { 2 };
        let ties = ["after", "needs", "excludes", "apart", "near"];
        ties.contains(&self.name(depth)?).then_some(depth)
    }

    /// The name of the other task, if it is one tie.
    pub fn tie(&self) -> Option<&Word> {
        let other = self.path.get(self.tie_depth()? + 1);
        other.or(self.value.as_ref())
    }
}

#[derive(Default)]
pub struct Outline {
    /// In the order of the file.
    pub nodes: Vec<Node>,
    pub comments: Vec<Range<usize>>,
}

impl Outline {
    pub fn of(document: &Document) -> Self {
        let source = Source::new(&document.text);
        let mut events = Vec::new();
        parse_document(&source.lex().into_vec(), &mut events, &mut ());
        let mut reader = Reader::default();
        for event in events {
            reader.take(event, source);
        }
        reader.outline
    }

    /// The task and its key at this offset.
    pub fn key_at(&self, offset: usize) -> Option<(&str, Option<&str>)> {
        let node = self.nodes.iter().rfind(|it| it.span.contains(&offset))?;
        Some((node.task()?, node.name(2)))
    }
}

#[derive(Default)]
struct Reader {
    outline: Outline,
    /// Of the header or the pair that is being read.
    keys: Vec<Word>,
    header_start: usize,
    header: Option<usize>,
    /// The nodes whose braces or brackets are open.
    open: Vec<usize>,
    /// The pair whose value comes next.
    pair: Option<usize>,
    last_ended: usize,
}

impl Reader {
    fn take(&mut self, event: Event, source: Source) {
        let span = event.span().start()..event.span().end();
        let word = || {
            let mut text = String::new();
            match source.get(event) {
                Some(raw) if event.kind() == EventKind::Scalar => {
                    _ = raw.decode_scalar(&mut text, &mut ())
                }
                Some(raw) => raw.decode_key(&mut text, &mut ()),
                None => {}
            }
            let span = span.clone();
            Word { text, span }
        };
        match event.kind() {
            EventKind::StdTableOpen | EventKind::ArrayTableOpen => self.header_start = span.start,
            EventKind::StdTableClose | EventKind::ArrayTableClose => {
                self.header = None;
                self.header = Some(self.add(Kind::Header, self.header_start..span.end));
            }
            EventKind::SimpleKey => self.keys.push(word()),
            EventKind::KeyValSep => {
                let start = self.keys.first().map_or(span.start, |key| key.span.start);
                self.pair = Some(self.add(Kind::Pair, start..span.end));
            }
            EventKind::Scalar => {
                let node = self.begin_value(span.clone());
                self.outline.nodes[node].value = Some(word());
                self.end_value(node, span.end);
            }
            EventKind::InlineTableOpen | EventKind::ArrayOpen => {
                let node = self.begin_value(span);
                self.open.push(node);
            }
            EventKind::InlineTableClose | EventKind::ArrayClose => {
                if let Some(node) = self.open.pop() {
                    self.end_value(node, span.end);
                }
            }
            EventKind::ValueSep => {
                if let Some(node) = self.outline.nodes.get_mut(self.last_ended) {
                    node.comma = Some(span.start);
                }
            }
            EventKind::Comment => self.outline.comments.push(span),
            _ => {}
        }
    }

    fn add(&mut self, kind: Kind, span: Range<usize>) -> usize {
        let nodes = &mut self.outline.nodes;
        let parent = self.open.last().copied();
        let above = parent.or(self.header);
        let mut path = above.map_or(Vec::new(), |above| nodes[above].path.clone());
        let inherited = path.len();
        path.append(&mut self.keys);
        nodes.push(Node {
            kind,
            path,
            inherited,
            span,
            parent,
            value: None,
            comma: None,
        });
        nodes.len() - 1
    }

    fn begin_value(&mut self, span: Range<usize>) -> usize {
        let pair = self.pair.take();
        pair.unwrap_or_else(|| self.add(Kind::Item, span))
    }

    fn end_value(&mut self, node: usize, end: usize) {
        self.last_ended = node;
        for node in self.header.into_iter().chain([node]) {
            self.outline.nodes[node].span.end = end;
        }
    }
}
