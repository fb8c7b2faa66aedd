//! `web`: the address of the running daemon's page.

use std::time::Duration;

use serde_json::json;

use crate::app::Installation;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::web::{self, Whereabouts};

#[derive(clap::Args)]
pub struct Args {
    /// Only print the address
    #[arg(long)]
    pub no_browser: bool,
    /// Replace the page's secret first, so that the old address opens nothing
    #[arg(long)]
    pub new_secret: bool,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let installation = &context.installation;
    if args.new_secret {
        let daemon = installation.daemon();
        // An earlier version would go on taking the old one.
        if let Some((finding, fix)) = daemon
            .as_ref()
            .filter(|it| !it.is_this_version())
            .and_then(|it| it.mismatch(installation))
        {
            return Err(format!("{finding}; {fix}").into());
        }
        let is_served = address(installation).await.is_ok();
        web::new_secret(installation)?;
        if !is_served {
            let text = "The old secret opens nothing any more. `slotwise web` gives the address once the page is served.\n";
            return context.answer(json!({ "address": null }), || text.to_owned());
        }
    }
    let address = address(installation).await?;
    context.answer(json!({ "address": address }), || format!("{address}\n"))?;
    if !args.no_browser
        && open::that_detached(Whereabouts::launcher(&context.installation.data)).is_err()
    {
        terminal::remark("No browser could be opened from here.");
    }
    Ok(())
}

/// A daemon that has just started is given some time to open its page.
async fn address(installation: &Installation) -> Result<String, String> {
    for _ in 0..200 {
        if !installation.has_daemon() {
            return Err(
                "the daemon serves the page, and none is running; start it with `slotwise run`, \
                        or look at a sample week with `slotwise demo --web`"
                    .to_owned(),
            );
        }
        match Whereabouts::read(&installation.data) {
            Some(Whereabouts::Address(address)) => return Ok(address),
            Some(Whereabouts::Closed(reason)) => return Err(reason),
            None => tokio::time::sleep(Duration::from_millis(50)).await,
        }
    }
    Err(format!(
        "the daemon has left no address in {}; its log says why",
        installation.data.display()
    ))
}
