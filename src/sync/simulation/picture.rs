//! The plan as the calendar shows it, read without the database.

use std::collections::BTreeMap;
use std::fmt;

use chrono::TimeDelta;

use super::google::{Entry, PRIMARY};
use super::setup::{Chore, SLOT};
use super::step::{Every, ZONE};
use super::world::World;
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
            format::span(ZONE, self.span)
        )
    }
}

pub struct Picture<'a> {
    pub world: &'a World,
    /// By time.
    pub blocks: Vec<Shown>,
    /// The busy events of the calendars that are read.
    pub meetings: Vec<Span>,
    /// Blocks that were left behind in them, which may be taken for busy events.
    leftovers: Vec<Span>,
}

impl<'a> Picture<'a> {
    pub fn of(world: &'a World) -> Self {
        let entries = &world.google.entries;
        let target = world.google.target(world.setup.primary);
        let mut blocks: Vec<Shown> = entries.iter().filter_map(Shown::of).collect();
        blocks.sort_by_key(|block| (block.span, block.job()));
        let is_read =
            |entry: &&Entry| entry.calendar == PRIMARY || Some(&*entry.calendar) == target;
        let busy = entries
            .iter()
            .filter(is_read)
            .filter(|entry| !entry.is_deleted && entry.event.busy);
        let (leftovers, rest): (Vec<&Entry>, _) =
            busy.partition(|entry| entry.is_left_behind && !entry.is_users());
        let meetings = rest
            .into_iter()
            .filter(|entry| entry.is_users())
            .map(Entry::span)
            .collect();
        Self {
            world,
            blocks,
            meetings,
            leftovers: leftovers.into_iter().map(Entry::span).collect(),
        }
    }

    pub fn jobs(&self) -> BTreeMap<Job, Vec<&Shown>> {
        let mut jobs: BTreeMap<Job, Vec<&Shown>> = BTreeMap::new();
        self.blocks
            .iter()
            .for_each(|block| jobs.entry(block.job()).or_default().push(block));
        jobs
    }

    /// Whether it may have been past before the clock went back. No plan answers for it then.
    pub fn is_rewound(&self, block: &Shown) -> bool {
        self.world.now < block.span.end
            && self.world.now < self.world.latest
            && block.span.start <= self.world.latest
    }

    /// Whether its time goes toward its task, if the calendar can tell.
    pub fn counts(&self, block: &Shown) -> Option<bool> {
        let World {
            now,
            setup,
            has_mixed_past,
            ..
        } = self.world;
        let last = block.span.end - TimeDelta::seconds(1);
        if block.mark.is_some()
            || Span::day_of(ZONE, last).end > *now && !has_mixed_past
            || block.span.end > *now
        {
            return Some(true);
        }
        (!has_mixed_past).then_some(!setup.confirm)
    }

    /// The least and the most time that these blocks may count for.
    pub fn total(&self, blocks: &[&Shown]) -> (TimeDelta, TimeDelta) {
        let sum = |doubtful| {
            blocks
                .iter()
                .filter(|b| self.counts(b).unwrap_or(doubtful))
                .map(|b| b.span.length())
                .sum()
        };
        (sum(false), sum(true))
    }

    /// Whether there is no doubt that a job without links could be at `span`, beside `others`.
    pub fn is_surely_free(&self, task: char, chore: &Chore, span: Span, others: &[&Shown]) -> bool {
        let World {
            setup,
            google,
            ever_shown,
            ..
        } = self.world;
        let held = span.widened(setup.buffer);
        let is_in_the_way = |other: &&Shown| match chore.repeat {
            Some(Every::Week(_)) if other.task == task => {
                Span::day_of(ZONE, span.start).overlaps(&other.span)
            }
            _ if other.task == task => other.span.overlaps(&span.widened(SLOT.max(setup.buffer))),
            _ => other.span.overlaps(&held),
        };
        let may_be_refused = google.pruned.contains(&task)
            && ever_shown
                .iter()
                .any(|(own, old)| *own == task && old.overlaps(&span));
        let invitations = google
            .entries
            .iter()
            .filter(|entry| !entry.is_deleted && !entry.event.content.guests.is_empty());
        let mut theirs = invitations
            .filter(|entry| !entry.is_block())
            .map(Entry::span)
            .chain(google.theirs.clone());
        let is_taken = self
            .meetings
            .iter()
            .chain(&self.leftovers)
            .any(|meeting| meeting.overlaps(&held))
            || others.iter().any(is_in_the_way)
            || (chore.with.is_some() && theirs.any(|busy| busy.overlaps(&span)));
        chore.hours(span.start).hull(&span) == chore.hours(span.start)
            && !is_taken
            && !may_be_refused
    }
}
