//! `why`: the reason for a task's state, and the fixes that were tried and work.

use crate::app::Fix;
use crate::app::commands::fix;
use crate::app::queries::why;
use crate::app::queries::why::Explanation;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::cli::terminal::{BAD, BOLD, DIM, GOOD, NOTABLE, Spinner, paint};
use crate::domain::block::Block;
use crate::text::safe::{printable, quoted, shell_word};
use crate::text::{change, format, people};

pub async fn run(context: &Context, task: &str) -> Result<(), CommandError> {
    let spinner = Spinner::start("Trying fixes");
    let explanation = why::run(&context.installation, task).await?;
    drop(spinner);
    context.answer(explanation.json(), || text(&explanation))
}

pub async fn apply(context: &Context, task: &str, number: usize) -> Result<(), CommandError> {
    let spinner = Spinner::start("Trying fixes");
    let fix = fix::run(&context.installation, task, number).await?.answer;
    drop(spinner);
    context.answer(&fix, || {
        let Fix { key, value, .. } = &fix;
        let (task, next) = (quoted(&fix.task), context.next_step());
        format!("{task} now has {key} = \"{value}\". {next}\n")
    })
}

pub fn text(explanation: &Explanation) -> String {
    let Explanation { zone, ref why, .. } = *explanation;
    let status = &why.status;
    let state = match status.state.name() {
        name if status.state.is_waiting(status.is_someday) => paint(NOTABLE, name),
        name if status.state.falls_short() => paint(BAD, name),
        name if status.is_tight => paint(NOTABLE, format!("{name}, but tight")),
        name => paint(GOOD, name),
    };
    let line = |line: &String| format!("  {}.\n", printable(&format::capital(line)));
    let lines: String = why.lines.iter().map(line).collect();
    let origin = explanation.origin.iter().map(|it| {
        format!(
            "  It comes from {}, by the source {}.\n",
            it.place,
            quoted(&it.source)
        )
    });
    let origin = String::from_iter(origin);
    let verdict = format!(
        "{} is {state}.\n{lines}{origin}",
        paint(BOLD, &status.title)
    );
    let block = |block: &Block| {
        let pinned = if block.pinned {
            paint(NOTABLE, "  pinned")
        } else {
            String::new()
        };
        let moved = block.last_move.as_ref().map(|last| {
            let at = format::moment(zone, last.at);
            let time = format::moment(zone, last.from.start);
            let from = match last.taken_from.as_ref().map(people::names) {
                Some(before) if last.from.start == block.span.start => before,
                Some(before) => format!("{time}, and from {before},"),
                None => time,
            };
            format!(
                "  moved from {from} on {at}: {}",
                change::cause(zone, &last.cause, &block.who)
            )
        });
        format!(
            "  {}{}{pinned}{}\n",
            format::span(zone, block.span),
            show::who(&block.who, explanation.has_others)
                .map(|note| format!("  {note}"))
                .unwrap_or_default(),
            paint(DIM, moved.unwrap_or_default())
        )
    };
    let fix = |(number, fix): (usize, &Fix)| {
        let whose = if fix.task == status.task {
            String::new()
        } else {
            format!("  in {}", quoted(&fix.title))
        };
        let place = fix
            .elsewhere
            .as_ref()
            .map(|how| paint(DIM, format!("  {how}")));
        let place = place.unwrap_or_default();
        format!(
            "  {number}. {} = \"{}\"{whose}{place}\n",
            fix.key, fix.value
        )
    };
    let applicable = why.fixes.iter().position(|fix| fix.elsewhere.is_none());
    let offer = applicable.map(|index| {
        let task = shell_word(&status.task);
        paint(
            DIM,
            format!(
                "Take one as in `slotwise why {task} --apply {}`.",
                index + 1
            ),
        ) + "\n"
    });
    let fixes = match &why.fixes[..] {
        [] if status.state.falls_short() => {
            "No change of a single key was found that gets it planned.\n".to_owned()
        }
        [] => String::new(),
        fixes => format!(
            "{}\n{}{}",
            paint(BOLD, "Any one of these gets it planned"),
            (1..).zip(fixes).map(fix).collect::<String>(),
            offer.unwrap_or_default()
        ),
    };
    show::sections([verdict, why.blocks.iter().map(block).collect(), fixes])
}
