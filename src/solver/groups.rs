//! Groups of people who share nothing with the others. Each is a problem of its own.

use super::plan::Plan;
use super::problem::{ActivityId, Capacity, Constraint, Preference, PreviousPlanPart, Problem};
use super::team::Team;

pub struct Group {
    /// It has all people, and the activities of the group alone.
    pub problem: Problem,
    /// By activity, its id in the whole problem.
    origins: Vec<ActivityId>,
}

/// The people whom activities, relations and capacities connect. Those who have nothing to do are in none.
pub fn connected(problem: &Problem) -> Vec<Team> {
    let of = |id: ActivityId| people_of(problem, id);
    let activities = problem.each_activity().map(|(id, _)| of(id));
    let constraints = problem
        .constraints
        .iter()
        .map(|link| of(link.a).union(of(link.b)));
    let preferences = problem
        .preferences
        .iter()
        .map(|link| of(link.a).union(of(link.b)));
    let for_anyone = problem
        .capacities
        .iter()
        .filter(|capacity| capacity.person.is_none());
    let capacities = for_anyone.map(|capacity| match &capacity.members {
        Some(members) => members
            .iter()
            .map(|&id| of(id))
            .fold(Team::NOBODY, Team::union),
        None => activities_people(problem),
    });
    let mut groups: Vec<Team> = Vec::new();
    for link in activities
        .chain(constraints)
        .chain(preferences)
        .chain(capacities)
    {
        let joined = groups
            .extract_if(.., |group| group.meets(link))
            .fold(link, Team::union);
        groups.extend((joined != Team::NOBODY).then_some(joined));
    }
    groups.sort_by_key(|group| group.lead());
    groups
}

fn activities_people(problem: &Problem) -> Team {
    let each = problem
        .each_activity()
        .map(|(id, _)| people_of(problem, id));
    each.fold(Team::NOBODY, Team::union)
}

/// With those who have only pinned parts of it.
fn people_of(problem: &Problem, id: ActivityId) -> Team {
    let activity = problem.activity(id);
    let pinned = activity.pinned.iter().filter_map(|part| part.who);
    pinned.fold(activity.everyone(), Team::union)
}

/// A problem for each of the `connected` groups. The first has the workdays of all who are in none.
pub fn split(whole: &Problem, groups: &[Team]) -> Vec<Group> {
    let idle = groups.iter().copied().fold(Team::EVERYBODY, Team::without);
    let group = |(index, &people): (usize, &Team)| {
        let with_workdays = if index == 0 {
            people.union(idle)
        } else {
            people
        };
        Group::new(whole, people, with_workdays)
    };
    groups.iter().enumerate().map(group).collect()
}

impl Group {
    fn new(whole: &Problem, people: Team, with_workdays: Team) -> Self {
        let own = whole
            .each_activity()
            .filter(|(_, activity)| activity.everyone().meets(people));
        let origins = Vec::from_iter(own.map(|(id, _)| id));
        let inside = |id: ActivityId| origins.binary_search(&id).ok().map(ActivityId::new);
        let constraint = |link: &Constraint| {
            Some(Constraint {
                a: inside(link.a)?,
                b: inside(link.b)?,
                ..*link
            })
        };
        let preference = |link: &Preference| {
            Some(Preference {
                a: inside(link.a)?,
                b: inside(link.b)?,
                ..*link
            })
        };
        let previous = |old: &PreviousPlanPart| {
            Some(PreviousPlanPart {
                activity: inside(old.activity)?,
                ..*old
            })
        };
        let capacity = |capacity: &Capacity| {
            let members = capacity.members.as_ref();
            capacity
                .person
                .is_none_or(|person| people.has(person))
                .then(|| Capacity {
                    members: members.map(|ids| ids.iter().copied().filter_map(inside).collect()),
                    ..*capacity
                })
        };
        let problem = Problem {
            activities: origins
                .iter()
                .map(|&id| whole.activity(id).clone())
                .collect(),
            constraints: whole.constraints.iter().filter_map(constraint).collect(),
            preferences: whole.preferences.iter().filter_map(preference).collect(),
            previous: whole.previous.iter().filter_map(previous).collect(),
            capacities: whole.capacities.iter().filter_map(capacity).collect(),
            queue: whole.queue.iter().copied().filter_map(inside).collect(),
            fixed: whole
                .fixed
                .iter()
                .copied()
                .filter(|time| time.who.meets(people))
                .collect(),
            workdays: whole
                .workdays
                .iter()
                .filter(|day| with_workdays.has(day.person))
                .cloned()
                .collect(),
            people: whole.people.clone(),
            travel: whole.travel.clone(),
            days: whole.days.clone(),
            ..*whole
        };
        Self { problem, origins }
    }

    /// Adds the group's own plan to that of the whole problem.
    pub fn add_to(&self, whole: &mut Plan, mut own: Plan) {
        let ids = own.parts.iter_mut().map(|part| &mut part.activity);
        for id in ids.chain(&mut own.queue) {
            *id = self.origins[id.index()];
        }
        whole.parts.extend(own.parts);
        whole.parts.sort_by_key(|part| part.start);
        whole.queue.extend(own.queue);
        whole.score += own.score;
        whole.promotions += own.promotions;
    }
}
