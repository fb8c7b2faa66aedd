//! A valid problem, compiled for search: indices for ids, and what is given out of the domains.

mod activity;
mod given;
mod windows;

pub use self::activity::{ActivitySpec, PreviousPart};
use self::given::Given;
pub use self::given::Leeway;
use super::constraints::capacity::Capacities;
use super::constraints::presence::Presence;
use super::constraints::spare::Workdays;
use super::constraints::travel::location_of;
use super::constraints::{BinaryConstraint, Relation, Spacing};
use super::objective::preference::{PairPreference, SoftRelation};
use super::part::Part;
use super::problem::{ActivityId, Day, PlanPart, Problem};
use super::span;
use super::span::{Slot, Span};

/// The parts of each activity, by start.
pub type Assignment = Vec<Vec<Part>>;

pub struct Model<'a> {
    pub problem: &'a Problem,
    pub activities: Vec<ActivitySpec>,
    pub preferences: Vec<PairPreference>,
    pub spacing: Spacing,
    pub capacities: Capacities,
    pub workdays: Workdays<'a>,
    /// Whether any workday has spare time.
    pub keeps_spare: bool,
    pub given: Given,
    pub days: &'a [Day],
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let count = problem.activities.len();
        let mut previous = vec![Vec::new(); count];
        for part in &problem.previous {
            previous[part.activity.index()].push(part);
        }
        let mut constraints = vec![Vec::new(); count];
        for constraint in &problem.constraints {
            let Some(relation) = Relation::of(constraint) else {
                continue;
            };
            let a = constraint.a.index();
            let b = constraint.b.index();
            for (own, other, relation) in [(a, b, relation), (b, a, relation.converse())] {
                constraints[own].push(BinaryConstraint { other, relation });
            }
        }
        let spacing = Spacing::new(problem);
        let given = Given::new(problem, &spacing);
        let capacities = Capacities::new(problem);
        let rules = constraints.into_iter().zip(Presence::all(problem));
        let spec = |(index, (constraints, presence)): (usize, _)| {
            let activity = &problem.activities[index];
            let mut spec = ActivitySpec::new(problem, activity, constraints, presence);
            spec.daily |= capacities.binds(index);
            spec.lay_out(problem, activity, &given, &previous[index]);
            spec
        };
        let activities = Vec::from_iter(rules.enumerate().map(spec));
        let workdays = workdays(problem, &activities);
        let mut model = Self {
            problem,
            activities,
            keeps_spare: workdays.have_limits(),
            workdays,
            preferences: Vec::new(),
            spacing,
            capacities,
            given,
            days: &problem.days,
        };
        model.add_preferences();
        model
    }

    fn add_preferences(&mut self) {
        for (index, preference) in self.problem.preferences.iter().enumerate() {
            let a = preference.a.index();
            let b = preference.b.index();
            let relation = SoftRelation {
                kind: preference.kind,
                distance: preference.distance.unwrap_or(0),
            };
            self.preferences.push(PairPreference {
                a,
                b,
                relation,
                utility: preference.utility,
            });
            self.activities[a].preferences.push(index);
            self.activities[b].preferences.push(index);
        }
    }

    #[inline]
    pub fn travel(&self, from: usize, to: usize) -> Slot {
        self.spacing.travel.between(from, to)
    }

    /// The time that is open to any activity.
    pub fn open_time(&self) -> Vec<Span> {
        let mut open = self
            .activities
            .iter()
            .flat_map(|spec| &spec.modes)
            .flat_map(|mode| &mode.windows)
            .copied()
            .collect();
        span::unite(&mut open);
        open
    }

    /// The days that `span` touches.
    pub fn days_of(&self, span: Span) -> impl Iterator<Item = Span> + use<'a> {
        let first = self.days.partition_point(|day| day.end <= span.start);
        let days = self.days[first..]
            .iter()
            .map(|day| Span::new(day.start, day.end));
        days.take_while(move |day| day.start < span.end)
    }

    pub fn plan_parts(&self, assignment: &Assignment) -> Vec<PlanPart> {
        let mut all = Vec::new();
        for (index, (spec, parts)) in self.activities.iter().zip(assignment).enumerate() {
            all.extend(parts.iter().map(|&part| PlanPart {
                activity: ActivityId::new(index),
                start: part.start,
                duration: part.len(),
                location: location_of(spec.demand(part.mode).location),
            }));
        }
        all.sort_by_key(|part| part.start);
        all
    }
}

fn workdays<'a>(problem: &'a Problem, specs: &[ActivitySpec]) -> Workdays<'a> {
    let undated = specs.iter().filter(|spec| !spec.is_dated);
    let reach = undated.map(|spec| spec.range.end).max().unwrap_or(0);
    let previous = specs.iter().enumerate().flat_map(|(activity, spec)| {
        let held = spec
            .previous_parts
            .iter()
            .filter(|old| spec.holds(old.part));
        held.map(move |old| (activity, old.part.span()))
    });
    Workdays::new(problem, reach, previous)
}
