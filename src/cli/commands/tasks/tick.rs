//! `tick`: one block was worked, or was not.

use crate::app::AnyBlock;
use crate::app::commands::tick;
use crate::cli::commands::cycle;
use crate::cli::context::Context;
use crate::cli::error::CommandError;

#[derive(clap::Args)]
pub struct Args {
    /// The task's key or title
    task: String,
    /// Which of all its blocks, counted from its first [default: the latest that has started]
    #[arg(long, value_name = "N")]
    block: Option<usize>,
    /// It was not worked, so its time is planned again
    #[arg(long)]
    missed: bool,
    /// Take either back
    #[arg(long)]
    undo: bool,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let block = args.block.map_or(AnyBlock::LatestStarted, AnyBlock::Nth);
    let request = tick::request(args.task.clone(), block, args.missed, args.undo);
    let usage = || CommandError::Usage("--missed and --undo cannot be used together".to_owned());
    cycle::ask(context, request.ok_or_else(usage)?).await
}
