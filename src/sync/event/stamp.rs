//! The private note on each of our events. It says whose the event is and what was last written to it, so that a copy
//! is known for a copy, a user's edit is never overwritten, and a lost database can be rebuilt.
//!
//! Events outlive versions: its form can only be added to.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::marks;
use crate::calendar::{Content, Event, Field, Reminder};
use crate::domain::block::{Block, Outcome};
use crate::domain::ids::{BlockId, JobId, Occurrence, stored_occurrence};
use crate::domain::time::Span;
use crate::store::Generation;
use crate::text::digest::digest;

/// The property that every event of ours has, to list them by.
pub const TAG: &str = "slotwise";
pub const TAG_VALUE: &str = "1";
const STAMP: &str = "slotwise_stamp";
const TASK: &str = "slotwise_task";
const PLACE: &str = "slotwise_place";

/// The fields besides the time.
pub const FIELDS: [Field; 7] = [
    Field::Title,
    Field::Description,
    Field::Location,
    Field::Color,
    Field::Reminder,
    Field::Free,
    Field::Guests,
];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    /// Of the event that it was written to.
    pub id: BlockId,
    /// Counts our writes.
    pub serial: u64,
    /// Of the pass that wrote it.
    #[serde(default, skip_serializing_if = "Generation::is_unset")]
    pub generation: Generation,
    #[serde(with = "stored_occurrence")]
    pub occurrence: Option<Occurrence>,
    pub span: Span,
    pub pinned: bool,
    /// The user has said that it was not worked, which no mark shows.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unworked: bool,
    /// What looks like marks at the start of the title that we wrote.
    pub marks: String,
    /// How often a mark such as `+2h` was taken off, which tells the next such mark from the last.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub additions: u32,
    /// How many other copies its block had.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub siblings: u32,
    /// A digest of each field as we last wrote it.
    pub written: BTreeMap<String, String>,
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}

impl Stamp {
    /// For a first write whose fields are not known.
    pub fn bare(block: &Block, generation: Generation) -> Self {
        Self {
            id: block.id.clone(),
            serial: 1,
            generation,
            occurrence: block.job.occurrence.clone(),
            span: block.span,
            pinned: block.pinned,
            unworked: block.outcome == Outcome::Unworked,
            marks: String::new(),
            additions: 0,
            siblings: 0,
            written: BTreeMap::new(),
        }
    }

    /// For the first write of `content`.
    pub fn first(block: &Block, content: &Content, generation: Generation) -> Self {
        Self {
            marks: marks::leading(&content.title),
            written: FIELDS
                .iter()
                .map(|&field| (name_of(field).to_owned(), field_digest(content, field)))
                .collect(),
            ..Self::bare(block, generation)
        }
    }

    pub fn read(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok()
    }

    /// `None` for the user's own events, and for their copies of ours.
    pub fn on(event: &Event) -> Option<Self> {
        Self::read(event.content.properties.get(STAMP)?).filter(|stamp| stamp.id == *event.id)
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn properties(&self, block: &Block) -> BTreeMap<String, String> {
        // A value may not be empty.
        let place = format!("@{}", block.place.as_deref().unwrap_or_default());
        let all = [
            (TAG, TAG_VALUE.to_owned()),
            (STAMP, self.text()),
            (TASK, block.job.task.to_string()),
            (PLACE, place),
        ];
        all.into_iter()
            .map(|(key, value)| (key.to_owned(), value))
            .collect()
    }

    /// The block that `event`, which bears this stamp, was last written for.
    pub fn block(&self, event: &Event) -> Option<Block> {
        let properties = &event.content.properties;
        let job = JobId {
            task: properties.get(TASK)?.as_str().into(),
            occurrence: self.occurrence.clone(),
        };
        let place = properties
            .get(PLACE)
            .and_then(|place| place.strip_prefix('@'))
            .filter(|place| !place.is_empty());
        Some(Block {
            pinned: self.pinned,
            outcome: match self.unworked {
                true => Outcome::Unworked,
                false => Outcome::Open,
            },
            ..Block::new(self.id.clone(), job, self.span, place.map(str::to_owned))
        })
    }
}

/// What a field is called in a stamp.
pub fn name_of(field: Field) -> &'static str {
    match field {
        Field::Time => "time",
        Field::Title => "title",
        Field::Description => "description",
        Field::Location => "location",
        Field::Color => "color",
        Field::Reminder => "reminder",
        Field::Free => "free",
        Field::Guests => "guests",
    }
}

pub fn field_digest(content: &Content, field: Field) -> String {
    let text = match field {
        Field::Time => String::new(),
        Field::Title => content.title.clone(),
        Field::Description => content.description.clone(),
        Field::Location => content.location.clone(),
        Field::Color => content
            .color
            .map(|color| color.to_string())
            .unwrap_or_default(),
        Field::Reminder => match content.reminder {
            Reminder::None => String::new(),
            Reminder::Minutes(minutes) => minutes.to_string(),
            Reminder::Other => "other".to_owned(),
        },
        Field::Free => content.free.to_string(),
        Field::Guests => content.guests.join(","),
    };
    text_digest(&text)
}

pub fn text_digest(text: &str) -> String {
    digest([text.trim()]).chars().take(12).collect()
}
