//! `man`: manual pages, from the definitions that `--help` is made of.

use std::path::PathBuf;

use clap_mangen::Man;
use serde_json::json;

use crate::cli::context::{answer, given};
use crate::cli::error::CommandError;
use crate::cli::terminal;
use crate::files::{Readers, replace};
use crate::text::format::count;
use crate::text::safe::quoted;

#[derive(clap::Args)]
pub struct Args {
    /// The command whose page to print [default: the main page]
    command: Option<String>,
    /// Write every page into this folder instead, such as ~/.local/share/man/man1
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    into: Option<PathBuf>,
}

pub fn run(command: clap::Command, args: &Args, json: bool) -> Result<(), CommandError> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let Some(folder) = &args.into else {
        let unknown = |name| CommandError::Usage(format!("there is no command {}", quoted(name)));
        let wanted = match &args.command {
            Some(name) => command.find_subcommand(name).ok_or_else(|| unknown(name))?,
            None => &command,
        };
        return terminal::print(&String::from_utf8_lossy(&page(wanted)?.1));
    };
    let folder = given(folder)?;
    let mut names = Vec::new();
    let mut commands = vec![&command];
    while let Some(command) = commands.pop() {
        let (name, roff) = page(command)?;
        let path = folder.join(&name);
        replace(&path, &roff, Readers::Usual)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        names.push(name);
        commands.extend(command.get_subcommands());
    }
    names.sort();
    answer(json, json!({ "pages": names }), || {
        format!(
            "Wrote {} into {}.\n",
            count(names.len(), "page"),
            folder.display()
        )
    })
}

/// The name of its file, and its text.
fn page(command: &clap::Command) -> Result<(String, Vec<u8>), String> {
    let man = Man::new(command.clone()).source(concat!("Slotwise ", env!("CARGO_PKG_VERSION")));
    let mut roff = Vec::new();
    man.render(&mut roff)
        .map_err(|error| format!("cannot make a manual page: {error}"))?;
    Ok((man.get_filename(), roff))
}
