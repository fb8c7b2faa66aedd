//! An activity in the form that the search reads.

use std::ops::Range;

use super::given::teams;
use crate::solver::constraints::presence::Presence;
use crate::solver::constraints::travel::Row;
use crate::solver::constraints::{BinaryConstraint, Demand};
use crate::solver::objective::curve::Curve;
use crate::solver::objective::preference::SoftRelation;
use crate::solver::part::{Part, total};
use crate::solver::problem::{
    Activity, LongParts, Pace, Problem, Proximity, Ranking, RelationKind,
};
use crate::solver::span::{FAR, Slot, Span};
use crate::solver::team::Team;

/// One way to do an activity: at a place, and by some people.
#[derive(Clone, Debug)]
pub struct Mode {
    pub location: Row,
    pub team: Team,
    pub utility: f64,
    /// The domain, less the notice and all that what is given rules out for them at this place.
    pub windows: Vec<Span>,
}

impl Mode {
    pub fn window_around(&self, span: Span) -> Option<Span> {
        let first = self.windows.partition_point(|window| window.end < span.end);
        self.windows
            .get(first)
            .copied()
            .filter(|window| window.start <= span.start)
    }
}

/// A previous part that the activity's own rules and what is given still allow.
#[derive(Clone, Copy, Debug)]
pub struct PreviousPart {
    pub part: Part,
    pub frozen: bool,
    /// The moves that losing it counts as. Zero too where moves cost nothing.
    pub weight: i32,
}

#[derive(Clone, Debug, Default)]
pub struct ActivitySpec {
    /// The least and the most that its parts add up to, if it is whole.
    pub min_duration: Slot,
    pub max_duration: Slot,
    /// It may fall short of being whole, by as much as further parts could add.
    pub is_budget: bool,
    /// The bounds of one part.
    pub shortest: Slot,
    pub longest: Slot,
    pub splits: bool,
    pub gap: Slot,
    pub span: Slot,
    pub attention: i32,
    /// The same activity under the looser rules that it may fall back on.
    pub squeezed: Option<Box<ActivitySpec>>,

    pub is_required: bool,
    pub priority: u8,
    pub is_dated: bool,
    /// [`FAR`] when being late does not lower its rank.
    pub due: Slot,
    /// Rising. It keeps a day of margin for each that it ends by.
    pub margin: Vec<Slot>,
    /// The first of those that it could end by if it were alone, or else the end of its target.
    pub best_end: Slot,
    /// Where its last pinned part ends.
    pinned_end: Slot,
    /// It keeps the rules that can be relaxed if its parts lie inside the one, and span no more than the other.
    pub(super) relaxable: Span,
    relaxable_span: Slot,
    /// Where it should lie to keep those rules and to be on time, as far as it could do either if it were alone.
    pub target: Span,

    /// The utility at the least length, and that of each further slot.
    pub base: f64,
    pub per_slot: f64,
    pub part_cost: f64,
    pub long: Option<LongParts>,
    pub pace: Option<Pace>,
    pub time_utility: Curve,
    /// What insertion steers by: the time utility, with a price on its margin, on being late and on relaxing a rule.
    pub curve: Curve,
    /// Whether the curve ends higher than it starts.
    pub rises: bool,
    /// Spread and compactness, each with its utility.
    pub self_preferences: Vec<(SoftRelation, f64)>,
    /// Indices of the model's preferences that name it.
    pub preferences: Vec<usize>,

    pub modes: Vec<Mode>,
    /// All its parts are done by one of these.
    pub teams: Vec<Team>,
    /// The people of them all.
    pub everyone: Team,
    /// The person whose days it goes by.
    pub days_of: usize,
    /// It has `one_of`, and so adds to the load of whoever does it.
    pub is_delegable: bool,
    /// From its first usable slot to its last.
    pub range: Span,
    /// Sorted by part.
    pub previous_parts: Vec<PreviousPart>,
    /// It had a place, which it may leave at no cost.
    pub is_released: bool,
    /// The constraints on when it is placed.
    pub constraints: Vec<BinaryConstraint>,
    pub presence: Presence,
    /// Whether a capacity or `different_days` binds it.
    pub daily: bool,
}

impl ActivitySpec {
    /// With no time to go in, until it is laid out.
    pub(super) fn new(
        problem: &Problem,
        activity: &Activity,
        constraints: Vec<BinaryConstraint>,
        presence: Presence,
    ) -> Self {
        // One that is all pinned parts gets no window, so any length will do.
        let min_duration = activity.duration.min.max(1);
        let max_duration = activity.duration.max.max(1);
        let extra = f64::from(max_duration - min_duration);
        let utility = activity.utility;
        let size = activity.part_sizes();
        let preference = |proximity: Option<Proximity>, kind| {
            proximity
                .map(|Proximity { distance, utility }| (SoftRelation { kind, distance }, utility))
        };
        let self_preferences = [
            preference(activity.spread, RelationKind::MinDistance),
            preference(activity.compact, RelationKind::MaxDistance),
        ];
        let max_span = activity
            .parts
            .and_then(|parts| parts.max_span)
            .unwrap_or(FAR);
        let may_relax_span = activity.priority > 0 && !activity.pinned.is_empty();
        let has_other_day = |constraint: &BinaryConstraint| constraint.relation.is_other_day();
        let teams = Vec::from_iter(teams(activity));
        Self {
            min_duration,
            max_duration,
            is_budget: activity.is_budget(),
            shortest: size.min.clamp(1, max_duration + 1),
            longest: size.max.clamp(1, max_duration),
            splits: activity.splits(),
            gap: activity.parts.map_or(0, |parts| parts.min_gap),
            span: if may_relax_span { FAR } else { max_span },
            attention: activity.attention.into(),
            is_required: activity.required,
            priority: activity.priority,
            is_dated: activity.due.is_some() || problem.ranking == Ranking::Counts,
            due: match activity.due {
                Some(due) if activity.priority > 0 => due.clamp(0, FAR),
                _ => FAR,
            },
            margin: if activity.priority > 0 {
                activity.margin.clone()
            } else {
                Vec::new()
            },
            pinned_end: activity
                .pinned
                .iter()
                .map(|part| part.end)
                .fold(0, Slot::max),
            relaxable_span: if may_relax_span { max_span } else { FAR },
            base: if extra > 0.0 {
                utility.at_min
            } else {
                utility.at_max
            },
            per_slot: if extra > 0.0 {
                (utility.at_max - utility.at_min) / extra
            } else {
                0.0
            },
            part_cost: activity.parts.map_or(0.0, |parts| parts.cost),
            long: activity.parts.and_then(|parts| parts.long),
            pace: activity.pace.clone(),
            self_preferences: self_preferences.into_iter().flatten().collect(),
            everyone: teams.iter().copied().fold(Team::NOBODY, Team::union),
            teams,
            days_of: activity.everyone().lead(),
            is_delegable: !activity.one_of.is_empty(),
            daily: constraints.iter().any(has_other_day),
            constraints,
            presence,
            ..Self::default()
        }
    }

    /// The time for parts that are to end by `end`: inside the target if that is where it ends, and else any.
    #[inline]
    pub fn until(&self, end: Slot) -> Span {
        let is_aimed = end <= self.target.end && end < FAR;
        Span::new(if is_aimed { self.target.start } else { 0 }, end)
    }

    /// The `end` that keeps the margin that these parts keep, and keeps them inside the target if they are now.
    pub fn aim(&self, parts: &[Part]) -> Slot {
        let is_inside = parts.iter().all(|part| self.target.contains(part.span()));
        if is_inside {
            self.end_for(self.days_kept(parts))
        } else {
            FAR
        }
    }

    /// Of its margin.
    #[inline]
    pub fn days_kept(&self, parts: &[Part]) -> usize {
        let end = self.end(parts);
        self.margin.len() - self.margin.partition_point(|&aim| aim < end)
    }

    /// The `end` that keeps so many days of margin, or as many as it could if it were alone.
    #[inline]
    pub fn end_for(&self, days: usize) -> Slot {
        let end = self.margin.get(self.margin.len().saturating_sub(days));
        end.map_or(self.target.end, |&end| {
            end.max(self.best_end).min(self.target.end)
        })
    }

    /// The days of margin that it could keep if it were alone.
    pub fn best_margin(&self) -> usize {
        self.margin.len() - self.margin.partition_point(|&end| end < self.best_end)
    }

    /// The least that its parts may add up to, if it has any.
    #[inline]
    pub fn least_total(&self) -> Slot {
        if self.is_budget { 1 } else { self.min_duration }
    }

    /// Whether it is a budget, and these parts do not make it whole.
    #[inline]
    pub fn is_short(&self, parts: &[Part]) -> bool {
        self.is_budget && total(parts) < self.min_duration
    }

    /// The rules that its parts must keep in any case.
    #[inline]
    pub fn loosest(&self) -> &Self {
        self.squeezed.as_deref().unwrap_or(self)
    }

    /// Whether it is a previous part that it would cost something to lose. Any other is new.
    #[inline]
    pub fn holds(&self, part: Part) -> bool {
        self.previous(part)
            .is_some_and(|old| old.frozen || old.weight > 0)
    }

    /// Of these parts, which are sorted, and its pinned ones.
    #[inline]
    pub fn end(&self, parts: &[Part]) -> Slot {
        parts.last().map_or(0, |last| last.end).max(self.pinned_end)
    }

    #[inline]
    pub fn keeps_relaxable(&self, parts: &[Part]) -> bool {
        let (Some(first), Some(last)) = (parts.first(), parts.last()) else {
            return true;
        };
        let extent = first.span().hull(last.span());
        self.relaxable.contains(extent) && extent.len() <= self.relaxable_span
    }

    /// Whether it could keep the rules that can be relaxed, if it were alone. A no is certain.
    pub fn may_keep_relaxable(&self) -> bool {
        self.loosest().room_in(self.relaxable) >= self.least_total()
    }

    pub fn has_rank(&self) -> bool {
        self.is_required || self.priority > 0
    }

    #[inline]
    pub fn demand(&self, mode: usize) -> Demand {
        Demand {
            location: self.modes[mode].location,
            attention: self.attention,
            team: self.modes[mode].team,
        }
    }

    #[inline]
    pub fn team(&self, part: Part) -> Team {
        self.modes[part.mode].team
    }

    /// Those of one team lie together.
    pub fn modes_of(&self, team: Team) -> Range<usize> {
        let own = self.teams.iter().position(|&other| other == team);
        let places = self.modes.len() / self.teams.len();
        own.map_or(0..0, |index| index * places..(index + 1) * places)
    }

    /// Whether it is open who does it.
    #[inline]
    pub fn has_choice(&self) -> bool {
        self.teams.len() > 1
    }

    pub fn has_frozen_part(&self) -> bool {
        self.previous_parts.iter().any(|old| old.frozen)
    }

    /// Whether the part would fit in an empty solution.
    pub fn is_open(&self, part: Part) -> bool {
        let mode = &self.modes[part.mode];
        (self.shortest..=self.longest).contains(&part.len())
            && (mode.window_around(part.span()).is_some() || self.previous(part).is_some())
    }

    pub fn previous(&self, part: Part) -> Option<&PreviousPart> {
        self.previous_parts
            .binary_search_by_key(&part, |previous| previous.part)
            .ok()
            .map(|i| &self.previous_parts[i])
    }

    /// The fewest parts that hold so many slots.
    pub fn parts_for(&self, slots: Slot) -> Slot {
        if slots <= self.longest {
            Slot::from(slots > 0)
        } else {
            (slots + self.longest - 1) / self.longest
        }
    }

    /// Whether further parts, or none, can bring `placed` slots to a total from `min_duration` to `max_duration`.
    pub fn can_reach(&self, placed: Slot, min_duration: Slot, max_duration: Slot) -> bool {
        let parts = self.parts_for(min_duration - placed);
        placed + parts * self.shortest <= max_duration
            && (self.splits || parts <= Slot::from(placed == 0))
    }

    /// The longest next part, of at most `room` slots, after which a total from `min_duration` to `max_duration` is in
    /// reach.
    #[inline]
    pub fn next_size(
        &self,
        placed: Slot,
        room: Slot,
        min_duration: Slot,
        max_duration: Slot,
    ) -> Option<Slot> {
        let size = room.min(self.longest).min(max_duration - placed);
        if size < self.shortest {
            return None;
        }
        let size = size.min(
            max_duration - placed - self.parts_for(min_duration - placed - size) * self.shortest,
        );
        (size >= self.shortest && self.can_reach(placed + size, min_duration, max_duration))
            .then_some(size)
    }
}
