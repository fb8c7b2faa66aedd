//! Where the hours of a job go, up to some moment.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use super::{Situation, jobs::Job, room::Room};
use crate::domain::{
    block::hull,
    phrase::{self, amount, quoted},
    spans::Spans,
    time::{Moment, Span},
};

pub struct Tally {
    /// Of meetings, other people and refusals; other tasks may have blocks in it.
    pub free: Spans,
    meetings: TimeDelta,
    people: TimeDelta,
    refused: TimeDelta,
    /// The tasks whose blocks lie in the free time, with how much of it they take, the most first.
    pub rivals: Vec<(String, TimeDelta)>,
    /// A clause on the first of those blocks that cannot give way.
    pub immovable: Option<String>,
}

impl Tally {
    pub fn new(situation: &Situation, room: &Room, job: &Job, end: Moment) -> Self {
        let start = hull(job.movable.iter().copied()).map_or(end, |span| span.start).min(situation.soonest());
        let hours = room.hours(job).within(Span::new(start, end));
        let alone = room.without_meetings(job, hours.clone());
        let together = room.without_people(job, alone.clone());
        let free = room.without_refused(job, together.clone());

        let mut taken: BTreeMap<&str, TimeDelta> = BTreeMap::new();
        let ahead = situation.blocks.iter().take_while(|block| block.span.start < end && job.task.attention > 0);
        let mut immovable = None;
        for block in ahead.filter(|block| free.meets(block.span) && block.job.task != job.id.task) {
            *taken.entry(&block.job.task).or_default() += free.within(block.span).length();
            immovable =
                immovable.or_else(|| Some(format!("{} {}", quoted(&block.job.task), situation.hold_on(block)?)));
        }
        let mut rivals: Vec<(String, TimeDelta)> =
            taken.into_iter().map(|(task, taken)| (task.to_owned(), taken)).collect();
        rivals.sort_by_key(|(_, taken)| -*taken);
        let lost = |more: &Spans, less: &Spans| more.length() - less.length();
        Self {
            meetings: lost(&hours, &alone),
            people: lost(&alone, &together),
            refused: lost(&together, &free),
            free,
            rivals,
            immovable,
        }
    }

    /// Of the free time, by other tasks.
    pub fn taken(&self) -> TimeDelta {
        self.rivals.iter().map(|(_, taken)| *taken).sum::<TimeDelta>().min(self.free.length())
    }

    pub fn clauses(&self) -> Vec<String> {
        let is_one = |length: TimeDelta| length.num_minutes() == 60;
        let mut clauses = vec![format!(
            "{} {} free",
            amount(self.free.length()),
            if is_one(self.free.length()) { "is" } else { "are" }
        )];
        let names = phrase::list(self.rivals.iter().map(|(task, _)| quoted(task)));
        match self.taken() {
            taken if taken.is_zero() => {}
            taken if taken == self.free.length() => clauses[0] += &format!(", all taken by {names}"),
            taken => clauses[0] += &format!(", {} of that taken by {names}", amount(taken)),
        }
        let lost = [
            (self.meetings, if is_one(self.meetings) { "goes to meetings" } else { "go to meetings" }),
            (self.people, "would not suit the others"),
            (self.refused, "you turned down"),
        ];
        let lost = lost.into_iter().filter(|(length, _)| !length.is_zero());
        clauses.extend(lost.map(|(length, to)| format!("{} {to}", amount(length))));
        clauses
    }
}
