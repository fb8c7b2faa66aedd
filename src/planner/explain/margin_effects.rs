//! Where a change of plan was for a margin, and not for a due date.

use std::collections::{BTreeSet, HashMap, HashSet};

use chrono::TimeDelta;

use crate::domain::block::Block;
use crate::domain::ids::{JobId, TaskId};
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::planner::PlanningInput;
use crate::planner::encode::availability::Availability;
use crate::planner::expand::job::Job;
use crate::planner::expand::jobs::jobs;
use crate::planner::expand::margin;

#[derive(Default)]
pub struct MarginEffects {
    /// The jobs that were on time, and now keep more days.
    pub widened: HashSet<JobId>,
    /// The tasks that have moved and keep some days, and would have been on time without taking another's time.
    pub served: BTreeSet<TaskId>,
}

impl MarginEffects {
    /// `before` are the jobs of `input`.
    pub fn new(input: &PlanningInput, before: &[Job], blocks: &[Block]) -> Self {
        let mut effects = Self::default();
        if blocks == input.blocks || input.tasks.iter().all(|task| task.margin.is_none()) {
            return effects;
        }
        let after = jobs(&PlanningInput { blocks, ..*input }).unwrap_or_default();
        let availability = Availability::new(input, before);
        let kept = |job: &Job| margin::days_kept(job, &margin::ends(job, input));
        let spans = |job: &Job| Vec::from_iter(job.blocks().map(|block| block.span));
        let by_id: HashMap<&JobId, &Job> = before.iter().map(|job| (&job.id, job)).collect();
        for new in &after {
            let Some(&old) = by_id.get(&new.id) else {
                continue;
            };
            if spans(old) == spans(new) || kept(new).unwrap_or(0) == 0 {
                continue;
            }
            if kept(old).is_some() && kept(old) < kept(new) {
                effects.widened.insert(new.id.clone());
            }
            let others = input
                .blocks
                .iter()
                .chain(blocks)
                .filter(|block| block.job != new.id && block.who.meets(&new.task.who.people));
            let left = availability
                .free(old)
                .without(&others.map(|block| block.span).collect());
            if has_time(input, old, &left) {
                effects.served.insert(new.task.id.clone());
            }
        }
        effects
    }
}

/// Whether the stretches of `left` that can hold a block have room for the job before it is due.
fn has_time(input: &PlanningInput, job: &Job, left: &SpanSet) -> bool {
    let due = job.due.unwrap_or(job.window.end).max(input.soonest());
    let in_time = left.within(Span::new(input.soonest(), due));
    let lengths = in_time.iter().map(|span| span.length());
    let usable: TimeDelta = lengths
        .filter(|&length| length >= job.task.min_block())
        .sum();
    usable >= job.lacking()
}
