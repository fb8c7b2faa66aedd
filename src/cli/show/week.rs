//! The days of a plan, each with its meetings and blocks.

use std::collections::HashMap;

use chrono::TimeDelta;

use crate::app::Agenda;
use crate::cli::terminal::{BAD, BLOCK, BOLD, DIM, GOOD, NOTABLE, paint};
use crate::domain::block::{Block, hull, total};
use crate::domain::change::Change;
use crate::domain::people::Team;
use crate::domain::time::Span;
use crate::text::format;
use crate::text::format::count;
use crate::text::safe::printable;

/// Up to `days` days from today, or as far as there are blocks. `changes` marks the blocks that are new or have moved.
pub fn week(agenda: &Agenda, changes: &[Change], days: Option<u32>) -> String {
    let Some(planned) = hull(&agenda.blocks) else {
        return "No block is planned.\n".to_owned();
    };
    let arrivals: HashMap<(&str, Span), &Change> = changes
        .iter()
        .filter_map(|change| Some(((&*change.task, change.to?), change)))
        .collect();
    // Where every block is new, saying so of each says nothing.
    let all_new = agenda.blocks.iter().all(|block| {
        arrivals
            .get(&(&*block.job.task, block.span))
            .is_some_and(|change| change.from.is_none())
    });
    let mut text = String::new();
    let mut day = Span::day_of(agenda.zone, agenda.now);
    for _ in 0..days.unwrap_or(400) {
        if day.start >= planned.end {
            break;
        }
        let blocks = || {
            agenda
                .blocks
                .iter()
                .filter(|block| day.contains(block.span.start.max(agenda.now)))
        };
        let block = |block: &Block| {
            let change = if all_new {
                None
            } else {
                arrivals.get(&(&*block.job.task, block.span)).copied()
            };
            (block.span, block_line(agenda, block, change))
        };
        let meetings = agenda.busy.iter().filter_map(|busy| {
            let span = busy.span.intersection(&day)?;
            let title = if busy.title.trim().is_empty() {
                "Busy"
            } else {
                &busy.title
            };
            let time = if span == day {
                "all day    ".to_owned()
            } else {
                times(agenda, span, day)
            };
            let whose = super::who(&Team::of(&busy.person), agenda.has_others);
            let whose = whose.map(|note| format!("  {note}")).unwrap_or_default();
            Some((
                span,
                format!("  {}{whose}\n", paint(DIM, format!("{time}  · {title}"))),
            ))
        });
        let mut lines: Vec<(Span, String)> = meetings.chain(blocks().map(block)).collect();
        lines.sort_by_key(|(span, _)| span.start);
        if !lines.is_empty() {
            let work = total(blocks());
            let sum = if work.is_zero() {
                String::new()
            } else {
                format!("  {} planned", format::amount(work))
            };
            text += &format!(
                "{}{}\n",
                paint(BOLD, format::day(agenda.zone, day.start)),
                paint(DIM, sum)
            );
            text.extend(lines.into_iter().map(|(_, line)| line));
        }
        day = Span::day_of(agenda.zone, day.end);
    }
    let later = agenda
        .blocks
        .iter()
        .filter(|block| block.span.start >= day.start)
        .count();
    if later > 0 {
        let blocks = if text.is_empty() {
            format!("Nothing that soon, and {}", count(later, "later block"))
        } else {
            format!("and {}", count(later, "more block"))
        };
        let last = format::day(agenda.zone, planned.end - TimeDelta::seconds(1));
        text += &format!(
            "{}\n",
            paint(
                DIM,
                format!("{blocks} up to {last}; `slotwise agenda` shows them all")
            )
        );
    }
    text
}

fn times(agenda: &Agenda, span: Span, day: Span) -> String {
    let end = if span.end == day.end {
        "24:00".to_owned()
    } else {
        format::clock(agenda.zone, span.end)
    };
    format!("{}-{end}", format::clock(agenda.zone, span.start))
}

fn block_line(agenda: &Agenda, block: &Block, change: Option<&Change>) -> String {
    let notes = [
        super::who(&block.who, agenda.has_others),
        block
            .place
            .as_ref()
            .map(|place| paint(DIM, format!("at {place}"))),
        block.pinned.then(|| paint(NOTABLE, "pinned")),
        block.outcome.is_marked().then(|| paint(GOOD, "worked")),
        agenda.is_late(block).then(|| paint(BAD, "late")),
        change
            .filter(|change| change.from.is_none())
            .map(|_| paint(GOOD, "new")),
        change
            .filter(|change| {
                change.from.is_some() && (change.from != change.to || change.taken_from.is_some())
            })
            .map(|_| paint(NOTABLE, "moved")),
    ];
    let notes: String = notes
        .into_iter()
        .flatten()
        .map(|note| format!("  {note}"))
        .collect();
    let time = times(
        agenda,
        block.span,
        Span::day_of(agenda.zone, block.span.start),
    );
    format!(
        "  {time}  {} {}{notes}\n",
        paint(BLOCK, "■"),
        printable(agenda.title(&block.job.task))
    )
}
