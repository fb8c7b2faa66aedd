//! Jobs as the solver's problem.

pub mod availability;
pub mod constraints;
pub mod fixed;
pub mod grid;
pub mod lengths;
pub mod objective;

use std::collections::BTreeSet;

use self::availability::Availability;
use self::constraints::EncodedConstraints;
use self::grid::Grid;
use self::lengths::{Lengths, allotment, lengths};
use self::objective::Weights;
use super::PlanningInput;
use super::expand::job::Job;
use super::expand::jobs::reach_of;
use crate::domain::block::Block;
use crate::domain::task::IfLate;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::solver::{Activity, ActivityId, DurationUtility, PartRules, PreviousPlanPart, Problem};

/// What sets one encoding of an input apart from another.
pub struct EncodeOptions {
    /// Jobs that are planned as if they had no movable blocks.
    pub afresh: BTreeSet<usize>,
    /// Jobs that are free of the rules that bind them to worked or pinned blocks.
    pub relaxed: BTreeSet<usize>,
}

impl EncodeOptions {
    /// The options that the plan of `input` was made with.
    pub fn as_planned(input: &PlanningInput, jobs: &[Job]) -> Self {
        let was_relaxed = |&job: &usize| {
            input
                .progress
                .allotments
                .get(&jobs[job].id)
                .is_some_and(|allotment| allotment.relaxed)
        };
        Self {
            afresh: BTreeSet::new(),
            relaxed: (0..jobs.len()).filter(was_relaxed).collect(),
        }
    }
}

/// Jobs as the solver's problem, with what it takes to read a solution back.
pub struct Encoding<'a> {
    pub input: PlanningInput<'a>,
    pub jobs: &'a [Job<'a>],
    pub grid: Grid,
    pub problem: Problem,
    /// By job. `None` for one with no time left to place.
    pub activity_of: Vec<Option<ActivityId>>,
    /// By activity, the index of its job.
    pub job_of: Vec<usize>,
    /// The block behind each of the problem's previous parts.
    pub sources: Vec<&'a Block>,
    /// Jobs that a rule binds to worked or pinned blocks.
    pub relaxable: BTreeSet<usize>,
    pub fixed_blocks: Vec<&'a Block>,
}

impl<'a> Encoding<'a> {
    pub fn new(input: &PlanningInput<'a>, jobs: &'a [Job<'a>], options: &EncodeOptions) -> Self {
        let PlanningInput {
            now,
            zone,
            settings,
            ..
        } = *input;
        let grid = Grid::covering(Span::new(now, reach_of(input, jobs)), settings.slot, zone);
        let wanted = |(index, job): (usize, &Job)| {
            if input.unseen(job.task).is_some() {
                return None;
            }
            if options.afresh.contains(&index) {
                return lengths(job, None, &grid);
            }
            // Without a record, as after the loss of the database, the blocks themselves say what was allotted.
            let implied = || job.lacks_nothing().then(|| allotment(job));
            let before = input
                .progress
                .allotments
                .get(&job.id)
                .cloned()
                .or_else(implied);
            lengths(job, before.as_ref(), &grid)
        };
        let wanted: Vec<Option<Lengths>> = jobs.iter().enumerate().map(wanted).collect();
        let job_of: Vec<usize> = (0..jobs.len())
            .filter(|&job| wanted[job].is_some())
            .collect();
        let mut activity_of = vec![None; jobs.len()];
        for (activity, &job) in job_of.iter().enumerate() {
            activity_of[job] = Some(ActivityId::new(activity));
        }
        let constraints =
            EncodedConstraints::new(input, jobs, &activity_of, &grid, &options.relaxed);
        let fixed_blocks = fixed::fixed_blocks(input, jobs);
        let problem = Problem {
            horizon: grid.horizon(),
            travel: settings
                .places
                .iter()
                .map(|place| place.travel.iter().map(|t| grid.slots_for(*t)).collect())
                .collect(),
            notice: grid.ceil(input.soonest()).min(grid.horizon()),
            buffer: grid.slots_for(settings.buffer),
            fixed: fixed::fixed(input, &fixed_blocks, &grid),
            days: fixed::days(input, &fixed_blocks, &grid),
            ..Problem::default()
        };
        let sources = Vec::new();
        let relaxable = constraints.relaxable.clone();
        let mut encoding = Self {
            input: *input,
            jobs,
            grid,
            problem,
            activity_of,
            job_of,
            sources,
            relaxable,
            fixed_blocks,
        };

        let availability = Availability::new(input, jobs);
        for (index, lengths) in wanted.into_iter().enumerate() {
            if let Some(lengths) = lengths {
                encoding.add_activity(index, lengths, &availability, &constraints);
                if !options.afresh.contains(&index) {
                    encoding.add_previous(index);
                }
            }
        }
        encoding.problem.constraints = constraints.between;
        objective::add_pairs(
            &mut encoding.problem,
            input,
            jobs,
            &encoding.activity_of,
            &encoding.grid,
        );
        encoding.problem.move_cost = objective::above_all(&encoding.problem);
        encoding
    }

    fn add_activity(
        &mut self,
        index: usize,
        lengths: Lengths,
        availability: &Availability,
        constraints: &EncodedConstraints,
    ) {
        let job = &self.jobs[index];
        let grid = &self.grid;
        let task = job.task;
        let may_be_late = job.period.is_none() && task.if_late == IfLate::Schedule;
        let due = if may_be_late { job.due } else { None };
        let mut free = availability
            .free(job)
            .within(self.input.known)
            .without(&constraints.cuts[index].iter().copied().collect());
        // Time beyond the least is not worth being late for.
        if let Some(due) =
            due.filter(|due| lengths.extra_only && job.movable.iter().all(|b| b.span.end <= *due))
        {
            free = free.within(Span::new(job.window.start, due));
        }
        let max_span = constraints.max_span[index].map(|length| grid.slots_within(length));
        let mut duration = lengths.duration;
        match max_span {
            Some(max) if max < duration.min => free = SpanSet::default(),
            Some(max) => duration.max = duration.max.min(max),
            None => {}
        }
        let weights = Weights::new(&self.input, self.jobs, index);
        let parts = lengths.sizes.map(|size| PartRules {
            size,
            min_gap: task.gap.map_or(1, |gap| grid.slots_for(gap)),
            max_span: max_span.map(|max| max.max(duration.min)),
            cost: if lengths.allows_short_part {
                weights.short_part_cost()
            } else {
                weights.part_cost()
            },
        });
        let worth = |slots| {
            weights.length(grid.length(slots - duration.min + i32::from(lengths.extra_only)))
        };
        let mut activity = Activity {
            name: task.id.to_string(),
            duration,
            utility: DurationUtility {
                at_min: worth(duration.min),
                at_max: worth(duration.max),
            },
            domain: grid.inside(&free),
            required: false,
            priority: if lengths.extra_only {
                0
            } else {
                task.priority as u8 + 1
            },
            due: due.map(|due| grid.floor(due).clamp(-1, grid.horizon())),
            parts,
            locations: self.input.places(task),
            location_utility: Vec::new(),
            attention: task.attention,
            time_utility: Vec::new(),
            spread: None,
            compact: None,
        };
        objective::add_own(&mut activity, &self.input, job, &weights, grid);
        self.problem.activities.push(activity);
    }

    /// Adds the movable blocks of the job at `index` as previous parts.
    fn add_previous(&mut self, index: usize) {
        let job = &self.jobs[index];
        let input = &self.input;
        let Some(id) = self.activity_of[index] else {
            return;
        };
        let activity = &mut self.problem.activities[id.index()];
        let lengths = allotment(job);
        let before = input.progress.allotments.get(&job.id);
        let is_resized = before.is_some_and(|before| {
            before.duration != lengths.duration || before.sizes != lengths.sizes
        });
        for &block in &job.movable {
            let on_grid = self.grid.exactly(block.span);
            if is_resized || on_grid.is_none() {
                objective::add_stay(
                    activity,
                    job,
                    block,
                    &Weights::new(input, self.jobs, index),
                    &self.grid,
                );
            }
            let Some((start, duration)) = on_grid else {
                continue;
            };
            // A single block that has to shrink loses its end, even inside the notice.
            let duration = if activity.parts.is_none() {
                duration.min(activity.duration.max)
            } else {
                duration
            };
            let frozen = input.hold_on(block).is_some();
            let location = input.place_of(job.task, block);
            self.problem.previous.push(PreviousPlanPart {
                activity: id,
                start,
                duration,
                location,
                frozen,
            });
            self.sources.push(block);
        }
    }
}
