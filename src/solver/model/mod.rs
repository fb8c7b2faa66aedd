//! A valid problem, compiled for search: indices for ids, fixed time out of the domains, ranks as numbers.

mod activity;
mod fixed;

pub use self::activity::{ActivitySpec, PreviousPart};
use super::constraints::{BinaryConstraint, Relation};
use super::objective::preference::{PairPreference, SoftRelation};
use super::objective::score::{Rank, Score};
use super::part::Part;
use super::problem::{ActivityId, Day, PlanPart, Problem, RelationKind, TOP_PRIORITY};
use super::span;
use super::span::{Slot, Span};

/// The parts of each activity, by start.
pub type Assignment = Vec<Vec<Part>>;

/// In place of a separation: the two may overlap.
pub const UNBOUND: Slot = -1;

pub struct Model<'a> {
    pub problem: &'a Problem,
    pub activities: Vec<ActivitySpec>,
    pub preferences: Vec<PairPreference>,
    pub buffer: Slot,
    /// No two parts have to be further apart than this for travel or buffer.
    pub reach: Slot,
    /// Fixed time that leaves some attention free.
    pub partial_load: Vec<(Span, i32)>,
    pub days: &'a [Day],
    pub capped: bool,
    /// What keeping a previous part earns, and what it adds if that is frozen.
    pub kept: Score,
    pub frozen_rank: Rank,
    locations: usize,
    travel: Vec<Slot>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut previous = vec![Vec::new(); problem.activities.len()];
        problem
            .previous
            .iter()
            .for_each(|p| previous[p.activity.index()].push(p));
        let mut fixed = fixed::FixedTime::new(problem);
        let activities = problem
            .activities
            .iter()
            .zip(&previous)
            .map(|(activity, previous)| {
                let (location_options, previous_parts) = fixed.location_options(activity, previous);
                ActivitySpec::new(activity, location_options, previous_parts)
            });
        let activities = activities.collect();
        let travel = travel_table(&problem.travel);
        let mut model = Self {
            problem,
            activities,
            preferences: Vec::new(),
            buffer: problem.buffer,
            reach: travel.iter().copied().fold(problem.buffer, Slot::max),
            partial_load: fixed
                .load
                .into_iter()
                .filter(|&(_, load)| load < 100)
                .collect(),
            days: &problem.days,
            capped: problem.days.iter().any(|day| day.cap.is_some()),
            kept: Score::of(problem.move_cost),
            frozen_rank: 0,
            locations: problem.travel.len() + 1,
            travel,
        };
        model.add_relations();
        model.add_ranks();
        model
    }

    fn add_relations(&mut self) {
        for c in &self.problem.constraints {
            let a = c.a.index();
            let b = c.b.index();
            let distance = c.distance.unwrap_or(0);
            let (forth, back) = match c.kind {
                RelationKind::Before => (Relation::Before, Relation::After),
                RelationKind::MinDistance => (Relation::Apart(distance), Relation::Apart(distance)),
                RelationKind::MaxDistance => (Relation::Near(distance), Relation::Near(distance)),
                RelationKind::DifferentDays => (Relation::OtherDay, Relation::OtherDay),
                RelationKind::Implies => {
                    self.activities[a].needs.push(b);
                    self.activities[b].needed_by.push(a);
                    continue;
                }
                RelationKind::Excludes => {
                    self.activities[a].excludes.push(b);
                    self.activities[b].excludes.push(a);
                    continue;
                }
            };
            self.activities[a].constraints.push(BinaryConstraint {
                other: b,
                relation: forth,
            });
            self.activities[b].constraints.push(BinaryConstraint {
                other: a,
                relation: back,
            });
        }
        for (i, p) in self.problem.preferences.iter().enumerate() {
            let a = p.a.index();
            let b = p.b.index();
            let relation = SoftRelation {
                kind: p.kind,
                distance: p.distance.unwrap_or(0),
            };
            self.preferences.push(PairPreference {
                a,
                b,
                relation,
                utility: p.utility,
            });
            self.activities[a].preferences.push(i);
            self.activities[b].preferences.push(i);
        }
        for spec in &mut self.activities {
            spec.daily = (self.capped && spec.attention > 0)
                || spec
                    .constraints
                    .iter()
                    .any(|constraint| constraint.relation == Relation::OtherDay);
        }
    }

    /// Each count's unit outweighs all that the counts below it can add up to.
    fn add_ranks(&mut self) {
        let activities = &self.problem.activities;
        let mut unit: Rank = 1;
        for priority in 1..=TOP_PRIORITY {
            let base = activities.iter().filter(|a| a.priority == priority).count() as Rank + 1;
            for (spec, _) in self
                .activities
                .iter_mut()
                .zip(activities)
                .filter(|(_, a)| a.priority == priority)
            {
                spec.placed_rank = unit;
                spec.on_time_rank = unit * base;
            }
            unit *= base * base;
        }
        self.frozen_rank = unit;
        for (spec, _) in self
            .activities
            .iter_mut()
            .zip(activities)
            .filter(|(_, a)| a.required)
        {
            spec.placed_rank += unit;
            self.frozen_rank += unit;
        }
    }

    /// Slots from one place to another, or [`UNBOUND`] if they are not apart.
    #[inline]
    pub fn travel(&self, from: usize, to: usize) -> Slot {
        self.travel[from * self.locations + to]
    }

    /// The time that is open to any activity.
    pub fn open_time(&self) -> Vec<Span> {
        let mut open = self
            .activities
            .iter()
            .flat_map(|spec| &spec.location_options)
            .flat_map(|location_option| &location_option.windows)
            .copied()
            .collect();
        span::unite(&mut open);
        open
    }

    pub fn day_of(&self, slot: Slot) -> Option<usize> {
        let i = self.days.partition_point(|day| day.end <= slot);
        self.days.get(i).filter(|day| day.start <= slot).map(|_| i)
    }

    /// Each day that `span` touches, with its slots on that day.
    pub fn days_of(&self, span: Span) -> impl Iterator<Item = (usize, Slot)> + use<'a> {
        let first = self.days.partition_point(|day| day.end <= span.start);
        let days = (first..)
            .zip(&self.days[first..])
            .take_while(move |(_, day)| day.start < span.end);
        days.map(move |(i, day)| (i, span.intersection(Span::new(day.start, day.end)).len()))
    }

    /// An activity's share of the score, without the preferences that link it to others.
    pub fn score(&self, activity: usize, parts: &[Part]) -> Score {
        let spec = &self.activities[activity];
        let Some(last) = parts.last() else {
            return Score::default();
        };
        let mut score = Score::of(spec.utility(parts));
        score.rank = spec.placed_rank
            + if last.end <= spec.due {
                spec.on_time_rank
            } else {
                0
            };
        if !spec.previous_parts.is_empty() {
            for previous in parts.iter().filter_map(|&part| spec.previous(part)) {
                score += Score {
                    rank: if previous.frozen { self.frozen_rank } else { 0 },
                    ..self.kept
                };
            }
        }
        score
    }

    pub fn plan_parts(&self, assignment: &Assignment) -> Vec<PlanPart> {
        let mut all = Vec::new();
        for (index, (spec, parts)) in self.activities.iter().zip(assignment).enumerate() {
            all.extend(parts.iter().map(|part| {
                PlanPart {
                    activity: ActivityId::new(index),
                    start: part.start,
                    duration: part.len(),
                    location: spec.location_options[part.location_option]
                        .location
                        .checked_sub(1),
                }
            }));
        }
        all.sort_by_key(|part| part.start);
        all
    }
}

fn travel_table(rows: &[Vec<Slot>]) -> Vec<Slot> {
    let locations = rows.len() + 1;
    let mut table = vec![UNBOUND; locations * locations];
    for (from, row) in rows.iter().enumerate() {
        for (to, &slots) in row
            .iter()
            .enumerate()
            .filter(|&(to, &slots)| slots > 0 || rows[to][from] > 0)
        {
            table[(from + 1) * locations + to + 1] = slots;
        }
    }
    table
}
