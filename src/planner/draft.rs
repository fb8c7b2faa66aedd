//! Jobs as the solver's problem, and its parts as blocks again.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{
    Situation,
    grid::Grid,
    jobs::{Job, reach_of},
    lengths::{Lengths, allotment, lengths},
    room::Room,
    taken,
    ties::Ties,
    wishes::{self, Weights},
};
use crate::{
    domain::{
        block::{self, Block},
        spans::Spans,
        task::IfLate,
        time::Span,
    },
    solver::{Activity, Part, Parts, Previous, Problem},
};

/// What sets one draft of a situation apart from another.
#[derive(Default)]
pub struct Terms {
    /// Jobs that are planned as if they had no movable blocks.
    pub afresh: BTreeSet<usize>,
    /// Jobs that are free of the rules that tie them to worked or pinned blocks.
    pub loose: BTreeSet<usize>,
}

pub struct Draft<'a> {
    situation: Situation<'a>,
    jobs: &'a [Job<'a>],
    pub grid: Grid,
    /// Each activity is named by the index of its job.
    pub problem: Problem,
    /// The block behind each of the problem's previous parts.
    pub sources: Vec<&'a Block>,
    /// Jobs that a rule ties to worked or pinned blocks.
    pub tethered: BTreeSet<usize>,
    staying: Vec<&'a Block>,
}

impl<'a> Draft<'a> {
    pub fn new(situation: &Situation<'a>, jobs: &'a [Job<'a>], terms: &Terms) -> Self {
        let Situation {
            now, zone, rules, ..
        } = *situation;
        let grid = Grid::covering(Span::new(now, reach_of(situation, jobs)), rules.slot, zone);
        let wanted = |(index, job): (usize, &Job)| {
            // Without a record, as after the loss of the database, the blocks themselves say what was allotted.
            let implied = || (job.lacks_nothing()).then(|| allotment(job, false));
            let before = situation
                .progress
                .allotments
                .get(&job.id)
                .cloned()
                .or_else(implied);
            let before = before.filter(|_| !terms.afresh.contains(&index));
            lengths(job, before.as_ref(), &grid).filter(|_| situation.unseen(job.task).is_none())
        };
        let wanted: Vec<Option<Lengths>> = jobs.iter().enumerate().map(wanted).collect();
        let open: Vec<bool> = wanted.iter().map(Option::is_some).collect();
        let ties = Ties::new(situation, jobs, &open, &grid, &terms.loose);
        let staying = taken::staying(situation, jobs);
        let problem = Problem {
            horizon: grid.horizon(),
            travel: rules
                .places
                .iter()
                .map(|place| place.travel.iter().map(|t| grid.slots_for(*t)).collect())
                .collect(),
            notice: grid.ceil(situation.soonest()).min(grid.horizon()),
            buffer: grid.slots_for(rules.buffer),
            fixed: taken::fixed(situation, &staying, &grid),
            days: taken::days(situation, &staying, &grid),
            ..Problem::default()
        };
        let sources = Vec::new();
        let tethered = ties.tethered.clone();
        let mut draft = Self {
            situation: *situation,
            jobs,
            grid,
            problem,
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
        wishes::add_links(&mut draft.problem, situation, jobs, &draft.grid);
        draft.problem.move_cost = wishes::above_all(&draft.problem);
        draft
    }

    fn add_activity(&mut self, index: usize, lengths: Lengths, room: &Room, ties: &Ties) {
        let job = &self.jobs[index];
        let grid = &self.grid;
        let task = job.task;
        let due = job
            .due
            .filter(|_| job.period.is_none() && task.if_late == IfLate::Schedule);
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
            Some(most) if most < duration[0] => free = Spans::default(),
            Some(most) => duration[1] = duration[1].min(most),
            None => {}
        }
        let weights = Weights::new(&self.situation, self.jobs, index);
        let parts = lengths.sizes.map(|size| Parts {
            size,
            min_gap: task.gap.map_or(1, |gap| grid.slots_for(gap)),
            max_span: max_span.map(|most| most.max(duration[0])),
            cost: weights.part_cost(lengths.relaxed),
        });
        let mut activity = Activity {
            id: index.to_string(),
            duration,
            utility: duration.map(|slots| {
                weights.length(grid.length(slots - duration[0] + i32::from(lengths.extra_only)))
            }),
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
        wishes::add_own(&mut activity, &self.situation, job, &weights, grid);
        self.problem.activities.push(activity);
    }

    /// The blocks of the activity that was added last.
    fn add_previous(&mut self, index: usize) {
        let job = &self.jobs[index];
        let situation = &self.situation;
        let Some(activity) = self.problem.activities.last_mut() else {
            return;
        };
        let lengths = allotment(job, false);
        let before = situation.progress.allotments.get(&job.id);
        let is_resized = before.is_some_and(|before| {
            before.duration != lengths.duration || before.sizes != lengths.sizes
        });
        for &block in &job.movable {
            let on_grid = self.grid.exactly(block.span);
            if is_resized || on_grid.is_none() {
                wishes::add_stay(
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
                duration.min(activity.duration[1])
            } else {
                duration
            };
            let firm = situation.hold_on(block).is_some();
            let location = situation.place_of(job.task, block);
            self.problem.previous.push(Previous {
                activity: index.to_string(),
                start,
                duration,
                location,
                firm,
            });
            self.sources.push(block);
        }
    }

    pub fn activity_of(&self, job: usize) -> Option<usize> {
        self.problem
            .activities
            .binary_search_by_key(&Some(job), |activity| activity.id.parse().ok())
            .ok()
    }

    pub fn previous_parts(&self) -> Vec<Part> {
        let part = |p: &Previous| Part {
            activity: p.activity.clone(),
            start: p.start,
            duration: p.duration,
            location: p.location,
        };
        self.problem.previous.iter().map(part).collect()
    }

    pub fn place_name(&self, location: Option<usize>) -> Option<String> {
        Some(self.situation.rules.places.get(location?)?.name.clone())
    }

    /// Every block of the plan that these parts make. One that stays where it was keeps its id.
    pub fn blocks(&self, parts: &[Part]) -> Vec<Block> {
        let movable = self.jobs.iter().flat_map(|job| &job.movable);
        let before: HashMap<_, &Block> = movable
            .map(|&block| ((&block.job, block.span), block))
            .collect();
        let mut blocks: Vec<Block> = self.staying.iter().map(|&block| block.clone()).collect();
        let mut used = HashSet::new();
        for part in parts {
            let Some(job) = part
                .activity
                .parse()
                .ok()
                .and_then(|index: usize| self.jobs.get(index))
            else {
                continue;
            };
            let span = self.grid.span(part.start, part.duration);
            let place = self.place_name(part.location);
            blocks.push(
                match before
                    .get(&(&job.id, span))
                    .filter(|block| used.insert(&block.id))
                {
                    Some(&block) => Block {
                        place,
                        ..block.clone()
                    },
                    None => Block::new(job.id.clone(), span, place),
                },
            );
        }
        block::sort(&mut blocks);
        blocks
    }
}
