//! `agenda`: the stored plan by day.

use crate::app::json::ReportJson;
use crate::app::queries::agenda;
use crate::app::queries::agenda::StoredPlan;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::show;

#[derive(clap::Args)]
pub struct Args {
    /// How many days to show; `--json` always has them all [default: 7, or all for `agenda`]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=400))]
    pub days: Option<u32>,
}

#[derive(clap::Args)]
pub struct Whose {
    /// One of [people], or me [default: everybody]
    #[arg(long, value_name = "NAME")]
    pub who: Option<String>,
}

#[derive(clap::Args)]
pub struct AgendaArgs {
    #[command(flatten)]
    length: Args,
    #[command(flatten)]
    whose: Whose,
}

pub async fn run(context: &Context, args: &AgendaArgs) -> Result<(), CommandError> {
    let StoredPlan { report, exists } =
        agenda::run(&context.installation, args.whose.who.as_deref()).await?;
    context.answer(ReportJson::new(&report), || {
        if !exists {
            return show::NO_PLAN.to_owned();
        }
        show::sections([
            show::week(&report.agenda, &[], args.length.days),
            show::risks(&report.agenda.tasks),
        ])
    })
}
