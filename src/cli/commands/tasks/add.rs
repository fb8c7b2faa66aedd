//! `add`: one more task in the config.

use super::flags::KeyFlags;
use crate::app::Mode;
use crate::app::commands::add;
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::text::safe::quoted;

#[derive(clap::Args)]
#[command(
    mut_arg("times", |times| times.requires("repeat")),
    mut_arg("if_missed", |if_missed| if_missed.requires("repeat"))
)]
pub struct Args {
    /// The task in one line, as in 'Call the bank 30m due friday !high'; with --duration, only its title
    title: String,
    #[command(flatten)]
    flags: KeyFlags,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let keys = args.flags.keys().with("title", Some(&args.title));
    let added = add::run(&context.installation, keys, None, Mode::Execute)
        .await?
        .answer;
    super::warn_of(&added);
    context.answer(&added, || {
        format!(
            "Added {}: {}.\nIt is in {}. {}\n",
            quoted(&added.task),
            added.understood,
            context.installation.config.display(),
            context.next_step()
        )
    })
}
