//! Where one block could go while the others keep their order, and putting it there.

use std::{collections::BTreeSet, slice, sync::Arc};

use chrono::TimeDelta;

use super::{
    Error, Situation,
    draft::{Draft, Terms},
    grid::Grid,
    jobs::{Job, jobs},
    lengths::adds_up,
    room::Room,
};
use crate::{
    domain::{
        block::{self, Block, JobId},
        phrase::{self, count, quoted},
        status::State,
        task::Task,
        time::{Moment, Span},
    },
    solver::{Activity, Slot, options},
};

pub struct Choice {
    pub job: JobId,
    /// `None` where the task has no block yet.
    pub block: Option<Block>,
    pub length: TimeDelta,
    /// By start.
    pub openings: Vec<Opening>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opening {
    pub span: Span,
    pub place: Option<String>,
    /// Each block that has to slide, with where it would be.
    pub slides: Vec<(Arc<Block>, Span)>,
}

impl Opening {
    /// Each once, in the order of their blocks.
    pub fn sliding_tasks(&self) -> Vec<&str> {
        let mut blocks: Vec<&Block> = self.slides.iter().map(|(block, _)| &**block).collect();
        blocks.sort_by_key(|block| block.span);
        let mut seen = BTreeSet::new();
        blocks.into_iter().map(|block| block.job.task.as_str()).filter(|task| seen.insert(*task)).collect()
    }
}

/// The openings for the task's next block, or the one with this number among those to come, counted from 1.
pub fn openings(situation: &Situation, task: &Task, number: Option<usize>) -> Result<Choice, Error> {
    let name = quoted(&task.id);
    let refuse = |reason: String| Err(Error::Impossible(reason));
    let to_come = situation.blocks.iter().filter(|block| block.job.task == task.id && !block.is_history(situation.now));
    let to_come: Vec<&Block> = to_come.collect();
    let chosen = to_come.get(number.unwrap_or(1).wrapping_sub(1)).copied();
    if let Some(number) = number.filter(|number| chosen.is_none() && (*number != 1 || !to_come.is_empty())) {
        return refuse(format!("{name} has no block {number}: it has {} to come", count(to_come.len(), "block")));
    }
    if let Some(person) = situation.unseen(task) {
        return refuse(format!("the calendar of {} cannot be read, so {name} is held as it stands", quoted(person)));
    }

    let mut blocks = situation.blocks.to_vec();
    blocks
        .iter_mut()
        .filter(|block| Some(&block.id) == chosen.map(|chosen| &chosen.id))
        .for_each(|block| block.pinned = false);
    let freed = Situation { blocks: &blocks, ..*situation };
    let jobs = jobs(&freed)?;
    let is_target = |job: &Job| {
        chosen.map_or(job.task.id == task.id && job.state() == State::Unplaced, |block| block.job == job.id)
    };
    let loose = (0..jobs.len())
        .filter(|&job| situation.progress.allotments.get(&jobs[job].id).is_some_and(|given| given.loosened));
    let mut draft = Draft::new(&freed, &jobs, &Terms { loose: loose.collect(), ..Terms::default() });
    let Some((job, activity)) =
        jobs.iter().position(is_target).and_then(|job| Some((&jobs[job], draft.activity_of(job)?)))
    else {
        return refuse(format!("{name} has no time left to plan"));
    };

    let replaces = draft.sources.iter().position(|block| Some(&block.id) == chosen.map(|chosen| &chosen.id));
    replaces.into_iter().for_each(|previous| draft.problem.previous[previous].firm = false);
    let duration = match chosen {
        Some(block) if draft.problem.activities[activity].parts.is_some() || replaces.is_none() => {
            draft.grid.slots_for(block.span.length())
        }
        _ => first_piece(
            &draft.problem.activities[activity],
            chosen.map(|block| draft.grid.slots_for(block.span.length())),
        ),
    };
    // In a full week, each block slides for most of the starts.
    let sources: Vec<Arc<Block>> = draft.sources.iter().map(|&block| Arc::new(block.clone())).collect();
    let opening = |found: options::Opening| {
        let slide = |(previous, start): (usize, Slot)| {
            (Arc::clone(&sources[previous]), draft.grid.span(start, draft.problem.previous[previous].duration))
        };
        let slides = found.slides.into_iter().map(slide).collect();
        Opening { span: draft.grid.span(found.start, duration), place: draft.place_name(found.location), slides }
    };
    let found = options::openings(&draft.problem, &options::Target { activity, duration, replaces });
    let mut openings: Vec<Opening> = found.into_iter().map(opening).collect();
    // Late starts are offered only to a block that is late as it is, or has no other.
    let is_on_time = |span: Span| job.due.is_none_or(|due| span.end <= due);
    if chosen.is_none_or(|block| is_on_time(block.span)) && openings.iter().any(|opening| is_on_time(opening.span)) {
        openings.retain(|opening| is_on_time(opening.span));
    }
    Ok(Choice { job: job.id.clone(), block: chosen.cloned(), length: draft.grid.length(duration), openings })
}

/// The largest piece that leaves a rest that other pieces add up to. A single piece stays as near to `present` as it may.
fn first_piece(activity: &Activity, present: Option<Slot>) -> Slot {
    let [least, most] = activity.duration;
    let Some(sizes) = activity.parts.map(|parts| parts.size) else {
        return present.unwrap_or(least).clamp(least, most);
    };
    let leaves_a_rest = |piece: &Slot| *piece >= least || adds_up([least - piece, most - piece], sizes);
    (sizes[0]..=sizes[1].min(least.max(sizes[0]))).rev().find(leaves_a_rest).unwrap_or(sizes[0])
}

/// All blocks, after the chosen one has been pinned at `start` and the others have slid as little as they can.
pub fn move_block(
    situation: &Situation,
    task: &Task,
    number: Option<usize>,
    start: Moment,
) -> Result<Vec<Block>, Error> {
    let choice = openings(situation, task, number)?;
    let Some(opening) = choice.openings.iter().find(|opening| opening.span.start == start) else {
        return Err(Error::Impossible(refusal(situation, task, &choice, start)?));
    };
    let mut blocks = situation.blocks.to_vec();
    let moved = choice.block.unwrap_or_else(|| Block::new(choice.job, opening.span, None));
    blocks.retain(|block| block.id != moved.id);
    blocks.push(Block { span: opening.span, place: opening.place.clone(), pinned: true, ..moved });
    for (slid, span) in &opening.slides {
        blocks.iter_mut().filter(|block| block.id == slid.id).for_each(|block| block.span = *span);
    }
    block::sort(&mut blocks);
    Ok(blocks)
}

/// Why `start` is not among the openings, and the nearest that are.
fn refusal(situation: &Situation, task: &Task, choice: &Choice, start: Moment) -> Result<String, Error> {
    let zone = situation.zone;
    let next = choice.openings.partition_point(|opening| opening.span.start < start);
    let nearest = choice.openings.iter().skip(next.saturating_sub(1)).take(if next == 0 { 1 } else { 2 });
    let nearest: Vec<String> = nearest.map(|opening| phrase::moment(zone, opening.span.start)).collect();
    let advice = match &nearest[..] {
        [] => "no other start is possible either".to_owned(),
        [only] => format!("the nearest possible start is {only}"),
        both => format!("the nearest possible starts are {}", both.join(" and ")),
    };
    let jobs = jobs(situation)?;
    let span = Span::new(start, start + choice.length);
    let cause = jobs.iter().find(|job| job.id == choice.job).and_then(|job| hindrance(situation, job, choice, span));
    let cause =
        cause.unwrap_or_else(|| "the other blocks cannot slide far enough within their hours and rules".to_owned());
    Ok(format!("{} cannot start {}: {cause}; {advice}", quoted(&task.id), phrase::moment(zone, start)))
}

fn hindrance(situation: &Situation, job: &Job, choice: &Choice, span: Span) -> Option<String> {
    let Situation { now, zone, rules, busy, .. } = *situation;
    let room = Room::new(situation, slice::from_ref(job));
    let whole = || [span].into_iter().collect();
    let is_chosen = |block: &Block| choice.block.as_ref().is_some_and(|chosen| chosen.id == block.id);
    let on_grid = Grid::covering(span, rules.slot, zone).moment(0) == span.start;
    Some(if span.start < now {
        "that is in the past".to_owned()
    } else if span.start < situation.soonest() {
        "that is sooner than `notice` allows".to_owned()
    } else if !on_grid {
        format!("blocks start on the {}-minute grid", rules.slot.num_minutes())
    } else if span.start < job.window.start {
        format!("it may not start before {}", phrase::moment(zone, job.window.start))
    } else if let Some(due) = job.due.filter(|due| span.end > *due) {
        format!(
            "{} {}",
            if job.period.is_some() { "this occurrence must be over by" } else { "it is due by" },
            phrase::deadline(zone, due)
        )
    } else if span.end > job.window.end {
        "that is beyond the horizon".to_owned()
    } else if !room.hours(job).covers(span) {
        format!("that is outside its hours, {}", job.task.hours)
    } else if let Some(meeting) =
        busy.iter().find(|busy| job.task.attention > 0 && busy.span.widened(rules.buffer).meets(&span))
    {
        format!("{} is at {}", meeting.name(), phrase::span(zone, meeting.span))
    } else if !room.without_people(job, whole()).covers(span) {
        "someone in its `with` is busy then".to_owned()
    } else if !room.without_refused(job, whole()).covers(span) {
        "you deleted its block there".to_owned()
    } else {
        let mut in_the_way = situation.blocks.iter().filter(|block| block.span.meets(&span) && !is_chosen(block));
        in_the_way.find_map(|block| {
            Some(format!("{} is there, and {}", quoted(&block.job.task), situation.hold_on(block)?))
        })?
    })
}
