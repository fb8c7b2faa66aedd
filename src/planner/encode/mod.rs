//! Jobs as the solver's problem.

mod activity;
pub mod availability;
pub mod caps;
pub mod constraints;
pub mod fixed;
pub mod grid;
pub mod lengths;
pub mod objective;
mod pace;
pub mod people;
mod reserved;
pub mod rhythm;
pub mod workdays;

use std::collections::{BTreeSet, HashMap, HashSet};

use self::availability::Availability;
use self::caps::Cap;
use self::grid::Grid;
use self::lengths::{Lengths, allotment, lengths};
use self::objective::Weights;
use self::rhythm::Rhythm;
use super::PlanningInput;
use super::expand::job::Job;
use super::expand::jobs::reach_of;
use super::expand::pairs::{self, RelatedPair};
use crate::domain::block::{Block, hull};
use crate::domain::ids::{BlockId, JobId};
use crate::domain::plan_settings::{MAX_HORIZON, Place};
use crate::domain::status::TaskState;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::solver::{self, ActivityId, PlanPart, PreviousPlanPart, Problem, Ranking, SlotRange};

/// Losing a block of the plan that the user goes back to counts as so many moves of those that are there now.
const WEIGHT_OVER_FALLBACK: u8 = 16;

/// What the blocks that are there count for.
#[derive(Default)]
pub struct EncodeOptions<'a> {
    /// Jobs whose blocks may move at no cost, and whose lengths are chosen anew.
    pub released: BTreeSet<usize>,
    /// Where work should lie that cannot have its blocks.
    pub fallback: &'a [Block],
    /// `someday` tasks are left out, and have only the time of their frozen blocks.
    pub without_someday: bool,
    /// No job tries for more of its margin than its blocks keep.
    pub are_margins_settled: bool,
    /// Utility is that of stated wishes and of time beyond the least, and of nothing else.
    pub only_wishes: bool,
}

/// The blocks that a problem takes as they are.
struct Given<'a> {
    blocks: Vec<&'a Block>,
    /// By job, those of them that go in as its pinned parts. The others only take time.
    pinned: Vec<Vec<&'a Block>>,
    /// The time in which they matter.
    window: Span,
}

/// Jobs as the solver's problem, with what it takes to read a solution back.
#[derive(Clone)]
pub struct Encoding<'a> {
    pub input: PlanningInput<'a>,
    pub jobs: &'a [Job<'a>],
    pub grid: Grid,
    pub problem: Problem,
    /// By job. `None` for one that has no time left to place, and no block that binds anything.
    pub activity_of: Vec<Option<ActivityId>>,
    /// By activity, the index of its job.
    pub job_of: Vec<usize>,
    /// The block behind each of the problem's previous parts.
    pub sources: Vec<&'a Block>,
    pub fixed_blocks: Vec<&'a Block>,
    /// What each of the problem's capacities stands for.
    pub caps: Vec<Cap<'a>>,
}

impl<'a> Encoding<'a> {
    pub fn new(
        input: &PlanningInput<'a>,
        jobs: &'a [Job<'a>],
        options: &EncodeOptions<'a>,
    ) -> Self {
        let window = Span::new(input.now, reach_of(input, jobs));
        let grid = Grid::covering(window, input.settings.slot, input.zone);
        let wanted = |(index, job): (usize, &Job)| {
            if job.held_for.is_some() || (options.without_someday && job.is_someday) {
                return None;
            }
            if options.released.contains(&index) {
                return lengths(job, None, &grid);
            }
            // Without a record, as after the loss of the database, the blocks themselves say what was allotted.
            let implied = || job.lacks_nothing().then(|| allotment(job));
            let before = input.progress.allotments.get(&job.id).cloned();
            lengths(job, before.or_else(implied).as_ref(), &grid)
        };
        let wanted: Vec<Option<Lengths>> = jobs.iter().enumerate().map(wanted).collect();
        let is_to_place = |job: usize| wanted[job].is_some();
        let pairs = pairs::constraints(jobs, input.settings.slot);
        let given = Given {
            blocks: fixed::fixed_blocks(input, jobs),
            pinned: jobs
                .iter()
                .map(|job| job.dated_blocks(input.now).collect())
                .collect(),
            window: grid.span(0, grid.horizon()),
        };
        let mut encoding = Self::of_given(input, jobs, &pairs, given, is_to_place, grid);

        let barred = constraints::barred(jobs, &pairs, is_to_place);
        encoding.add_work(&wanted, &barred, options);
        let to_place =
            Vec::from_iter((0..jobs.len()).map(|job| wanted[job].and(encoding.activity_of[job])));
        objective::add_pairs(
            &mut encoding.problem,
            input,
            jobs,
            &to_place,
            options,
            &encoding.grid,
        );
        encoding.add_memory(&to_place, options.fallback);
        encoding
    }

    /// For the checker to judge blocks as they lie: each is a pinned part, and a slot is a minute.
    pub fn of_blocks(input: &PlanningInput<'a>, jobs: &'a [Job<'a>]) -> Self {
        let pairs = pairs::constraints(jobs, input.settings.slot);
        let all_of = |job: &Job<'a>| job.timed_blocks(input.now).collect();
        let last = hull(input.blocks).map_or(input.now, |all| all.end);
        let mut given = Given {
            blocks: fixed::fixed_blocks(input, jobs),
            pinned: jobs.iter().map(all_of).collect(),
            window: Span::new(input.now, last.clamp(input.now, input.now + MAX_HORIZON)),
        };
        given
            .blocks
            .extend(jobs.iter().flat_map(|job| &job.movable));
        let is_out = |job: usize| jobs[job].state() == TaskState::Unplaced;
        let mut encoding = Self::of_given(
            input,
            jobs,
            &pairs,
            given,
            is_out,
            Grid::of_minutes(input.now),
        );
        for (activity, &job) in encoding.problem.activities.iter_mut().zip(&encoding.job_of) {
            if is_out(job) {
                activity.duration = SlotRange { min: 1, max: 1 };
            }
        }
        encoding
    }

    /// The problem with all its rules, and nothing to place.
    fn of_given(
        input: &PlanningInput<'a>,
        jobs: &'a [Job<'a>],
        pairs: &[RelatedPair],
        given: Given<'a>,
        is_to_place: impl Fn(usize) -> bool,
        grid: Grid,
    ) -> Self {
        let settings = input.settings;
        let Given {
            blocks: fixed_blocks,
            pinned,
            window,
        } = given;
        let related: HashSet<usize> = pairs
            .iter()
            .flat_map(|pair| [pair.own, pair.other])
            .collect();
        let binds = |job: usize| jobs[job].state() != TaskState::Done || related.contains(&job);
        let has_activity =
            |&job: &usize| is_to_place(job) || (!pinned[job].is_empty() && binds(job));
        let job_of = Vec::from_iter((0..jobs.len()).filter(has_activity));
        let mut activity_of = vec![None; jobs.len()];
        for (activity, &job) in job_of.iter().enumerate() {
            activity_of[job] = Some(ActivityId::new(activity));
        }
        let max_spans = constraints::max_spans(jobs, pairs, &activity_of);
        let activity =
            |&job: &usize| activity::pinned(input, &jobs[job], &pinned[job], max_spans[job], &grid);
        let activities = Vec::from_iter(job_of.iter().map(activity));

        let parts: HashSet<&BlockId> = job_of
            .iter()
            .flat_map(|&job| &pinned[job])
            .map(|block| &block.id)
            .collect();
        let others = Vec::from_iter(
            fixed_blocks
                .iter()
                .copied()
                .filter(|block| !parts.contains(&block.id)),
        );

        let travel = |place: &Place| {
            place
                .travel
                .iter()
                .map(|time| grid.slots_for(*time))
                .collect()
        };
        let problem = Problem {
            horizon: grid.horizon(),
            ranking: Ranking::Full,
            travel: settings.places.iter().map(travel).collect(),
            constraints: constraints::constraints(jobs, pairs, &activity_of, &grid),
            notice: grid.ceil(input.soonest()).min(grid.horizon()),
            people: people::people(input, jobs, window, &grid),
            fixed: [
                fixed::of_blocks(input, &others, window, &grid),
                fixed::of_meetings(input, window, &grid),
            ]
            .concat(),
            activities,
            ..Problem::default()
        };
        let mut encoding = Self {
            input: *input,
            jobs,
            grid,
            problem,
            activity_of,
            job_of,
            sources: Vec::new(),
            fixed_blocks,
            caps: Vec::new(),
        };
        encoding.add_caps(window);
        encoding
    }

    pub fn job(&self, activity: ActivityId) -> &'a Job<'a> {
        &self.jobs[self.job_of[activity.index()]]
    }

    /// The previous parts, as a plan.
    pub fn previous_parts(&self) -> Vec<PlanPart> {
        self.problem
            .previous
            .iter()
            .map(PreviousPlanPart::part)
            .collect()
    }

    /// Leaves every job where it is, or out, but for those that pass `test`. Their parts give way to the others'.
    pub fn hold_all_but(&mut self, test: impl Fn(&Job) -> bool) {
        let is_free = Vec::from_iter(self.job_of.iter().map(|&job| test(&self.jobs[job])));
        let problem = &mut self.problem;
        self.sources.clear();
        let activities = problem.activities.iter_mut().zip(&is_free);
        for (activity, _) in activities.filter(|(_, is_free)| !**is_free) {
            if let Some(squeezed) = activity.squeezed() {
                *activity = squeezed;
            }
            activity.domain.clear();
            activity.one_of.iter_mut().for_each(|one| one.domain = None);
            activity.margin.clear();
        }
        problem.previous.sort_by_key(|old| old.start);
        for old in &mut problem.previous {
            old.frozen = !is_free[old.activity.index()];
            if old.frozen {
                let span = solver::Span::new(old.start, old.start + old.duration);
                problem.activities[old.activity.index()].domain.push(span);
            }
        }
    }

    /// Gives each activity what its job has to place, and the problem its workdays. Both lists are by job.
    fn add_work(&mut self, wanted: &[Option<Lengths>], barred: &[bool], options: &EncodeOptions) {
        let input = &{ self.input };
        let jobs = self.jobs;
        let availability = Availability::new(input, jobs);
        let is_staying = |job: &usize| !options.released.contains(job) && !jobs[*job].is_someday;
        let movable = (0..jobs.len())
            .filter(is_staying)
            .flat_map(|job| &jobs[job].movable);
        let staying = Vec::from_iter(self.fixed_blocks.iter().chain(movable).copied());
        let rhythm = Rhythm::new(input, jobs, &staying, &availability, &self.grid);
        let mut given = self.fixed_blocks.clone();
        if options.without_someday {
            let frozen = fixed::frozen_someday_blocks(input, jobs);
            let window = self.grid.span(0, self.grid.horizon());
            self.problem
                .fixed
                .extend(fixed::of_blocks(input, &frozen, window, &self.grid));
            given.extend(frozen);
        }
        for (index, person) in input.settings.people().enumerate() {
            let reserved = rhythm.reserved(&person.id);
            let own = workdays::workdays(input, (index, person), &given, reserved, &self.grid);
            self.problem.workdays.extend(own);
        }
        self.lower_caps(&rhythm);
        if !options.only_wishes {
            self.problem.shape = objective::shape(&self.grid);
            self.problem.balance_cost = objective::balance_cost(&self.grid);
        }
        let mut fixed_of: HashMap<&str, Vec<&Block>> = HashMap::new();
        for &block in &self.fixed_blocks {
            fixed_of.entry(&block.job.task).or_default().push(block);
        }

        for (index, job) in jobs.iter().enumerate() {
            let (Some(lengths), Some(id)) = (wanted[index], self.activity_of[index]) else {
                continue;
            };
            let teams = if barred[index] {
                Vec::new()
            } else {
                job.teams(input)
            };
            let each = teams
                .iter()
                .map(|team| availability.free_for(job, team).within(input.known));
            let free = each.reduce(|all, own| all.union(&own)).unwrap_or_default();
            let grid = &self.grid;
            let weights = Weights::new(input, jobs, index, options);
            let activity = &mut self.problem.activities[id.index()];
            let kept = match job.task.attention {
                0 => SpanSet::default(),
                _ => rhythm.reserved_for(job, |reserved| reserved.against(job)),
            };
            activity::add_work(activity, job, lengths, free, &kept, &weights, grid);
            if job.due.is_none() && job.task.attention > 0 {
                let of_habits = rhythm.reserved_for(job, |reserved| reserved.within(job.window));
                let of_lower_habits = of_habits.without(&kept);
                objective::add_avoided(activity, job, &of_lower_habits, &weights, grid);
            }
            let is_staying = !options.released.contains(&index) && !options.only_wishes;
            let staying = if is_staying { weights.staying() } else { 0.0 };
            activity::add_candidates(activity, input, job, &availability, staying, grid);
            activity::add_margin(activity, input, job, options.are_margins_settled, grid);
            let days = self.problem.people[activity.everyone().lead()]
                .days
                .as_deref();
            objective::add_own(
                activity,
                input,
                job,
                &weights,
                days.unwrap_or_default(),
                grid,
            );
            let own_blocks = fixed_of
                .get(job.task.id.as_str())
                .map_or(&[][..], Vec::as_slice);
            objective::add_gap_to(activity, job, own_blocks, &weights, grid);
            objective::add_usual_times(
                activity,
                job,
                &rhythm.usual_times(input, job),
                &weights,
                grid,
            );
            self.add_previous(id, &weights, options);
        }
    }

    /// Adds the movable blocks of an activity's job as previous parts.
    fn add_previous(&mut self, id: ActivityId, weights: &Weights, options: &EncodeOptions) {
        let job = self.job(id);
        let is_released = options.released.contains(&self.job_of[id.index()]);
        let lengths = allotment(job);
        let before = self.input.progress.allotments.get(&job.id);
        let is_resized = before.is_some_and(|before| {
            before.duration != lengths.duration || before.sizes != lengths.sizes
        });
        let weight = match options.fallback {
            _ if is_released => 0,
            [] => 1,
            _ => WEIGHT_OVER_FALLBACK,
        };
        for &block in &job.movable {
            if !is_released && (is_resized || self.grid.exactly(block.span).is_none()) {
                let activity = &mut self.problem.activities[id.index()];
                objective::add_stay(activity, job, block, weights, &self.grid);
            }
            let frozen = !is_released && self.input.why_stuck(block).is_some();
            self.add_block(id, block, weight, frozen);
        }
    }

    fn add_block(&mut self, id: ActivityId, block: &'a Block, weight: u8, frozen: bool) {
        let Some((start, mut duration)) = self.grid.exactly(block.span) else {
            return;
        };
        let activity = self.problem.activity(id);
        // A single block that has to shrink loses its end, even inside the notice.
        if !activity.splits() {
            duration = duration.min(activity.duration.max);
        }
        let task = self.job(id).task;
        let doer = block
            .who
            .iter()
            .filter(|person| task.who.people.has(person));
        let person = doer
            .filter_map(|person| people::index(self.input.settings, person))
            .next();
        self.problem.previous.push(PreviousPlanPart {
            person: person.filter(|_| task.who.is_one_of),
            activity: id,
            start,
            duration,
            location: self.input.place_of(task, block),
            frozen,
            weight,
        });
        self.sources.push(block);
    }

    /// Adds the stored queue and the fallback, which name jobs by their ids.
    fn add_memory(&mut self, to_place: &[Option<ActivityId>], fallback: &'a [Block]) {
        let named = self.jobs.iter().zip(to_place);
        let ids: HashMap<&JobId, ActivityId> = named
            .filter_map(|(job, id)| Some((&job.id, (*id)?)))
            .collect();
        let queue = self.input.progress.queue.iter();
        self.problem.queue = queue.filter_map(|job| ids.get(job).copied()).collect();
        for block in fallback {
            if let Some(&id) = ids.get(&block.job) {
                self.add_block(id, block, 1, false);
            }
        }
    }
}
