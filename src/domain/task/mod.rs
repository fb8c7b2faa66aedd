//! A task as the user defined it. Names of tasks and places in it have been checked, and are spelled as defined.

pub mod limits;
pub mod lints;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::ids::{Renaming, SourceName, TaskId};
use super::people::{Person, Who};
use super::plan_settings::{Caps, Passed};
use super::values::{Hours, LengthRange, Repeat, When};

#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub id: TaskId,
    pub source: SourceName,
    pub title: String,
    pub notes: String,
    /// Spelled as defined.
    pub project: Option<String>,
    pub duration: LengthRange,
    /// Done outside the plan. It is zero for a habit.
    pub worked: TimeDelta,
    pub caps: Caps,
    /// `None` goes by the setting.
    pub passed: Option<Passed>,
    pub split: Split,
    /// Least time between its blocks. `None` is one slot.
    pub gap: Option<TimeDelta>,
    /// Most time from its first start to its last end.
    pub within: Option<TimeDelta>,
    pub start: Option<When>,
    pub due: Option<When>,
    pub margin: Option<Margin>,
    /// The shortest pieces that it takes rather than be late.
    pub squeeze: Option<TimeDelta>,
    pub if_late: IfLate,
    pub priority: Priority,
    pub who: Who,
    /// Where they are personal, those that [`PlanSettings::hours_of`](super::plan_settings::PlanSettings::hours_of) gives.
    pub hours: Hours,
    /// Any one of them, block by block. Empty is anywhere.
    pub places: Vec<String>,
    /// Percent.
    pub attention: u8,

    pub relations: Relations,
    pub excludes: Vec<TaskId>,
    /// Addresses of outsiders who must be free too.
    pub with: Vec<String>,
    pub invite: bool,
    /// Google's id of an event colour, from 1 to 11.
    pub color: Option<u8>,
    pub reminder: Option<TimeDelta>,
    pub done: bool,
    pub prefer: Preferences,
    pub habit: Option<Habit>,
}

impl Task {
    /// A task of the config, with every other key at its default.
    pub fn new(id: &str, duration: LengthRange, hours: Hours) -> Self {
        Self {
            id: id.into(),
            source: SourceName::config(),
            title: id.to_owned(),
            notes: String::new(),
            project: None,
            duration,
            worked: TimeDelta::zero(),
            caps: Caps::default(),
            passed: None,
            split: Split::Default,
            gap: None,
            within: None,
            start: None,
            due: None,
            margin: None,
            squeeze: None,
            if_late: IfLate::Schedule,
            priority: Priority::Normal,
            who: Who::default(),
            hours,
            places: Vec::new(),
            attention: 100,
            relations: Relations::default(),
            excludes: Vec::new(),
            with: Vec::new(),
            invite: false,
            color: None,
            reminder: None,
            done: false,
            prefer: Preferences::default(),
            habit: None,
        }
    }

    /// Those in which one of its people can work on it.
    pub fn hours_for(&self, person: &Person) -> Cow<'_, Hours> {
        match &self.who.personal_hours {
            Some(personal) => Cow::Owned(personal.of(person)),
            None => Cow::Borrowed(&self.hours),
        }
    }

    /// The sizes of its blocks, or `None` for one piece.
    pub fn block_sizes(&self) -> Option<LengthRange> {
        match self.split {
            Split::Default => {
                Some(usual_sizes(self.duration)).filter(|sizes| self.duration.max > sizes.max)
            }
            Split::Never => None,
            Split::Into(sizes) => Some(sizes),
        }
    }

    /// Its least length, less what was worked outside the plan.
    pub fn needed(&self) -> TimeDelta {
        (self.duration.min - self.worked).max(TimeDelta::zero())
    }

    /// Whether it comes from a source other than the config.
    pub fn is_imported(&self) -> bool {
        self.source != SourceName::config()
    }

    /// Whether it is a habit whose occurrences may be split. Each gets what fits.
    pub fn is_budget(&self) -> bool {
        self.habit.is_some() && self.block_sizes().is_some()
    }

    /// Whether it is a habit whose occurrences are one block each.
    pub fn is_one_piece_habit(&self) -> bool {
        self.habit.is_some() && !self.is_budget()
    }

    /// Whether it is a habit whose missed occurrences stay.
    pub fn carries(&self) -> bool {
        let habit = self.habit.as_ref();
        habit.is_some_and(|habit| habit.if_missed == IfMissed::Carry)
    }

    /// Its `squeeze`, where that applies: to a task of over an hour that does not say how it is split.
    pub fn squeezed_size(&self) -> Option<TimeDelta> {
        let applies = self.split == Split::Default && self.duration.min > TimeDelta::hours(1);
        self.squeeze.filter(|_| applies)
    }

    /// The least that one of its blocks can last.
    pub fn min_block(&self) -> TimeDelta {
        self.block_sizes().unwrap_or(self.duration).min
    }

    /// Its duration with `more` time. One that has run over, by what is `fixed`, needs that much more than it has had.
    pub fn lengthened(&self, more: TimeDelta, fixed: TimeDelta) -> LengthRange {
        let min = self.duration.min.max(fixed) + more;
        let max = min.max(self.duration.max + more);
        LengthRange { min, max }
    }

    /// The tasks that it names in a rule or a wish.
    pub fn ties(&self) -> impl Iterator<Item = &TaskId> {
        let both = [&self.relations, &self.prefer.relations].into_iter();
        let related = both.flat_map(|it| {
            let by_length = it.apart.keys().chain(it.near.keys());
            it.after.iter().chain(&it.needs).chain(by_length)
        });
        related.chain(&self.excludes)
    }

    pub fn rename_ties(&mut self, renaming: &Renaming) {
        self.retie(|id| {
            let mut id = id.clone();
            renaming.apply(&mut id);
            Some(id)
        });
    }

    /// Ties it to the task that `instead` gives for each that it names, or to none.
    pub fn retie(&mut self, mut instead: impl FnMut(&TaskId) -> Option<TaskId>) {
        let [rules, wishes] = [&mut self.relations, &mut self.prefer.relations];
        let lists = [
            &mut self.excludes,
            &mut rules.after,
            &mut rules.needs,
            &mut wishes.after,
            &mut wishes.needs,
        ];
        for list in lists {
            let mut seen = BTreeSet::new();
            let others = list.iter().filter_map(&mut instead);
            *list = others.filter(|id| seen.insert(id.clone())).collect();
        }
        for lengths in [
            &mut rules.apart,
            &mut rules.near,
            &mut wishes.apart,
            &mut wishes.near,
        ] {
            let others = lengths
                .iter()
                .filter_map(|(id, length)| Some((instead(id)?, *length)));
            *lengths = others.collect();
        }
    }

    /// Whether its blocks cannot share a person's time with those of `other`.
    pub fn competes_with(&self, other: &Task) -> bool {
        u16::from(self.attention) + u16::from(other.attention) > 100
    }
}

/// The block sizes of a task that is split without saying how.
pub fn usual_sizes(duration: LengthRange) -> LengthRange {
    LengthRange {
        min: TimeDelta::hours(1).min(duration.min),
        max: TimeDelta::hours(2),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// Up to two hours one piece, else blocks of one to two hours.
    Default,
    Never,
    Into(LengthRange),
}

/// How long before it is due a task aims to end. Only days with some of its hours count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Margin {
    /// By the task's length.
    Auto,
    Of(TimeDelta),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum IfLate {
    Schedule,
    Skip,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, sqlx::Type,
)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Priority {
    /// It takes what is left, and gives way to anything.
    Someday,
    Low,
    Normal,
    High,
    Critical,
}

impl Priority {
    pub const ALL: [Self; 5] = [
        Self::Someday,
        Self::Low,
        Self::Normal,
        Self::High,
        Self::Critical,
    ];

    /// As the config has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Someday => "someday",
            Self::Low => "low",
            Self::Normal => "normal",
            Self::High => "high",
            Self::Critical => "critical",
        }
    }
}

/// Relations to other tasks, by id. They are rules on a task and preferences under `prefer`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Relations {
    pub after: Vec<TaskId>,
    pub needs: Vec<TaskId>,
    pub apart: BTreeMap<TaskId, TimeDelta>,
    pub near: BTreeMap<TaskId, TimeDelta>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// `None` is early too, but yields to every stated preference.
    pub time: Option<TimePreference>,
    pub hours: Option<Hours>,
    pub start: Option<When>,
    pub due: Option<When>,
    pub gap: Option<TimeDelta>,
    pub within: Option<TimeDelta>,
    pub places: Vec<String>,
    #[serde(alias = "links")]
    pub relations: Relations,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TimePreference {
    Early,
    Late,
    EarlyInDay,
    LateInDay,
    Any,
    /// A task of several blocks is spread up to its margin. Any other goes early.
    Even,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Strength {
    Low,
    #[default]
    Normal,
    High,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Habit {
    pub repeat: Repeat,
    /// Occurrences in each period, from 1 to 100.
    pub times: u32,
    pub if_missed: IfMissed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum IfMissed {
    #[default]
    Skip,
    /// It stays, as late work.
    Carry,
}
