//! Ticking a line, or opening it again, so that every other byte of its note stays.

use std::io;
use std::path::Path;

use chrono::NaiveDate;

use super::checkbox::Checkbox;
use super::fields::{self, Name};
use super::note;
use super::plugin::Plugin;
use super::vault::{Fault, read_limited};
use crate::config::Completion;
use crate::domain::source::{ItemState, NoteLine};
use crate::files::{Readers, Replacement, try_rewrite};

/// Reads the note afresh, and again just before it is replaced, as an editor takes no lock.
pub fn in_file(
    path: &Path,
    line: &NoteLine,
    completion: Completion,
    plugin: &Plugin,
    today: NaiveDate,
) -> Result<(), Fault> {
    let unwritable = |cause: io::Error| Fault::of(path, cause);
    let before = read_limited(path)?;
    let after = in_bytes(&before, line, completion, plugin, today);
    let after = after.map_err(|fault| fault(path.to_owned()))?;
    if after == before {
        return Ok(());
    }
    try_rewrite(path).map_err(unwritable)?;
    let replacement = Replacement::prepare(path, &after, Readers::Usual).map_err(unwritable)?;
    if read_limited(path)? != before {
        return Err(Fault::Changed(path.to_owned()));
    }
    replacement.commit().map_err(unwritable)
}

/// The line is known by its text and its heading. Of several with that, it is the nearest to where it was.
pub fn in_bytes(
    bytes: &[u8],
    line: &NoteLine,
    completion: Completion,
    plugin: &Plugin,
    today: NaiveDate,
) -> Result<Vec<u8>, fn(std::path::PathBuf) -> Fault> {
    let note = note::text_of(bytes);
    if note.encode(&note.text) != bytes {
        return Err(Fault::Damaged);
    }
    let mut alike = note::checkboxes(&note.text);
    alike.retain(|found| found.written == line.written && found.section == line.section);
    let nearest = alike
        .iter()
        .min_by_key(|found| found.number.abs_diff(line.number));
    let Some((found, checkbox)) = nearest.zip(Checkbox::of(&line.written)) else {
        return Err(Fault::Changed);
    };

    let (status, rest) = match (plugin.state(checkbox.status), completion) {
        (ItemState::Open, Completion::Done) => {
            let is_emoji = note.can_hold('✅') && !plugin.writes_dataview();
            let date = plugin.writes_done_date().then_some(today);
            ('x', with_done_date(checkbox.rest, date, is_emoji))
        }
        (ItemState::Done, Completion::Open) => (' ', without_done_date(checkbox.rest)),
        _ => return Ok(bytes.to_owned()),
    };
    let start = found.start + checkbox.span.start;
    let (before, after) = (
        &note.text[..start],
        &note.text[found.start + found.written.len()..],
    );
    Ok(note.encode(&format!("{before}{status}]{rest}{after}")))
}

/// It goes last but for a block id, and in the format of the line's other fields if it has any.
fn with_done_date(text: &str, date: Option<NaiveDate>, is_emoji: bool) -> String {
    let all = Vec::from_iter(fields::each(text));
    let Some(date) = date.filter(|_| all.iter().all(|it| it.name != Name::DoneDate)) else {
        return text.to_owned();
    };
    let block_id = all.iter().find(|field| field.name == Name::BlockId);
    let end = text[..block_id.map_or(text.len(), |it| it.span.start)]
        .trim_end()
        .len();
    // The plugin has no estimate, so the form of one says nothing of the vault's.
    let is_telling = |name| ![Name::Estimate, Name::BlockId, Name::Other].contains(&name);
    let telling = all.iter().rfind(|field| is_telling(field.name));
    let field = match telling.map_or(is_emoji, |field| !field.is_dataview) {
        true => format!(" ✅ {date}"),
        false => format!("  [completion:: {date}]"),
    };
    [&text[..end], &field, &text[end..]].concat()
}

fn without_done_date(text: &str) -> String {
    match fields::each(text).find(|field| field.name == Name::DoneDate) {
        Some(field) => [text[..field.span.start].trim_end(), &text[field.span.end..]].concat(),
        None => text.to_owned(),
    }
}
