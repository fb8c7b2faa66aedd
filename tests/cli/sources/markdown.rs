//! Markdown notes on disk. What a line means, and which task it is, is tested beside the code.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::{id_of, state_of, tasks_called, titles};
use crate::process::wait_until;
use crate::world::{World, at, task};

const NOTES: &str = "[daemon]\nweb = false\nsync = \"1d\"\n[sources.notes]\nmarkdown = \"vault\"\ncomplete = true\n";

fn note(world: &World, name: &str, contents: impl AsRef<[u8]>) -> String {
    let name = format!("vault/{name}");
    fs::create_dir_all(world.home.path().join(&name).parent().unwrap()).unwrap();
    world.file(&name, contents)
}

fn with_note(text: &str) -> (World, String) {
    let world = World::linked(&[NOTES.into()]);
    let path = note(&world, "week.md", text);
    (world, path)
}

#[test]
fn only_the_users_own_notes_are_read_and_each_once() {
    let (world, path) = with_note("- [ ] Plain\n");
    let utf16 = "\u{feff}- [ ] Café 🛫 2027-01-06\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    note(&world, "deep/er/WINDOWS.MD", Vec::from_iter(utf16));
    for name in [
        ".trash/old.md",
        "._week.md",
        "week.sync-conflict-20270101-120000-ABCDEFG.md",
        "week (Conflicted copy phone 202701011200).md",
        "week.txt",
    ] {
        note(&world, name, "- [ ] Stray\n");
    }
    let vault = world.home.path().join("vault");
    for (target, link) in [
        (&*path, "again.md"),
        (".", "circle"),
        ("nowhere", "broken.md"),
    ] {
        symlink(target, vault.join(link)).unwrap();
    }
    world.run(&["sync"]).lacks("warning");
    assert_eq!(titles(&world), ["Café", "Plain"]);
    assert_eq!(
        (world.minutes("Plain"), world.only("Café").start),
        (30, at("wed 09:00"))
    );
}

#[test]
fn done_says_that_a_note_stays_as_it_is() {
    let world = World::linked(&[NOTES.replace("complete = true", "")]);
    note(&world, "week.md", "- [ ] Huge 900h\n- [ ] Small\n");
    world.sync();
    world
        .run(&["done", "Huge"])
        .says("week.md")
        .lacks("occurrence");
    let answer = world.json(&["done", "Small"]);
    assert!(answer["at_source"].as_str().unwrap().contains("week.md"));
    assert_eq!(answer["changes"].as_array().unwrap().len(), 1);
}

#[test]
fn a_note_past_the_limit_keeps_its_tasks_and_too_many_tasks_are_refused() {
    let (world, _) = with_note("- [ ] Kept\n");
    world.sync();
    note(&world, "week.md", " ".repeat(9 << 20));
    note(
        &world,
        "new.md",
        format!("- [ ] New\n- [ ] {}\n", "long ".repeat(3000)),
    );
    world
        .run(&["sync"])
        .says("limit of 8 MiB")
        .says("new.md, line 2: it is longer");
    assert_eq!(titles(&world), ["Kept", "New"]);

    note(&world, "new.md", "- [ ] Twin\n".repeat(5001));
    world.fail(&["sync"]).says("it has 5002 open tasks");
    assert_eq!(titles(&world), ["Kept", "New"]);
}

#[test]
fn an_edit_that_keeps_the_length_and_the_time_of_a_note_is_seen() {
    let (world, path) = with_note("");
    let long_ago = std::time::SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30);
    for title in ["One", "Two"] {
        fs::write(&path, format!("- [ ] {title}\n")).unwrap();
        let file = fs::File::options().write(true).open(&path).unwrap();
        file.set_modified(long_ago).unwrap();
        world.sync();
        assert_eq!(titles(&world), [title]);
    }
    world.save(&[]);
    world.sync();
    assert_eq!(
        fs::read_dir(world.data_dir().join("notes"))
            .unwrap()
            .count(),
        0
    );
}

#[test]
fn the_plugins_filter_and_statuses_count_and_broken_ones_are_no_invitation_to_plan_everything() {
    let (world, path) = with_note("- [ ] #task Real\n- [ ] Milk\n- [>] #task Forwarded\n");
    let settings = ".obsidian/plugins/obsidian-tasks-plugin/data.json";
    let json = r##"{"globalFilter": "#task", "taskFormat": "dataview",
        "statusSettings": {"customStatuses": [{"symbol": ">", "type": "DONE"}]}}"##;
    note(&world, settings, json);
    world.sync();
    assert_eq!(titles(&world), ["Real"]);
    note(&world, settings, "{");
    world
        .fail(&["sync"])
        .says("the settings of the Tasks plugin");
    note(&world, settings, json);
    world.run(&["done", "Real"]);
    assert!(
        fs::read_to_string(path)
            .unwrap()
            .starts_with("- [x] #task Real  [completion:: 2027-01-04]\n")
    );
}

#[test]
fn dependencies_order_the_plan_and_a_circle_or_a_bad_date_is_only_a_warning() {
    let (world, _) = with_note(
        "- [ ] Send ⛔ d1,unknown\n- [ ] Draft [2h] 🆔 d1\n\
         - [ ] Hen 🆔 hen ⛔ egg\n- [ ] Egg 🆔 egg ⛔ hen\n- [ ] Odd 📅 2027-02-30\n",
    );
    world.save(&[
        NOTES.into(),
        task("print", "15m", &["after = \"notes:d1\""]),
    ]);
    world
        .run(&["sync"])
        .says("waits for a task that waits for it")
        .says("week.md, line 5");
    let end = world.only("Draft").end;
    assert!(world.only("Send").start >= end && world.only("print").start >= end);
    assert_eq!(
        (titles(&world).len(), id_of(&world, "Draft")),
        (6, "notes:d1".into())
    );
}

#[test]
fn a_recurring_task_is_left_to_the_plugin_and_its_next_line_is_a_new_task() {
    let line = "- [ ] Water 🔁 every week 📅 2027-01-04\n";
    let (mut world, path) = with_note(line);
    world.sync();
    world
        .run(&["done", "Water"])
        .says("only a tick in Obsidian writes its next line");
    assert_eq!(fs::read_to_string(path).unwrap(), line);
    world.now = at("tue 08:00");
    note(
        &world,
        "week.md",
        line.replace("01-04", "01-11") + &line.replace("[ ]", "[x]"),
    );
    let states = tasks_called(&world, "Water")
        .into_iter()
        .map(|[_, state]| state);
    assert_eq!(Vec::from_iter(states), ["planned", "done"]);
    world.run(&["why", "Water"]).says("is planned");
}

#[test]
fn a_line_that_is_written_again_inherits_no_work() {
    let (mut world, _) = with_note("- [ ] Milk\n- [ ] Later 🛫 2027-02-01\n");
    world.sync();
    for (day, text) in [
        ("tue", ""),
        ("wed", "- [ ] Milk\n"),
        ("thu", "- [x] Milk\n- [ ] Milk\n"),
    ] {
        world.now = at(&format!("{day} 08:00"));
        note(
            &world,
            "week.md",
            format!("{text}- [ ] Later 🛫 2027-02-01\n"),
        );
        world.sync();
        assert_eq!(
            titles(&world).contains(&"Milk".into()),
            !text.is_empty(),
            "{day}"
        );
    }
}

#[test]
fn a_note_that_is_read_only_is_ticked_only_once_it_can_be_written() {
    let (world, path) = with_note("- [ ] One\n");
    fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
    world.fail(&["done", "One"]).says("it is read-only");
    assert_eq!(fs::read_to_string(&path).unwrap(), "- [ ] One\n");
    fs::set_permissions(&path, PermissionsExt::from_mode(0o644)).unwrap();
    assert_eq!(state_of(&world, "One"), "done");
    assert!(fs::read_to_string(&path).unwrap().starts_with("- [x] One"));
}

#[test]
fn the_daemon_follows_a_saved_task_and_a_broken_config_loses_none() {
    let (world, _) = with_note("- [ ] One\n");
    let daemon = world.start(&["run"]);
    wait_until("the first is planned", || titles(&world) == ["One"]);
    note(&world, "sub/new.md", "- [ ] Two\n");
    wait_until("the second is planned", || titles(&world) == ["One", "Two"]);

    world.file("config.toml", "[sources");
    wait_until("it has complained", || daemon.text().contains("is broken"));
    world.meeting("mon 09:00", "mon 17:00");
    note(&world, "sub/new.md", "- [ ] Three\n");
    wait_until("both have left the meeting", || {
        let blocks = world.blocks();
        blocks.len() == 2 && blocks[0].start >= at("tue 09:00")
    });
}

#[test]
fn a_mark_on_a_line_that_was_deleted_is_not_that_of_a_later_one() {
    let other = "- [ ] Later 🛫 2027-02-01\n";
    let (mut world, path) = with_note(&format!("- [ ] Call [3h]\n{other}"));
    world.sync();
    world.edit(
        &world.blocks_of("Call")[0],
        serde_json::json!({"summary": "done Call"}),
    );
    note(&world, "week.md", other);
    world.sync();
    world.now = at("thu 08:00");
    let again = format!("- [ ] Call [3h]\n{other}");
    note(&world, "week.md", &again);
    assert_eq!(state_of(&world, "Call"), "planned");
    assert_eq!(fs::read_to_string(path).unwrap(), again);
}

#[test]
fn a_list_that_is_used_again_at_once_is_planned_again() {
    let line = |status, day| format!("- [{status}] Shop 📅 2027-01-{day}\n");
    let (mut world, _) = with_note(&line(' ', "08"));
    world.sync();
    world.now = at("sun 18:00");
    for (text, state) in [
        (line('x', "08"), "done"),
        (line(' ', "08"), "done"),
        (line('x', "08"), "done"),
        (line(' ', "15"), "planned"),
    ] {
        note(&world, "week.md", text);
        assert_eq!(state_of(&world, "Shop"), state);
    }
}

#[test]
fn a_note_that_two_sources_reach_is_planned_once_and_a_later_id_names_its_task() {
    let (world, _) = with_note("- [ ] One\n- [ ] Two\n");
    symlink("vault", world.home.path().join("link")).unwrap();
    world.save(&[
        NOTES.into(),
        "[sources.again]\nmarkdown = \"link/week.md\"".into(),
    ]);
    world.sync();
    note(&world, "week.md", "- [ ] One 🆔 first\n- [x] Two\n");
    assert_eq!(
        (state_of(&world, "Two"), world.minutes("One")),
        ("done".into(), 30)
    );
    world.save(&[NOTES.into()]);
    world.run(&["why", "notes:first"]).says("One is planned");
}

#[test]
fn a_title_that_the_config_has_too_ticks_nothing() {
    let (world, path) = with_note("- [ ] Call\n");
    world.save(&[NOTES.into(), task("own", "1h", &["title = \"Call\""])]);
    world.fail(&["done", "Call"]).says("that is the title of");
    assert_eq!(fs::read_to_string(path).unwrap(), "- [ ] Call\n");
}
