//! `agenda`: the stored plan by day.

use super::{
    context::{Context, Failure},
    show,
};
use crate::sync::Agenda;

#[derive(clap::Args)]
pub struct Args {
    /// How many days to show; `--json` always has them all [default: 7, or all for `agenda`]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=400))]
    pub days: Option<u32>,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), Failure> {
    let ledger = context.site.stored().await?;
    let agenda = Agenda::of(&ledger, context.site.clock.now());
    context.answer(agenda.json(), || match ledger.view {
        None => show::NO_PLAN.to_owned(),
        Some(_) => show::sections([show::week(&agenda, &[], args.days), show::at_risk(&agenda.tasks)]),
    })
}
