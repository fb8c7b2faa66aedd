//! A user who keeps tasks in each kind of source, with that source's own tools.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::fake::{Effect, Fault};
use crate::world::{World, ZONE};

/// A task is named by the first word of its text.
pub trait Keeper {
    /// The line that makes a source of it, or `None` for the config itself.
    fn line(&self) -> Option<&str>;
    /// False if it cannot be tried here.
    fn prepare(&self, _: &mut World) -> bool {
        true
    }
    /// `text` may end in a length in brackets. `due` is a date.
    fn add(&self, world: &World, text: &str, due: Option<&str>);
    fn set_ticked(&self, world: &World, word: &str, is_ticked: bool);
    fn is_ticked(&self, world: &World, word: &str) -> bool;
    fn delete(&self, world: &World, word: &str);
    /// All that it holds, to tell whether anything was written.
    fn contents(&self, world: &World) -> String;
    fn set_readable(&self, world: &World, is_readable: bool);
    /// Leaves no trace of any task.
    fn wipe(&self, world: &World);
}

fn rewrite(world: &World, name: &str, edit: impl FnOnce(String) -> String) {
    let text = fs::read_to_string(world.home.path().join(name)).unwrap_or_default();
    world.file(name, edit(text));
}

fn hide(world: &World, name: &str, is_readable: bool) {
    let [there, away] = [name, "away"].map(|name| world.home.path().join(name));
    let (from, to) = if is_readable {
        (away, there)
    } else {
        (there, away)
    };
    fs::rename(from, to).unwrap();
}

fn without_lines(text: &str, part: &str) -> String {
    text.split_inclusive('\n')
        .filter(|line| !line.contains(part))
        .collect()
}

pub struct Config;

impl Keeper for Config {
    fn line(&self) -> Option<&str> {
        None
    }

    fn add(&self, world: &World, text: &str, due: Option<&str>) {
        let due = due.map(|due| format!(" due {due}")).unwrap_or_default();
        world.run(&["add", &format!("{text}{due}")]);
    }

    fn set_ticked(&self, world: &World, word: &str, is_ticked: bool) {
        let head = format!("[tasks.{word}]\n");
        let ticked = format!("{head}done = true\n");
        rewrite(world, "config.toml", |text| match is_ticked {
            true => text.replace(&head, &ticked),
            false => without_lines(&text, "done = true"),
        });
    }

    fn is_ticked(&self, world: &World, word: &str) -> bool {
        let config: toml::Table = world.config_text().parse().unwrap();
        config["tasks"][word].get("done").is_some()
    }

    fn delete(&self, world: &World, word: &str) {
        world.run(&["remove", word]);
    }

    fn contents(&self, world: &World) -> String {
        world.config_text()
    }

    fn set_readable(&self, world: &World, is_readable: bool) {
        hide(world, "config.toml", is_readable);
    }

    fn wipe(&self, world: &World) {
        world.file("config.toml", "");
    }
}

pub struct Markdown;

const NOTE: &str = "vault/week.md";

impl Keeper for Markdown {
    fn line(&self) -> Option<&str> {
        Some("markdown = \"vault\"")
    }

    fn prepare(&self, world: &mut World) -> bool {
        fs::create_dir(world.home.path().join("vault")).is_ok()
    }

    fn add(&self, world: &World, text: &str, due: Option<&str>) {
        let due = due.map(|due| format!(" 📅 {due}")).unwrap_or_default();
        rewrite(world, NOTE, |note| format!("{note}- [ ] {text}{due}\n"));
    }

    fn set_ticked(&self, world: &World, word: &str, is_ticked: bool) {
        let [from, to] = if is_ticked { [' ', 'x'] } else { ['x', ' '] };
        let [from, to] = [from, to].map(|status| format!("[{status}] {word}"));
        rewrite(world, NOTE, |note| note.replace(&from, &to));
    }

    fn is_ticked(&self, world: &World, word: &str) -> bool {
        self.contents(world).contains(&format!("[x] {word}"))
    }

    fn delete(&self, world: &World, word: &str) {
        rewrite(world, NOTE, |note| without_lines(&note, word));
    }

    fn contents(&self, world: &World) -> String {
        fs::read_to_string(world.home.path().join(NOTE)).unwrap()
    }

    fn set_readable(&self, world: &World, is_readable: bool) {
        hide(world, "vault", is_readable);
    }

    fn wipe(&self, world: &World) {
        fs::remove_file(world.home.path().join(NOTE)).unwrap();
    }
}

pub struct GoogleTasks;

impl GoogleTasks {
    fn task(world: &World, word: &str) -> Value {
        let google = world.google();
        let is_it = |task: &&Value| task["title"].as_str().unwrap().starts_with(word);
        google.tasks.all.values().find(is_it).unwrap().clone()
    }
}

impl Keeper for GoogleTasks {
    fn line(&self) -> Option<&str> {
        Some("google_tasks = [\"my tasks\"]")
    }

    fn add(&self, world: &World, text: &str, due: Option<&str>) {
        let fields = due.map_or(
            json!({}),
            |due| json!({"due": format!("{due}T00:00:00.000Z")}),
        );
        world.google().add_task(text, fields);
    }

    fn set_ticked(&self, world: &World, word: &str, is_ticked: bool) {
        let mut task = Self::task(world, word);
        task["status"] = if is_ticked {
            "completed"
        } else {
            "needsAction"
        }
        .into();
        task["hidden"] = true.into();
        task.as_object_mut()
            .unwrap()
            .retain(|key, _| is_ticked || key != "hidden");
        let id = task["id"].as_str().unwrap().to_owned();
        world.google().tasks.all.insert(id, task);
    }

    fn is_ticked(&self, world: &World, word: &str) -> bool {
        Self::task(world, word)["status"] == "completed"
    }

    fn delete(&self, world: &World, word: &str) {
        let task = Self::task(world, word);
        world
            .google()
            .edit_task(task["id"].as_str().unwrap(), json!({"deleted": true}));
    }

    fn contents(&self, world: &World) -> String {
        let google = world.google();
        format!("{} {:?}", google.count("tasks.patch"), google.tasks.all)
    }

    fn set_readable(&self, world: &World, is_readable: bool) {
        let fault = Fault::new("task", Effect::Error(403, "accessNotConfigured")).always();
        world.google().faults = Vec::from_iter((!is_readable).then_some(fault));
    }

    fn wipe(&self, world: &World) {
        world.google().tasks.all.clear();
    }
}

pub struct Taskwarrior;

impl Taskwarrior {
    pub fn run(world: &World, arguments: &[&str]) -> String {
        let mut command = Command::new("task");
        command
            .env_clear()
            .env("PATH", std::env::var("PATH").unwrap());
        command
            .env("HOME", world.home.path())
            .env("TZ", ZONE.name());
        let output = command
            .arg("rc.verbose=nothing")
            .args(arguments)
            .stdin(Stdio::null());
        let output = output.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn on(world: &World, word: &str, command: &[&str]) -> String {
        let filter = format!("description.startswith:{word}");
        Self::run(world, &[&[&*filter], command].concat())
    }
}

impl Keeper for Taskwarrior {
    fn line(&self) -> Option<&str> {
        Some("taskwarrior = \"\"")
    }

    fn prepare(&self, world: &mut World) -> bool {
        if which::which("task").is_err() {
            // Unlike `eprintln!`, this is shown for a test that passes.
            let test = std::thread::current().name().unwrap_or_default().to_owned();
            let line = format!("skipped, as Taskwarrior is not installed: {test}\n");
            std::io::stderr().write_all(line.as_bytes()).unwrap();
            return false;
        }
        let data = world.home.path().join("task");
        let settings = "uda.estimated.type=duration\nconfirmation=off";
        world.file(
            ".taskrc",
            format!("data.location={}\n{settings}\n", data.display()),
        );
        world
            .variables
            .push(("PATH", std::env::var("PATH").unwrap()));
        true
    }

    fn add(&self, world: &World, text: &str, due: Option<&str>) {
        let due = format!("due:{}", due.unwrap_or_default());
        Self::run(world, &["add", &due, "--", text]);
    }

    fn set_ticked(&self, world: &World, word: &str, is_ticked: bool) {
        Self::on(
            world,
            word,
            if is_ticked {
                &["done"]
            } else {
                &["modify", "status:pending"]
            },
        );
    }

    fn is_ticked(&self, world: &World, word: &str) -> bool {
        Self::on(world, word, &["status:completed", "count"]).trim() == "1"
    }

    fn delete(&self, world: &World, word: &str) {
        Self::on(world, word, &["delete"]);
    }

    fn contents(&self, world: &World) -> String {
        let tasks: Vec<Value> = serde_json::from_str(&Self::run(world, &["export"])).unwrap();
        let fields =
            |task: &Value| format!("{} {} {}", task["uuid"], task["status"], task["modified"]);
        let mut all = Vec::from_iter(tasks.iter().map(fields));
        all.sort();
        all.concat()
    }

    fn set_readable(&self, world: &World, is_readable: bool) {
        hide(world, ".taskrc", is_readable);
    }

    fn wipe(&self, world: &World) {
        fs::remove_dir_all(world.home.path().join("task")).unwrap();
    }
}
