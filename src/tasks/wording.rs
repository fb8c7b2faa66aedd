//! The title, the words and the tags in an item's text.

use chrono::NaiveDate;

use super::QuickEntry;

/// Less its last tags. It is read as on one fixed day, so that it never changes.
pub fn title_of(text: &str) -> &str {
    QuickEntry::read(without_last_tags(text).0, NaiveDate::default()).title
}

/// Parts a text before the `#tags` at its end, which would hide the parts of a quick entry.
pub fn without_last_tags(text: &str) -> (&str, &str) {
    let text = text.trim();
    let mut rest = text;
    while let Some((before, last)) = rest.rsplit_once(char::is_whitespace)
        && is_tag(last)
    {
        rest = before.trim_end();
    }
    text.split_at(rest.len())
}

/// Its runs of letters and digits, but for those of tags.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let untagged = text.split_whitespace().filter(|word| !is_tag(word));
    let parts = untagged.flat_map(|word| word.split(|c: char| !c.is_alphanumeric()));
    parts.filter(|word| !word.is_empty())
}

/// `#12` is a number.
pub fn is_tag(word: &str) -> bool {
    let name = word.strip_prefix('#');
    name.is_some_and(|name| name.contains(char::is_alphabetic))
}
