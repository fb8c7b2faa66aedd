//! `web`: the address of the running daemon's page.

use std::time::Duration;

use serde_json::json;

use crate::app::Installation;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::web::Notice;

#[derive(clap::Args)]
pub struct Args {
    /// Only print the address
    #[arg(long)]
    pub no_browser: bool,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let address = address(&context.installation).await?;
    context.answer(json!({ "address": address }), || format!("{address}\n"))?;
    if !args.no_browser
        && open::that_detached(Notice::launcher(&context.installation.data)).is_err()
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
        match Notice::read(&installation.data) {
            Some(Notice::Address(address)) => return Ok(address),
            Some(Notice::Closed(reason)) => return Err(reason),
            None => tokio::time::sleep(Duration::from_millis(50)).await,
        }
    }
    Err(format!(
        "the daemon has left no address in {}; its log says why",
        installation.data.display()
    ))
}
