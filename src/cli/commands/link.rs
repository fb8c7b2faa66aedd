//! `link` and `unlink`.

use std::io::BufRead;
use std::path::PathBuf;

use serde_json::json;
use tokio::sync::mpsc;

use crate::app::FIRST_TASK;
use crate::app::commands::link::{forget_calendars, wanted_permissions, warning};
use crate::cli::context::{Context, given};
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::google;
use crate::google::Login;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("credentials").required(true)))]
pub struct Args {
    /// The JSON file of a "Desktop app" OAuth client, from the Google Cloud console
    #[arg(long, value_name = "FILE", group = "credentials")]
    client_secret: Option<PathBuf>,
    /// The JSON key of a service account instead, for servers
    #[arg(long, value_name = "FILE", group = "credentials")]
    service_account: Option<PathBuf>,
    /// Only print the address of the consent page
    #[arg(long)]
    no_browser: bool,
}

pub async fn link(context: &Context, args: &Args) -> Result<(), CommandError> {
    // What is asked of the account depends on the config, so a broken one cannot be passed over.
    let permissions = wanted_permissions(&context.installation)?;
    let data = &context.installation.data;
    if let Some(key) = &args.service_account {
        google::link_service_account(&given(key)?, data, permissions)
            .await
            .map_err(|error| error.to_string())?;
    } else if let Some(secret) = &args.client_secret {
        let login = Login::start(&given(secret)?, permissions)
            .await
            .map_err(|error| error.to_string())?;
        let invitation = format!(
            "Open this address, and allow all that it asks for:\n\n{}\n\n\
             If the browser is on another machine, paste here the address that it ends up at.\n",
            login.url()
        );
        if context.json {
            terminal::remark(&invitation)
        } else {
            terminal::print(&invitation)?
        }
        if !args.no_browser && open::that_detached(login.url()).is_err() {
            terminal::remark("No browser could be opened from here.");
        }
        login
            .finish(data, pasted_lines(), context.installation.clock.now())
            .await
            .map_err(|error| error.to_string())?;
    }
    if let Err(error) = forget_calendars(&context.installation).await {
        terminal::warn(&error.to_string());
    }
    if let Some(warning) = warning(&context.installation) {
        terminal::warn(&warning);
    }
    context.answer(json!({ "linked": true }), || {
        format!("Linked. {}\n", next_step(context))
    })
}

fn next_step(context: &Context) -> String {
    const DOCTOR: &str = "Next, run `slotwise doctor` to check the set-up.";
    match context.installation.load_config() {
        Err(error) if error.is_missing_config() => {
            "Next, write a config with `slotwise init`.".to_owned()
        }
        Ok(config) if config.tasks.is_empty() && config.sources.is_empty() => {
            format!("{DOCTOR}\nThen {FIRST_TASK}.")
        }
        _ if context.installation.has_daemon() => context.next_step().to_owned(),
        _ => format!("{DOCTOR}\nThen run `slotwise sync` to write the plan."),
    }
}

fn pasted_lines() -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::channel(1);
    // The thread is left waiting if the browser answers first.
    std::thread::spawn(move || {
        std::io::stdin()
            .lock()
            .lines()
            .map_while(Result::ok)
            .try_for_each(|line| sender.blocking_send(line))
    });
    receiver
}

pub async fn unlink(context: &Context) -> Result<(), CommandError> {
    let was_linked = google::unlink(&context.installation.data)
        .await
        .map_err(|error| error.to_string())?;
    let text = if was_linked {
        "Unlinked. The blocks stay in the calendar.\n"
    } else {
        "No account is linked.\n"
    };
    context.answer(json!({ "linked": false }), || text.to_owned())
}
