//! A plan being worked on. Changes are tried, priced by their delta, and then committed or undone.
//!
//! Between commits an activity may be short of its least length, or lack an activity that it needs. Every other rule
//! always holds.

mod feasibility;
mod gaps;
mod scoring;
mod slide;
mod timeline;
mod workdays;

pub use self::gaps::Gap;
pub use self::timeline::{Timeline, TimelineEntry};
use super::constraints::capacity::Rooms;
use super::constraints::spare::{Loads, Workdays};
use super::model::{Assignment, Model};
use super::objective;
use super::objective::balance::Balance;
use super::objective::score::{Score, Utility};
use super::part::{Part, total};
use super::span::Slot;
use super::team::Team;

#[derive(Clone, Copy)]
enum UndoEntry {
    Added(usize, Part),
    Removed(TimelineEntry),
    Slid {
        person: usize,
        index: usize,
        from: Slot,
    },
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
    /// By person.
    timelines: Vec<Timeline<'a>>,
    /// By activity, the only team that may have it. It is empty while none is given to any.
    given: Vec<Option<Team>>,
    /// A shared part counts once.
    part_count: usize,
    rooms: Rooms,
    /// By person.
    loads: Vec<Loads>,
    balance: Balance,
    changes: Vec<UndoEntry>,
    /// The activities changed since the last commit.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    /// The committed score, and its terms.
    committed: Score,
    activity_scores: Vec<Score>,
    preference_scores: Vec<Utility>,
    balance_score: Utility,
    day_scores: workdays::DayScores,
    slack: slide::Slack,
    scratch: gaps::Scratch,
}

impl<'a> Solution<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let activities = model.activities.len();
        let preference_scores: Vec<_> = model
            .preferences
            .iter()
            .map(|preference| Utility::of(preference.earned(preference.a, &[], &[])))
            .collect();
        let assignment = vec![Vec::new(); activities];
        let buffers = model.spacing.buffers.iter();
        Self {
            model,
            work: 0,
            committed: objective::rescore(model, &assignment),
            assignment,
            timelines: buffers
                .map(|&buffer| Timeline::new(&model.spacing, buffer))
                .collect(),
            given: Vec::new(),
            part_count: 0,
            rooms: model.capacities.unused(),
            loads: model.workdays.iter().map(Workdays::unused).collect(),
            balance: Balance::new(model.problem),
            changes: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; activities],
            activity_scores: vec![Score::default(); activities],
            preference_scores,
            balance_score: Utility::default(),
            day_scores: workdays::DayScores::new(model),
            slack: slide::Slack::default(),
            scratch: gaps::Scratch::default(),
        }
    }

    /// Takes on a valid assignment, and commits it.
    pub fn load(&mut self, assignment: &Assignment) {
        self.assign(assignment);
        self.commit();
    }

    /// Takes on an assignment whose parts all fit together.
    pub fn assign(&mut self, assignment: &Assignment) {
        for (activity, parts) in assignment.iter().enumerate() {
            if self.assignment[activity] != *parts {
                self.clear(activity);
                parts.iter().for_each(|&part| self.add(activity, part));
            }
        }
    }

    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    #[inline]
    pub fn timeline(&self, person: usize) -> &Timeline<'a> {
        &self.timelines[person]
    }

    /// That of the first who takes part.
    #[inline]
    pub fn timeline_of(&self, activity: usize, part: Part) -> &Timeline<'a> {
        self.timeline(self.model.activities[activity].team(part).lead())
    }

    /// Each part once, person by person.
    pub fn entries(&self) -> impl Iterator<Item = &TimelineEntry> {
        self.timelines
            .iter()
            .enumerate()
            .flat_map(|(person, timeline)| {
                timeline
                    .iter()
                    .filter(move |entry| entry.demand.team.lead() == person)
            })
    }

    pub fn part_count(&self) -> usize {
        self.part_count
    }

    /// In slots, of everybody.
    pub fn travel(&self) -> i64 {
        self.timelines.iter().map(Timeline::travel).sum()
    }

    /// Who does the activity, if it has any part.
    #[inline]
    pub fn team_of(&self, activity: usize) -> Option<Team> {
        let first = self.assignment[activity].first();
        first.map(|&part| self.model.activities[activity].team(part))
    }

    /// Whether a further part of the activity may have this team.
    #[inline]
    pub fn is_open_to(&self, activity: usize, team: Team) -> bool {
        self.team_of(activity)
            .or_else(|| self.given_to(activity))
            .is_none_or(|own| own == team)
    }

    #[inline]
    pub fn given_to(&self, activity: usize) -> Option<Team> {
        *self.given.get(activity)?
    }

    /// No other team may have the activity, until [`Self::take_back_given`].
    pub fn give(&mut self, activity: usize, team: Team) {
        self.given.resize(self.assignment.len(), None);
        self.given[activity] = Some(team);
    }

    pub fn take_back_given(&mut self) {
        self.given.clear();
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

    /// Whether it is whole, or a budget that has some of its time.
    pub fn has_enough(&self, activity: usize) -> bool {
        total(&self.assignment[activity]) >= self.model.activities[activity].least_total()
    }

    pub fn rooms(&self) -> &Rooms {
        &self.rooms
    }

    pub fn loads(&self, person: usize) -> &Loads {
        &self.loads[person]
    }

    pub fn balance(&self) -> &Balance {
        &self.balance
    }

    pub fn touched(&self) -> &[usize] {
        &self.touched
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

    /// Clears each changed activity that has too little or lacks one that it needs, and all that then lack it in turn.
    pub fn drop_broken(&mut self) {
        let mut lost = Vec::new();
        for i in 0..self.touched.len() {
            let activity = self.touched[i];
            let presence = &self.model.activities[activity].presence;
            if !self.has_enough(activity) || presence.lacks_one(|other| self.is_placed(other)) {
                self.clear(activity);
                lost.extend(&presence.needed_by);
            }
        }
        while let Some(activity) = lost.pop() {
            if self.is_placed(activity) {
                self.clear(activity);
                lost.extend(&self.model.activities[activity].presence.needed_by);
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
                Some(UndoEntry::Slid {
                    person,
                    index,
                    from,
                }) => self.shift(person, index, from),
                None => {}
            }
        }
    }

    pub fn undo(&mut self) {
        self.undo_to(Mark(0));
        self.day_scores.forget_touched();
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
        let mode = &spec.modes[part.mode];
        let stays = spec.holds(part);
        let window = if stays || mode.team.is_shared() {
            None
        } else {
            mode.window_around(part.span())
        };
        let window = window.unwrap_or(part.span());
        TimelineEntry {
            activity,
            part,
            demand: spec.demand(part.mode),
            window,
            is_new: !stays,
        }
    }

    fn link(&mut self, entry: TimelineEntry) {
        for person in entry.demand.team.members() {
            self.timelines[person].insert(entry);
        }
        self.part_count += 1;
        let own = &mut self.assignment[entry.activity];
        own.insert(
            own.partition_point(|part| part.start < entry.part.start),
            entry.part,
        );
        self.account(entry, 1);
    }

    fn unlink(&mut self, activity: usize, part: Part) -> TimelineEntry {
        let team = self.model.activities[activity].team(part);
        let entry = self.timelines[team.lead()].remove(activity, part);
        for person in team.members().skip(1) {
            self.timelines[person].remove(activity, part);
        }
        self.part_count -= 1;
        self.assignment[activity].retain(|own| own.start != part.start);
        self.account(entry, -1);
        entry
    }

    /// Moves an entry that is this person's alone, without changing its place in the timeline.
    fn shift(&mut self, person: usize, index: usize, start: Slot) {
        let entry = self.timelines[person][index];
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
        self.timelines[person].shift(index, start);
        self.account(entry, -1);
        self.account(moved, 1);
    }

    fn account(&mut self, entry: TimelineEntry, sign: Slot) {
        self.slack.forget();
        let model = self.model;
        self.rooms
            .count(&model.capacities, entry.claim(), entry.part.span(), sign);
        for person in entry.demand.team.members() {
            // A long timeline takes longer to shift.
            self.work += 6 + self.timelines[person].len() as u64 / 256;
            self.account_for_workdays(person, entry, sign);
        }
        if model.is_balanced {
            self.balance
                .count(&model.activities[entry.activity], entry.part, sign);
        }
    }
}
