//! The keys of the config, held against a block that Slotwise is free to move.

use chrono::{Datelike, TimeDelta};

use super::periods::is_carried;
use super::picture::Picture;
use super::setup::{APART, Chore, SLOT, TRAVEL};
use super::shown::Shown;
use super::step::{Tie, ZONE};
use super::tally::{Check, count};
use super::world::World;
use super::{Verdict, ensure};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Span, date_of};

pub fn judge(picture: &Picture, chore: &Chore, block: &Shown) -> Verdict {
    is_in_free_time(picture, chore, block)?;
    keeps_its_shape(picture, chore, block)?;
    leaves_spare_time(picture, block)?;
    let is_other = |other: &&Shown| {
        !std::ptr::eq(*other, block)
            && picture.counts(other) == Some(true)
            && !picture.is_rewound(other)
    };
    for other in picture.blocks.iter().filter(is_other) {
        keeps_clear_of(picture, chore, block, other)?;
    }
    if !picture.world.setup.caps(block.task).is_empty() {
        count(Check::Cap);
        let counted = picture
            .blocks
            .iter()
            .filter(|other| picture.counts(other) == Some(true));
        let counted = Vec::from_iter(counted.map(|other| (other.task, other.span)));
        ensure!(
            !picture.is_over_a_cap(block.task, block.span, &counted),
            "a block keeps its rules",
            "{block} is over a cap"
        );
    }
    if let Some(max) = picture.world.setup.max_per_day
        && chore.attention > 0
    {
        count(Check::MaxPerDay);
        let counted = picture
            .blocks
            .iter()
            .filter(|other| picture.counts(other) == Some(true));
        let load = picture.load(block.span, counted);
        ensure!(
            load <= max,
            "a block keeps its rules",
            "the day of {block} has {} minutes",
            load.num_minutes()
        );
    }
    Ok(())
}

fn is_in_free_time(picture: &Picture, chore: &Chore, block: &Shown) -> Verdict {
    let world = picture.world;
    let span = block.span;
    ensure!(
        world.setup.hours(chore, span.start).covers(&span),
        "a block keeps its rules",
        "{block} is outside its hours"
    );
    if world.setup.time_off.or(world.setup.trip).is_some() {
        count(Check::Away);
    }
    if let Some(start) = chore.start() {
        count(Check::Start);
        ensure!(
            span.start >= start,
            "a block keeps its rules",
            "{block} is too early"
        );
    }
    if let Some(due) = chore.due()
        && chore.skips_if_late
    {
        count(Check::IfLate);
        ensure!(
            span.end <= due,
            "a block keeps its rules",
            "{block} is late"
        );
    }
    let meets = |busy: &Span| busy.overlaps(&span.widened(world.setup.buffer));
    ensure!(
        chore.attention == 0 || !picture.meetings.iter().any(meets),
        "a block keeps its rules",
        "{block} meets a meeting"
    );
    let is_taken =
        chore.with == Some(false) && world.google.theirs.iter().any(|busy| busy.overlaps(&span));
    let is_invited = world
        .google
        .entries
        .iter()
        .any(|entry| !entry.event.content.guests.is_empty());
    ensure!(
        !is_taken || is_invited,
        "a block keeps its rules",
        "the other person is busy at {block}"
    );

    for old in world
        .turned_down
        .iter()
        .filter(|old| old.task == block.task)
    {
        count(Check::Deletion);
        if world.round.has_forgotten {
            count(Check::Memo);
        }
        let is_back = match chore.repeat {
            Some(_) if world.has_changed_repeat => false,
            Some(_) if !chore.is_budget() => old.job() == block.job(),
            _ => old.span.overlaps(&span),
        };
        ensure!(!is_back, "2: a deleted block stays away", "{block} is back");
    }
    Ok(())
}

/// `split` and `within`, in a job that has no past and no pin to excuse it.
fn keeps_its_shape(picture: &Picture, chore: &Chore, block: &Shown) -> Verdict {
    let jobs = picture.jobs();
    let own = &jobs[&block.job()];
    if !own.iter().all(|own| own.is_movable(picture.world.now)) {
        return Ok(());
    }
    if let Some((min, max)) = chore.sizes.filter(|_| chore.worked.is_zero()) {
        count(Check::Split);
        // What is carried may be the little that a longer block of another occurrence has left.
        let least = if chore.carries && is_carried(chore, block) {
            SLOT
        } else {
            min.min(chore.min)
        };
        let allowed = least..=max;
        ensure!(
            allowed.contains(&block.span.length()),
            "a block keeps its rules",
            "{block} has the wrong size"
        );
    }
    if let Some(within) = chore.within {
        count(Check::Within);
        ensure!(
            block.span.end - own[0].span.start <= within,
            "a block keeps its rules",
            "{block} is far from its first"
        );
    }
    Ok(())
}

/// A block that this round has placed, on a weekday on which no block serves a due date.
fn leaves_spare_time(picture: &Picture, block: &Shown) -> Verdict {
    let World { setup, round, .. } = picture.world;
    let hours = setup.between((9, 17), block.span.start);
    let of_day = || {
        picture
            .blocks
            .iter()
            .filter(|other| other.span.overlaps(&hours))
    };
    let is_undated = |other: &Shown| {
        let theirs = setup.tasks.get(&other.task);
        theirs.is_some_and(|theirs| {
            theirs.repeat.is_none() && theirs.due().is_none() && theirs.attention > 0
        }) && !setup.is_linked(other.task)
    };
    let is_new = !round.is_unsteady
        && !round
            .before
            .iter()
            .any(|old| old.span.overlaps(&block.span));
    let is_weekday = date_of(*ZONE, hours.start).weekday().number_from_monday() <= 5;
    if setup.spare.is_zero() || !is_new || !is_weekday || !of_day().all(is_undated) {
        return Ok(());
    }
    count(Check::Spare);
    let counted = of_day().filter(|other| picture.counts(other) == Some(true));
    let taken: SpanSet = counted
        .map(|other| other.span)
        .chain(picture.meetings.iter().copied())
        .collect();
    ensure!(
        hours.length() - taken.length_within(hours) >= setup.spare,
        "a block keeps its rules",
        "{block} takes spare time"
    );
    Ok(())
}

fn keeps_clear_of(picture: &Picture, chore: &Chore, block: &Shown, other: &Shown) -> Verdict {
    let world = picture.world;
    let theirs = world.setup.tasks.get(&other.task);
    let is_within = |distance: TimeDelta| block.span.widened(distance).overlaps(&other.span);
    if chore.competes_with(theirs) {
        ensure!(
            !is_within(world.setup.buffer),
            "a block keeps its rules",
            "{block} meets {other}"
        );
    } else if is_within(TimeDelta::zero()) {
        count(Check::Attention);
    }
    if let Some((here, there)) = chore.place.zip(theirs.and_then(|theirs| theirs.place))
        && here != there
    {
        count(Check::Place);
        ensure!(
            !is_within(TRAVEL),
            "a block keeps its rules",
            "there is no time to go between {block} and {other}"
        );
    }
    // A block that was marked ahead of its time was not worked then, and the plan may be from this morning.
    if other.mark.is_some() && other.span.start > Span::day_of(*ZONE, world.now).start {
        return Ok(());
    }
    if other.job() == block.job() {
        if chore.gap.is_some() {
            count(Check::Gap);
        }
        ensure!(
            !is_within(chore.least_gap()),
            "a block keeps its rules",
            "{block} is too near {other}"
        );
    }
    let is_broken = match (world.setup.link(block.task), world.setup.link(other.task)) {
        (Some((Tie::After, first)), _) if first == other.task => block.span.start < other.span.end,
        (Some((Tie::Apart, far)), _) if far == other.task => is_within(APART),
        (_, Some((Tie::Apart, far))) if far == block.task => is_within(APART),
        (Some((Tie::Excludes, rival)), _) if rival == other.task => picture.jobs()[&other.job()]
            .iter()
            .all(|own| own.is_movable(world.now)),
        _ => false,
    };
    ensure!(
        !is_broken,
        "a block keeps its rules",
        "{block} breaks its relation to {other}"
    );
    Ok(())
}
