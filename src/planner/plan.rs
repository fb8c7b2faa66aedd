//! Makes the plan: encode, solve once, decode, and what is remembered of the result.

use std::collections::{BTreeMap, BTreeSet};

use super::decode::decode;
use super::encode::lengths::allotment;
use super::encode::{EncodeOptions, Encoding};
use super::expand::job::Job;
use super::expand::jobs::jobs;
use super::{Error, PlanningInput};
use crate::domain::block::{self, Block};
use crate::domain::cause::Policy;
use crate::domain::ids::{JobId, TaskId};
use crate::domain::progress::Allotment;
use crate::domain::status::TaskState;
use crate::solver;
use crate::solver::{Algorithm, Budget, DAEMON_WORK, Search};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach<'a> {
    /// Blocks stay where they can, but for those of the tasks in `except`. Work that cannot have its blocks stays on
    /// those in `fallback`, where it can.
    Keep {
        except: &'a BTreeSet<TaskId>,
        fallback: &'a [Block],
    },
    /// The same, where nothing but time has passed. That gives no task more room, so only what is left out can be a
    /// reason to move.
    RollOn,
    /// Only what has started or is pinned has to stay.
    Afresh(Policy),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Past and future, sorted. A block that is new or has moved has a new id.
    pub blocks: Vec<Block>,
    pub allotments: BTreeMap<JobId, Allotment>,
    pub queue: Vec<JobId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// For a first impression of what fits.
    Quick,
    Full,
}

/// The best plan for `input`. The same input gives the same plan, on any machine.
pub fn plan(input: &PlanningInput, approach: Approach) -> Result<Plan, Error> {
    plan_within(input, approach, Effort::Full)
}

/// As [`plan`], with this much search.
pub fn plan_within(
    input: &PlanningInput,
    approach: Approach,
    effort: Effort,
) -> Result<Plan, Error> {
    if approach == Approach::RollOn
        && let Some(plan) = with_all_in_free_time(input)?
    {
        return Ok(plan);
    }
    let all = jobs(input)?;
    let first = EncodeOptions {
        without_someday: true,
        ..approach.options(&all)
    };
    let encoding = Encoding::new(input, &all, &first);
    let plan = solve(&encoding, approach.algorithm(), effort)?;
    let is_open = |job: &&Job| job.is_someday && job.state() != TaskState::Done;
    let someday = Vec::from_iter(all.iter().filter(is_open));
    if someday.is_empty() {
        return Ok(plan);
    }
    with_someday(plan, &someday, input, approach)
}

/// `someday` jobs stand outside the score: they get what the `plan` of the others leaves.
fn with_someday(
    plan: Plan,
    someday: &[&Job],
    input: &PlanningInput,
    approach: Approach,
) -> Result<Plan, Error> {
    let mut blocks = plan.blocks;
    blocks.extend(
        someday
            .iter()
            .flat_map(|job| &job.movable)
            .map(|&block| block.clone()),
    );
    block::sort(&mut blocks);
    let mut progress = input.progress.clone();
    let ids: BTreeSet<&JobId> = someday.iter().map(|job| &job.id).collect();
    let is_someday = |id: &JobId| ids.contains(id);
    progress.allotments.retain(|job, _| is_someday(job));
    progress.allotments.extend(
        plan.allotments
            .into_iter()
            .filter(|(job, _)| !is_someday(job)),
    );
    let input = PlanningInput {
        blocks: &blocks,
        progress: &progress,
        ..*input
    };
    let all = jobs(&input)?;
    let mut last = approach.options(&all);
    last.released.retain(|&job| all[job].is_someday);
    last.fallback = &[];
    let mut encoding = Encoding::new(&input, &all, &last);
    encoding.hold_all_but(|job| job.is_someday);
    Ok(Plan {
        queue: plan.queue,
        ..solve(&encoding, approach.algorithm(), Effort::Quick)?
    })
}

/// The plan as it stands, if that has room for all that has come into the horizon.
fn with_all_in_free_time(input: &PlanningInput) -> Result<Option<Plan>, Error> {
    let Some(plan) = as_it_stands(input, &BTreeSet::new())? else {
        return Ok(None);
    };
    let after = jobs(&PlanningInput {
        blocks: &plan.blocks,
        ..*input
    })?;
    let is_whole = after.iter().all(|job| job.state() != TaskState::Unplaced);
    Ok(is_whole.then_some(plan))
}

impl<'a> Approach<'a> {
    fn algorithm(self) -> Algorithm {
        match self {
            Self::Afresh(Policy::EarliestStart) => Algorithm::EarliestStart,
            Self::Afresh(Policy::EarliestDue) => Algorithm::EarliestDue,
            _ => Algorithm::Best,
        }
    }

    fn options(self, jobs: &[Job]) -> EncodeOptions<'a> {
        let mut options = EncodeOptions::default();
        let all = 0..jobs.len();
        match self {
            Self::Keep { except, fallback } => {
                options.released = all
                    .filter(|&job| except.contains(&jobs[job].task.id))
                    .collect();
                options.fallback = fallback;
            }
            Self::RollOn => options.are_margins_settled = true,
            Self::Afresh(_) => options.released = all.collect(),
        }
        options
    }
}

fn solve(encoding: &Encoding, algorithm: Algorithm, effort: Effort) -> Result<Plan, Error> {
    let search = Search {
        algorithm,
        budget: Budget::Work(match effort {
            Effort::Quick => DAEMON_WORK / 12,
            Effort::Full => DAEMON_WORK,
        }),
        seed: 1,
    };
    let input = &encoding.input;
    let problem = &encoding.problem;
    tracing::debug!(
        "solving for {} jobs in {} slots",
        problem.activities.len(),
        problem.horizon
    );
    let solved = solver::solve(problem, &search)?;
    tracing::debug!("{} promotions led to {:?}", solved.promotions, solved.score);
    let blocks = decode(encoding, &solved.parts);
    Ok(Plan {
        allotments: allotments(&PlanningInput {
            blocks: &blocks,
            ..*input
        })?,
        queue: solved
            .queue
            .iter()
            .map(|&id| encoding.job(id).id.clone())
            .collect(),
        blocks,
    })
}

/// The blocks of `input` as the plan, if they break no rule and leave no task out but those in `left_out`.
///
/// Occurrences of habits that have come into the horizon since are put in free time.
pub fn as_it_stands(
    input: &PlanningInput,
    left_out: &BTreeSet<TaskId>,
) -> Result<Option<Plan>, Error> {
    let jobs = jobs(input)?;
    let is_missed =
        |job: &Job| job.state() == TaskState::Unplaced && !left_out.contains(&job.task.id);
    if jobs
        .iter()
        .any(|job| is_missed(job) && job.period.is_none())
    {
        return Ok(None);
    }
    let mut encoding = Encoding::new(input, &jobs, &EncodeOptions::default());
    if !passes_checker(&encoding)? {
        return Ok(None);
    }
    if jobs.iter().any(is_missed) {
        encoding.hold_all_but(is_missed);
        return solve(&encoding, Algorithm::Best, Effort::Full).map(Some);
    }
    Ok(Some(Plan {
        blocks: input.blocks.to_vec(),
        allotments: allotments(input)?,
        queue: input.progress.queue.clone(),
    }))
}

/// Whether the checker passes every block as it is.
pub fn is_valid(input: &PlanningInput) -> Result<bool, Error> {
    let jobs = jobs(input)?;
    passes_checker(&Encoding::new(input, &jobs, &EncodeOptions::default()))
}

fn passes_checker(encoding: &Encoding) -> Result<bool, Error> {
    let parts = encoding.previous_parts();
    let violations = solver::violations(&encoding.problem, &parts)?;
    Ok(violations.iter().all(|violation| violation.is_tolerated)
        && decode(encoding, &parts) == encoding.input.blocks)
}

fn allotments(input: &PlanningInput) -> Result<BTreeMap<JobId, Allotment>, Error> {
    let record = |job: &Job| {
        let record = match job.state() {
            TaskState::Unplaced if job.fixed.is_empty() => None,
            // Should the rest fit later, or a worked block be deleted, it gets what it had.
            TaskState::Unplaced | TaskState::Done => {
                input.progress.allotments.get(&job.id).cloned()
            }
            TaskState::Planned | TaskState::Late => Some(allotment(job)),
        };
        Some((job.id.clone(), record?))
    };
    Ok(jobs(input)?.iter().filter_map(record).collect())
}
