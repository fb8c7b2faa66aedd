//! A checkbox that is a task, and the gist by which it is known.

use super::checkbox::Checkbox;
use super::fields::Fields;
use super::plugin::Plugin;
use crate::domain::source::{Hindrance, Item, ItemState, NoteLine, Origin};
use crate::tasks::wording::{title_of, words};
use crate::text::digest::digest;

/// As it is now, or as it was.
pub struct Line<'a> {
    pub note: &'a str,
    pub number: usize,
    pub written: &'a str,
    pub section: &'a str,
    /// Under that heading.
    pub twins_above: usize,
    pub state: ItemState,
    pub fields: Fields,
    /// The words of its title, less tags, letter case and punctuation. For a recurring task, with its date.
    pub gist: String,
}

/// An item of the last reading.
pub struct Known<'a> {
    pub item: &'a Item,
    pub place: &'a NoteLine,
    pub line: Line<'a>,
}

impl<'a> Line<'a> {
    pub fn read(
        note: &'a str,
        section: &'a str,
        number: usize,
        written: &'a str,
        plugin: &Plugin,
    ) -> Option<Self> {
        let checkbox = Checkbox::of(written)?;
        let mut fields = Fields::read(checkbox.rest);
        if !plugin.global_filter.trim().is_empty() {
            let filter = format!(" {} ", plugin.global_filter.trim());
            let spaced = format!(" {} ", fields.text);
            fields.text = spaced.replacen(&filter, " ", 1).trim().to_owned();
        }
        let title = title_of(&fields.text).to_lowercase();
        let mut gist = Vec::from_iter(words(&title)).join(" ");
        gist.extend(fields.occurrence().map(|date| format!("@{date}")));
        Some(Self {
            note,
            number,
            written,
            section,
            twins_above: 0,
            state: plugin.state(checkbox.status),
            fields,
            gist,
        })
    }

    /// The gist, less any date.
    pub fn words(&self) -> &str {
        self.gist.split('@').next().unwrap_or_default()
    }

    /// Of its title. Empty if that has none.
    pub fn last_word(&self) -> &str {
        self.words().rsplit(' ').next().unwrap_or_default()
    }

    /// It is made of the note alone, so that it is the same after the database is lost.
    pub fn first_key(&self) -> String {
        let Self {
            note,
            section,
            gist,
            twins_above,
            ..
        } = self;
        let of_place =
            || digest([format!("{note}\n{section}\n{gist}\n{twins_above}")])[..16].to_owned();
        self.fields.id.clone().unwrap_or_else(of_place)
    }

    pub fn item(&self, key: String, origin: Origin) -> Item {
        let Self { fields, .. } = self;
        Item {
            alias: fields.id.clone(),
            state: self.state,
            duration: fields.estimate,
            start: fields.earliest(),
            due: fields.due,
            priority: fields.priority,
            hindrance: fields.recurs.then_some(Hindrance::Series),
            ..Item::new(key, &fields.text, origin)
        }
    }
}

impl<'a> Known<'a> {
    pub fn of(item: &'a Item, plugin: &Plugin) -> Option<Self> {
        let Origin::Markdown(place) = &item.origin else {
            return None;
        };
        let mut line = Line::read(
            &place.note,
            &place.section,
            place.number,
            &place.written,
            plugin,
        )?;
        line.state = item.state;
        line.twins_above = place.twins_above;
        Some(Self { item, place, line })
    }
}
