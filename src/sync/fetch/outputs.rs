//! For a person with no Google calendar, the iCalendar output stands in for it when the database is behind.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::Path;

use super::Inputs;
use super::headway::Headway;
use crate::calendar::ical;
use crate::domain::block::Block;
use crate::domain::people::Team;
use crate::domain::settings::Settings;
use crate::store::Generation;

pub struct Outputs<'a> {
    inputs: &'a Inputs,
    /// The latest first.
    files: Vec<(Generation, &'a Path)>,
}

impl<'a> Outputs<'a> {
    pub fn read(inputs: &'a Inputs) -> Self {
        let without_google = inputs
            .setup
            .settings
            .calendars()
            .filter(|own| own.google.is_none());
        let paths = without_google.filter_map(|own| own.ics.output.as_deref());
        let mut files =
            Vec::from_iter(paths.map(|path| (Generation(ical::generation_of(path)), path)));
        files.sort_by_key(|&(generation, _)| Reverse(generation));
        Self { inputs, files }
    }

    pub fn headway(&self) -> Option<Headway> {
        let stored = &self.inputs.stored;
        let &(generation, _) = self.files.first()?;
        let is_new = stored.blocks.is_empty() && stored.busy.coverage.is_none();
        (is_new || generation > stored.sync.generation).then(|| Headway {
            generation,
            memos: Vec::new(),
        })
    }

    /// Each once, and none that a Google calendar should show.
    pub fn blocks(&self) -> Vec<Block> {
        let mut seen = HashSet::new();
        let all = self
            .files
            .iter()
            .flat_map(|(_, path)| ical::blocks_in(path));
        let settings = &self.inputs.setup.settings;
        all.filter(|block| !has_google(settings, &block.who) && seen.insert(block.id.clone()))
            .collect()
    }
}

pub fn has_google(settings: &Settings, team: &Team) -> bool {
    team.iter()
        .any(|person| settings.google_of(person).is_some())
}
