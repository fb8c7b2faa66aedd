//! Paths as a machine has them: tildes, links, and a binary that upgrades replace.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::process::{Output, Process};
use crate::world::{World, task};

const BINARY: &str = env!("CARGO_BIN_EXE_slotwise");

/// With no flags but `args`, from the folder `work` in the user's home.
fn run(world: &World, program: impl AsRef<Path>, args: &[&str]) -> Output {
    let home = world.home.path();
    fs::create_dir_all(home.join("work")).unwrap();
    let mut command = Command::new(program.as_ref());
    command
        .env_clear()
        .env("HOME", home)
        .env("PATH", home.join("bin"));
    Process::start(command.current_dir(home.join("work")).args(args))
        .finish()
        .exits(0)
}

fn config() -> String {
    format!("[ics]\noutput = '~/out/plan.ics'\n{}", task("a", "1h", &[]))
}

#[test]
fn a_tilde_is_the_home_folder_unless_an_earlier_version_made_one_of_that_name() {
    let world = World::new();
    let home = world.home.path();
    world.file("config.toml", config());
    let args = ["--config=~/config.toml", "--data-dir=~/state", "sync"];
    run(&world, BINARY, &args).lacks("warning");
    assert!(home.join("state/slotwise.db").exists() && home.join("out/plan.ics").exists());
    assert!(!home.join("work/~").exists());

    fs::create_dir(home.join("work/~")).unwrap();
    fs::rename(home.join("state"), home.join("work/~/state")).unwrap();
    run(&world, BINARY, &args).says("move it");
    assert!(!home.join("state").exists());
}

#[test]
fn links_whose_targets_are_yet_to_be_made_stay_links() {
    let world = World::new();
    let home = world.home.path();
    let links = ["config.toml", "data", "out"];
    for name in links {
        symlink(format!("elsewhere/{name}"), home.join(name)).unwrap();
    }
    world.run(&["init"]);
    fs::write(world.config(), config()).unwrap();
    world.run(&["add", "b", "--duration", "1h"]);
    world.run(&["sync"]);
    assert!(links.iter().all(|name| home.join(name).is_symlink()));
    assert!(home.join("elsewhere/out/plan.ics").exists());
    assert_eq!(
        home.join("elsewhere").read_dir().unwrap().count(),
        links.len()
    );
}

#[test]
fn the_unit_names_the_link_by_which_the_binary_was_started() {
    let world = World::new();
    let link = world.home.path().join("bin/slotwise");
    fs::create_dir(link.parent().unwrap()).unwrap();
    symlink(BINARY, &link).unwrap();
    for program in [
        link.as_path(),
        Path::new("slotwise"),
        &world.home.path().join("work/../bin/slotwise"),
    ] {
        let unit = run(
            &world,
            program,
            &["service", "install", "--manager=systemd", "--print"],
        );
        unit.says(&format!("ExecStart=\"{}\"", link.display()))
            .lacks(BINARY);
    }
}

#[test]
fn each_command_has_a_manual_page() {
    let world = World::new();
    world
        .run(&["man"])
        .says(".TH slotwise 1")
        .says("slotwise\\-doctor(1)");
    world
        .run(&["man", "add"])
        .says(".TH slotwise-add 1")
        .says("SLOTWISE_CONFIG");
    world.run(&["man", "--into", "~/man1"]);
    let page = |name: &str| fs::read_to_string(world.home.path().join("man1").join(name)).unwrap();
    assert!(page("slotwise-doctor.1").contains("\\-\\-live"));
    assert!(page("slotwise-service-install.1").contains("\\-\\-data\\-dir"));
}
