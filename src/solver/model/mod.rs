//! A valid problem, compiled for search: indices for ids, and what is given out of the domains.

mod activity;
mod given;
mod windows;

pub use self::activity::{ActivitySpec, PreviousPart};
pub use self::given::Leeway;
use self::given::{Given, days_by_person};
use super::constraints::capacity::{Capacities, Claim};
use super::constraints::presence::Presence;
use super::constraints::spare::Workdays;
use super::constraints::travel::{Row, location_of};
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
    /// By person.
    pub workdays: Vec<Workdays<'a>>,
    /// Whether any workday has spare time.
    pub keeps_spare: bool,
    pub given: Given,
    /// By person.
    pub days: Vec<&'a [Day]>,
    /// Whether any activity is weighed by the load of whoever does it.
    pub is_balanced: bool,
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
            let Some(relation) = Relation::of(problem, constraint) else {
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
        let is_balanced =
            problem.balance_cost > 0.0 && activities.iter().any(|spec| spec.is_delegable);
        let mut model = Self {
            problem,
            activities,
            keeps_spare: workdays.iter().any(Workdays::have_limits),
            workdays,
            preferences: Vec::new(),
            spacing,
            capacities,
            given,
            days: days_by_person(problem),
            is_balanced,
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
    pub fn travel(&self, from: Row, to: Row) -> Slot {
        self.spacing.travel.between(from, to)
    }

    #[inline]
    pub fn claim(&self, activity: usize, part: Part) -> Claim {
        Claim {
            activity,
            team: self.activities[activity].team(part),
        }
    }

    /// Whether its windows leave out any part that the checker allows. They keep all of a part off the day of a pinned
    /// one, not only its start, and relax no rule for an activity without a priority.
    pub fn is_stricter_than_the_rules(&self) -> bool {
        let is_off_a_pinned_day = |link: &BinaryConstraint| {
            link.relation.is_other_day() && !self.problem.activities[link.other].pinned.is_empty()
        };
        self.activities.iter().any(|spec| {
            (spec.priority == 0 && !spec.relaxable.contains(Span::new(0, self.problem.horizon)))
                || spec.constraints.iter().any(is_off_a_pinned_day)
        })
    }

    /// The time in which this person could do any activity.
    pub fn open_time(&self, person: usize) -> Vec<Span> {
        let mut open = self
            .activities
            .iter()
            .flat_map(|spec| &spec.modes)
            .filter(|mode| mode.team.has(person))
            .flat_map(|mode| &mode.windows)
            .copied()
            .collect();
        span::unite(&mut open);
        open
    }

    #[inline]
    pub fn days_for(&self, spec: &ActivitySpec) -> &'a [Day] {
        self.days[spec.days_of]
    }

    /// Those of an activity's days that `span` touches.
    pub fn days_in(&self, spec: &ActivitySpec, span: Span) -> impl Iterator<Item = Span> + use<'a> {
        let days = self.days_for(spec);
        let first = days.partition_point(|day| day.end <= span.start);
        let days = days[first..]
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
                person: spec.is_delegable.then(|| spec.team(part).lead()),
            }));
        }
        all.sort_by_key(|part| part.start);
        all
    }
}

fn workdays<'a>(problem: &'a Problem, specs: &[ActivitySpec]) -> Vec<Workdays<'a>> {
    let serves_a_due_date = problem.serves_a_due_date();
    let of_person = |person: usize| {
        let undated = specs
            .iter()
            .filter(|spec| !spec.is_dated && spec.everyone.has(person));
        let reach = undated.map(|spec| spec.range.end).max().unwrap_or(0);
        let previous = specs.iter().enumerate().flat_map(|(activity, spec)| {
            let held = spec
                .previous_parts
                .iter()
                .filter(move |old| spec.holds(old.part) && spec.team(old.part).has(person));
            held.map(move |old| (activity, old.part.span()))
        });
        Workdays::new(problem, person, &serves_a_due_date, reach, previous)
    };
    (0..problem.headcount()).map(of_person).collect()
}
