//! A block as its event shows it.

use std::fmt;

use super::google::Entry;
use super::step::ZONE;
use crate::calendar::Event;
use crate::domain::block::Outcome;
use crate::domain::ids::Occurrence;
use crate::domain::time::{Moment, Span};
use crate::sync::event::stamp::Stamp;
use crate::text::format;

/// A task, and the occurrence if it is a habit.
pub type Job = (char, String);

#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub span: Span,
    pub task: char,
    pub occurrence: String,
    pub pinned: bool,
    pub mark: Option<Outcome>,
}

/// The stamp and the job that were last written to it.
fn label(entry: &Entry) -> Option<(Stamp, Job)> {
    let event = Event {
        id: entry.block_id().to_owned(),
        content: entry.written.clone()?,
        ..entry.event.clone()
    };
    let stamp = Stamp::on(&event)?;
    let job = stamp.block(&event)?.job;
    Some((
        stamp,
        (
            job.task.parse().ok()?,
            Occurrence::to_stored(&job.occurrence).to_owned(),
        ),
    ))
}

pub fn job_of(entry: &Entry) -> Option<Job> {
    label(entry).map(|(_, job)| job)
}

impl Shown {
    pub fn of(entry: &Entry) -> Option<Self> {
        let (stamp, (task, occurrence)) = label(entry).filter(|_| entry.is_block())?;
        let span = entry.span();
        let mark = entry.mark;
        Some(Self {
            span,
            task,
            occurrence,
            pinned: stamp.pinned || stamp.span != span,
            mark,
        })
    }

    pub fn job(&self) -> Job {
        (self.task, self.occurrence.clone())
    }

    pub fn is_history(&self, now: Moment) -> bool {
        self.span.start <= now || self.mark.is_some()
    }

    pub fn is_movable(&self, now: Moment) -> bool {
        !self.is_history(now) && !self.pinned
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{} {}",
            format!("{} {}", self.task, self.occurrence).trim(),
            format::span(*ZONE, self.span)
        )
    }
}
