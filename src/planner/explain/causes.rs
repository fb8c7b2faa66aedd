//! What changed between two plans, and for what.

use std::collections::{BTreeSet, HashMap};

use crate::domain::block::{Block, JobId, LastMove};
use crate::domain::busy::Busy;
use crate::domain::change::Change;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::planner::PlanningInput;
use crate::planner::expand::jobs::jobs;
use crate::text::format;
use crate::text::format::{names, quoted};

/// What is known about a cycle's causes besides the calendar.
#[derive(Clone, Copy)]
pub struct ChangeContext<'a> {
    /// What the user asked for, if that is the cause of every change.
    pub request: Option<&'a str>,
    /// Tasks whose definition changed.
    pub edited: &'a BTreeSet<String>,
}

/// The changes from the blocks of `input` to `after`, which has taken over their ids. Moves are noted in `after`.
pub fn changes(input: &PlanningInput, after: &mut [Block], context: ChangeContext) -> Vec<Change> {
    let before: HashMap<&str, &Block> = input
        .blocks
        .iter()
        .map(|block| (block.id.as_str(), block))
        .collect();
    let attribution = CauseAttribution::new(input, context, &before, after);
    let change = |block: &Block, from, to, cause| Change {
        task: block.job.task.clone(),
        title: attribution
            .task_of(block)
            .map_or(&block.job.task, |task| &task.title)
            .clone(),
        from,
        to,
        cause,
    };

    let mut changes = Vec::new();
    let mut gone = before.clone();
    for block in after {
        match gone.remove(&*block.id) {
            None => changes.push(change(
                block,
                None,
                Some(block.span),
                context.request.unwrap_or_default().to_owned(),
            )),
            Some(old) if old.span != block.span => {
                let cause = attribution.cause(old);
                block.last_move = Some(LastMove {
                    at: input.now,
                    from: old.span,
                    cause: cause.clone(),
                });
                changes.push(change(block, Some(old.span), Some(block.span), cause));
            }
            Some(old) if old.pinned != block.pinned => {
                let cause = if block.pinned {
                    "you pinned it"
                } else {
                    "you freed it"
                };
                changes.push(change(
                    block,
                    Some(old.span),
                    Some(block.span),
                    cause.to_owned(),
                ));
            }
            Some(_) => {}
        }
    }
    changes.extend(
        gone.into_values()
            .map(|old| change(old, Some(old.span), None, attribution.cause(old))),
    );
    changes.sort_by(|a, b| (a.from.or(a.to), &a.task).cmp(&(b.from.or(b.to), &b.task)));
    changes
}

struct CauseAttribution<'a> {
    input: &'a PlanningInput<'a>,
    context: ChangeContext<'a>,
    tasks: HashMap<&'a str, &'a Task>,
    /// How each job stood before the change.
    jobs: HashMap<JobId, (TaskState, Option<Closure>)>,
    pins: Vec<&'a Block>,
    /// The meetings that are at one of the places.
    visits: Vec<(&'a Busy, usize)>,
    /// The blocks that are new or have moved.
    arrivals: Vec<Block>,
    /// The tasks among the arrivals that were in need of room: new, at risk, edited, or driven from their time.
    displacing_tasks: BTreeSet<&'a str>,
}

impl<'a> CauseAttribution<'a> {
    fn new(
        input: &'a PlanningInput,
        context: ChangeContext<'a>,
        before: &HashMap<&str, &Block>,
        after: &[Block],
    ) -> Self {
        let is_as_before = |block: &Block| {
            before
                .get(&*block.id)
                .is_some_and(|old| old.span == block.span)
        };
        let jobs = jobs(input).unwrap_or_default();
        let visit = |busy: &'a Busy| Some((busy, input.settings.place_of(&busy.location)?));
        let mut attribution = Self {
            input,
            context,
            tasks: input.tasks_by_id(),
            jobs: jobs
                .iter()
                .map(|job| (job.id.clone(), (job.state(), job.closure)))
                .collect(),
            pins: input.blocks.iter().filter(|block| block.pinned).collect(),
            visits: input.busy.iter().filter_map(visit).collect(),
            arrivals: after
                .iter()
                .filter(|block| !is_as_before(block))
                .cloned()
                .collect(),
            displacing_tasks: BTreeSet::new(),
        };
        let displacing_task = |block: &Block| {
            let task = attribution.task_of(block)?;
            let was_in_need = attribution
                .jobs
                .get(&block.job)
                .is_some_and(|(state, _)| state.is_at_risk())
                || context.edited.contains(&task.id)
                || before
                    .get(&*block.id)
                    .is_some_and(|old| attribution.taken_by(old, task).is_some());
            was_in_need.then_some(task.id.as_str())
        };
        attribution.displacing_tasks = attribution
            .arrivals
            .iter()
            .filter_map(displacing_task)
            .collect();
        attribution
    }

    fn task_of(&self, block: &Block) -> Option<&'a Task> {
        self.tasks.get(&*block.job.task).copied()
    }

    fn competes(&self, task: &Task, block: &Block) -> bool {
        self.task_of(block)
            .is_some_and(|other| task.competes_with(other))
    }

    /// Why `old` could not stay.
    fn cause(&self, old: &Block) -> String {
        let Some(task) = self.task_of(old) else {
            return "its task left the config".to_owned();
        };
        let closure = self.jobs.get(&old.job).and_then(|(_, closure)| *closure);
        if task.done || closure == Some(Closure::Done) {
            return "it is done".to_owned();
        }
        let asked = self.context.request.map(str::to_owned);
        let skipped = || closure.map(|_| "you skipped this occurrence".to_owned());
        let edited = || {
            self.context
                .edited
                .contains(&task.id)
                .then(|| "its task changed".to_owned())
        };
        let found = asked
            .or_else(skipped)
            .or_else(|| self.taken_by(old, task))
            .or_else(edited)
            .or_else(|| self.caught_up(old))
            .or_else(|| self.pushed_by(old, task));
        found.unwrap_or_else(|| "it no longer fitted there".to_owned())
    }

    fn taken_by(&self, old: &Block, task: &Task) -> Option<String> {
        let settings = self.input.settings;
        let held = old.span.widened(settings.buffer);
        if let Some(meeting) = self.input.meeting_in(task, held) {
            return Some(format!("{} took its time", format::meeting(&meeting.title)));
        }
        if let Some(person) = self.input.busy_person(task, old.span) {
            return Some(format!("{} is busy then", quoted(person)));
        }
        if let Some(pin) = self
            .pins
            .iter()
            .find(|pin| pin.span.overlaps(&held) && pin.id != old.id && self.competes(task, pin))
        {
            return Some(format!("you put {} there", quoted(&pin.job.task)));
        }
        let here = self.input.place_of(task, old)?;
        let trip = self.visits.iter().find(|&&(meeting, there)| {
            here != there
                && meeting.span.end + settings.places[there].travel[here] > old.span.start
                && old.span.end + settings.places[here].travel[there] > meeting.span.start
        });
        trip.map(|(meeting, _)| {
            format!(
                "the way to or from {} took its time",
                format::meeting(&meeting.title)
            )
        })
    }

    fn caught_up(&self, old: &Block) -> Option<String> {
        self.jobs
            .get(&old.job)
            .filter(|(state, _)| *state == TaskState::Late)?;
        let mut own = self
            .arrivals
            .iter()
            .filter(|block| block.job == old.job)
            .peekable();
        let is_sooner = own.peek().is_some() && own.all(|block| block.span.start < old.span.end);
        is_sooner.then(|| "it was late, and time came free".to_owned())
    }

    fn pushed_by(&self, old: &Block, task: &Task) -> Option<String> {
        let arrived = |test: &dyn Fn(&Block) -> bool| {
            let others = self
                .arrivals
                .iter()
                .filter(|block| test(block) && block.job.task != task.id);
            let tasks: BTreeSet<&str> = others.map(|block| block.job.task.as_str()).collect();
            (!tasks.is_empty()).then(|| names(tasks))
        };
        let held = old.span.widened(self.input.settings.buffer);
        if let Some(names) =
            arrived(&|block| block.span.overlaps(&held) && self.competes(task, block))
        {
            return Some(format!("it made room for {names}"));
        }
        let relations = &task.relations;
        let is_related = |other: &String| {
            relations.after.contains(other)
                || relations.apart.contains_key(other)
                || relations.near.contains_key(other)
        };
        if let Some(names) = arrived(&|block| is_related(&block.job.task)) {
            return Some(format!("it is tied to {names}"));
        }
        let is_own_edit =
            |block: &Block| (block.pinned || block.outcome.is_marked()) && block.job == old.job;
        if self.input.blocks.iter().any(is_own_edit) {
            return Some("it follows your edit of another of its blocks".to_owned());
        }
        let mut others = self
            .displacing_tasks
            .iter()
            .copied()
            .filter(|other| *other != task.id)
            .peekable();
        others
            .peek()
            .is_some()
            .then(|| format!("it made room for {}", names(others)))
    }
}
