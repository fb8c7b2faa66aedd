//! What keeps a job from being on time although the hours are there, found by trial and not by guessing.
//!
//! The job is tried alone among the blocks that outrank it, with all its rules lifted. Each rule is then put back, and
//! stays lifted only if the job no longer fits with it: a deletion filter (Chinneck and Dravnieks, 1991). The checker
//! says how the last trial breaks the rules that stayed lifted. So none is named that plays no part.

use super::violations::{Breach, Seen};
use crate::domain::block::Block;
use crate::planner::PlanningInput;
use crate::planner::encode::{Encoding, people};
use crate::planner::expand::job::Job;
use crate::solver::{
    self, Activity, ActivityId, Algorithm, Budget, Constraint, Fixed, PinnedPart, PlanPart,
    Problem, RelationKind, Search, Span, Violation,
};

/// A trial has one activity to place, so this is plenty.
const TRIAL: Search = Search {
    algorithm: Algorithm::Best,
    budget: Budget::Work(10),
    seed: 1,
};
/// Beyond so many, the rest of a job's constraints are never lifted.
const MAX_CONSTRAINTS: usize = 12;

pub enum Obstacles<'a> {
    /// It would fit as the rules are.
    None,
    /// It would not fit under any rules.
    NoTime,
    /// It would fit if it could break all of these, and take the time of these blocks.
    Rules(Vec<Seen<'a>>, Vec<&'a Block>),
}

/// What another job's block is to the one that lacks time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stance {
    /// It has as good a claim.
    Stays,
    /// It would give way, if it were not pinned or about to start.
    Stuck,
    GivesWay,
}

pub fn stance(input: &PlanningInput, job: &Job, rival: &Job, block: &Block) -> Stance {
    let class = |job: &Job| (job.task.priority, job.due.is_some());
    let has_longer = job
        .due
        .is_some_and(|due| rival.due.is_none_or(|theirs| theirs > due));
    match input.why_stuck(block) {
        Some(_) if class(rival) < class(job) || has_longer => Stance::Stuck,
        None if class(rival) < class(job) => Stance::GivesWay,
        _ => Stance::Stays,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Liftable {
    Split,
    Span,
    /// An index in the trial's constraints.
    Constraint(usize),
    Buffer,
    Travel,
    Gap,
    Capacity,
    Spare,
    Holds,
}

/// The job's activity first, then those that it is related to, with all their parts pinned.
struct Trial<'a> {
    problem: Problem,
    /// By activity, its id in the whole problem.
    origins: Vec<ActivityId>,
    /// The last of the problem's fixed times are these blocks.
    held: Vec<&'a Block>,
}

/// `encoding` is of the plan as it stands.
pub fn obstacles<'a>(encoding: &Encoding<'a>, id: ActivityId) -> Obstacles<'a> {
    let trial = Trial::new(encoding, id);
    if trial.fit(&[]).is_some() {
        return Obstacles::None;
    }
    let mut lifted = trial.liftable();
    let Some(mut witness) = trial.fit(&lifted) else {
        return Obstacles::NoTime;
    };
    for rule in lifted.clone() {
        let fewer = Vec::from_iter(lifted.iter().copied().filter(|&other| other != rule));
        if !fewer.is_empty()
            && let Some(parts) = trial.fit(&fewer)
        {
            lifted = fewer;
            witness = parts;
        }
    }

    let is_taken = |block: &&Block| {
        let span = encoding.grid.around(block.span);
        witness
            .iter()
            .any(|part| Span::new(part.start, part.end()).overlaps(span))
    };
    let held = if lifted.contains(&Liftable::Holds) {
        trial.held.iter().copied().filter(is_taken).collect()
    } else {
        Vec::new()
    };
    lifted.retain(|&rule| rule == Liftable::Holds);
    let mut violations = solver::violations(&trial.with(&lifted), &witness).unwrap_or_default();
    violations.retain(|violation| {
        !violation.part.is_given || violation.other.is_some_and(|other| !other.is_given)
    });
    let job = encoding.job(id);
    let seen = violations.into_iter().filter_map(|violation| {
        let breach = Breach::new(encoding, &trial.in_whole(violation));
        breach.seen_from(|side| side.job().is_some_and(|own| own.id == job.id))
    });
    Obstacles::Rules(seen.collect(), held)
}

impl<'a> Trial<'a> {
    fn new(encoding: &Encoding<'a>, id: ActivityId) -> Self {
        let whole = &encoding.problem;
        let mut subject = whole.activity(id).clone();
        let due = subject.due.unwrap_or(whole.horizon);
        let reserved = subject.squeeze.as_mut().map(|squeeze| &mut squeeze.domain);
        for domain in reserved.into_iter().chain([&mut subject.domain]) {
            domain
                .iter_mut()
                .for_each(|window| window.end = window.end.min(due));
            domain.retain(|window| window.len() > 0);
        }
        subject.time_utility.clear();
        subject.budget = false;
        // They keep their order, by which a violation names one.
        let mut capacities = whole.capacities.clone();
        for members in capacities
            .iter_mut()
            .flat_map(|capacity| &mut capacity.members)
        {
            *members = Vec::from_iter(members.contains(&id).then_some(ActivityId::new(0)));
        }
        let mut trial = Self {
            problem: Problem {
                horizon: whole.horizon,
                ranking: whole.ranking,
                activities: vec![subject],
                travel: whole.travel.clone(),
                notice: whole.notice,
                people: whole.people.clone(),
                fixed: whole.fixed.clone(),
                capacities,
                workdays: whole.workdays.clone(),
                ..Problem::default()
            },
            origins: vec![id],
            held: Vec::new(),
        };
        trial.add_related(encoding);
        trial.add_rivals(encoding);
        trial
    }

    fn add_related(&mut self, encoding: &Encoding) {
        let id = self.origins[0];
        for constraint in &encoding.problem.constraints {
            let is_on_time = !matches!(
                constraint.kind,
                RelationKind::Implies | RelationKind::Excludes
            );
            if !is_on_time || (constraint.a != id && constraint.b != id) {
                continue;
            }
            let other = if constraint.a == id {
                constraint.b
            } else {
                constraint.a
            };
            let job = encoding.job(other);
            let part = |block: &Block| {
                let Span { start, end } = encoding.grid.around(block.span);
                PinnedPart {
                    start,
                    end,
                    location: None,
                    who: None,
                }
            };
            let blocks = job.timed_blocks(encoding.input.now);
            let pinned = Vec::from_iter(blocks.map(part));
            if pinned.is_empty() {
                continue;
            }
            let in_trial = |own| ActivityId::new(if own == id { 0 } else { self.origins.len() });
            self.problem.constraints.push(Constraint {
                a: in_trial(constraint.a),
                b: in_trial(constraint.b),
                ..*constraint
            });
            // It takes no attention here, as `add_rivals` sees to its time.
            self.problem.activities.push(Activity {
                parts: Some(solver::PartRules {
                    size: solver::SlotRange { min: 1, max: 1 },
                    ..Default::default()
                }),
                pinned,
                who: Some(encoding.problem.activity(other).everyone()),
                ..Activity::default()
            });
            self.origins.push(other);
        }
    }

    /// Adds the blocks that do not give way as fixed time, and takes them off the capacities and workdays.
    fn add_rivals(&mut self, encoding: &Encoding<'a>) {
        let input = &encoding.input;
        let job = encoding.job(self.origins[0]);
        let until = self.problem.activities[0]
            .domain
            .last()
            .map_or(0, |window| window.end);
        let until = encoding.grid.moment(until) + chrono::TimeDelta::days(2);
        let needed = encoding
            .problem
            .constraints
            .iter()
            .filter(|constraint| constraint.kind == RelationKind::Implies);
        let needed = Vec::from_iter(needed.map(|constraint| encoding.job_of[constraint.b.index()]));
        let mut held = Vec::new();
        for &index in &encoding.job_of {
            let rival = &encoding.jobs[index];
            let blocks = rival.timed_blocks(input.now);
            let is_near =
                |block: &&Block| block.span.start < until && block.who.meets(&job.task.who.people);
            for block in blocks.filter(|block| rival.id != job.id && is_near(block)) {
                let span = encoding.grid.around(block.span);
                let time = Fixed {
                    start: span.start,
                    end: span.end,
                    attention: rival.task.attention,
                    location: input.place_of(rival.task, block),
                    who: people::team(input.settings, &block.who),
                };
                match stance(input, job, rival, block) {
                    Stance::GivesWay if !needed.contains(&index) => continue,
                    Stance::Stuck if span.end > 0 => held.push((block, time)),
                    _ => self.problem.fixed.push(time),
                }
                for (capacity, cap) in self.problem.capacities.iter_mut().zip(&encoding.caps) {
                    let counted = span.intersection(capacity.window).len();
                    if counted > 0
                        && cap.owner.counts(Some(rival.task))
                        && block.who.has(cap.person)
                    {
                        capacity.limit = (capacity.limit - counted).max(0);
                    }
                }
                // Given blocks are off the workdays already.
                if time.attention > 0 && rival.movable.contains(&block) {
                    for day in self
                        .problem
                        .workdays
                        .iter_mut()
                        .filter(|day| time.who.has(day.person))
                    {
                        let counted = solver::overlap(&day.hours, span);
                        day.limit = day.limit.map(|limit| (limit - counted).max(0));
                    }
                }
            }
        }
        for (block, time) in held {
            self.held.push(block);
            self.problem.fixed.push(time);
        }
    }

    /// The rules in force, in the order in which they are put back.
    fn liftable(&self) -> Vec<Liftable> {
        let problem = &self.problem;
        let subject = &problem.activities[0];
        let rules = subject.parts.unwrap_or_default();
        let constraints = (0..problem.constraints.len().min(MAX_CONSTRAINTS))
            .map(|index| (Liftable::Constraint(index), true));
        let in_force = [
            (Liftable::Split, true),
            (Liftable::Span, rules.max_span.is_some()),
            (
                Liftable::Buffer,
                subject
                    .everyone()
                    .members()
                    .any(|person| problem.buffer_of(person) > 0),
            ),
            (Liftable::Travel, !subject.locations.is_empty()),
            (Liftable::Gap, rules.min_gap > 0),
            (Liftable::Capacity, !problem.capacities.is_empty()),
            (
                Liftable::Spare,
                subject.due.is_none() && problem.workdays.iter().any(|day| day.limit.is_some()),
            ),
            (Liftable::Holds, !self.held.is_empty()),
        ];
        let all = in_force.into_iter().chain(constraints);
        all.filter_map(|(rule, is_in_force)| is_in_force.then_some(rule))
            .collect()
    }

    fn with(&self, lifted: &[Liftable]) -> Problem {
        let mut problem = self.problem.clone();
        let mut rules = problem.activities[0].parts.unwrap_or_default();
        for rule in lifted {
            match rule {
                Liftable::Split => {
                    rules.size = solver::SlotRange {
                        min: 1,
                        max: problem.activities[0].duration.max,
                    };
                    rules.single = false;
                }
                Liftable::Span => rules.max_span = None,
                Liftable::Gap => rules.min_gap = 0,
                Liftable::Buffer => problem
                    .people
                    .iter_mut()
                    .for_each(|person| person.buffer = None),
                Liftable::Travel => problem.travel.iter_mut().for_each(|row| row.fill(0)),
                Liftable::Capacity => problem.capacities.clear(),
                Liftable::Spare => problem.workdays.clear(),
                Liftable::Holds => problem
                    .fixed
                    .truncate(problem.fixed.len() - self.held.len()),
                Liftable::Constraint(_) => {}
            }
        }
        problem.activities[0].parts = Some(rules);
        let mut indices = 0..;
        problem.constraints.retain(|_| {
            indices
                .next()
                .is_some_and(|index| !lifted.contains(&Liftable::Constraint(index)))
        });
        problem
    }

    /// Its parts, if the score says that it is placed with no rule relaxed. Its domain ends when it is due.
    fn fit(&self, lifted: &[Liftable]) -> Option<Vec<PlanPart>> {
        let plan = solver::solve(&self.with(lifted), &TRIAL).ok()?;
        let tier = plan.score.rank.tier(self.problem.activities[0].priority);
        let presence = tier.dated + tier.undated;
        (!plan.parts.is_empty() && presence.relaxed == 0).then_some(plan.parts)
    }

    fn in_whole(&self, mut violation: Violation) -> Violation {
        for party in [&mut violation.part]
            .into_iter()
            .chain(&mut violation.other)
        {
            party.activity = party.activity.map(|id| self.origins[id.index()]);
        }
        violation
    }
}
