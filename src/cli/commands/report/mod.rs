//! `report`: hours by task and project, as a table with bars or as CSV.

mod sheet;
mod table;

use chrono::NaiveDate;

use self::sheet::csv;
use self::table::table;
use super::agenda::Whose;
use crate::app::queries::report;
use crate::app::queries::report::Days;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::domain::values::{ParseError, When};

#[derive(clap::Args)]
pub struct Args {
    /// This week, from Monday [default]
    #[arg(long, conflicts_with_all = ["month", "from"])]
    week: bool,
    /// This month
    #[arg(long, conflicts_with = "from")]
    month: bool,
    /// The week or the month before this one
    #[arg(long, conflicts_with = "from")]
    last: bool,
    /// The first day, as in 2027-01-04
    #[arg(long, value_name = "DATE", value_parser = date)]
    from: Option<NaiveDate>,
    /// The last day [default: today]
    #[arg(long, value_name = "DATE", value_parser = date, requires = "from")]
    to: Option<NaiveDate>,
    /// Print a row for each task, for a spreadsheet
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    whose: Whose,
}

fn date(text: &str) -> Result<NaiveDate, ParseError> {
    match text.parse() {
        Ok(When::Date(date)) => Ok(date),
        _ => Err(ParseError::new(
            "expected a whole date",
            "write it like 2027-01-04",
        )),
    }
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let back = args.last.into();
    let days = match (args.from, args.to) {
        _ if args.csv && context.json => {
            return Err(CommandError::Usage(
                "give --csv or --json, and not both".to_owned(),
            ));
        }
        (Some(from), Some(to)) if to < from => {
            return Err(CommandError::Usage(format!(
                "--to {to} is before --from {from}"
            )));
        }
        (Some(from), to) => Days::From(from, to),
        (None, _) if args.month => Days::Month { back },
        (None, _) => Days::Week { back },
    };
    let report = report::run(&context.installation, days, args.whose.who.as_deref()).await?;
    if args.csv {
        let text = csv(&report).map_err(|error| format!("cannot write the CSV: {error}"))?;
        return terminal::print(&text);
    }
    context.answer(&report, || table(&report))
}
