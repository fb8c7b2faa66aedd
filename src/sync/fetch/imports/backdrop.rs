//! What bears on the tasks of a source, besides the source.

use std::collections::HashSet;

use chrono::{NaiveDate, TimeDelta};

use crate::domain::block::Block;
use crate::domain::source::Record;
use crate::domain::time::{Moment, Span, Zone};
use crate::tasks::sources;

pub struct Backdrop<'a> {
    pub now: Moment,
    pub today: NaiveDate,
    pub zone: Zone,
    pub horizon: TimeDelta,
    /// `None` until the calendars are read.
    pub calendars: Option<Shown<'a>>,
}

/// What the calendars show of tasks.
pub struct Shown<'a> {
    pub blocks: &'a [Block],
    /// Those of the Google tasks that have an event in `window`.
    pub codes: &'a HashSet<String>,
    pub window: Span,
}

impl Shown<'_> {
    /// Of a day that was not read, what was known stands.
    pub fn note_time(&self, record: &mut Record, zone: Zone) {
        let day = record
            .item
            .due
            .map(|due| Span::new(due.as_start(zone), due.as_due(zone)));
        let is_unseen = day.is_some_and(|day| !self.window.covers(&day));
        record.is_timed =
            sources::has_code(&record.item, self.codes) || (record.is_timed && is_unseen);
    }
}
