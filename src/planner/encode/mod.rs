//! Jobs as the solver's problem.

pub mod availability;
pub mod constraints;
pub mod fixed;
pub mod grid;
pub mod lengths;
pub mod objective;

use std::collections::BTreeSet;

use self::availability::Room;
use self::constraints::Ties;
use self::grid::Grid;
use self::lengths::{Lengths, allotment, lengths};
use self::objective::Weights;
use super::Situation;
use super::expand::job::Job;
use super::expand::jobs::reach_of;
use crate::domain::block::Block;
use crate::domain::task::IfLate;
use crate::domain::time::Span;
use crate::domain::time::span_set::Spans;
use crate::solver::{Activity, ActivityId, DurationUtility, Parts, Previous, Problem};

/// What sets one draft of a situation apart from another.
#[derive(Default)]
pub struct Terms {
    /// Jobs that are planned as if they had no movable blocks.
    pub afresh: BTreeSet<usize>,
    /// Jobs that are free of the rules that tie them to worked or pinned blocks.
    pub loose: BTreeSet<usize>,
}

pub struct Draft<'a> {
    pub situation: Situation<'a>,
    pub jobs: &'a [Job<'a>],
    pub grid: Grid,
    pub problem: Problem,
    /// By job. `None` for one with no time left to place.
    pub activity_of: Vec<Option<ActivityId>>,
    /// By activity, the index of its job.
    pub job_of: Vec<usize>,
    /// The block behind each of the problem's previous parts.
    pub sources: Vec<&'a Block>,
    /// Jobs that a rule ties to worked or pinned blocks.
    pub tethered: BTreeSet<usize>,
    pub staying: Vec<&'a Block>,
}

impl<'a> Draft<'a> {
    pub fn new(situation: &Situation<'a>, jobs: &'a [Job<'a>], terms: &Terms) -> Self {
        let Situation {
            now, zone, rules, ..
        } = *situation;
        let grid = Grid::covering(Span::new(now, reach_of(situation, jobs)), rules.slot, zone);
        let wanted = |(index, job): (usize, &Job)| {
            if situation.unseen(job.task).is_some() {
                return None;
            }
            if terms.afresh.contains(&index) {
                return lengths(job, None, &grid);
            }
            // Without a record, as after the loss of the database, the blocks themselves say what was allotted.
            let implied = || job.lacks_nothing().then(|| allotment(job));
            let before = situation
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
        let ties = Ties::new(situation, jobs, &activity_of, &grid, &terms.loose);
        let staying = fixed::staying(situation, jobs);
        let problem = Problem {
            horizon: grid.horizon(),
            travel: rules
                .places
                .iter()
                .map(|place| place.travel.iter().map(|t| grid.slots_for(*t)).collect())
                .collect(),
            notice: grid.ceil(situation.soonest()).min(grid.horizon()),
            buffer: grid.slots_for(rules.buffer),
            fixed: fixed::fixed(situation, &staying, &grid),
            days: fixed::days(situation, &staying, &grid),
            ..Problem::default()
        };
        let sources = Vec::new();
        let tethered = ties.tethered.clone();
        let mut draft = Self {
            situation: *situation,
            jobs,
            grid,
            problem,
            activity_of,
            job_of,
            sources,
            tethered,
            staying,
        };

        let room = Room::new(situation, jobs);
        for (index, lengths) in wanted.into_iter().enumerate() {
            if let Some(lengths) = lengths {
                draft.add_activity(index, lengths, &room, &ties);
                if !terms.afresh.contains(&index) {
                    draft.add_previous(index);
                }
            }
        }
        draft.problem.constraints = ties.constraints;
        objective::add_links(
            &mut draft.problem,
            situation,
            jobs,
            &draft.activity_of,
            &draft.grid,
        );
        draft.problem.move_cost = objective::above_all(&draft.problem);
        draft
    }

    fn add_activity(&mut self, index: usize, lengths: Lengths, room: &Room, ties: &Ties) {
        let job = &self.jobs[index];
        let grid = &self.grid;
        let task = job.task;
        let may_be_late = job.period.is_none() && task.if_late == IfLate::Schedule;
        let due = if may_be_late { job.due } else { None };
        let mut free = room
            .free(job)
            .without(&ties.cuts[index].iter().copied().collect());
        // Time beyond the least is not worth being late for.
        if let Some(due) =
            due.filter(|due| lengths.extra_only && job.movable.iter().all(|b| b.span.end <= *due))
        {
            free = free.within(Span::new(job.window.start, due));
        }
        let max_span = ties.max_span[index].map(|length| grid.slots_within(length));
        let mut duration = lengths.duration;
        match max_span {
            Some(most) if most < duration.min => free = Spans::default(),
            Some(most) => duration.max = duration.max.min(most),
            None => {}
        }
        let weights = Weights::new(&self.situation, self.jobs, index);
        let parts = lengths.sizes.map(|size| Parts {
            size,
            min_gap: task.gap.map_or(1, |gap| grid.slots_for(gap)),
            max_span: max_span.map(|most| most.max(duration.min)),
            cost: if lengths.relaxed {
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
            locations: self.situation.places(task),
            location_utility: Vec::new(),
            attention: task.attention,
            time_utility: Vec::new(),
            spread: None,
            compact: None,
        };
        objective::add_own(&mut activity, &self.situation, job, &weights, grid);
        self.problem.activities.push(activity);
    }

    /// Adds the movable blocks of the job at `index` as previous parts.
    fn add_previous(&mut self, index: usize) {
        let job = &self.jobs[index];
        let situation = &self.situation;
        let Some(id) = self.activity_of[index] else {
            return;
        };
        let activity = &mut self.problem.activities[id.index()];
        let lengths = allotment(job);
        let before = situation.progress.allotments.get(&job.id);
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
                    &Weights::new(situation, self.jobs, index),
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
            let firm = situation.hold_on(block).is_some();
            let location = situation.place_of(job.task, block);
            self.problem.previous.push(Previous {
                activity: id,
                start,
                duration,
                location,
                firm,
            });
            self.sources.push(block);
        }
    }
}
