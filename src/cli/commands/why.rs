//! `why`: the reason for a task's state, and the fixes that were tried and work.

use chrono_tz::Tz;

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::cli::terminal::{BAD, BOLD, DIM, GOOD, NOTABLE, Spinner, paint};
use crate::domain::block::Block;
use crate::planner::{Fix, Why};
use crate::sync::{Snapshot, why_json};
use crate::text::format;
use crate::text::format::{printable, quoted};

pub async fn run(context: &Context, task: &str) -> Result<(), CommandError> {
    let spinner = Spinner::start("Trying fixes");
    let snapshot = Snapshot::take(&context.installation, context.config()?).await?;
    let why = snapshot.why(task)?;
    drop(spinner);
    context.answer(why_json(snapshot.zone(), &why), || {
        text(&why, snapshot.zone())
    })
}

pub fn text(why: &Why, zone: Tz) -> String {
    let status = &why.status;
    let is_at_risk = why.status.state.is_at_risk();
    let state = paint(if is_at_risk { BAD } else { GOOD }, status.state.name());
    let verdict = format!(
        "{} is {state}: {}.\n",
        paint(BOLD, &status.title),
        printable(&why.reason)
    );
    let block = |block: &Block| {
        let pinned = if block.pinned {
            paint(NOTABLE, "  pinned")
        } else {
            String::new()
        };
        let moved = block.last_move.as_ref().map(|last| {
            let at = format::moment(zone, last.at);
            let from = format::moment(zone, last.from.start);
            format!("  moved from {from} on {at}: {}", last.cause)
        });
        format!(
            "  {}{pinned}{}\n",
            format::span(zone, block.span),
            paint(DIM, moved.unwrap_or_default())
        )
    };
    let fix = |fix: &Fix| {
        let whose = if fix.task == status.task {
            String::new()
        } else {
            format!("  in {}", quoted(&fix.task))
        };
        format!("  {} = \"{}\"{whose}\n", fix.key, fix.value)
    };
    let fixes = match &why.fixes[..] {
        [] if is_at_risk => {
            "No change of a single key was found that gets it planned.\n".to_owned()
        }
        [] => String::new(),
        fixes => format!(
            "{}\n{}",
            paint(BOLD, "Any one of these gets it planned"),
            fixes.iter().map(fix).collect::<String>()
        ),
    };
    show::sections([
        verdict + &why.blocks.iter().map(block).collect::<String>(),
        fixes,
    ])
}
