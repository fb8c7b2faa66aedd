//! Parses the TOML, going on past what is not TOML, and says how each such line is likely mended.

use std::ops::Range;

use encoding_rs::WINDOWS_1252;
use toml::de::DeTable;
use toml_writer::{ToTomlKey, TomlKeyBuilder};

use super::encoding;
use super::findings::{Findings, Garbled, MAX_LISTED};
use crate::config::document::Document;
use crate::domain::values::ParseError;
use crate::text::secret::masked;

const DUPLICATE: &str = "duplicate key";
const CURLY_QUOTES: [char; 7] = ['“', '”', '„', '‘', '’', '«', '»'];

pub fn parse(document: &Document) -> (DeTable<'_>, Findings) {
    let mut findings = Findings::default();
    let text = document.text.as_str();
    if let Some((at, error)) = encoding::fault(document) {
        findings.mistake(Some(at..at + 1), || error);
        findings.garble(Garbled {
            text: 0..text.len(),
            loses_keys: true,
        });
        return (DeTable::new(), findings);
    }
    if document.saved.encoding == WINDOWS_1252
        && let Some(at) = text.find(|c: char| !c.is_ascii())
    {
        let cause = "the file is not UTF-8, so it is read as Windows-1252";
        findings.warning(
            at..at,
            ParseError::new(cause, "if letters come out wrong, save it as UTF-8"),
        );
    }

    let (root, errors) = DeTable::parse_recoverable(text);
    let last = text.trim_end().len();
    let mut errors: Vec<_> = errors
        .iter()
        .map(|error| (error.span().unwrap_or(0..0), error.message()))
        .collect();
    errors
        .iter_mut()
        .for_each(|(span, _)| span.start = span.start.min(last));
    errors.sort_by_key(|(span, _)| span.start);
    errors.dedup_by_key(|(span, _)| document.line_number(span.start));
    let mut garbled: Vec<Garbled> = Vec::new();
    for (span, message) in errors {
        // The keys under a broken header fall into another table, where they may clash.
        if message.contains(DUPLICATE)
            && garbled
                .last()
                .is_some_and(|last| last.text.contains(&span.start))
        {
            continue;
        }
        let line = document.line(span.start);
        findings.mistake(Some(span.clone()), || {
            explain(
                message,
                text[line.clone()].trim_matches([' ', '\t', '\r', '\n']),
            )
        });
        if garbled.len() < MAX_LISTED {
            garbled.push(reach(document, line));
        }
    }
    for stretch in garbled {
        findings.garble(stretch);
    }
    (root.into_inner(), findings)
}

/// The text that a broken line leaves in doubt.
fn reach(document: &Document, line: Range<usize>) -> Garbled {
    let text = document.text[line.clone()].trim();
    let balanced = |open, close| text.matches(open).count() == text.matches(close).count();
    let whole_value = balanced('[', ']')
        && balanced('{', '}')
        && !text.contains("\"\"\"")
        && !text.contains("'''");
    if whole_value && !text.starts_with('[') {
        return Garbled {
            text: line,
            loses_keys: !text.contains('='),
        };
    }
    let rest = document.text[line.end..]
        .split_inclusive('\n')
        .take_while(|next| !next.trim_start().starts_with('['));
    Garbled {
        text: line.start..line.end + rest.map(str::len).sum::<usize>(),
        loses_keys: true,
    }
}

/// `name` as a key, in quotes if it needs them.
pub fn toml_key(name: &str) -> String {
    TomlKeyBuilder::new(name).as_default().to_toml_key()
}

fn explain(message: &str, line: &str) -> ParseError {
    if message.contains(DUPLICATE) {
        return ParseError::new(
            "this name is defined twice",
            "remove one of the two, or give it another name",
        );
    }
    let hidden = |c: &char| {
        (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}')
    };
    if let Some(c) = line.chars().find(hidden) {
        let cause = format!(
            "the line holds the invisible character U+{:04X}",
            u32::from(c)
        );
        return ParseError::new(cause, "type the line again, with plain spaces");
    }
    let fix = likely_fix(message, &masked(line))
        .unwrap_or_else(|| "write each line as key = \"value\", or as a [table]".into());
    ParseError::new(format!("this is not valid TOML: {message}"), fix)
}

fn likely_fix(message: &str, line: &str) -> Option<String> {
    if line.len() > 200 {
        return None;
    }
    if line.contains(CURLY_QUOTES) && !line.contains('"') {
        return Some(format!(
            "use straight quotes: {}",
            line.replace(CURLY_QUOTES, "\"")
        ));
    }
    if line.starts_with("```") {
        return Some("remove this line, which belongs to Markdown".to_owned());
    }
    if line.starts_with("//") || line.starts_with(';') {
        return Some("start a comment with #".to_owned());
    }
    if line.starts_with('[') {
        let name = line
            .trim_matches(['[', ']'])
            .strip_prefix("tasks.")?
            .trim_matches('"');
        return Some(format!("write [tasks.{}]", toml_key(name)));
    }
    let (key, value) = line.split_once('=').or_else(|| {
        line.split_once(':')
            .filter(|(key, _)| key.ends_with(char::is_alphabetic))
    })?;
    let key = key.trim();
    let value = value
        .split(" #")
        .next()?
        .trim()
        .trim_end_matches([',', ';']);
    let bare = value.trim_matches(['"', '\'']);
    let fix = match value.to_lowercase().as_str() {
        "" => format!("give {key} a value, or remove the line"),
        "true" | "yes" => format!("write {key} = true"),
        "false" | "no" => format!("write {key} = false"),
        _ if message.contains("escape") || message.contains("unicode") => {
            "put text that holds a backslash in single quotes".to_owned()
        }
        _ if value.starts_with('[') => "write a list like [\"one\", \"two\"]".to_owned(),
        _ if value.starts_with('{') => {
            "write a table like { name = \"value\", other = \"value\" }".to_owned()
        }
        _ if message.contains("date") => {
            format!("write a date that exists, like {key} = 2027-01-08")
        }
        _ if bare.contains('"') => "put text that holds a double quote in single quotes".to_owned(),
        _ => format!("write {} = \"{bare}\"", toml_key(key.trim_matches('"'))),
    };
    Some(fix)
}
