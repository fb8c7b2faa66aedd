//! The plan as an iCalendar file, for other programs to subscribe to.

use std::collections::HashMap;
use std::io;
use std::io::{BufRead, ErrorKind};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::{Datelike, TimeDelta};

use super::lines::Lines;
use super::source::open;
use crate::domain::block;
use crate::domain::block::{Block, Outcome};
use crate::domain::people::PersonId;
use crate::domain::placement::Placement;
use crate::domain::time::Moment;
use crate::files::{Readers, replace};

const PRODUCT: &str = "PRODID:-//Slotwise//Slotwise//EN";
/// Starts the line that holds an event's block, as JSON in Base64.
const BLOCK: &str = "X-SLOTWISE-BLOCK:";
/// Starts the line that says whether it was worked.
const OUTCOME: &str = "X-SLOTWISE-OUTCOME:";
/// Starts the line by which a database can tell that it is older than the file.
const GENERATION: &str = "X-SLOTWISE-GENERATION:";
/// The end of each UID, after the id of the block.
pub const UID_SUFFIX: &str = "@slotwise";
const MAX_LINE: usize = 75;

/// A calendar must hold a component, so one without events holds this.
const FILLER: [&str; 8] = [
    "BEGIN:VTIMEZONE",
    "TZID:UTC",
    "BEGIN:STANDARD",
    "DTSTART:19700101T000000",
    "TZOFFSETFROM:+0000",
    "TZOFFSETTO:+0000",
    "END:STANDARD",
    "END:VTIMEZONE",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outgoing {
    pub block: Placement,
    /// Only one that the user has stated is written.
    pub outcome: Outcome,
    pub title: String,
    pub description: String,
    /// As an earlier version worded it. It stays until the event changes for another reason.
    pub former_description: String,
    pub location: String,
    /// How long before the start.
    pub reminder: Option<TimeDelta>,
    pub free: bool,
}

/// An event as the file has it.
#[derive(Default)]
struct Written {
    stamp: String,
    sequence: u32,
    /// Every other line, its UID first.
    content: Vec<String>,
}

/// Makes the file at `path` hold the `events` of `person`. If it already does, it is left alone.
pub fn write(
    path: &Path,
    person: &PersonId,
    events: &[Outgoing],
    generation: i64,
    now: Moment,
) -> io::Result<()> {
    let old = contents_of(path)?;
    let new = render(person, events, &written(&old)?, generation, now);
    if new.as_bytes() == old {
        return Ok(());
    }
    replace(path, new.as_bytes(), Readers::Usual)
}

/// Fails for a file that [`write`] would leave alone as someone else's.
pub fn try_overwrite(path: &Path) -> io::Result<()> {
    written(&contents_of(path)?).map(drop)
}

/// Nothing, if there is no file.
fn contents_of(path: &Path) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    match open(path) {
        Ok(mut file) => _ = io::copy(&mut file, &mut contents)?,
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(error),
    }
    Ok(contents)
}

/// The generation that the file was written with, or 0.
pub fn generation_of(path: &Path) -> i64 {
    let lines = open(path).into_iter().flat_map(BufRead::lines);
    let mut head = lines
        .map_while(Result::ok)
        .take_while(|line| line != "BEGIN:VEVENT");
    head.find_map(|line| line.strip_prefix(GENERATION)?.parse().ok())
        .unwrap_or(0)
}

/// The blocks in a file that Slotwise wrote, sorted. None in any other, which [`write`] then names.
pub fn blocks_in(path: &Path) -> Vec<Block> {
    let events = contents_of(path).and_then(|file| written(&file));
    let block = |event: Written| {
        let value = |name| {
            event
                .content
                .iter()
                .find_map(|line| line.strip_prefix(name))
        };
        let json = STANDARD.decode(value(BLOCK)?).ok()?;
        let outcome = value(OUTCOME).and_then(|json| serde_json::from_str(json).ok());
        let placement: Placement = serde_json::from_slice(&json).ok()?;
        let span = placement.span;
        let is_sound = !span.is_empty()
            && [span.start, span.end]
                .iter()
                .all(|edge| (0..=9999).contains(&edge.year()));
        is_sound.then(|| Block {
            outcome: outcome.unwrap_or(Outcome::Open),
            ..placement.to_block(placement.block.clone())
        })
    };
    let by_id: HashMap<_, Block> = events
        .unwrap_or_default()
        .into_values()
        .filter_map(block)
        .map(|block| (block.id.clone(), block))
        .collect();
    let mut blocks: Vec<Block> = by_id.into_values().collect();
    block::sort(&mut blocks);
    blocks
}

/// The events of a file that Slotwise wrote, by their UID lines.
fn written(file: &[u8]) -> io::Result<HashMap<String, Written>> {
    let mut events = HashMap::new();
    let mut event = Written::default();
    let mut products = Vec::new();
    let mut lines = Lines::new(file);
    while let Some(line) = lines.next()? {
        let line = String::from_utf8_lossy(line.bytes).into_owned();
        match line.split_once(':') {
            Some(("PRODID", _)) => products.push(line),
            Some(("BEGIN", "VEVENT")) => event = Written::default(),
            Some(("END", "VEVENT")) => {
                events.insert(
                    event.content.first().cloned().unwrap_or_default(),
                    std::mem::take(&mut event),
                );
            }
            Some(("DTSTAMP", stamp)) => event.stamp = stamp.to_owned(),
            Some(("SEQUENCE", sequence)) => event.sequence = sequence.parse().unwrap_or(0),
            _ => event.content.push(line),
        }
    }
    let blank = file
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(file)
        .trim_ascii()
        .is_empty();
    if !blank && products != [PRODUCT] {
        return Err(io::Error::other(
            "Slotwise did not write this file and will not overwrite it; choose another name",
        ));
    }
    Ok(events)
}

fn render(
    person: &PersonId,
    events: &[Outgoing],
    old: &HashMap<String, Written>,
    generation: i64,
    now: Moment,
) -> String {
    let mut text = String::new();
    let mut put = |line: &str| fold(line, &mut text);
    let name = match person.is_me() {
        true => "X-WR-CALNAME:Slotwise".to_owned(),
        false => format!("X-WR-CALNAME:Slotwise ({})", escaped(person.as_str())),
    };
    let head = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        PRODUCT,
        "CALSCALE:GREGORIAN",
        &name,
    ];
    let refresh = [
        "REFRESH-INTERVAL;VALUE=DURATION:PT15M",
        "X-PUBLISHED-TTL:PT15M",
    ];
    head.into_iter().chain(refresh).for_each(&mut put);
    if generation != 0 {
        put(&format!("{GENERATION}{generation}"));
    }
    let mut events: Vec<&Outgoing> = events.iter().collect();
    events.sort_by_key(|event| (event.block.span, &event.block.block));
    for event in &events {
        let new = content(event, &event.description);
        let is_current = |old: &Written| {
            old.content == new || old.content == content(event, &event.former_description)
        };
        let (stamp, sequence, content) = match old.get(&new[0]) {
            Some(old) if is_current(old) && !old.stamp.is_empty() => {
                (old.stamp.clone(), old.sequence, &old.content)
            }
            Some(old) => (utc(now), old.sequence.saturating_add(1), &new),
            None => (utc(now), 0, &new),
        };
        put("BEGIN:VEVENT");
        put(&format!("DTSTAMP:{stamp}"));
        put(&format!("SEQUENCE:{sequence}"));
        content.iter().for_each(|line| put(line));
        put("END:VEVENT");
    }
    if events.is_empty() {
        FILLER.into_iter().for_each(&mut put);
    }
    put("END:VCALENDAR");
    text
}

fn content(event: &Outgoing, description: &String) -> Vec<String> {
    let title = escaped(&event.title);
    let mut lines = vec![
        format!("UID:{}{UID_SUFFIX}", escaped(&event.block.block)),
        format!("DTSTART:{}", utc(event.block.span.start)),
        format!("DTEND:{}", utc(event.block.span.end)),
        format!("SUMMARY:{title}"),
        format!(
            "TRANSP:{}",
            if event.free { "TRANSPARENT" } else { "OPAQUE" }
        ),
        format!(
            "{BLOCK}{}",
            STANDARD.encode(serde_json::to_vec(&event.block).unwrap_or_default())
        ),
    ];
    if event.outcome.is_stated() {
        lines.push(format!("{OUTCOME}{}", serde_json::json!(event.outcome)));
    }
    for (name, value) in [("DESCRIPTION", description), ("LOCATION", &event.location)] {
        if !value.is_empty() {
            lines.push(format!("{name}:{}", escaped(value)));
        }
    }
    if let Some(reminder) = event.reminder {
        let seconds = reminder.num_seconds().max(0);
        let before = if seconds % 60 == 0 {
            format!("{}M", seconds / 60)
        } else {
            format!("{seconds}S")
        };
        let description = format!("DESCRIPTION:{title}");
        let trigger = format!("TRIGGER:-PT{before}");
        lines.extend([
            "BEGIN:VALARM".into(),
            "ACTION:DISPLAY".into(),
            description,
            trigger,
            "END:VALARM".into(),
        ]);
    }
    lines
}

fn utc(moment: Moment) -> String {
    moment.format("%Y%m%dT%H%M%SZ").to_string()
}

/// Text may hold no control character but the tab.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        match c {
            '\\' | ';' | ',' => escaped.extend(['\\', c]),
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => escaped.push_str("\\n"),
            c if c.is_control() && c != '\t' => {}
            c => escaped.push(c),
        }
    }
    escaped
}

fn fold(mut line: &str, text: &mut String) {
    let mut room = MAX_LINE;
    while line.len() > room {
        let (piece, rest) = line.split_at(line.floor_char_boundary(room));
        text.extend([piece, "\r\n "]);
        line = rest;
        room = MAX_LINE - 1;
    }
    text.extend([line, "\r\n"]);
}
