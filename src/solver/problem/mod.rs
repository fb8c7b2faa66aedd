//! The scheduling problem, after Refanidis and Yorke-Smith (2010), in whole slots.
//!
//! Time is whole slots from zero, and `[start, end]` holds the slots from `start` up to, not including, `end`.
//!
//! [`Ranking`] says which of two plans is better.

mod comfort;
pub mod json;
mod people;
pub mod validate;

use serde::{Deserialize, Serialize};

pub use self::comfort::{LongParts, Pace, Shape, Share, Squeeze, Workday};
pub use self::people::{Candidate, Person};
use super::span::{Slot, Span};
use super::team::Team;

/// An index in [`Problem::activities`]. The JSON form has names in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct ActivityId(u32);

impl ActivityId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of lengths, with both ends included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(expecting = "[min, max]")]
pub struct SlotRange {
    pub min: Slot,
    pub max: Slot,
}

/// What an activity is worth at the two ends of its duration, and in proportion between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "[utility at min, utility at max]")]
pub struct DurationUtility {
    pub at_min: f64,
    pub at_max: f64,
}

/// The highest `priority` that an activity may have.
pub const TOP_PRIORITY: u8 = 4;

/// Which levels of the score count. Both start with frozen parts kept, and then required activities placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ranking {
    /// For each priority: activities on time, then placed. One without a `due` is on time. Last comes utility.
    #[default]
    Counts,
    /// Every level. An activity without a `due` is undated, and moves rank ahead of utility.
    Full,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "Id: Deserialize<'de>"))]
pub struct Problem<Id = ActivityId> {
    pub horizon: Slot,
    pub activities: Vec<Activity>,
    /// Each has attention, travel, days and workdays of their own. Without any, there is one person.
    #[serde(default)]
    pub people: Vec<Person>,
    /// Utility that is lost for the square of each person's load, as far as activities with `one_of` add to it.
    #[serde(default)]
    pub balance_cost: f64,
    #[serde(default)]
    pub ranking: Ranking,
    /// Slots to get from one location to another.
    #[serde(default)]
    pub travel: Vec<Vec<Slot>>,
    #[serde(default)]
    pub constraints: Vec<Constraint<Id>>,
    #[serde(default)]
    pub preferences: Vec<Preference<Id>>,
    #[serde(default)]
    pub previous: Vec<PreviousPlanPart<Id>>,
    #[serde(default)]
    pub move_cost: f64,
    /// No part starts before this slot, unless it is a previous part kept exactly as it was.
    #[serde(default)]
    pub notice: Slot,
    /// Every part, fixed ones too, holds its attention for this many slots after its end.
    #[serde(default)]
    pub buffer: Slot,
    /// Time that is already taken. Parts respect its attention and travel; it may clash with itself.
    #[serde(default)]
    pub fixed: Vec<Fixed>,
    /// Sorted, and not overlapping. A slot outside them all belongs to no day.
    #[serde(default)]
    pub days: Vec<Day>,
    #[serde(default)]
    pub capacities: Vec<Capacity<Id>>,
    /// Each person's are sorted, and do not overlap.
    #[serde(default)]
    pub workdays: Vec<Workday>,
    #[serde(default)]
    pub shape: Shape,
    /// The queue of the plan before this one. Activities that it lacks are new.
    #[serde(default)]
    pub queue: Vec<Id>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Activity {
    /// What messages and the JSON form call it.
    #[serde(rename = "id")]
    pub name: String,
    /// The least and the most that its parts add up to, besides the pinned ones. With those it may be zero.
    pub duration: SlotRange,
    pub utility: DurationUtility,
    /// Each part lies inside one of these sorted intervals.
    pub domain: Vec<Span>,
    /// All of them take part, at the same time. Without this or `one_of`, the first person does.
    #[serde(default)]
    pub who: Option<Team>,
    /// One of them does all of it.
    #[serde(default)]
    pub one_of: Vec<Candidate>,
    #[serde(default)]
    pub required: bool,
    /// From 1 to [`TOP_PRIORITY`]. At 0, only its utility speaks for placing it.
    #[serde(default)]
    pub priority: u8,
    /// It is on time when its last part ends by this slot.
    #[serde(default)]
    pub due: Option<Slot>,
    /// Rising slots before `due`. It keeps a day of its margin for each that it ends by.
    #[serde(default)]
    pub margin: Vec<Slot>,
    #[serde(default)]
    pub squeeze: Option<Squeeze>,
    /// If it splits and cannot have its least duration, it takes less. It is not on time then.
    #[serde(default)]
    pub budget: bool,
    #[serde(default)]
    pub pace: Option<Pace>,
    /// Without it, the activity is one piece.
    #[serde(default)]
    pub parts: Option<PartRules>,
    /// Each part takes one. Empty means anywhere.
    #[serde(default)]
    pub locations: Vec<usize>,
    /// Empty, or one value for each of `locations`. The activity earns the mean over its slots.
    #[serde(default)]
    pub location_utility: Vec<f64>,
    /// Percent. The parts in a slot add up to at most 100; a part at 0 fits beside anything.
    #[serde(default = "full_attention")]
    pub attention: u8,
    /// Segments may overlap, and then add up; values may be negative. The activity earns the mean over its slots.
    #[serde(default)]
    pub time_utility: Vec<Segment>,
    #[serde(default)]
    pub spread: Option<Proximity>,
    #[serde(default)]
    pub compact: Option<Proximity>,
    #[serde(default)]
    pub pinned: Vec<PinnedPart>,
}

/// A part that is given, wherever it lies. The rules bind other parts to it, and it earns nothing.
///
/// Rather than leave an activity with a priority out, a plan relaxes the rules by which pinned parts hold it close or
/// ahead of them: `max_span`, `max_distance` and `before`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PinnedPart {
    pub start: Slot,
    pub end: Slot,
    #[serde(default)]
    pub location: Option<usize>,
    /// Without it, all who are named by its activity.
    #[serde(default)]
    pub who: Option<Team>,
}

/// A linear stretch of utility. A slot is valued at its middle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "[start, end, value at start, value at end]")]
pub struct Segment {
    pub start: Slot,
    pub end: Slot,
    pub at_start: f64,
    pub at_end: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartRules {
    pub size: SlotRange,
    #[serde(default)]
    pub min_gap: Slot,
    #[serde(default)]
    pub max_span: Option<Slot>,
    /// Utility lost for each part after the first.
    #[serde(default)]
    pub cost: f64,
    /// It has one part besides the pinned ones, so the rules hold only between that and those.
    #[serde(default)]
    pub single: bool,
    #[serde(default)]
    pub long: Option<LongParts>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proximity {
    pub distance: Slot,
    pub utility: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RelationKind {
    Before,
    MinDistance,
    MaxDistance,
    Implies,
    /// At most one of the two is placed. Only as a constraint.
    Excludes,
    /// No part of one starts on a day on which a part of the other starts. Only as a constraint.
    DifferentDays,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constraint<Id = ActivityId> {
    #[serde(rename = "type")]
    pub kind: RelationKind,
    pub a: Id,
    pub b: Id,
    #[serde(default)]
    pub distance: Option<Slot>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preference<Id = ActivityId> {
    #[serde(rename = "type")]
    pub kind: RelationKind,
    pub a: Id,
    pub b: Id,
    #[serde(default)]
    pub distance: Option<Slot>,
    pub utility: f64,
}

/// A part of the plan before this one. It need not be possible any more.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PreviousPlanPart<Id = ActivityId> {
    pub activity: Id,
    pub start: Slot,
    pub duration: Slot,
    #[serde(default)]
    pub location: Option<usize>,
    /// Who had it, of an activity with `one_of`.
    #[serde(default)]
    pub person: Option<usize>,
    /// It stays while it is possible at all, whatever else is left out for it.
    #[serde(default, rename = "firm")]
    pub frozen: bool,
    /// Losing it counts as so many moves. At 0, it is only a place to start from.
    #[serde(default = "one_move")]
    pub weight: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fixed {
    pub start: Slot,
    pub end: Slot,
    #[serde(default = "full_attention")]
    pub attention: u8,
    #[serde(default)]
    pub location: Option<usize>,
    #[serde(default)]
    pub who: Team,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Day {
    pub start: Slot,
    pub end: Slot,
    /// Short for a [`Capacity`] of this day with this limit, for each person whose day it is.
    #[serde(default)]
    pub cap: Option<Slot>,
}

/// The most slots that its members may have in a window, added up part by part. Pinned parts count; fixed time does not.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "Id: Deserialize<'de>"))]
pub struct Capacity<Id = ActivityId> {
    pub window: Span,
    /// Without it, every activity that takes any attention.
    #[serde(default)]
    pub members: Option<Vec<Id>>,
    /// With it, only the parts count in which this person takes part.
    #[serde(default)]
    pub person: Option<usize>,
    pub limit: Slot,
}

/// One placed piece of an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PlanPart<Id = ActivityId> {
    pub activity: Id,
    pub start: Slot,
    pub duration: Slot,
    pub location: Option<usize>,
    /// Who does it, of an activity with `one_of`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<usize>,
}

impl Problem {
    /// Whether a plan is any the worse for a move.
    pub(super) fn counts_moves(&self) -> bool {
        self.ranking == Ranking::Full || self.move_cost > 0.0
    }

    pub fn activity(&self, id: ActivityId) -> &Activity {
        &self.activities[id.index()]
    }

    /// Each activity with its id.
    pub fn each_activity(&self) -> impl Iterator<Item = (ActivityId, &Activity)> {
        (0..).map(ActivityId).zip(&self.activities)
    }

    /// The caps of its days, and then its other capacities.
    pub fn each_capacity(&self) -> impl Iterator<Item = Capacity> {
        let of_days = (0..self.headcount()).flat_map(|person| {
            self.days_of(person).iter().filter_map(move |day| {
                Some(Capacity {
                    window: Span::new(day.start, day.end),
                    members: None,
                    person: Some(person),
                    limit: day.cap?,
                })
            })
        });
        of_days.chain(self.capacities.iter().cloned())
    }
}

impl Activity {
    /// Whether it may have several parts besides the pinned ones.
    pub fn splits(&self) -> bool {
        self.parts.is_some_and(|parts| !parts.single)
    }

    /// `budget` holds only where it splits.
    pub fn is_budget(&self) -> bool {
        self.budget && self.splits()
    }

    /// The least that its parts may add up to, if it has any.
    pub fn least_total(&self) -> Slot {
        if self.is_budget() {
            self.duration.min.min(1)
        } else {
            self.duration.min
        }
    }

    /// The lengths that one of its parts may have.
    pub fn part_sizes(&self) -> SlotRange {
        self.parts.map_or(self.duration, |parts| parts.size)
    }
}

impl PinnedPart {
    pub fn span(&self) -> Span {
        Span::new(self.start, self.end)
    }
}

impl PreviousPlanPart {
    pub fn part(&self) -> PlanPart {
        PlanPart {
            activity: self.activity,
            start: self.start,
            duration: self.duration,
            location: self.location,
            person: self.person,
        }
    }
}

impl PlanPart {
    pub fn end(&self) -> Slot {
        self.start + self.duration
    }
}

fn full_attention() -> u8 {
    100
}

fn one_move() -> u8 {
    1
}
