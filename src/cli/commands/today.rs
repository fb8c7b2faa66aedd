//! `today`: what to do now and next.

use super::agenda::Whose;
use crate::app::queries::today;
use crate::app::queries::today::Today;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::cli::terminal::{BAD, BOLD, DIM, NOTABLE, paint};
use crate::domain::block::Block;
use crate::domain::time::Span;
use crate::text::format;
use crate::text::format::interval;
use crate::text::safe::printable;

pub async fn run(context: &Context, whose: &Whose) -> Result<(), CommandError> {
    let today = today::run(&context.installation, whose.who.as_deref()).await?;
    context.answer(today.json(), || text(&today))
}

fn text(today: &Today) -> String {
    let Today { agenda, zone, .. } = today;
    if today.last_success.is_none() && agenda.tasks.is_empty() {
        return show::NO_PLAN.to_owned();
    }
    let mut heading = paint(BOLD, format::moment(*zone, agenda.now));
    if *zone != agenda.zone {
        heading += &paint(DIM, format!("  in {zone}"));
    }
    let rows = |name: &str, blocks: &[Block], none: &str| {
        let mut lines = Vec::from_iter(blocks.iter().map(|block| line(today, block)));
        if lines.is_empty() {
            lines.push(paint(DIM, none));
        }
        format!(
            "{}{}\n",
            paint(DIM, format!("{name:6}")),
            lines.join("\n      ")
        )
    };
    let staleness = today.stale_age.map(|age| {
        let line = format!(
            "This plan is {} old; `slotwise status` says why.",
            interval(age)
        );
        paint(NOTABLE, line) + "\n"
    });
    show::sections([
        format!(
            "{heading}\n{}{}",
            rows("Now", &today.current, "no block"),
            rows("Next", &today.next, "nothing is planned")
        ),
        show::risks(&agenda.tasks),
        staleness.unwrap_or_default(),
    ])
}

fn line(today: &Today, block: &Block) -> String {
    let Today { agenda, zone, .. } = today;
    let Span { start, end } = block.span;
    let time = if start < Span::day_of(*zone, agenda.now).end {
        [start, end]
            .map(|moment| format::clock(*zone, moment))
            .join("-")
    } else {
        format::span(*zone, block.span)
    };
    let notes = [
        show::who(&block.who, agenda.has_others),
        block
            .place
            .as_ref()
            .map(|place| paint(DIM, format!("at {place}"))),
        agenda.is_late(block).then(|| paint(BAD, "late")),
        (start <= agenda.now).then(|| paint(DIM, format!("{} left", interval(end - agenda.now)))),
    ];
    let title = printable(agenda.title(&block.job.task));
    Vec::from_iter([time, title].into_iter().chain(notes.into_iter().flatten())).join("  ")
}
