//! `agenda`: the stored plan by day.

use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;
use crate::sync::{Agenda, Report};

#[derive(clap::Args)]
pub struct Args {
    /// How many days to show; `--json` always has them all [default: 7, or all for `agenda`]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=400))]
    pub days: Option<u32>,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let state = context.installation.stored().await?;
    let agenda = Agenda::of(&state, context.installation.clock.now());
    // In the form of a cycle's answer, with what the last one had to say.
    let (warnings, failures) = state
        .health
        .map(|health| (health.warnings, health.failures))
        .unwrap_or_default();
    let json = Report {
        agenda: agenda.clone(),
        warnings,
        failures,
        ..Report::default()
    }
    .json();
    context.answer(json, || match state.coverage {
        None => show::NO_PLAN.to_owned(),
        Some(_) => show::sections([
            show::week(&agenda, &[], args.days),
            show::at_risk(&agenda.tasks),
        ]),
    })
}
