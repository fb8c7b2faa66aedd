//! Each mark and each capture acts exactly once, and the config, the database and the calendar then agree.

use chrono::TimeDelta;

use super::{CAPTURED, LATER, MORE, MORE_TIME};
use crate::domain::ids::TaskId;
use crate::domain::time::{Moment, Span};
use crate::sync::simulation::connection::{Deed, Ending};
use crate::sync::simulation::google::Entry;
use crate::sync::simulation::picture::Picture;
use crate::sync::simulation::shown::{Shown, job_of};
use crate::sync::simulation::step::ZONE;
use crate::sync::simulation::tally::{Check, count};
use crate::sync::simulation::user::RECENT;
use crate::sync::simulation::world::World;
use crate::sync::simulation::{Verdict, disk, ensure};

impl World {
    /// Takes over the config as a cycle has left it. All that it has gained must have been asked for.
    pub fn read_back(&mut self, ending: &Ending) -> Verdict {
        let config = &ending.config;
        for task in &config.tasks {
            let name = &task.id;
            let letter = name.parse().unwrap_or('?');
            let old = self
                .setup
                .tasks
                .get(&letter)
                .map(|it| (it.min + it.worked, it.max + it.worked));
            if old == Some((task.duration.min, task.duration.max)) {
                continue;
            }
            self.round.touched.insert(letter);
            self.ever_edited.insert(letter);
            let Some((min, max)) = old.filter(|_| !CAPTURED.contains(&letter)) else {
                count(Check::Capture);
                ensure!(
                    self.google.instructions.captured.contains(&letter),
                    "only a capture of the user's adds a task, once",
                    "the config has {name}"
                );
                continue;
            };
            count(Check::More);
            ensure!(
                self.google.instructions.owed.remove(&letter),
                "a mark acts once",
                "{name} grew again"
            );
            // Only blocks that are longer than the task can make it more.
            let deleted = ending.log.iter().filter_map(Deed::old);
            let own = self.google.entries.iter().chain(deleted);
            let own = own.filter(|entry| job_of(entry).is_some_and(|(task, _)| task == letter));
            let shown = own.map(|entry| entry.span().length()).sum::<TimeDelta>() + task.worked;
            let is_exact = shown > min || task.duration.max == max + MORE_TIME;
            let may_be_hidden = self.has_ever_lost_calendar;
            ensure!(
                task.duration.min >= min + MORE_TIME && (is_exact || may_be_hidden),
                "a mark acts once",
                "{name} is now {:?}",
                task.duration
            );
        }
        self.setup.take_over(config, self.now);
        Ok(())
    }

    /// Notes what `later` may have done in a cycle that began at `began`.
    pub fn allow_for_later(&mut self, began: Moment) {
        let mut tasks = self.google.marked(LATER);
        tasks.extend(self.google.instructions.later_at.keys());
        let days =
            Span::day_of(*ZONE, began - TimeDelta::hours(1)).hull(&Span::day_of(*ZONE, self.now));
        for &task in &tasks {
            self.google.instructions.refused.insert((task, days));
        }
        for entry in &mut self.google.entries {
            let is_own = job_of(entry).is_some_and(|(task, _)| tasks.contains(&task));
            entry.is_held &= !(is_own && entry.span().overlaps(&days));
        }
    }

    pub fn may_be_marked_later(&self, task: char, span: Span) -> bool {
        let mut refused = self.google.instructions.refused.iter();
        refused.any(|(own, days)| *own == task && days.overlaps(&span))
    }

    /// Whether there may be a reason not to give `task` more time.
    fn may_reject(&self, task: char) -> bool {
        self.setup
            .tasks
            .get(&task)
            .is_none_or(|chore| match chore.repeat {
                Some(_) => chore.is_budget(),
                None => self.setup.is_read_only || chore.within.is_some(),
            })
    }
}

/// Whether an instruction on `entry` accounts for changing its time or deleting it, though it is history or pinned.
pub fn asks_for_it(entry: &Entry) -> bool {
    let is_habit = job_of(entry).is_some_and(|(task, _)| task == 'h');
    (entry.bears(LATER) && entry.mark.is_none()) || (entry.bears(MORE) && is_habit)
}

/// Nothing is taken out of the calendar before the config has it. `world` has read that back.
pub fn judge_writes(world: &World, is_sync: bool, ending: &Ending) -> Verdict {
    for deed in &ending.log {
        let Some(old) = deed.old() else { continue };
        let new = match deed {
            Deed::Updated { after, .. } => Some(after),
            _ => None,
        };
        if let Some(task) = old.captures() {
            let chore = world.setup.tasks.get(&task);
            let is_kept = match new {
                Some(new) => new.span() == old.span() && new.bears(&old.event.content.title),
                None => chore.is_some_and(|chore| chore.min == old.span().length()),
            };
            ensure!(is_kept, "a capture is not lost", "{}", old.name());
        }
        let loses_mark = old.bears(MORE) && new.is_none_or(|new| !new.bears(MORE));
        let Some((task, _)) = job_of(old).filter(|_| loses_mark) else {
            continue;
        };
        let is_granted = match new {
            Some(new) if task == 'h' => {
                count(Check::Growth);
                !is_sync || new.span().length() == old.span().length() + MORE_TIME
            }
            None if task == 'h' || world.may_reject(task) => true,
            // It may have been marked anew.
            _ => {
                !world.google.instructions.owed.contains(&task)
                    || world.google.marked(MORE).contains(&task)
            }
        };
        ensure!(is_granted, "a mark is not lost", "{}", old.name());
    }
    Ok(())
}

/// Once a cycle has settled, what is still in the calendar has a reason to be.
pub async fn judge(picture: &Picture<'_>) -> Verdict {
    let world = picture.world;
    let setup = &world.setup;
    let target = world.google.target(setup.primary);
    let is_seen = |entry: &&Entry| {
        let span = entry.span();
        !entry.is_deleted
            && Some(&*entry.calendar) == target
            && span.end > world.now - RECENT
            && (entry.is_block() || span.start < world.now + TimeDelta::days(3))
    };
    for entry in world.google.entries.iter().filter(is_seen) {
        let has_reason = match (entry.captures(), Shown::of(entry)) {
            (Some(_), _)
                if setup.primary && !(setup.notices && is_after_a_notice(world, entry)) =>
            {
                true
            }
            (Some(_), _) => {
                count(Check::Rejection);
                setup.is_read_only && entry.event.content.description.contains("read-only")
            }
            (_, Some(block)) if entry.bears_an_instruction() => {
                count(Check::Rejection);
                let is_owed =
                    block.task == 'h' || world.google.instructions.owed.contains(&block.task);
                !entry.bears(LATER) && is_owed && world.may_reject(block.task)
            }
            _ => true,
        };
        ensure!(
            has_reason,
            "what is asked for is done",
            "{} is still there",
            entry.name()
        );
    }
    ensure!(
        setup.receipts.is_empty() || setup.is_read_only || world.google.has_open_instruction(),
        "a receipt goes once it has served",
        "{:?}",
        setup.receipts
    );
    later_holds(picture)?;
    later_acted_once(world).await
}

fn is_after_a_notice(world: &World, capture: &Entry) -> bool {
    let mut entries = world.google.entries.iter();
    entries.any(|entry| {
        entry.is_notice()
            && !entry.is_deleted
            && entry.calendar == capture.calendar
            && entry.event.created < capture.event.created
    })
}

fn later_holds(picture: &Picture) -> Verdict {
    let world = picture.world;
    let today = Span::day_of(*ZONE, world.now);
    for (&task, &at) in &world.google.instructions.later_at {
        if !world.round.surely_later.contains(&task)
            || !today.contains(at)
            || world.setup.trip.is_some()
        {
            continue;
        }
        count(Check::Later);
        let is_left = |block: &&Shown| {
            block.task == task && block.is_movable(world.latest) && block.span.start < today.end
        };
        let left = picture.blocks.iter().find(is_left);
        ensure!(left.is_none(), "later means not today", "{left:?}");
    }
    Ok(())
}

/// The calendar does not show a day that was taken from a task which had no use for it.
async fn later_acted_once(world: &World) -> Verdict {
    let laters = &world.google.instructions.laters;
    if laters.is_empty() || world.setup.trip.is_some() {
        return Ok(());
    }
    let refused = disk::refused(world.folder.path()).await;
    for (task, &most) in laters {
        let is_own = |(own, span): &&(TaskId, Span)| {
            *own == *task.to_string() && span.end == Span::day_of(*ZONE, span.start).end
        };
        let days = refused.iter().filter(is_own).count();
        ensure!(
            days <= most,
            "a mark acts once",
            "{task} was put off {days} times"
        );
    }
    Ok(())
}
