//! `history`: each change of plan, with its cause.

use crate::app::queries::history;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::cli::terminal::{BOLD, DIM, paint};
use crate::domain::change::Revision;
use crate::text::safe::printable;
use crate::text::{change, format};

#[derive(clap::Args)]
pub struct Args {
    /// Show only the last N plans
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    last: u32,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let history = history::run(&context.installation, args.last).await?;
    let zone = history.zone;
    let entry = |revision: &Revision| {
        let number = paint(BOLD, format!("Plan {}", revision.number));
        let at = paint(DIM, format::moment(zone, revision.at));
        format!(
            "{number}  {at}  {}\n{}",
            printable(&change::revision(zone, revision)),
            show::changes(&revision.changes, zone)
        )
    };
    context.answer(history.json(), || match &history.revisions[..] {
        [] => show::NO_PLAN.to_owned(),
        // The newest ends up next to the prompt.
        revisions => show::sections(revisions.iter().rev().map(entry)),
    })
}
