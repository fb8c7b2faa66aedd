//! Names that the file itself defines.

use std::collections::BTreeMap;

use super::entry::Entry;
use crate::domain::values::{ParseError, plain};
use crate::text::safe::quoted;
use crate::text::suggest::did_you_mean;

/// The most named hours, places, or projects.
const MAX_NAMES: usize = 1_000;

/// The entries of a table of names that match in any letter case, by their [`plain`] form.
pub fn definitions<'a>(table: Option<Entry<'a>>) -> BTreeMap<String, Entry<'a>> {
    let mut defined = BTreeMap::new();
    for entry in table.map(Entry::members).unwrap_or_default() {
        let name = plain(entry.name);
        if defined.len() == MAX_NAMES {
            entry.refuse_name(|| {
                ParseError::new(
                    format!("there are more than {MAX_NAMES} names here"),
                    "remove some",
                )
            });
            break;
        } else if name.is_empty() {
            entry.refuse_name(|| ParseError::new("this name is blank", "give it a name"));
        } else if let Some(other) = defined.insert(name, entry) {
            let cause = format!(
                "this is the same name as {}, as letter case does not count",
                other.quoted_name()
            );
            entry.refuse_name(|| {
                ParseError::new(cause, "remove one of the two, or give it another name")
            });
        }
    }
    defined
}

/// Says that `typed` names no `thing`, with the name that was likely meant or else `how_to_define` it.
pub fn unknown<'a>(
    thing: &str,
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
    how_to_define: &str,
) -> ParseError {
    let fix = did_you_mean(typed, known).unwrap_or_else(|| how_to_define.to_owned());
    ParseError::new(format!("unknown {thing} {}", quoted(typed)), fix)
}
