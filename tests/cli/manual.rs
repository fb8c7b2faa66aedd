//! The `console` blocks of the manual are run, page by page, and must print what they show.
//!
//! A command with no lines under it only has to succeed, and a line of `...` stands for any lines. A `toml` block on
//! such a page is the config, and a comment like `<!-- meeting mon 09:00 to mon 10:00 -->` adds that meeting. One
//! like `<!-- file NAME: LINE -->` adds a line to a file.

use std::fs;
use std::path::PathBuf;

use crate::process::wait_until;
use crate::world::World;

fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([root().join("README.md")]);
    pages
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn words(command: &str) -> Vec<&str> {
    let pieces = command.split('"').enumerate();
    pieces
        .flat_map(|(index, piece)| {
            if index % 2 == 1 {
                vec![piece]
            } else {
                piece.split_whitespace().collect()
            }
        })
        .collect()
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

fn perform(world: &World, command: &[&str]) -> String {
    match command {
        ["init"] => {
            fs::remove_file(world.config()).unwrap();
            let printed = world.run(command).stdout;
            let fake = format!(
                "\n[daemon]\nweb = false\n[google]\napi_url = \"{}/calendar/v3/\"\n",
                world.fake.url
            );
            let starter = fs::read_to_string(world.config()).unwrap();
            assert!(starter.contains("\n[google]"));
            world.file("config.toml", starter.replacen("\n[google]", &fake, 1));
            printed
        }
        ["link", ..] => world.link().exits(0).stdout,
        ["run"] => {
            let _daemon = world.start(command);
            wait_until("the daemon runs", || {
                world.json(&["status"])["daemon"] == true
            });
            String::new()
        }
        _ => world.run(command).stdout,
    }
}

#[test]
fn commands_print_what_the_manual_shows() {
    for (path, page) in pages()
        .iter()
        .filter(|(_, page)| page.contains("```console"))
    {
        let world = World::linked(&[]);
        for (index, piece) in page.split("```").enumerate() {
            if index % 2 == 0 {
                for comment in piece
                    .lines()
                    .filter_map(|line| line.strip_prefix("<!-- meeting ")?.strip_suffix(" -->"))
                {
                    let (start, end) = comment.split_once(" to ").unwrap();
                    world.meeting(start, end);
                }
                for (name, line) in piece.lines().filter_map(|line| {
                    line.strip_prefix("<!-- file ")?
                        .strip_suffix(" -->")?
                        .split_once(": ")
                }) {
                    let before = fs::read_to_string(world.home.path().join(name));
                    world.file(name, format!("{}{line}\n", before.unwrap_or_default()));
                }
            } else if let Some(tables) = piece.strip_prefix("toml\n") {
                world.save(&[tables.to_owned()]);
            }
            for step in piece
                .strip_prefix("console")
                .into_iter()
                .flat_map(|steps| steps.split("\n$ slotwise ").skip(1))
            {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed = perform(&world, &words(command));
                let [shown, lines] = [shown, &printed].map(|text| text.lines().collect::<Vec<_>>());
                assert!(
                    shown.is_empty() || matches(&shown, &lines),
                    "{}: `{command}` printed\n{printed}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn every_command_is_in_the_manual_and_has_help() {
    let world = World::new();
    let help = world.run(&["--help"]).stdout;
    let page = fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() > 20, "{commands:?}");
    for command in &commands {
        assert!(
            page.contains(&format!("`{command}`")),
            "{command} is not in the manual"
        );
        world.run(&[command, "--help"]).says("Usage: slotwise");
    }
    for (path, page) in pages() {
        for named in page
            .split("`slotwise ")
            .skip(1)
            .filter_map(|rest| rest.split([' ', '`', '\n']).next())
        {
            assert!(
                commands.contains(&named) || !named.starts_with(char::is_lowercase),
                "{}: {named}",
                path.display()
            );
        }
    }
}

#[test]
fn links_between_pages_lead_somewhere() {
    for (path, page) in pages() {
        let targets = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(
                path.with_file_name(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}

#[test]
fn each_shell_gets_completions_for_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish"] {
        World::new()
            .run(&["completions", shell])
            .says("replan")
            .says("dry-run");
    }
}
