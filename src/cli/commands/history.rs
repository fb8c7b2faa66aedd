//! `history`: each change of plan, with its cause.

use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::cli::terminal::{BOLD, DIM, paint};
use crate::domain::change::Revision;
use crate::sync::{Agenda, revision_json};
use crate::text::format;
use crate::text::format::printable;

#[derive(clap::Args)]
pub struct Args {
    /// Show only the last N plans
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    last: u32,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let zone = Agenda::of(
        &context.installation.stored().await?,
        context.installation.clock.now(),
    )
    .zone;
    let revisions = context.installation.history(args.last).await?;
    let entry = |revision: &Revision| {
        let number = paint(BOLD, format!("Plan {}", revision.number));
        let at = paint(DIM, format::moment(zone, revision.at));
        format!(
            "{number}  {at}  {}\n{}",
            printable(&revision.cause),
            show::changes(&revision.changes, zone)
        )
    };
    let json = json!({ "history": revisions.iter().map(|revision| revision_json(zone, revision)).collect::<Value>() });
    context.answer(json, || match &revisions[..] {
        [] => show::NO_PLAN.to_owned(),
        // The newest ends up next to the prompt.
        _ => show::sections(revisions.iter().rev().map(entry)),
    })
}
