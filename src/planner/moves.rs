//! Putting a block at one of its openings, or saying why a start is none.

use std::collections::HashMap;
use std::slice;

use super::encode::Encoding;
use super::encode::availability::Availability;
use super::encode::grid::Grid;
use super::expand::job::Job;
use super::expand::jobs::jobs;
use super::explain::violations::{Breach, Seen, Side, breaches, key};
use super::explain::whose::hours_in_words;
use super::options::openings_late_too;
use super::{BlockOptions, BlockRef, Error, Opening, PlanningInput, openings};
use crate::domain::block;
use crate::domain::block::Block;
use crate::domain::ids::BlockId;
use crate::domain::people::Team;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::solver::Rule;
use crate::text::safe::quoted;
use crate::text::{format, people};

/// All blocks, after the chosen one has been pinned at `start` and the others have slid as little as they can.
pub fn move_block(
    input: &PlanningInput,
    task: &Task,
    block: &BlockRef,
    start: Moment,
) -> Result<Vec<Block>, Error> {
    let choice = openings(input, task, block)?;
    let Some(opening) = choice
        .openings
        .iter()
        .find(|opening| opening.span.start == start)
    else {
        return Err(Error::NoOpening {
            task: task.id.clone(),
            explanation: refusal(input, &choice, start)?,
        });
    };
    Ok(taking(input, &choice, opening))
}

/// The same for the first later day that has an opening, late or not. There the fewest blocks slide.
pub fn put_off(input: &PlanningInput, task: &Task, block: &BlockRef) -> Result<Vec<Block>, Error> {
    let choice = openings_late_too(input, task, block)?;
    let day_of = |span: Span| input.itinerary_of(task).day_of(span.start).start;
    let own_day = choice.block.as_ref().map(|block| day_of(block.span));
    let own_day = own_day.ok_or_else(|| Error::NothingToCome(task.id.clone()))?;
    let later = choice
        .openings
        .iter()
        .filter(|it| day_of(it.span) > own_day);
    let opening = later.min_by_key(|it| (day_of(it.span), it.slides.len()));
    let opening = opening.ok_or_else(|| Error::NoLaterDay(task.id.clone()))?;
    Ok(taking(input, &choice, opening))
}

/// All blocks, with the chosen one pinned at `start` whatever rules that breaks, as by a drag in the calendar.
pub fn pin_anyway(
    input: &PlanningInput,
    task: &Task,
    block: &BlockRef,
    start: Moment,
) -> Result<Vec<Block>, Error> {
    let choice = openings(input, task, block)?;
    let cause = if start <= input.now {
        "that is in the past"
    } else if start > input.now + MAX_HORIZON {
        "that is farther off than anything is planned"
    } else {
        let own = choice.block.as_ref();
        let length = own.map_or(choice.length, |block| block.span.length());
        let place = match own {
            Some(block) => block.place.clone(),
            None => input.place_name(input.places(task).first().copied()),
        };
        return Ok(pinned_at(
            input,
            &choice,
            Span::new(start, start + length),
            place,
            &choice.who,
        )
        .0);
    };
    Err(Error::NoOpening {
        task: task.id.clone(),
        explanation: format!("{}: {cause}", format::moment(input.zone, start)),
    })
}

fn taking(input: &PlanningInput, choice: &BlockOptions, opening: &Opening) -> Vec<Block> {
    let (mut blocks, _) = pinned_at(
        input,
        choice,
        opening.span,
        opening.place.clone(),
        &opening.who,
    );
    let slides: HashMap<&str, Span> = opening
        .slides
        .iter()
        .map(|(block, span)| (block.id.as_str(), *span))
        .collect();
    for block in &mut blocks {
        block.span = slides.get(block.id.as_str()).copied().unwrap_or(block.span);
    }
    block::sort(&mut blocks);
    blocks
}

/// All blocks, with the chosen one pinned at `span` and nothing else moved, and that block's id.
fn pinned_at(
    input: &PlanningInput,
    choice: &BlockOptions,
    span: Span,
    place: Option<String>,
    who: &Team,
) -> (Vec<Block>, BlockId) {
    let chosen = choice.block.clone();
    let chosen = chosen.unwrap_or_else(|| input.new_block(&choice.job, span, None, who.clone()));
    let id = chosen.id.clone();
    let mut blocks = input.blocks.to_vec();
    blocks.retain(|block| block.id != id);
    blocks.push(Block {
        span,
        place,
        who: who.clone(),
        pinned: true,
        ..chosen
    });
    block::sort(&mut blocks);
    (blocks, id)
}

/// Why `start` is not among the openings, and the nearest that are.
fn refusal(input: &PlanningInput, choice: &BlockOptions, start: Moment) -> Result<String, Error> {
    let zone = input.zone;
    let next = choice
        .openings
        .partition_point(|opening| opening.span.start < start);
    let nearest = choice
        .openings
        .iter()
        .skip(next.saturating_sub(1))
        .take(if next == 0 { 1 } else { 2 });
    let nearest: Vec<String> = nearest
        .map(|opening| format::moment(zone, opening.span.start))
        .collect();
    let advice = match &nearest[..] {
        [] => "no other start is possible either".to_owned(),
        [only] => format!("the nearest possible start is {only}"),
        both => format!("the nearest possible starts are {}", both.join(" and ")),
    };
    let jobs = jobs(input)?;
    let span = Span::new(start, start + choice.length);
    let job = jobs.iter().find(|job| job.id == choice.job);
    let cause = match job.and_then(|job| outside_its_time(input, job, choice, span)) {
        Some(cause) => cause,
        None => broken_rule(input, choice, span)?,
    };
    Ok(format!(
        "{}: {cause}; {advice}",
        format::moment(zone, start)
    ))
}

/// What rules `span` out whatever the other blocks do.
fn outside_its_time(
    input: &PlanningInput,
    job: &Job,
    choice: &BlockOptions,
    span: Span,
) -> Option<String> {
    let PlanningInput {
        now,
        zone,
        settings,
        ..
    } = *input;
    let availability = Availability::new(input, slice::from_ref(job));
    let on_grid = Grid::covering(span, settings.slot, zone).moment(0) == span.start;
    let may_be_late = |due: Moment| choice.openings.iter().any(|opening| opening.span.end > due);
    Some(if span.start < now {
        "that is in the past".to_owned()
    } else if span.start < input.soonest() {
        "that is sooner than `notice` allows".to_owned()
    } else if !on_grid {
        format!(
            "blocks start on the {}-minute grid",
            settings.slot.num_minutes()
        )
    } else if span.start < job.window.start {
        format!(
            "it may not start before {}",
            format::moment(zone, job.window.start)
        )
    } else if let Some(due) = job.due.filter(|due| span.end > *due && !may_be_late(*due)) {
        let limit = if job.period.is_some() {
            "this occurrence must be over by"
        } else {
            "it is due by"
        };
        format!("{limit} {}", format::deadline(zone, due))
    } else if span.end > job.window.end {
        "that is beyond the horizon".to_owned()
    } else if let Some(person) = input.absentee(job.task, &choice.who, span) {
        format!("{} away then", people::is(person))
    } else if !availability.hours(job, &choice.who).covers(span) {
        format!(
            "that is outside its hours, {}",
            hours_in_words(input, job.task, &choice.who)
        )
    } else if let Some(meeting) = input.meeting_near(job.task, &choice.who, span) {
        format!(
            "{} is at {}",
            format::busy(meeting),
            format::span(zone, meeting.span)
        )
    } else if let Some(outsider) = input.busy_outsider(job.task, span) {
        format!("{} is busy then", quoted(outsider))
    } else if input.marked_later_at(&job.task.id, span).is_some() {
        format!(
            "{} marked it for later",
            people::actor(&job.task.who.people)
        )
    } else if !availability
        .without_refused(job, [span].into_iter().collect())
        .covers(span)
    {
        format!(
            "{} turned down its block there",
            people::actor(&job.task.who.people)
        )
    } else {
        return None;
    })
}

/// What the checker holds against the block at `span`. A breach that no sliding could mend comes first.
fn broken_rule(input: &PlanningInput, choice: &BlockOptions, span: Span) -> Result<String, Error> {
    let place = choice.block.as_ref().and_then(|block| block.place.clone());
    let (blocks, id) = pinned_at(input, choice, span, place, &choice.who);
    let moved = PlanningInput {
        blocks: &blocks,
        ..*input
    };
    let jobs = jobs(&moved)?;
    let all = breaches(&Encoding::of_blocks(&moved, &jobs))?;
    let is_moved = |side: Side| side.block().is_some_and(|block| block.id == id);
    let task = jobs
        .iter()
        .find(|job| job.id == choice.job)
        .map(|job| job.task);
    let is_its_cap = |breach: &Breach| {
        breach.cap.is_some_and(|cap| {
            cap.window.overlaps(&span) && cap.owner.counts(task) && choice.who.has(cap.person)
        })
    };
    let own = all
        .into_iter()
        .filter_map(|breach| breach.seen_from(|side| is_moved(side) || is_its_cap(&breach)));
    let hold = |seen: &Seen| seen.other.block().and_then(|block| input.why_stuck(block));
    let may_slide = |seen: &Seen| seen.other.block().is_some() && hold(seen).is_none();
    let is_clash = |seen: &Seen| seen.breach.rule == Rule::Attention && seen.breach.is_clash;
    let cannot_slide = "the other blocks cannot slide far enough within their hours and rules";
    Ok(
        match own.min_by_key(|seen| (may_slide(seen), !is_clash(seen))) {
            Some(seen) if !is_clash(&seen) => {
                format!("that would break {}", seen.rule(input.zone, key))
            }
            Some(seen) if let Some(hold) = hold(&seen) => {
                format!("{} is there, and {hold}", seen.other.name(key))
            }
            _ => cannot_slide.to_owned(),
        },
    )
}
