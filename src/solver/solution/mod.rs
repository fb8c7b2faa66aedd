//! A plan being worked on. Changes are tried, priced by their delta, and then committed or undone.
//!
//! Between commits an activity may be short of its least length, or lack an activity that it needs. Every other rule
//! always holds.

mod feasibility;
mod gaps;
mod scoring;
mod slide;

pub use self::gaps::Gap;
use super::model::{Assignment, Model};
use super::objective::score::Score;
use super::part::{Part, total};
use super::span::{Slot, Span};

/// A part on the timeline.
#[derive(Clone, Copy, Debug)]
pub struct TimelineEntry {
    pub activity: usize,
    pub part: Part,
    pub location: usize,
    pub attention: i32,
    /// Where it may slide: its own span, if it is a previous part.
    window: Span,
}

#[derive(Clone, Copy)]
enum UndoEntry {
    Added(usize, Part),
    Removed(TimelineEntry),
    Slid { index: usize, from: Slot },
}

/// A point among the uncommitted changes.
#[derive(Clone, Copy)]
pub struct Mark(usize);

#[derive(Clone)]
pub struct Solution<'a> {
    pub model: &'a Model<'a>,
    /// Steps taken so far, roughly in proportion to time.
    pub work: u64,
    assignment: Assignment,
    /// Every part, by start.
    timeline: Vec<TimelineEntry>,
    longest_part: Slot,
    day_loads: Vec<Slot>,
    /// Slots of travel along the timeline.
    travel: i64,
    changes: Vec<UndoEntry>,
    /// The activities changed since the last commit.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    /// The committed score, and its terms.
    committed: Score,
    activity_scores: Vec<Score>,
    preference_scores: Vec<Score>,
    slack: slide::Slack,
    scratch: gaps::Scratch,
}

impl<'a> Solution<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let activities = model.activities.len();
        let preference_scores: Vec<_> = model
            .preferences
            .iter()
            .map(|preference| Score::of(preference.earned(preference.a, &[], &[])))
            .collect();
        Self {
            model,
            work: 0,
            assignment: vec![Vec::new(); activities],
            timeline: Vec::new(),
            longest_part: 0,
            travel: 0,
            day_loads: vec![0; model.days.len()],
            changes: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; activities],
            committed: preference_scores
                .iter()
                .fold(Score::default(), |sum, &score| sum + score),
            activity_scores: vec![Score::default(); activities],
            preference_scores,
            slack: slide::Slack::default(),
            scratch: gaps::Scratch::default(),
        }
    }

    /// Takes on a valid assignment, and commits it.
    pub fn load(&mut self, assignment: &Assignment) {
        for (activity, parts) in assignment.iter().enumerate() {
            if self.assignment[activity] != *parts {
                self.clear(activity);
                parts.iter().for_each(|&part| self.add(activity, part));
            }
        }
        self.commit();
    }

    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    pub fn timeline(&self) -> &[TimelineEntry] {
        &self.timeline
    }

    pub fn parts(&self, activity: usize) -> &[Part] {
        &self.assignment[activity]
    }

    pub fn is_placed(&self, activity: usize) -> bool {
        !self.assignment[activity].is_empty()
    }

    pub fn is_whole(&self, activity: usize) -> bool {
        total(&self.assignment[activity]) >= self.model.activities[activity].min_duration
    }

    pub fn travel(&self) -> i64 {
        self.travel
    }

    pub fn touched(&self) -> &[usize] {
        &self.touched
    }

    /// The index of the first entry that starts at `slot` or later.
    pub fn index_at(&self, slot: Slot) -> usize {
        self.timeline
            .partition_point(|entry| entry.part.start < slot)
    }

    /// The indices of all entries that could be in the way of a part inside `span`.
    pub fn around(&self, span: Span) -> std::ops::Range<usize> {
        let first = self.index_at(span.start - self.model.reach - self.longest_part + 1);
        first..self.index_at(span.end + self.model.reach).max(first)
    }

    /// The caller knows that the part fits.
    pub fn add(&mut self, activity: usize, part: Part) {
        self.link(self.entry(activity, part));
        self.record(activity, UndoEntry::Added(activity, part));
    }

    pub fn remove(&mut self, activity: usize, part: Part) {
        let entry = self.unlink(activity, part);
        self.record(activity, UndoEntry::Removed(entry));
    }

    pub fn clear(&mut self, activity: usize) {
        while let Some(&part) = self.assignment[activity].last() {
            self.remove(activity, part);
        }
    }

    /// Clears each changed activity that is short or lacks one that it needs, and all that then lack it in turn.
    pub fn drop_broken(&mut self) {
        let mut lost = Vec::new();
        for i in 0..self.touched.len() {
            let activity = self.touched[i];
            if !self.is_whole(activity)
                || self.model.activities[activity]
                    .needs
                    .iter()
                    .any(|&needed| !self.is_placed(needed))
            {
                self.clear(activity);
                lost.extend(&self.model.activities[activity].needed_by);
            }
        }
        while let Some(activity) = lost.pop() {
            if self.is_placed(activity) {
                self.clear(activity);
                lost.extend(&self.model.activities[activity].needed_by);
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.changes.len())
    }

    pub fn undo_to(&mut self, mark: Mark) {
        while self.changes.len() > mark.0 {
            match self.changes.pop() {
                Some(UndoEntry::Added(activity, part)) => _ = self.unlink(activity, part),
                Some(UndoEntry::Removed(entry)) => self.link(entry),
                Some(UndoEntry::Slid { index, from }) => self.shift(index, from),
                None => {}
            }
        }
    }

    pub fn undo(&mut self) {
        self.undo_to(Mark(0));
        self.touched
            .drain(..)
            .for_each(|activity| self.is_touched[activity] = false);
    }

    fn record(&mut self, activity: usize, change: UndoEntry) {
        self.changes.push(change);
        if !std::mem::replace(&mut self.is_touched[activity], true) {
            self.touched.push(activity);
        }
    }

    fn entry(&self, activity: usize, part: Part) -> TimelineEntry {
        let spec = &self.model.activities[activity];
        let location_option = &spec.location_options[part.location_option];
        let stays = spec
            .previous(part)
            .is_some_and(|previous| previous.frozen || self.model.kept.value > 0);
        let window = if stays {
            None
        } else {
            location_option.window_around(part.span())
        };
        let window = window.unwrap_or(part.span());
        TimelineEntry {
            activity,
            part,
            location: location_option.location,
            attention: spec.attention,
            window,
        }
    }

    fn link(&mut self, entry: TimelineEntry) {
        let key = (entry.part.start, entry.activity);
        let index = self
            .timeline
            .partition_point(|other| (other.part.start, other.activity) < key);
        self.travel += self.detour_at(index, entry.location);
        self.timeline.insert(index, entry);
        let own = &mut self.assignment[entry.activity];
        own.insert(
            own.partition_point(|part| part.start < entry.part.start),
            entry.part,
        );
        self.longest_part = self.longest_part.max(entry.part.len());
        self.account(entry, 1);
    }

    fn unlink(&mut self, activity: usize, part: Part) -> TimelineEntry {
        let index = self
            .timeline
            .partition_point(|other| (other.part.start, other.activity) < (part.start, activity));
        let entry = self.timeline.remove(index);
        self.travel -= self.detour_at(index, entry.location);
        debug_assert_eq!((entry.activity, entry.part), (activity, part));
        self.assignment[activity].retain(|own| own.start != part.start);
        self.account(entry, -1);
        entry
    }

    /// The travel that a part at this place adds ahead of the entry at `index`.
    fn detour_at(&self, index: usize, location: usize) -> i64 {
        if location == 0 {
            return 0;
        }
        let located = |entry: &TimelineEntry| (entry.location != 0).then_some(entry.location);
        let (before, after) = self.timeline.split_at(index);
        let from = before.iter().rev().find_map(located);
        let to = after.iter().find_map(located);
        self.detour(from.unwrap_or(0), location, to.unwrap_or(0))
            .into()
    }

    /// Moves an entry without changing its place in the timeline.
    fn shift(&mut self, index: usize, start: Slot) {
        let entry = self.timeline[index];
        let moved = TimelineEntry {
            part: entry.part.at(start),
            ..entry
        };
        let mut own = self.assignment[entry.activity]
            .iter_mut()
            .filter(|part| **part == entry.part);
        // Halfway through a slide two parts of an activity can coincide, and they must keep their order.
        if let Some(part) = if start > entry.part.start {
            own.next_back()
        } else {
            own.next()
        } {
            *part = moved.part;
        }
        self.timeline[index] = moved;
        self.account(entry, -1);
        self.account(moved, 1);
    }

    fn account(&mut self, entry: TimelineEntry, sign: Slot) {
        self.work += 6;
        self.slack.forget();
        if self.model.capped && entry.attention > 0 {
            self.model
                .days_of(entry.part.span())
                .for_each(|(day, slots)| self.day_loads[day] += sign * slots);
        }
    }
}
