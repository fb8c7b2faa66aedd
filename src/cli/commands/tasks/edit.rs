//! `edit`: changes or renames a task.

use super::flags::KeyFlags;
use crate::app::commands::edit::{self, Edit};
use crate::app::{self, Mode};
use crate::cli::context::Context;
use crate::cli::error::CommandError;
use crate::text::safe::quoted;

#[derive(clap::Args)]
pub struct Args {
    /// The task's key or title
    task: String,
    /// The title of its events
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    flags: KeyFlags,
    /// Give it this much more time than it has, or has had
    #[arg(long, value_name = "LENGTH", conflicts_with = "duration")]
    more: Option<String>,
    /// Take this key out of it, as in due or prefer.time; may be given several times
    #[arg(long, value_name = "KEY", value_delimiter = ',')]
    unset: Vec<String>,
    /// Rename it. It keeps its progress, its blocks and its ties
    #[arg(long, value_name = "NAME")]
    rename: Option<String>,
}

pub async fn run(context: &Context, args: &Args) -> Result<(), CommandError> {
    let edit = Edit {
        set: args.flags.keys().with("title", args.title.as_ref()),
        // As the flags spell them, too.
        unset: args.unset.iter().map(|key| key.replace('-', "_")).collect(),
        more: args.more.clone(),
        rename: args.rename.clone(),
        was: None,
    };
    let edited = match edit::run(&context.installation, &args.task, edit, Mode::Execute).await {
        Err(error @ app::Error::NothingToEdit) => {
            return Err(CommandError::Usage(error.to_string()));
        }
        outcome => outcome?,
    };
    let task = &edited.answer;
    super::warn_of(task);
    context.answer(task, || {
        let (name, outline) = (quoted(&task.task), &task.understood);
        match &edited.renaming {
            _ if edited.rewrites.is_empty() => format!("{name} was so already: {outline}.\n"),
            Some(renaming) => {
                let old = quoted(&renaming.from);
                format!("{old} is now {name}: {outline}.\n{}\n", context.next_step())
            }
            None => format!("Changed {name}: {outline}.\n{}\n", context.next_step()),
        }
    })
}
