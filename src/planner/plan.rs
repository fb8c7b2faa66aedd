//! Makes the plan: encode, solve, decode, and what is remembered of the result.
//!
//! The solver's score does not hold all that makes a plan better, so it may be called again on an altered problem:
//!
//! | When | The next try |
//! |---|---|
//! | Fixed blocks make `within`, `near` or a follower's pin impossible | Drops those constraints |
//! | A job is late only for its own frozen blocks, or for extra length | See `ease` |
//! | A job stays late | Brings its last block forward; see `catch_up` |
//! | A new preference makes its own task late | Ignores the new preferences |
//! | A fresh plan is worse than the old one | Keeps the old one |

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::decode::decode;
use super::encode::lengths::allotment;
use super::encode::{EncodeOptions, Encoding};
use super::expand::job::Job;
use super::expand::jobs::jobs;
use super::retry::catch_up::catch_up;
use super::retry::ease::ease;
use super::{Error, PlanningInput, conflicts};
use crate::domain::block::Block;
use crate::domain::cause::Policy;
use crate::domain::ids::{JobId, TaskId};
use crate::domain::progress::Allotment;
use crate::domain::status::TaskState;
use crate::domain::task::Priority;
use crate::solver;
use crate::solver::{
    ActivityId, Algorithm, Budget, DAEMON_WORK, PlanPart, PreviousPlanPart, Search, Slot,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach<'a> {
    /// Blocks stay where they can, but for those of the named tasks.
    Keep { except: &'a BTreeSet<TaskId> },
    /// Only what has started or is pinned stays.
    Afresh(Policy),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Past and future, sorted. A block that is new or has moved has a new id.
    pub blocks: Vec<Block>,
    pub allotments: BTreeMap<JobId, Allotment>,
}

/// The best plan for `input`. The same input gives the same plan.
pub fn plan(input: &PlanningInput, approach: Approach) -> Result<Plan, Error> {
    let made = plan_within(input, approach, Effort::Full)?;
    if approach != Approach::Afresh(Policy::Best) {
        return Ok(made);
    }
    // In a tight week, a search from nothing may miss what earlier cycles have found.
    let shortfall_of = |plan: &Plan| {
        jobs(&PlanningInput {
            blocks: &plan.blocks,
            ..*input
        })
        .map(|jobs| shortfall(&jobs))
    };
    let of_made = shortfall_of(&made)?;
    if of_made == Shortfall::default() {
        return Ok(made);
    }
    let kept = plan_within(
        input,
        Approach::Keep {
            except: &BTreeSet::new(),
        },
        Effort::Full,
    )?;
    Ok(if shortfall_of(&kept)? < of_made {
        kept
    } else {
        made
    })
}

/// What a plan fails to do for the jobs of one priority. Less is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Missed {
    not_on_time: usize,
    left_out: usize,
}

/// From the highest priority down.
type Shortfall = [Missed; 4];

fn shortfall(jobs: &[Job]) -> Shortfall {
    let mut shortfall = Shortfall::default();
    for job in jobs {
        let missed = &mut shortfall[Priority::Critical as usize - job.task.priority as usize];
        missed.not_on_time += usize::from(job.state().is_at_risk());
        missed.left_out += usize::from(job.state() == TaskState::Unplaced);
    }
    shortfall
}

const QUICK_WORK: u64 = DAEMON_WORK / 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// For a first impression of what fits.
    Quick,
    Full,
}

impl Effort {
    /// It is bounded by work and seeded, so the same input gives the same plan on any machine.
    fn search(self, algorithm: Algorithm) -> Search {
        let work = if self == Effort::Quick {
            QUICK_WORK
        } else {
            DAEMON_WORK
        };
        Search {
            algorithm,
            budget: Budget::Work(work),
            seed: 1,
        }
    }
}

/// As [`plan`] with this much search, but a fresh plan is not compared with the old one.
pub fn plan_within(
    input: &PlanningInput,
    approach: Approach,
    effort: Effort,
) -> Result<Plan, Error> {
    let before = jobs(input)?;
    let those = |test: &dyn Fn(&Job) -> bool| {
        (0..before.len())
            .filter(|&job| test(&before[job]))
            .collect::<BTreeSet<_>>()
    };
    let (afresh, algorithm) = match approach {
        Approach::Keep { except } => (those(&|job| except.contains(&job.task.id)), Algorithm::Best),
        Approach::Afresh(Policy::Best) => (those(&|_| true), Algorithm::Best),
        Approach::Afresh(Policy::EarliestStart) => (those(&|_| true), Algorithm::EarliestStart),
        Approach::Afresh(Policy::EarliestDue) => (those(&|_| true), Algorithm::EarliestDue),
    };
    let search = effort.search(algorithm);
    let relaxed = &EncodeOptions::as_planned(input, &before).relaxed - &afresh;
    let mut options = EncodeOptions { afresh, relaxed };
    let mut encoding = Encoding::new(input, &before, &options);
    let mut parts = solve(&encoding, &search)?;
    let unplaced =
        |encoding: &Encoding, relaxable: &BTreeSet<usize>, parts: &[PlanPart]| -> BTreeSet<usize> {
            let placed: BTreeSet<usize> = parts
                .iter()
                .map(|part| encoding.job_of[part.activity.index()])
                .collect();
            relaxable
                .difference(&placed)
                .copied()
                .filter(|&job| !before[job].lacking().is_zero())
                .collect()
        };
    let stuck = unplaced(&encoding, &encoding.relaxable, &parts);
    if !stuck.is_empty() {
        options.relaxed.extend(&stuck);
        let relaxed = Encoding::new(input, &before, &options);
        let relaxed_parts = solve(&relaxed, &search)?;
        if unplaced(&relaxed, &stuck, &relaxed_parts).len() < stuck.len() {
            encoding = relaxed;
            parts = relaxed_parts;
        }
    }
    parts = ease(&encoding.problem, parts, &search)?;
    if algorithm == Algorithm::Best && effort == Effort::Full {
        parts = catch_up(&encoding.problem, parts, &Effort::Quick.search(algorithm))?;
    }

    let blocks = decode(&encoding, &parts);
    let planned = PlanningInput {
        blocks: &blocks,
        ..*input
    };
    let after = jobs(&planned)?;
    // A new preference is no reason for its task to lose its place to one that had none.
    if matches!(approach, Approach::Keep { .. })
        && is_any_worse(options.afresh.iter().map(|&job| &before[job]), &after)
    {
        return plan_within(
            input,
            Approach::Keep {
                except: &BTreeSet::new(),
            },
            effort,
        );
    }
    let relaxed: BTreeSet<&JobId> = options.relaxed.iter().map(|&job| &before[job].id).collect();
    let allotments = allotments(&planned, &after, &relaxed);
    Ok(Plan { blocks, allotments })
}

fn is_any_worse<'a>(mut before: impl Iterator<Item = &'a Job<'a>>, after: &[Job]) -> bool {
    let states: HashMap<&JobId, TaskState> =
        after.iter().map(|job| (&job.id, job.state())).collect();
    before.any(|job| {
        states
            .get(&job.id)
            .is_some_and(|state| *state > job.state())
    })
}

fn solve(encoding: &Encoding, search: &Search) -> Result<Vec<PlanPart>, Error> {
    let previous = Vec::from_iter(encoding.problem.previous.iter().map(PreviousPlanPart::part));
    if leaves_nothing_to_gain(encoding, &previous) {
        return Ok(previous);
    }
    tracing::debug!(
        "solving for {} jobs in {} slots",
        encoding.problem.activities.len(),
        encoding.problem.horizon
    );
    Ok(solver::solve(&encoding.problem, search)?.parts)
}

/// Whether these parts are valid, and give every activity its whole length on time.
fn leaves_nothing_to_gain(encoding: &Encoding, parts: &[PlanPart]) -> bool {
    let mut placed: HashMap<ActivityId, (Slot, Slot)> = HashMap::new();
    for part in parts {
        let (length, end) = placed.entry(part.activity).or_default();
        *length += part.duration;
        *end = part.end().max(*end);
    }
    let is_whole = |(id, activity): (ActivityId, &solver::Activity)| match placed.get(&id) {
        Some(&(length, end)) => {
            length == activity.duration.max && activity.due.is_none_or(|due| end <= due)
        }
        None => activity.domain.is_empty(),
    };
    encoding.problem.each_activity().all(is_whole)
        && solver::check(&encoding.problem, parts).faults.is_empty()
}

fn allotments(
    input: &PlanningInput,
    jobs: &[Job],
    relaxed: &BTreeSet<&JobId>,
) -> BTreeMap<JobId, Allotment> {
    let stretched: BTreeSet<usize> = conflicts::dropped_rules(input, jobs)
        .into_iter()
        .flat_map(|rule| rule.jobs)
        .collect();
    let record = |(index, job): (usize, &Job)| {
        let kept = input.progress.allotments.get(&job.id).cloned();
        let record = match job.state() {
            // Should the rest fit later, or a worked block be deleted, it gets what it had.
            TaskState::Unplaced if job.fixed.is_empty() => None,
            TaskState::Unplaced | TaskState::Done => kept,
            TaskState::Planned | TaskState::Late => Some(Allotment {
                relaxed: relaxed.contains(&job.id) && stretched.contains(&index),
                ..allotment(job)
            }),
        };
        Some((job.id.clone(), record?))
    };
    jobs.iter().enumerate().filter_map(record).collect()
}
