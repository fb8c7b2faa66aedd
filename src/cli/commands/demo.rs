//! `demo`: the real cycle on a sample week, in a folder of its own.

use futures_util::TryFutureExt;
use serde::Serialize;

use super::{cycle, web, why};
use crate::app::json::ReportJson;
use crate::app::{BrokenConfig, Installation, Mode, Polling, Report, Request};
use crate::cli::context::{Context, GlobalArgs};
use crate::cli::error::CommandError;
use crate::cli::terminal::{BLOCK, paint};
use crate::cli::{show, terminal};
use crate::daemon::Stop;
use crate::domain::time::Moment;
use crate::domain::time::clock::Clock;
use crate::files::{self, Readers};
use crate::{app, daemon};

const TASKS: &str = include_str!("../../../config/demo/tasks.toml");
const URGENT_TASK: &str = include_str!("../../../config/demo/urgent.toml");
const WEEK: &str = include_str!("../../../config/demo/week.ics");
const NEW_MEETING: &str = include_str!("../../../config/demo/new-meeting.ics");
/// Monday morning of the sample week.
const START: &str = "2027-01-04T08:00:00+01:00";
/// The page starts here, with some work done.
const LATER: &str = "2027-01-04T16:40:00+01:00";

#[derive(clap::Args)]
pub struct Args {
    /// Serve the sample week as a web page, until Ctrl-C
    #[arg(long)]
    web: bool,
    /// Only print the page's address
    #[arg(long, requires = "web")]
    no_browser: bool,
}

pub async fn run(args: &Args, global: &GlobalArgs) -> Result<(), CommandError> {
    // From here on a signal lets the folder be removed.
    let mut stop = Stop::listen().map_err(daemon::Error::from)?;
    let folder = tempfile::tempdir()
        .map_err(|error| format!("cannot make a folder for the demo: {error}"))?;
    let installation = Installation {
        config: folder.path().join("tasks.toml"),
        data: folder.path().join("data"),
        clock: clock(START)?,
        on_broken_config: BrokenConfig::Refuse,
        polling: Polling::Always,
        turn: None,
    };
    let context = Context {
        installation,
        json: global.json,
    };
    let show = async {
        let steps = play(&context).await?;
        if args.web {
            serve(context, args).await
        } else {
            tell(&context, &steps).await
        }
    };
    tokio::select! {
        outcome = show => outcome,
        () = stop.asked() => Ok(()),
    }
}

fn clock(start: &str) -> Result<Clock, String> {
    start
        .parse::<Moment>()
        .map(Clock::starting_at)
        .map_err(|error| error.to_string())
}

/// The first plan, the one after a new meeting, and the one after an urgent task.
async fn play(context: &Context) -> Result<[Report; 3], CommandError> {
    let installation = &context.installation;
    let step = async |tasks: &[&str], meetings: &[&str]| {
        // One file may hold several calendars.
        let files = [
            (installation.config.clone(), tasks.join("\n")),
            (
                installation.config.with_file_name("week.ics"),
                meetings.concat(),
            ),
        ];
        for (path, text) in files {
            files::replace(&path, text.as_bytes(), Readers::Usual)
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        Ok::<_, CommandError>(
            app::commands::cycle::run(installation, &Request::Sync, Mode::Execute).await?,
        )
    };
    Ok([
        step(&[TASKS], &[WEEK]).await?,
        step(&[TASKS], &[WEEK, NEW_MEETING]).await?,
        step(&[TASKS, URGENT_TASK], &[WEEK, NEW_MEETING]).await?,
    ])
}

#[derive(Serialize)]
struct Steps {
    #[serde(flatten)]
    last: ReportJson,
    steps: Vec<ReportJson>,
}

async fn tell(context: &Context, steps: &[Report; 3]) -> Result<(), CommandError> {
    let [first, second, third] = steps;
    let say = |heading: &str, body: String| {
        if context.json {
            Ok(())
        } else {
            terminal::print(&format!("{}\n\n{body}\n", paint(BLOCK.bold(), heading)))
        }
    };
    say(
        "1. It is Monday, 08:00. Slotwise plans the tasks (■) around the meetings (·).",
        show::week(&first.agenda, &[], Some(7)),
    )?;
    say(
        "2. A meeting arrives. Only the block that it lands on moves.",
        cycle::changes(second, Mode::Execute),
    )?;
    say(
        "3. An urgent task arrives. The least important one gives way, and goes on as soon as it can.",
        cycle::changes(third, Mode::Execute),
    )?;

    for task in third.agenda.tasks.iter().filter(|task| task.is_at_risk()) {
        say(
            &format!("4. Not everything fits: `slotwise why {}`", task.id),
            why::text(&app::queries::why::run(&context.installation, &task.id).await?),
        )?;
    }
    let last = Steps {
        last: ReportJson::new(third),
        steps: steps.iter().map(ReportJson::new).collect(),
    };
    context.answer(last, || {
        "Nothing of yours was touched. `slotwise demo --web` shows this week in a browser,\n\
         and `slotwise init` starts your own plan.\n"
            .to_owned()
    })
}

/// Runs the real daemon on the sample week.
async fn serve(mut context: Context, args: &Args) -> Result<(), CommandError> {
    context.installation.clock = clock(LATER)?;
    let invite = async {
        web::run(
            &context,
            &web::Args {
                new_secret: false,
                no_browser: args.no_browser,
            },
        )
        .await?;
        let tasks = context.installation.config.display();
        terminal::remark(&format!(
            "This is a sample week, and the page follows edits to {tasks}. Ctrl-C ends it."
        ));
        Ok(())
    };
    // The daemon comes first, so that it is running by the time it is asked for.
    tokio::try_join!(biased; daemon::run(&context.installation).map_err(CommandError::from), invite)
        .map(drop)
}
