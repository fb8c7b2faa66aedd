//! The plan as the calendar shows it, read without the database.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use super::google::{Entry, PRIMARY};
use super::setup::{Chore, SLOT, TRAVEL};
use super::shown::{Job, Shown};
use super::step::{Every, ZONE};
use super::user::RECENT;
use super::world::World;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Span, date_of, monday_of};

pub struct Picture<'a> {
    pub world: &'a World,
    /// By time.
    pub blocks: Vec<Shown>,
    /// The busy events of the calendars that are read.
    pub meetings: Vec<Span>,
    /// Captures, and blocks that were left behind in them, which may be taken for busy events.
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
            .filter(|entry| !entry.is_deleted && !entry.event.is_free);
        let (leftovers, rest): (Vec<&Entry>, _) = busy.partition(|entry| {
            (entry.is_left_behind && !entry.is_users()) || entry.captures().is_some()
        });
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
        let is_confirmed = setup.confirms(block.task) && !has_mixed_past;
        if block.mark.is_none()
            && block.span.end <= *now
            && !is_confirmed
            && self.world.was_ever_covered(block.span)
        {
            return self.is_surely_covered(block).then_some(false);
        }
        if block.mark.is_some()
            || Span::day_of(*ZONE, last).end > *now && !has_mixed_past
            || block.span.end > *now
        {
            return Some(true);
        }
        (!has_mixed_past).then_some(!setup.confirms(block.task))
    }

    fn is_surely_covered(&self, block: &Shown) -> bool {
        let world = self.world;
        let chore = world.setup.tasks.get(&block.task);
        // What the user copies is no meeting.
        let named = |entry: &&Entry| !entry.is_deleted && entry.event.content.title == "Meeting";
        let meetings = world.google.entries.iter().filter(named).map(Entry::span);
        let taken: SpanSet = meetings.chain(world.setup.time_off()).collect();
        let is_judged =
            !world.has_upgraded && !world.has_mixed_past && block.span.end > world.latest - RECENT;
        is_judged
            && taken.covers(block.span)
            && !block.pinned
            && chore.is_some_and(|chore| chore.attention == 100)
    }

    /// Whether `blocks` are over a cap of the task, on the day or in the week of `span`.
    pub fn is_over_a_cap(&self, task: char, span: Span, blocks: &[(char, Span)]) -> bool {
        let monday = monday_of(date_of(*ZONE, span.start));
        let week = Span::of_days(*ZONE, monday, monday + TimeDelta::weeks(1));
        self.world
            .setup
            .caps(task)
            .into_iter()
            .any(|(caps, members)| {
                let is_over = |cap: Option<TimeDelta>, window: Span| {
                    let own = blocks.iter().filter(|(other, _)| members.contains(other));
                    let inside = own.filter_map(|(_, span)| span.intersection(&window));
                    cap.is_some_and(|cap| inside.map(|span| span.length()).sum::<TimeDelta>() > cap)
                };
                is_over(caps.per_day, Span::day_of(*ZONE, span.start))
                    || is_over(caps.per_week, week)
            })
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

    /// The time that `blocks` take on the day of `span`, as `max_per_day` counts it.
    pub fn load<'b>(&self, span: Span, blocks: impl Iterator<Item = &'b Shown>) -> TimeDelta {
        let day = Span::day_of(*ZONE, span.start);
        let tasks = &self.world.setup.tasks;
        let attended = blocks.filter(|block| {
            tasks
                .get(&block.task)
                .is_none_or(|chore| chore.attention > 0)
        });
        attended
            .filter_map(|block| block.span.intersection(&day))
            .map(|span| span.length())
            .sum()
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
        let has_places = setup.tasks.values().any(|chore| chore.place.is_some());
        let clearance = setup.buffer
            + if has_places {
                TRAVEL
            } else {
                TimeDelta::zero()
            };
        let is_in_the_way = |other: &&Shown| {
            let is_own = other.task == task;
            let gap = if is_own {
                chore.gap.unwrap_or(SLOT)
            } else {
                TimeDelta::zero()
            };
            let shares_day = is_own
                && matches!(chore.repeat, Some(Every::Week(_) | Every::ThreeDays))
                && Span::day_of(*ZONE, span.start).overlaps(&other.span);
            let is_too_far = is_own
                && chore
                    .within
                    .is_some_and(|within| span.hull(&other.span).length() > within);
            shares_day || is_too_far || other.span.overlaps(&span.widened(gap.max(clearance)))
        };
        let is_full = setup
            .max_per_day
            .is_some_and(|max| self.load(span, others.iter().copied()) + span.length() > max);
        let with_it = others
            .iter()
            .map(|other| (other.task, other.span))
            .chain([(task, span)]);
        let is_full = is_full || self.is_over_a_cap(task, span, &Vec::from_iter(with_it));
        let is_early = chore.start().is_some_and(|start| span.start < start);
        let may_be_refused = google.pruned.contains(&task)
            && ever_shown
                .iter()
                .any(|(own, old)| *own == task && old.overlaps(&span));
        let may_be_refused = may_be_refused || self.world.may_be_marked_later(task, span);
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
        setup.hours(chore, span.start).covers(&span)
            && !(is_taken || may_be_refused || is_full || is_early)
    }
}
