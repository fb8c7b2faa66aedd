//! What holds of the calendar once a cycle has settled.

use std::collections::BTreeSet;
use std::iter::successors;

use chrono::{DurationRound, TimeDelta};

use super::google::Entry;
use super::periods::{Period, is_carried, period_of};
use super::picture::Picture;
use super::setup::{Chore, FREEZE, HORIZON, NOTICE, SLOT};
use super::shown::Shown;
use super::step::ZONE;
use super::tally::{Check, count};
use super::user::RECENT;
use super::{Verdict, ensure, rules};
use crate::domain::block::Outcome;
use crate::domain::ids::Occurrence;
use crate::domain::status::TaskState;
use crate::domain::time::Span;
use crate::sync::Report;

pub fn judge(picture: &Picture, report: &Report) -> Verdict {
    agenda_is_the_calendar(picture, report)?;
    let world = picture.world;
    let is_bare = |entry: &&Entry| entry.is_block() && entry.event.content.properties.is_empty();
    let is_watched = |entry: &&Entry| {
        Some(&*entry.calendar) == world.google.target(world.setup.primary)
            && entry.span().end > world.now - RECENT
    };
    let bare = world
        .google
        .entries
        .iter()
        .filter(is_bare)
        .find(is_watched)
        .map(Entry::name);
    ensure!(
        bare.is_none(),
        "the calendar alone can rebuild the database",
        "{bare:?} has no properties"
    );
    for block in picture
        .blocks
        .iter()
        .filter(|block| !block.is_history(world.now) && !picture.is_rewound(block))
    {
        let chore = world
            .setup
            .tasks
            .get(&block.task)
            .filter(|chore| !chore.done);
        let is_finished = picture.jobs()[&block.job()]
            .iter()
            .any(|other| other.mark == Some(Outcome::Finished));
        ensure!(
            chore.is_some() && !is_finished,
            "a finished task loses its blocks",
            "{block}"
        );
        if let Some(chore) = chore.filter(|_| !block.pinned) {
            rules::judge(picture, chore, block)?;
            is_needed(picture, chore, block)?;
        }
    }
    for (&task, chore) in world.setup.tasks.iter().filter(|(_, chore)| !chore.done) {
        let line = report
            .agenda
            .tasks
            .iter()
            .find(|line| line.id == *task.to_string());
        if line.is_some_and(|line| line.state.falls_short()) {
            count(Check::Reason);
        }
        let is_explained = line.is_some_and(|line| {
            (line.state.falls_short() || line.is_tight) != line.reason.is_empty()
        });
        ensure!(
            is_explained,
            "3: nothing is dropped silently",
            "{task} has no reason: {line:?}"
        );
        match (
            chore.repeat,
            line.map_or(TaskState::Done, |line| line.state),
        ) {
            (Some(_), state) => has_every_period(picture, task, chore, state)?,
            (None, state) => is_as_reported(picture, task, chore, state)?,
        }
    }
    Ok(())
}

pub fn agenda_is_the_calendar(picture: &Picture, report: &Report) -> Verdict {
    let now = picture.world.now;
    let line = |block: &Shown| {
        format!(
            "{block}{}",
            if block.pinned && !block.is_history(now) {
                " pinned"
            } else {
                ""
            }
        )
    };
    let mut shown: Vec<String> = picture
        .blocks
        .iter()
        .filter(|block| block.span.end > now)
        .map(line)
        .collect();
    let planned = report.agenda.blocks.iter().map(|block| {
        let task = block.job.task.parse().unwrap();
        let occurrence = Occurrence::to_stored(&block.job.occurrence).to_owned();
        let mark = Some(block.outcome).filter(|outcome| outcome.is_marked());
        line(&Shown {
            span: block.span,
            task,
            occurrence,
            pinned: block.pinned,
            mark,
        })
    });
    let mut planned: Vec<String> = planned.collect();
    shown.sort();
    planned.sort();
    ensure!(
        shown == planned,
        "the calendar shows the plan",
        "it has {shown:?} for {planned:?}"
    );
    let held = picture
        .world
        .google
        .entries
        .iter()
        .filter(|entry| entry.is_held)
        .filter_map(Shown::of);
    let lost = held
        .filter(|block| !block.is_history(now))
        .inspect(|_| count(Check::Pin))
        .find(|block| !planned.contains(&format!("{block} pinned")));
    ensure!(
        lost.is_none(),
        "2: the user's edit wins",
        "{lost:?} is not pinned"
    );
    Ok(())
}

/// A block that Slotwise could remove adds no time and no occurrence beyond what the task asks for.
fn is_needed(picture: &Picture, chore: &Chore, block: &Shown) -> Verdict {
    let jobs = picture.jobs();
    let (total, _) = picture.total(&jobs[&block.job()]);
    ensure!(
        total < chore.max + chore.sizes.map_or(SLOT, |(min, _)| min),
        "nothing is doubled",
        "{block} makes {} minutes",
        total.num_minutes()
    );
    if chore.repeat.is_none() {
        return Ok(());
    }
    if is_carried(chore, block) {
        count(Check::Carried);
        return Ok(());
    }
    let Period {
        span: period,
        label,
        times,
    } = period_of(chore, block.span.start);
    let is_own = |name: &str| name.starts_with(&label);
    let has_other_kind = picture.world.has_changed_repeat;
    ensure!(
        is_own(&block.occurrence) || has_other_kind,
        "a block keeps its rules",
        "{block} is outside its period"
    );
    let counted = picture
        .blocks
        .iter()
        .filter(|other| other.task == block.task && picture.counts(other) == Some(true));
    let rivals = counted.filter(|other| {
        is_own(&other.occurrence)
            || other.is_movable(picture.world.now)
                && period.contains(other.span.start)
                && !is_carried(chore, other)
    });
    let skipped = picture
        .world
        .turned_down
        .iter()
        .filter(|old| !has_other_kind && !chore.is_budget() && is_own(&old.occurrence));
    let names: BTreeSet<&String> = rivals
        .chain(skipped)
        .map(|other| &other.occurrence)
        .collect();
    let is_begun = jobs[&block.job()]
        .iter()
        .any(|own| !own.is_movable(picture.world.now));
    ensure!(
        is_begun || names.len() <= times,
        "nothing is doubled",
        "{block} is one of {names:?}"
    );
    Ok(())
}

fn has_every_period(picture: &Picture, task: char, chore: &Chore, state: TaskState) -> Verdict {
    let world = picture.world;
    if state == TaskState::Unplaced
        || world.has_changed_repeat
        || world.google.pruned.contains(&task)
    {
        return Ok(());
    }
    let from = chore.start().unwrap_or(world.now).max(world.now + NOTICE);
    let next = |last: &Period| Some(period_of(chore, last.span.end));
    let later = successors(Some(period_of(chore, from)), next)
        .skip_while(|period| period.span.start < from);
    // On a trip a period starts an hour later.
    let near =
        later.take_while(|period| period.span.start + TimeDelta::hours(1) < world.now + HORIZON);
    let is_cut = |period: &Period| {
        world
            .setup
            .time_off()
            .is_some_and(|off| off.overlaps(&period.span))
    };
    for Period { label, times, .. } in near.filter(|period| !is_cut(period)) {
        let is_whole = |blocks: &Vec<&Shown>| {
            picture.total(blocks).1 >= chore.min
                || blocks
                    .iter()
                    .any(|block| block.mark == Some(Outcome::Finished))
        };
        let whole = picture
            .jobs()
            .iter()
            .filter(|((_, name), own)| name.starts_with(&label) && is_whole(own))
            .count();
        ensure!(
            whole >= times,
            "3: nothing is dropped silently",
            "{task} has {whole} in {label}"
        );
    }
    Ok(())
}

fn is_as_reported(picture: &Picture, task: char, chore: &Chore, state: TaskState) -> Verdict {
    let now = picture.world.now;
    let own = picture
        .jobs()
        .remove(&(task, String::new()))
        .unwrap_or_default();
    let is_finished = own
        .iter()
        .any(|block| block.mark == Some(Outcome::Finished));
    let (min, max) = picture.total(&own);
    if own.iter().any(|block| picture.counts(block) == Some(false))
        && !picture.world.setup.confirms(task)
    {
        count(Check::Covered);
    }
    let last = own
        .iter()
        .filter(|block| block.mark.is_none() && block.span.end > now)
        .map(|block| block.span.end)
        .max();
    let is_late = last.zip(chore.due()).is_some_and(|(end, due)| end > due);
    let is_true = match state {
        _ if is_finished => state == TaskState::Done,
        TaskState::Unplaced => min < chore.min,
        TaskState::Late => {
            max >= chore.min
                && chore
                    .due()
                    .is_some_and(|due| own.iter().any(|block| block.span.end > due))
        }
        TaskState::Planned => max >= chore.min && !is_late,
        TaskState::Done => max >= chore.min && last.is_none(),
    };
    ensure!(
        is_true,
        "3: nothing is dropped silently",
        "{task} is said to be {}",
        state.name()
    );
    if state.falls_short() && own.iter().all(|block| block.is_movable(now)) {
        has_no_room(picture, task, chore, state)?;
    }
    Ok(())
}

/// A task at risk that is one piece has no time that is free, or taken only by blocks that matter less.
fn has_no_room(picture: &Picture, task: char, chore: &Chore, state: TaskState) -> Verdict {
    let setup = &picture.world.setup;
    let now = picture.world.now;
    let may_lack_spare = !setup.spare.is_zero() && (chore.due().is_none() || chore.is_someday());
    let has_to_stay = chore.is_someday() && state == TaskState::Late;
    let is_with_habit = |(_, members): &(_, Vec<char>)| task != 'h' && members.contains(&'h');
    // The habit may need the rest of a cap beyond the horizon.
    let may_leave_cap = setup.caps(task).iter().any(is_with_habit);
    if picture.world.may_fall_short
        || may_leave_cap
        || setup.is_linked(task)
        || !chore.fits_one_block()
        || may_lack_spare
        || has_to_stay
    {
        return Ok(());
    }
    count(Check::FreeTime);
    let gives_way = |block: &Shown| {
        let is_lower = setup
            .tasks
            .get(&block.task)
            .is_some_and(|other| other.priority < chore.priority);
        let is_loose = |own: &&Shown| own.is_movable(now) && own.span.start > now + FREEZE;
        block.task == task
            || (is_lower
                && !setup.is_linked(block.task)
                && picture.jobs()[&block.job()].iter().all(is_loose))
    };
    let others: Vec<&Shown> = picture
        .blocks
        .iter()
        .filter(|block| !gives_way(block))
        .collect();
    // Time that comes into the horizon is looked at once a day.
    let horizon = Span::day_of(*ZONE, now).start + HORIZON;
    let end = chore
        .due()
        .filter(|_| state == TaskState::Late || chore.skips_if_late)
        .unwrap_or(horizon)
        .min(horizon);
    let first = (now + NOTICE).duration_round_up(SLOT).unwrap();
    let spans = (0..)
        .map(|slots| first + SLOT * slots)
        .map(|start| Span::new(start, start + chore.min));
    let free = spans
        .take_while(|span| span.end <= end)
        .find(|span| picture.is_surely_free(task, chore, *span, &others));
    ensure!(
        free.is_none(),
        "4: deadlines come first",
        "{task} is {}, and could be at {free:?}",
        state.name()
    );
    Ok(())
}
