//! From the checkboxes of a vault to items, each under the key that it had.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::checkbox::Checkbox;
use super::fields::Fields;
use super::line::{Known, Line};
use super::note::Found;
use super::pairing::{ClosedTwins, Pairing};
use super::plugin::Plugin;
use super::vault::Scan;
use crate::domain::source::{Item, ItemState};
use crate::tasks::source::Listing;
use crate::tasks::wording::words;

/// Of one id.
const MAX_HOLDERS: usize = 20;

/// `known` may hold items of another kind of source, which had the same name.
pub fn items(scan: &Scan, plugin: &Plugin, known: &[Item]) -> Listing {
    let is_unread = |old: &Known| {
        let is_within = |path: &String| {
            let rest = old.line.note.strip_prefix(path.as_str());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        scan.unread.iter().any(is_within)
    };
    let taken_before: HashSet<&str> = known.iter().map(|item| &*item.key).collect();
    let (unread, known): (Vec<_>, Vec<_>) = known
        .iter()
        .filter_map(|item| Known::of(item, plugin))
        .partition(is_unread);
    let lines = lines(scan, plugin, &known);
    let closed = ClosedTwins::count(&lines);
    let pairing = Pairing::of(&known, &lines, &closed);

    // A ticked line that has left the notes stays ticked.
    let archived = pairing
        .unpaired()
        .filter(|old| old.item.state == ItemState::Done);
    let mut carried = Vec::from_iter(archived.map(|old| Item {
        origin: closed.origin(&old.line),
        ..old.item.clone()
    }));
    carried.extend(unread.iter().map(|old| old.item.clone()));

    let mut keys = keys(&lines, &pairing, &unread);
    let mut listing = Listing {
        entries: Vec::new(),
        warnings: scan.warnings.clone(),
    };
    let holders = holders(&lines, &keys, &mut listing.warnings);
    for (index, line) in lines.iter().enumerate() {
        let Some(key) = keys[index].take() else {
            continue;
        };
        let awaited = line
            .fields
            .depends_on
            .iter()
            .filter_map(|id| holders.get(&**id));
        listing.entries.push(Item {
            is_successor: pairing.known_of[index].is_none() && taken_before.contains(&*key),
            after: awaited.flatten().cloned().collect(),
            ..line.item(key, closed.origin(line))
        });
        let warnings = line
            .fields
            .warnings
            .iter()
            .filter(|_| line.state == ItemState::Open);
        let place = |warning| format!("{}, line {}: {warning}", line.note, line.number);
        listing.warnings.extend(warnings.map(place));
    }
    let listed: HashSet<String> = listing.entries.iter().map(|it| it.key.clone()).collect();
    carried.retain(|item| !listed.contains(&item.key));
    listing.entries.extend(carried);
    listing
}

/// By id, the keys of the open lines that have it.
fn holders<'a>(
    lines: &'a [Line],
    keys: &[Option<String>],
    warnings: &mut Vec<String>,
) -> BTreeMap<&'a str, Vec<String>> {
    let mut holders: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (line, key) in lines
        .iter()
        .zip(keys)
        .filter(|(line, _)| line.state == ItemState::Open)
    {
        if let Some(id) = &line.fields.id {
            holders.entry(id).or_default().extend(key.clone());
        }
    }
    for (id, _) in holders.extract_if(.., |_, keys| keys.len() > MAX_HOLDERS) {
        warnings.push(format!(
            "more than {MAX_HOLDERS} tasks have the id {id}, so nothing waits for it"
        ));
    }
    holders
}

/// The open lines, and those closed ones that have an id or may be a twin. A vault can have many more closed ones.
fn lines<'a>(scan: &'a Scan, plugin: &Plugin, known: &[Known]) -> Vec<Line<'a>> {
    let all = scan.notes.iter().flat_map(|(note, lines)| {
        let filtered = lines
            .iter()
            .filter(|it| it.written.contains(&plugin.global_filter));
        filtered.map(move |found| (note, found))
    });
    let (open, mut closed): (Vec<_>, Vec<_>) = all.partition(|(_, found)| {
        Checkbox::of(&found.written).is_some_and(|it| plugin.state(it.status) == ItemState::Open)
    });
    let read = |(note, found): (&'a String, &'a Found)| {
        let line = Line::read(note, &found.section, found.number, &found.written, plugin);
        line.filter(|line| !line.fields.text.is_empty())
    };
    let mut lines = Vec::from_iter(open.into_iter().filter_map(read));

    let wanted = lines.iter().chain(known.iter().map(|old| &old.line));
    let last_words: HashSet<&str> = wanted.map(Line::last_word).collect();
    closed.retain(|(_, found)| {
        let Fields { id, text, .. } = Fields::read(&found.written);
        id.is_some()
            || words(&text.to_lowercase())
                .chain([""])
                .any(|word| last_words.contains(word))
    });
    lines.extend(closed.into_iter().filter_map(read));
    lines.sort_by_key(|line| (line.note, line.number));
    let mut twins = HashMap::new();
    for line in &mut lines {
        let above = twins
            .entry((line.note, line.section, line.gist.clone()))
            .or_insert(0);
        line.twins_above = std::mem::replace(above, *above + 1);
    }
    lines
}

/// For each line, or `None` if it is closed and nothing can refer to it. A new open line takes its key from a closed one.
fn keys(lines: &[Line], pairing: &Pairing, unread: &[Known]) -> Vec<Option<String>> {
    let mut taken: HashSet<String> = unread.iter().map(|old| old.item.key.clone()).collect();
    let mut keys = vec![None; lines.len()];
    let all = || lines.iter().zip(&pairing.known_of).enumerate();
    let open = || all().filter(|(_, (line, _))| line.state == ItemState::Open);
    for (index, (_, old)) in open() {
        keys[index] = old.map(|old| old.item.key.clone());
        taken.extend(keys[index].clone());
    }
    let mut twins: HashMap<String, usize> = HashMap::new();
    for (index, (line, _)) in open().filter(|(_, (_, old))| old.is_none()) {
        let first = line.first_key();
        let number = twins.entry(first.clone()).or_insert(1);
        let mut key = first.clone();
        while !taken.insert(key.clone()) {
            *number += 1;
            key = format!("{first}-{number}");
        }
        keys[index] = Some(key);
    }
    let closed = || all().filter(|(_, (line, _))| line.state != ItemState::Open);
    for (index, (_, old)) in closed() {
        keys[index] = old
            .map(|old| old.item.key.clone())
            .filter(|key| taken.insert(key.clone()));
    }
    taken.extend(pairing.unpaired().map(|old| old.item.key.clone()));
    for (index, (line, _)) in closed().filter(|(_, (_, old))| old.is_none()) {
        keys[index] = line.fields.id.clone().filter(|id| taken.insert(id.clone()));
    }
    keys
}
