//! `demo`: the real cycle on a sample week, in a folder of its own.

use std::fs;

use serde_json::json;

use super::{
    context::{Context, Failure},
    cycle, show,
    terminal::{self, BLOCK, paint},
    why,
};
use crate::{
    domain::{clock::Clock, time::Moment},
    sync::{self, Mode, Report, Request, Site, Snapshot},
};

const TASKS: &str = include_str!("../../config/demo/tasks.toml");
const URGENT_TASK: &str = include_str!("../../config/demo/urgent.toml");
const WEEK: &str = include_str!("../../config/demo/week.ics");
const NEW_MEETING: &str = include_str!("../../config/demo/new-meeting.ics");
/// Monday morning of the sample week.
const START: &str = "2027-01-04T08:00:00+01:00";

#[derive(clap::Args)]
pub struct Args {}

pub async fn run(_args: &Args, json: bool) -> Result<(), Failure> {
    let folder = tempfile::tempdir().map_err(|error| format!("cannot make a folder for the demo: {error}"))?;
    let save = |name: &str, text: &str| {
        fs::write(folder.path().join(name), text).map_err(|error| format!("cannot write the demo's {name}: {error}"))
    };
    let clock = Clock::starting_at(START.parse::<Moment>().map_err(|error| error.to_string())?);
    let context = Context {
        site: Site { config: folder.path().join("tasks.toml"), data: folder.path().join("data"), clock },
        json,
    };
    let tell = |heading: &str, body: String| {
        if json { Ok(()) } else { terminal::print(&format!("{}\n\n{body}\n", paint(BLOCK.bold(), heading))) }
    };

    save("tasks.toml", TASKS)?;
    save("week.ics", WEEK)?;
    let first = sync_once(&context).await?;
    tell(
        "1. It is Monday, 08:00. Slotwise plans the tasks (■) around the meetings (·).",
        show::week(&first.agenda, &[], Some(7)),
    )?;

    // One file may hold several calendars.
    save("week.ics", &[WEEK, NEW_MEETING].concat())?;
    let second = sync_once(&context).await?;
    tell("2. A meeting arrives. Only what it lands on moves.", cycle::changes(&second, Mode::Apply))?;

    save("tasks.toml", &[TASKS, "\n", URGENT_TASK].concat())?;
    let third = sync_once(&context).await?;
    tell("3. An urgent task arrives. The fewest blocks make room for it.", cycle::changes(&third, Mode::Apply))?;

    let snapshot = Snapshot::take(&context.site, context.config()?).await?;
    for task in third.agenda.tasks.iter().filter(|task| task.state.is_at_risk()) {
        tell(
            &format!("4. Not everything fits: `slotwise why {}`", task.id),
            why::text(&snapshot.why(&task.id)?, snapshot.zone()),
        )?;
    }
    let mut last = third.json();
    last["steps"] = json!([first.json(), second.json(), third.json()]);
    context.answer(last, || "Nothing of yours was touched. `slotwise init` starts your own plan.\n".to_owned())
}

async fn sync_once(context: &Context) -> Result<Report, Failure> {
    Ok(sync::cycle(&context.site, &context.config()?, &Request::Sync, Mode::Apply).await?)
}
