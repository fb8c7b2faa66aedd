//! What changed between two plans, and for what.

use std::collections::{BTreeSet, HashMap};

use super::{
    Situation,
    jobs::{Job, jobs},
};
use crate::domain::{
    block::{Block, JobId, LastMove},
    change::Change,
    phrase::{self, quoted},
    status::State,
    task::Task,
};

/// What is known about a cycle's causes besides the calendar.
#[derive(Clone, Copy)]
pub struct Occasion<'a> {
    /// What the user asked for, if that is the cause of every change.
    pub request: Option<&'a str>,
    /// Tasks whose definition changed.
    pub edited: &'a BTreeSet<String>,
}

/// The changes from the blocks of `situation` to `after`, which has taken over their ids. Moves are noted in `after`.
pub fn changes(situation: &Situation, after: &mut [Block], occasion: Occasion) -> Vec<Change> {
    let before: HashMap<&str, &Block> = situation.blocks.iter().map(|block| (block.id.as_str(), block)).collect();
    let is_as_before = |block: &Block| before.get(&*block.id).is_some_and(|old| old.span == block.span);
    let jobs = jobs(situation).unwrap_or_default();
    let those = |test: fn(&Job) -> bool| jobs.iter().filter(|job| test(job)).map(|job| job.id.clone()).collect();
    let sleuth = Sleuth {
        situation,
        occasion,
        tasks: situation.tasks.iter().map(|task| (task.id.as_str(), task)).collect(),
        closed: those(|job| job.closure.is_some()),
        late: those(|job| job.state() == State::Late),
        arrivals: after.iter().filter(|block| !is_as_before(block)).cloned().collect(),
    };
    let titles = situation.titles();
    let change = |block: &Block, from, to, cause| Change {
        task: block.job.task.clone(),
        title: titles(&block.job.task),
        from,
        to,
        cause,
    };

    let (mut changes, mut gone) = (Vec::new(), before.clone());
    for block in after {
        match gone.remove(&*block.id) {
            None => {
                changes.push(change(block, None, Some(block.span), occasion.request.unwrap_or_default().to_owned()))
            }
            Some(old) if old.span != block.span => {
                let cause = sleuth.cause(old);
                block.last_move = Some(LastMove { at: situation.now, from: old.span, cause: cause.clone() });
                changes.push(change(block, Some(old.span), Some(block.span), cause));
            }
            Some(old) if old.pinned != block.pinned => {
                let cause = if block.pinned { "you pinned it" } else { "you freed it" };
                changes.push(change(block, Some(old.span), Some(block.span), cause.to_owned()));
            }
            Some(_) => {}
        }
    }
    changes.extend(gone.into_values().map(|old| change(old, Some(old.span), None, sleuth.cause(old))));
    changes.sort_by(|a, b| (a.from.or(a.to), &a.task).cmp(&(b.from.or(b.to), &b.task)));
    changes
}

struct Sleuth<'a> {
    situation: &'a Situation<'a>,
    occasion: Occasion<'a>,
    tasks: HashMap<&'a str, &'a Task>,
    closed: BTreeSet<JobId>,
    late: BTreeSet<JobId>,
    /// The blocks that are new or have moved.
    arrivals: Vec<Block>,
}

impl Sleuth<'_> {
    /// Why `old` could not stay.
    fn cause(&self, old: &Block) -> String {
        let Some(task) = self.tasks.get(&*old.job.task) else { return "its task left the config".to_owned() };
        if task.done || self.closed.contains(&old.job) {
            return "it is done".to_owned();
        }
        let asked = self.occasion.request.map(str::to_owned);
        let edited = || self.occasion.edited.contains(&task.id).then(|| "its task changed".to_owned());
        let found = asked
            .or_else(|| self.taken_by(old, task))
            .or_else(edited)
            .or_else(|| self.caught_up(old))
            .or_else(|| self.pushed_by(old, task));
        found.unwrap_or_else(|| "it no longer fitted there".to_owned())
    }

    fn taken_by(&self, old: &Block, task: &Task) -> Option<String> {
        let Situation { rules, busy, people, blocks, .. } = *self.situation;
        let held = old.span.widened(rules.buffer);
        if let Some(meeting) = busy.iter().find(|busy| task.attention > 0 && busy.span.meets(&held)) {
            return Some(format!("{} took its time", meeting.name()));
        }
        if let Some(person) =
            task.with.iter().find(|person| people.get(*person).is_some_and(|busy| busy.meets(old.span)))
        {
            return Some(format!("{} is busy then", quoted(person)));
        }
        if let Some(pin) = blocks.iter().find(|block| block.pinned && block.id != old.id && block.span.meets(&held)) {
            return Some(format!("you put {} there", quoted(&pin.job.task)));
        }
        let here = self.situation.place_of(task, old)?;
        let trip = busy.iter().find(|busy| {
            rules.place_of(&busy.location).is_some_and(|there| {
                busy.span.end + rules.places[there].travel[here] > old.span.start
                    && old.span.end + rules.places[here].travel[there] > busy.span.start
            })
        });
        trip.map(|meeting| format!("the way to or from {} took its time", meeting.name()))
    }

    fn caught_up(&self, old: &Block) -> Option<String> {
        let mut own = self.arrivals.iter().filter(|block| block.job == old.job).peekable();
        let is_sooner = own.peek().is_some() && own.all(|block| block.span.start < old.span.end);
        (self.late.contains(&old.job) && is_sooner).then(|| "it was late, and time came free".to_owned())
    }

    fn pushed_by(&self, old: &Block, task: &Task) -> Option<String> {
        let others = || self.arrivals.iter().filter(|block| block.job.task != task.id);
        let names = |blocks: Vec<&Block>| {
            let tasks: BTreeSet<&str> = blocks.into_iter().map(|block| block.job.task.as_str()).collect();
            (!tasks.is_empty()).then(|| phrase::list(tasks.into_iter().map(quoted)))
        };
        let links = &task.links;
        let is_linked = |other: &String| {
            links.after.contains(other) || links.apart.contains_key(other) || links.near.contains_key(other)
        };
        let held = old.span.widened(self.situation.rules.buffer);
        if let Some(names) = names(others().filter(|block| block.span.meets(&held)).collect()) {
            return Some(format!("it made room for {names}"));
        }
        if let Some(names) = names(others().filter(|block| is_linked(&block.job.task)).collect()) {
            return Some(format!("it is tied to {names}"));
        }
        let is_own_pin = |block: &Block| block.job == old.job && (block.pinned || block.outcome.is_marked());
        if self.situation.blocks.iter().any(is_own_pin) {
            return Some("it follows your edit of another of its blocks".to_owned());
        }
        names(others().collect()).map(|names| format!("it made room for {names}"))
    }
}
