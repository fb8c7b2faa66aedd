//! Habits as periods and occurrences that keep their identity while the horizon rolls.
//!
//! An occurrence is named by its period and a number, as in `weekly 2027-01-04T00:00#2`. The names are stored, in the
//! database and in events, so their form cannot change.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;

use chrono::{Datelike, Days, Months, NaiveDate, TimeDelta};

use super::job::{Job, Period};
use crate::domain::block::Block;
use crate::domain::ids::{JobId, Occurrence};
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::task::{Habit, Repeat, Task};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, Zone, date_of, monday_of, resolve};
use crate::planner::PlanningInput;

/// The periods that are under way or start inside the horizon, or `None` if there are more than `max`.
///
/// Where the horizon has been shortened or the clock set back, they go on for as long as `blocks` do.
pub fn periods(
    input: &PlanningInput,
    task: &Task,
    habit: &Habit,
    blocks: &[&Block],
    max: usize,
) -> Option<Vec<Span>> {
    let is_planned = |period: Span| {
        let later = &blocks[blocks.partition_point(|block| block.span.start < period.start)..];
        // Look 7 days past the period, so that one without blocks does not end the series.
        later
            .iter()
            .find(|block| !block.pinned)
            .is_some_and(|block| block.span.start < period.end + TimeDelta::days(7))
    };
    let life = life(input, task);
    let until = life.end.min(input.now + input.settings.horizon);
    let mut periods = Vec::new();
    let mut from = life.start;
    while !task.done
        && from < life.end
        && let Some(period) = period_at(&habit.repeat, from, input.zone)
        && (period.start < until || is_planned(period))
        && period.end > from
    {
        if periods.len() == max {
            return None;
        }
        periods.push(period);
        from = period.end;
    }
    Some(periods)
}

/// What the habit's life leaves of each period that starts from `from` and before `until`, and whether it goes by days.
pub fn periods_between<'a>(
    input: &PlanningInput,
    task: &Task,
    habit: &'a Habit,
    [from, until]: [Moment; 2],
) -> impl Iterator<Item = (Span, bool)> + use<'a> {
    let zone = input.zone;
    let life = life(input, task);
    let first = period_at(&habit.repeat, from.max(life.start), zone);
    let next = move |last: &Span| {
        period_at(&habit.repeat, last.end, zone).filter(|next| next.end > last.end)
    };
    successors(first, next)
        .take_while(move |period| period.start < until)
        .map_while(move |period| {
            Some((
                period.intersection(&life)?,
                goes_by_days(&habit.repeat, period, zone),
            ))
        })
}

/// The jobs of these periods. An occurrence that time has left no room for is missed, and gets none.
pub fn occurrences<'a>(
    input: &PlanningInput<'a>,
    task: &'a Task,
    habit: &Habit,
    periods: &[Span],
    blocks: &[&'a Block],
) -> Vec<Job<'a>> {
    let life = life(input, task);
    let first_start = periods.first().map_or(input.now, |period| period.start);
    let has_past = blocks
        .iter()
        .any(|block| block.span.start < first_start && block.is_worked());
    let mut known = known_occurrences(input, task, habit, periods, blocks);
    let rooms: Vec<SpanSet> = periods
        .iter()
        .map(|period| {
            Span::new(
                period.start.max(life.start).max(input.soonest()),
                period.end.min(life.end),
            )
        })
        .map(|rest| task.hours.spans(input.zone, rest))
        .collect();
    let holds_one =
        |room: &SpanSet| room.length() >= task.duration.min && room.longest() >= task.min_block();
    let ever_fits = rooms.iter().any(holds_one);

    let mut all = Vec::new();
    for (period, room) in periods.iter().zip(&rooms) {
        let label = label(&habit.repeat, *period, input.zone);
        let own_period = Period {
            span: *period,
            by_days: goes_by_days(&habit.repeat, *period, input.zone),
            has_past,
        };
        let named = known.remove(&label).unwrap_or_default();
        let taken: BTreeSet<Option<Occurrence>> = named.keys().cloned().collect();
        let mut jobs: Vec<Job> = named
            .into_iter()
            .map(|(name, own)| Job::new(input, task, name, &own))
            .collect();
        // One whose blocks were all missed is as good as a new one.
        jobs.retain(|job| job.closure.is_some() || job.blocks().next().is_some());
        jobs.sort_by_key(|job| {
            (
                job.closure.is_none() && job.fixed.is_empty(),
                job.blocks().map(|b| b.span).min(),
            )
        });
        jobs.truncate(habit.times as usize);

        let mut lacking = habit.times as usize - jobs.len();
        let window = Span::new(period.start.max(life.start), period.end.min(life.end));
        let is_whole = period.start >= input.soonest() && window == *period;
        if !is_whole || (ever_fits && !holds_one(room)) {
            // The time that a skipped or finished occurrence gave up is not for a new one.
            let closed = jobs
                .iter()
                .filter(|job| job.closure.is_some() && job.fixed.is_empty())
                .count();
            lacking =
                lacking.min(spare(input, task, room, &jobs, own_period).saturating_sub(closed));
        }
        let fresh = (1..)
            .map(|number| Some(Occurrence::new(&label, number)))
            .filter(|name| !taken.contains(name));
        jobs.extend(
            fresh
                .take(lacking)
                .map(|name| Job::new(input, task, name, &[])),
        );

        jobs.sort_by(|a, b| a.id.cmp(&b.id));
        for job in &mut jobs {
            job.window = window;
            job.due = Some(window.end);
            job.period = Some(own_period);
        }
        all.extend(jobs);
    }
    all
}

/// By the label of their period, the occurrences that have blocks or were closed.
fn known_occurrences<'a>(
    input: &PlanningInput<'a>,
    task: &Task,
    habit: &Habit,
    periods: &[Span],
    blocks: &[&'a Block],
) -> BTreeMap<String, BTreeMap<Option<Occurrence>, Vec<&'a Block>>> {
    let mut by_name: BTreeMap<&Option<Occurrence>, Vec<&Block>> = BTreeMap::new();
    for block in blocks {
        by_name
            .entry(&block.job.occurrence)
            .or_default()
            .push(block);
    }
    let first = JobId {
        task: task.id.clone(),
        occurrence: None,
    };
    for (id, _) in input
        .progress
        .closed
        .range(first..)
        .take_while(|(id, _)| id.task == task.id)
    {
        by_name.entry(&id.occurrence).or_default();
    }
    let mut known: BTreeMap<String, BTreeMap<_, _>> = BTreeMap::new();
    for (name, own) in by_name {
        let lies_in = own.first().and_then(|block| {
            periods
                .get(periods.partition_point(|period| period.end <= block.span.start))
                .filter(|period| period.contains(block.span.start))
        });
        // A name from before `repeat` was changed goes to the period that its blocks lie in.
        let label = match lies_in {
            Some(period)
                if !name
                    .as_ref()
                    .is_some_and(|name| is_of(&habit.repeat, name, input.zone)) =>
            {
                label(&habit.repeat, *period, input.zone)
            }
            _ => name.as_ref().map_or("", Occurrence::period).to_owned(),
        };
        known.entry(label).or_default().insert(name.clone(), own);
    }
    known
}

/// Whether the period is longer than a day. A long period between two one-day periods (Fri to Mon in
/// `0 9 * * mon-fri`) is treated as one day.
fn goes_by_days(repeat: &Repeat, period: Span, zone: Zone) -> bool {
    // A day may have 25 hours.
    let is_long = |period: Span| period.length() > TimeDelta::hours(25);
    let neighbours = [period.start - TimeDelta::seconds(1), period.end];
    is_long(period)
        && neighbours
            .into_iter()
            .any(|moment| period_at(repeat, moment, zone).is_none_or(is_long))
}

/// How many more occurrences `room` could hold beside `jobs`, were the calendar empty.
fn spare(
    input: &PlanningInput,
    task: &Task,
    room: &SpanSet,
    jobs: &[Job],
    period: Period,
) -> usize {
    let zone = input.zone;
    let used: SpanSet = jobs
        .iter()
        .flat_map(Job::blocks)
        .map(|block| block.span)
        .collect();
    if !period.by_days && task.block_sizes().is_none() {
        let gap = task.gap.unwrap_or(input.settings.slot);
        let usable = room.without(&used.iter().map(|span| span.widened(gap)).collect());
        return parts_in(&usable, task.duration.min, gap);
    }
    let usable: SpanSet = room
        .without(&used)
        .iter()
        .filter(|span| span.length() >= task.min_block())
        .collect();
    let by_length =
        (usable.length().num_seconds() / task.duration.min.num_seconds().max(1)) as usize;
    if !period.by_days {
        return by_length;
    }
    let days = |spans: &SpanSet| -> BTreeSet<NaiveDate> {
        let last = |span: Span| date_of(zone, (span.end - task.min_block()).max(span.start));
        spans
            .iter()
            .flat_map(|span| {
                date_of(zone, span.start)
                    .iter_days()
                    .take_while(move |day| *day <= last(span))
            })
            .collect()
    };
    by_length.min(days(&usable).difference(&days(&used)).count())
}

/// How many pieces of this length fit into `time`, with `gap` between them.
fn parts_in(time: &SpanSet, length: TimeDelta, gap: TimeDelta) -> usize {
    let step = (length + gap).num_seconds().max(1);
    let mut parts = 0;
    let mut soonest = Moment::MIN_UTC;
    for span in time.iter() {
        let start = span.start.max(soonest);
        let fitting = (span.end + gap - start).num_seconds().max(0) / step;
        parts += fitting as usize;
        soonest = start + TimeDelta::seconds(fitting * step);
    }
    parts
}

/// The time from now in which the habit holds, by its `start` and `due`.
fn life(input: &PlanningInput, task: &Task) -> Span {
    let now = input.now;
    let farthest = input.now + MAX_HORIZON;
    let start = task
        .start
        .map_or(now, |start| start.as_start(input.zone).max(now));
    Span::new(
        start,
        task.due
            .map_or(farthest, |due| due.as_due(input.zone).min(farthest)),
    )
}

/// The period that holds `moment`.
pub fn period_at(repeat: &Repeat, moment: Moment, zone: Zone) -> Option<Span> {
    let date = date_of(zone, moment);
    let (first, end) = match repeat {
        Repeat::Daily => (date, date.succ_opt()?),
        Repeat::Weekly => {
            let monday = monday_of(date);
            (monday, monday.checked_add_days(Days::new(7))?)
        }
        Repeat::Monthly => (
            date.with_day(1)?,
            date.with_day(1)?.checked_add_months(Months::new(1))?,
        ),
        Repeat::Crontab(line) => {
            return Some(Span::new(
                line.last_until(moment, zone)?,
                line.next_after(moment, zone)?,
            ));
        }
    };
    Some(Span::of_days(zone, first, end))
}

fn label(repeat: &Repeat, period: Span, zone: Zone) -> String {
    let kind = repeat.kind();
    let local = period.start.with_timezone(&zone).naive_local();
    let second_time = if resolve(zone, local) == period.start {
        ""
    } else {
        " again"
    };
    format!(
        "{kind} {}{second_time}",
        local.format(Occurrence::START_FORMAT)
    )
}

/// Whether the occurrence names a period of this habit, at any time.
fn is_of(repeat: &Repeat, occurrence: &Occurrence, zone: Zone) -> bool {
    let start = occurrence.period_start();
    let start = start.filter(|local| (1970..=9999).contains(&local.year()));
    let period = start.and_then(|local| period_at(repeat, resolve(zone, local), zone));
    period.is_some_and(|period| {
        label(repeat, period, zone) == occurrence.period().trim_end_matches(" again")
    })
}
