//! What changed between two plans, and for what.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::margin_effects::MarginEffects;
use super::violations::{Side, breaches};
use crate::domain::block::{Block, LastMove};
use crate::domain::busy::Busy;
use crate::domain::cause::{Cause, RevisionKind};
use crate::domain::change::Change;
use crate::domain::ids::{BlockId, JobId, TaskId};
use crate::domain::people::Team;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::planner::PlanningInput;
use crate::planner::encode::Encoding;
use crate::planner::expand::job::Job;
use crate::planner::expand::jobs::jobs;

/// What is known about a cycle's causes besides the calendar.
#[derive(Clone, Copy)]
pub struct ChangeContext<'a> {
    /// What the user asked for, if that is the cause of every change.
    pub request: Option<&'a RevisionKind>,
    /// Tasks whose definition changed.
    pub edited: &'a BTreeSet<TaskId>,
}

/// The changes from the blocks of `input` to `after`, which has taken over their ids. Moves are noted in `after`.
pub fn changes(input: &PlanningInput, after: &mut [Block], context: ChangeContext) -> Vec<Change> {
    let before: HashMap<&str, &Block> = input
        .blocks
        .iter()
        .map(|block| (block.id.as_str(), block))
        .collect();
    let attribution = CauseAttribution::new(input, context, &before, after);
    let mut changes = Vec::new();
    let mut gone = before.clone();
    for block in after {
        match gone.remove(&*block.id) {
            None => changes.push(Change::of(
                block,
                None,
                Some(block.span),
                attribution.requested(),
            )),
            Some(old) if (old.span, &old.who) != (block.span, &block.who) => {
                let cause = attribution.cause(old);
                let taken_from = (old.who != block.who).then(|| old.who.clone());
                block.last_move = Some(LastMove {
                    at: input.now,
                    from: old.span,
                    cause: cause.clone(),
                    taken_from: taken_from.clone(),
                });
                changes.push(Change {
                    taken_from,
                    ..Change::of(block, Some(old.span), Some(block.span), Some(cause))
                });
            }
            Some(old) if old.pinned != block.pinned => {
                let cause = if block.pinned {
                    Cause::UserPinned
                } else {
                    Cause::UserUnpinned
                };
                changes.push(Change::of(
                    block,
                    Some(old.span),
                    Some(block.span),
                    Some(cause),
                ));
            }
            Some(_) => {}
        }
    }
    changes.extend(
        gone.into_values()
            .map(|old| Change::of(old, Some(old.span), None, Some(attribution.cause(old)))),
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
    /// Those that had more than their greatest length.
    surplus: HashSet<JobId>,
    pins: Vec<&'a Block>,
    /// The blocks that lie on the way to or from a meeting, each with that meeting.
    in_transit: HashMap<BlockId, Busy>,
    /// The blocks that are new or have moved.
    arrivals: Vec<Block>,
    /// The tasks among the arrivals that were in need of room: new, at risk, edited, or driven from their time.
    displacing_tasks: BTreeSet<&'a TaskId>,
    margins: MarginEffects,
    /// The tasks that move nothing.
    someday: HashSet<TaskId>,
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
                .is_some_and(|old| (old.span, &old.who) == (block.span, &block.who))
        };
        let jobs = jobs(input).unwrap_or_default();
        let mut attribution = Self {
            input,
            context,
            tasks: input.tasks_by_id(),
            jobs: jobs
                .iter()
                .map(|job| (job.id.clone(), (job.state(), job.closure)))
                .collect(),
            surplus: jobs
                .iter()
                .filter(|job| {
                    job.length() >= job.task.duration.max + input.settings.slot
                        && !job.fixed.is_empty()
                })
                .map(|job| job.id.clone())
                .collect(),
            pins: input.blocks.iter().filter(|block| block.pinned).collect(),
            in_transit: in_transit(input, &jobs),
            arrivals: after
                .iter()
                .filter(|block| !is_as_before(block))
                .cloned()
                .collect(),
            displacing_tasks: BTreeSet::new(),
            someday: jobs
                .iter()
                .filter(|job| job.is_someday)
                .map(|job| job.task.id.clone())
                .collect(),
            margins: MarginEffects::new(input, &jobs, after),
        };
        let displacing_task = |block: &Block| {
            let task = attribution.task_of(block)?;
            let was_in_need = attribution
                .jobs
                .get(&block.job)
                .is_some_and(|(state, _)| state.falls_short())
                || attribution.margins.widened.contains(&block.job)
                || context.edited.contains(&task.id)
                || before
                    .get(&*block.id)
                    .is_some_and(|old| attribution.taken_by(old, task).is_some());
            (was_in_need && !attribution.someday.contains(&task.id)).then_some(&task.id)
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

    /// Whether `other` leaves no room for `old`, which is a block of `task`.
    fn is_in_the_way(&self, other: &Block, old: &Block, task: &Task) -> bool {
        let in_both = Team::from_iter(
            old.who
                .iter()
                .filter(|person| other.who.has(person))
                .cloned(),
        );
        old.who.meets(&other.who)
            && other
                .span
                .overlaps(&old.span.widened(self.input.settings.buffer_of(&in_both)))
            && self
                .task_of(other)
                .is_some_and(|other| task.competes_with(other))
    }

    fn requested(&self) -> Option<Cause> {
        self.context
            .request
            .cloned()
            .map(|request| Cause::Requested { request })
    }

    /// Why `old` could not stay.
    fn cause(&self, old: &Block) -> Cause {
        let Some(task) = self.task_of(old) else {
            return Cause::TaskRemoved;
        };
        // An occurrence whose period is over has no job.
        let closure = match self.jobs.get(&old.job) {
            Some((_, closure)) => *closure,
            None => self.input.progress.closed.get(&old.job).copied(),
        };
        if task.done || closure == Some(Closure::Done) {
            return Cause::TaskDone;
        }
        let asked = self.requested();
        let skipped = || closure.map(|_| Cause::OccurrenceSkipped);
        let reassigned = || (self.input.team_of(task, old) != old.who).then_some(Cause::TaskEdited);
        let edited = || {
            let is_edited =
                self.context.edited.contains(&task.id) || self.has_lost_its_hours(old, task);
            is_edited.then_some(Cause::TaskEdited)
        };
        let found = asked
            .or_else(skipped)
            .or_else(reassigned)
            .or_else(|| self.taken_by(old, task))
            .or_else(edited)
            .or_else(|| self.caught_up(old))
            .or_else(|| self.pushed_by(old, task));
        let is_surplus = self.surplus.contains(&old.job) || !self.jobs.contains_key(&old.job);
        found.unwrap_or(if is_surplus {
            Cause::NotNeeded
        } else {
            Cause::NoLongerFits
        })
    }

    /// Where either may do it, one person's hours can change while the task's stay the same.
    fn has_lost_its_hours(&self, old: &Block, task: &Task) -> bool {
        let mut doers = self.input.settings.members(&old.who);
        task.who.is_one_of
            && doers.any(|doer| !self.input.hours_for(task, doer, old.span).covers(old.span))
    }

    fn taken_by(&self, old: &Block, task: &Task) -> Option<Cause> {
        if self.input.marked_later_at(&task.id, old.span).is_some() {
            return Some(Cause::UserMarkedLater);
        }
        let team = &self.input.team_of(task, old);
        let is_theirs = |meeting: &Busy| Cause::PersonInMeeting {
            person: meeting.person.clone(),
        };
        match self.input.meeting_near(task, team, old.span) {
            Some(meeting) if meeting.person.is_me() => {
                return Some(Cause::Meeting {
                    title: meeting.title.clone(),
                });
            }
            Some(meeting) => return Some(is_theirs(meeting)),
            None => {}
        }
        match self.input.absentee(task, team, old.span).cloned() {
            Some(person) if person.is_me() => return Some(Cause::TimeOff),
            Some(person) => return Some(Cause::PersonAway { person }),
            None => {}
        }
        if let Some(outsider) = self.input.busy_outsider(task, old.span) {
            return Some(Cause::PersonBusy {
                person: outsider.to_owned(),
            });
        }
        if let Some(pin) = self
            .pins
            .iter()
            .find(|pin| pin.id != old.id && self.is_in_the_way(pin, old, task))
        {
            return Some(Cause::Pin {
                task: pin.job.task.clone(),
            });
        }
        let meeting = self.in_transit.get(&old.id)?;
        Some(match meeting.person.is_me() {
            true => Cause::Travel {
                title: meeting.title.clone(),
            },
            false => is_theirs(meeting),
        })
    }

    fn caught_up(&self, old: &Block) -> Option<Cause> {
        let cause = match self.jobs.get(&old.job)? {
            (TaskState::Late, _) => Cause::CaughtUp,
            _ if self.margins.widened.contains(&old.job) => Cause::KeptMargin,
            _ => return None,
        };
        let mut own = self
            .arrivals
            .iter()
            .filter(|block| block.job == old.job)
            .peekable();
        let is_sooner = own.peek().is_some() && own.all(|block| block.span.start < old.span.end);
        is_sooner.then_some(cause)
    }

    fn pushed_by(&self, old: &Block, task: &Task) -> Option<Cause> {
        let arrived = |test: &dyn Fn(&Block) -> bool| {
            let others = self
                .arrivals
                .iter()
                .filter(|block| test(block) && block.job.task != task.id)
                .filter(|block| {
                    self.someday.contains(&task.id) || !self.someday.contains(&block.job.task)
                });
            let tasks: BTreeSet<TaskId> = others.map(|block| block.job.task.clone()).collect();
            (!tasks.is_empty()).then(|| Vec::from_iter(tasks))
        };
        if let Some(tasks) = arrived(&|block| self.is_in_the_way(block, old, task)) {
            return Some(self.made_room(tasks));
        }
        let relations = &task.relations;
        let is_related = |other: &TaskId| {
            relations.after.contains(other)
                || relations.apart.contains_key(other)
                || relations.near.contains_key(other)
        };
        if let Some(tasks) = arrived(&|block| is_related(&block.job.task)) {
            return Some(Cause::Related { tasks });
        }
        let is_own_edit =
            |block: &Block| (block.pinned || block.outcome.is_marked()) && block.job == old.job;
        if self.input.blocks.iter().any(is_own_edit) {
            return Some(Cause::SiblingEdited);
        }
        let mut others = self
            .displacing_tasks
            .iter()
            .copied()
            .filter(|other| **other != task.id)
            .peekable();
        others
            .peek()
            .is_some()
            .then(|| self.made_room(others.cloned().collect()))
    }

    fn made_room(&self, tasks: Vec<TaskId>) -> Cause {
        if tasks.iter().all(|task| self.margins.served.contains(task)) {
            Cause::MadeRoomForMargin { tasks }
        } else {
            Cause::MadeRoom { tasks }
        }
    }
}

fn in_transit(input: &PlanningInput, jobs: &[Job]) -> HashMap<BlockId, Busy> {
    if input.settings.places.is_empty() {
        return HashMap::new();
    }
    let all = breaches(&Encoding::of_blocks(input, jobs)).unwrap_or_default();
    let on_the_way = all.iter().filter_map(|breach| match breach.other {
        Side::Meeting(meeting) => Some((breach.own.block()?.id.clone(), meeting.clone())),
        _ => None,
    });
    on_the_way.collect()
}
