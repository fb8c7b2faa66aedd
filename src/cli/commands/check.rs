//! `check`: the config's mistakes and its habits' next periods, offline.

use crate::app::queries::check;
use crate::app::queries::check::{Checked, Outlook};
use crate::app::queries::sources::SourceStatus;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::cli::terminal::{BOLD, DIM, paint};
use crate::domain::task::Habit;
use crate::domain::time::{Span, Zone};
use crate::text::format;
use crate::text::format::count;

const HINT: &str = "To meet more due dates in a week that goes wrong, add spare = \"1h\" at its top, and \
    margin = \"auto\", squeeze = \"30m\" and prefer.time = \"even\" under [defaults].\n";

pub async fn run(context: &Context) -> Result<(), CommandError> {
    let checked = check::run(&context.installation).await?;
    let config = &checked.config;
    let of_sources = checked
        .sources
        .iter()
        .flat_map(|it| it.failure.iter().chain(&it.warnings));
    config
        .warnings
        .iter()
        .chain(of_sources)
        .for_each(|warning| terminal::warn(warning));
    context.answer(checked.json(), || {
        let habits = checked
            .habits
            .iter()
            .map(|outlook| habit(outlook, &checked));
        let source =
            |it: &SourceStatus| format!("The source {} {}.\n", paint(BOLD, &it.name), it.summary());
        let planning = &config.settings.planning;
        let for_whom = match planning.has_others() {
            true => format!(" for {} people,", planning.people().count()),
            false => String::new(),
        };
        format!(
            "{} has {}{for_whom} and no mistakes.\n{}{}{}",
            context.installation.config.display(),
            count(config.tasks.len(), "task"),
            String::from_iter(habits),
            String::from_iter(checked.sources.iter().map(source)),
            if config.has_no_cushion { HINT } else { "" }
        )
    })
}

fn habit(outlook: &Outlook, checked: &Checked) -> String {
    let Habit { repeat, times, .. } = &outlook.habit;
    let rule = match times {
        1 => repeat.to_string(),
        _ => format!("{repeat}, {times} times"),
    };
    let period = |&(period, zone): &(Span, Zone)| match format::period(zone, period, checked.now) {
        at_home if zone == checked.zone => at_home,
        there => format!("{there} in {zone}"),
    };
    let periods = match &outlook.periods[..] {
        [] => "no period to come has any of its hours".to_owned(),
        periods => Vec::from_iter(periods.iter().map(period)).join("; "),
    };
    format!(
        "  {} {}: {periods}\n",
        paint(BOLD, &outlook.task),
        paint(DIM, format!("({rule})"))
    )
}
