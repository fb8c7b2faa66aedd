//! Where one block could go while the others keep their order.

use std::collections::BTreeSet;
use std::sync::Arc;

use chrono::TimeDelta;

use super::encode::lengths::adds_up;
use super::encode::{EncodeOptions, Encoding, people};
use super::expand::job::Job;
use super::expand::jobs::jobs;
use super::{Error, PlanningInput};
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, JobId};
use crate::domain::people::Team;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::solver::{Activity, Slot, SlotRange, options};

pub struct BlockOptions {
    pub job: JobId,
    /// `None` where the task has no block yet.
    pub block: Option<Block>,
    pub length: TimeDelta,
    /// Those who have the job, or else the first who could.
    pub who: Team,
    due: Option<Moment>,
    /// By start.
    pub openings: Vec<Opening>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opening {
    pub span: Span,
    pub place: Option<String>,
    pub who: Team,
    /// Each block that has to slide, with where it would be.
    pub slides: Vec<(Arc<Block>, Span)>,
}

impl Opening {
    /// All who take part in a block that slides.
    pub fn whose_slide(&self) -> Option<Team> {
        let each = self.slides.iter().map(|(block, _)| block.who.clone());
        each.reduce(|all, own| all.union(&own))
    }

    /// Each once, in the order of their blocks.
    pub fn sliding_tasks(&self) -> Vec<&str> {
        let mut blocks: Vec<&Block> = self.slides.iter().map(|(block, _)| &**block).collect();
        blocks.sort_by_key(|block| block.span);
        let mut seen = BTreeSet::new();
        blocks
            .into_iter()
            .map(|block| block.job.task.as_str())
            .filter(|task| seen.insert(*task))
            .collect()
    }
}

/// One of a task's blocks to come.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BlockRef {
    Next,
    /// Counted from 1.
    Nth(usize),
    Id(BlockId),
    /// One that it lacks, of the occurrence that is nearest to this time.
    New(Moment),
}

/// Every start that the block could take. A task that has no block to come gets them for a new one.
///
/// Late starts are offered only to a block that is late as it is, or has no other.
pub fn openings(
    input: &PlanningInput,
    task: &Task,
    block: &BlockRef,
) -> Result<BlockOptions, Error> {
    let mut found = openings_late_too(input, task, block)?;
    let is_on_time = |span: Span| found.due.is_none_or(|due| span.end <= due);
    if found
        .block
        .as_ref()
        .is_none_or(|block| is_on_time(block.span))
        && found
            .openings
            .iter()
            .any(|opening| is_on_time(opening.span))
    {
        found.openings.retain(|opening| is_on_time(opening.span));
    }
    Ok(found)
}

pub(super) fn openings_late_too(
    input: &PlanningInput,
    task: &Task,
    block: &BlockRef,
) -> Result<BlockOptions, Error> {
    let chosen = find_block(input, task, block)?;
    let is_chosen = |block: &Block| chosen.is_some_and(|chosen| chosen.id == block.id);
    if let Some(person) = input.held_for(task, chosen.as_slice()) {
        return Err(Error::Held {
            task: task.id.clone(),
            person: person.to_owned(),
        });
    }

    let mut blocks = input.blocks.to_vec();
    blocks
        .iter_mut()
        .filter(|block| is_chosen(block))
        .for_each(|block| block.pinned = false);
    let freed = PlanningInput {
        blocks: &blocks,
        ..*input
    };
    let jobs = jobs(&freed)?;
    let is_target = |job: &Job| {
        chosen.map_or(
            job.task.id == task.id && job.state() == TaskState::Unplaced,
            |block| block.job == job.id,
        )
    };
    let remoteness = |job: &Job| match *block {
        BlockRef::New(time) if !job.window.contains(time) => {
            Some((job.window.start - time).max(time - job.window.end))
        }
        _ => None,
    };
    let mut encoding = Encoding::new(&freed, &jobs, &EncodeOptions::default());
    let Some((job, activity)) = (0..jobs.len())
        .filter(|&job| is_target(&jobs[job]))
        .min_by_key(|&job| remoteness(&jobs[job]))
        .and_then(|job| Some((&jobs[job], encoding.activity_of[job]?.index())))
        .filter(|&(_, activity)| encoding.problem.activities[activity].duration.max > 0)
    else {
        return Err(Error::NothingToPlan(task.id.clone()));
    };

    loosen(&mut encoding);
    let replaces = encoding.sources.iter().position(|block| is_chosen(block));
    if let Some(previous) = replaces {
        encoding.problem.previous[previous].frozen = false;
    }
    let subject = &encoding.problem.activities[activity];
    let duration = match chosen.map(|block| encoding.grid.slots_for(block.span.length())) {
        Some(present) if subject.splits() || replaces.is_none() => present,
        present => first_part(subject, present),
    };
    // In a full week, each block slides for most of the starts.
    let sources: Vec<Arc<Block>> = encoding
        .sources
        .iter()
        .map(|&block| Arc::new(block.clone()))
        .collect();
    let opening = |found: options::Opening| {
        let slide = |(previous, start): (usize, Slot)| {
            (
                Arc::clone(&sources[previous]),
                encoding
                    .grid
                    .span(start, encoding.problem.previous[previous].duration),
            )
        };
        let slides = found.slides.into_iter().map(slide).collect();
        Opening {
            span: encoding.grid.span(found.start, duration),
            place: input.place_name(found.location),
            who: people::team_with(input.settings, job, found.person),
            slides,
        }
    };
    let found = options::openings(
        &encoding.problem,
        &options::Target {
            activity,
            duration,
            replaces,
        },
    );
    Ok(BlockOptions {
        job: job.id.clone(),
        block: chosen.cloned(),
        length: encoding.grid.length(duration),
        who: job
            .team(input)
            .or_else(|| job.teams(input).into_iter().next())
            .unwrap_or_default(),
        due: job.due,
        openings: found.into_iter().map(opening).collect(),
    })
}

/// The user may take the time that is kept for habits, and blocks that were squeezed in go on by those rules.
fn loosen(encoding: &mut Encoding) {
    for (activity, &job) in encoding.problem.activities.iter_mut().zip(&encoding.job_of) {
        match activity.squeezed() {
            Some(squeezed) if encoding.jobs[job].is_squeezed() => *activity = squeezed,
            Some(squeezed) => activity.domain = squeezed.domain,
            None => {}
        }
    }
}

/// `None` for the first block of a task that has none to come.
pub fn find_block<'a>(
    input: &PlanningInput<'a>,
    task: &Task,
    block: &BlockRef,
) -> Result<Option<&'a Block>, Error> {
    let to_come = input
        .blocks
        .iter()
        .filter(|block| block.job.task == task.id && !block.is_history(input.now));
    let to_come: Vec<&Block> = to_come.collect();
    match block {
        BlockRef::New(_) => Ok(None),
        BlockRef::Next | BlockRef::Nth(1) => Ok(to_come.first().copied()),
        &BlockRef::Nth(number) if (1..=to_come.len()).contains(&number) => {
            Ok(Some(to_come[number - 1]))
        }
        &BlockRef::Nth(number) => Err(Error::NoSuchBlock {
            task: task.id.clone(),
            number,
            to_come: to_come.len(),
        }),
        BlockRef::Id(id) => {
            let found = to_come.into_iter().find(|block| block.id == *id);
            found
                .map(Some)
                .ok_or_else(|| Error::BlockGone(task.id.clone()))
        }
    }
}

/// The largest piece that leaves a rest that other pieces add up to. A single piece stays as near to `present` as it
/// may.
fn first_part(activity: &Activity, present: Option<Slot>) -> Slot {
    let SlotRange { min, max } = activity.duration;
    if !activity.splits() {
        return present.unwrap_or(min).clamp(min, max);
    }
    let sizes = activity.part_sizes();
    let leaves_a_rest = |part: &Slot| {
        *part >= min
            || adds_up(
                SlotRange {
                    min: min - part,
                    max: max - part,
                },
                sizes,
            )
    };
    (sizes.min..=sizes.max.min(min.max(sizes.min)))
        .rev()
        .find(leaves_a_rest)
        .unwrap_or(sizes.min)
}
