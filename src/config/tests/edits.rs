//! Edits change what they are asked to, and no other byte.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::*;
use crate::config::{Completion, Draft, Error, TaskKeys, Typed, edit, load, set_completion};

pub(super) fn saved(bytes: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("config.toml");
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

fn new_task(title: &str) -> TaskKeys {
    let keys = TaskKeys::default().with("title", Some(title));
    keys.with("duration", Some("30m"))
}

fn add_task(path: &Path, keys: &TaskKeys) -> Result<Task, Error> {
    Ok(edit(path, |draft| draft.add(keys, &[]))?.1)
}

#[test]
fn a_task_is_appended_in_the_way_that_the_file_was_saved() {
    let before = "# café\n[ics]  # mine";
    let after = format!(
        "{before}\n\n[tasks.\"Say \\\"hi\\\" to Zoë\"]\nduration = \"30m\"\ndue = 2027-01-08\n"
    );
    for (old, new) in ways_of_saving(before)
        .into_iter()
        .zip(ways_of_saving(&after))
    {
        let (_folder, path) = saved(old);
        let title = "Say \"hi\" to Zoë";
        let task = new_task(title).with("due", Some("2027-01-08"));
        assert_eq!(add_task(&path, &task).unwrap().id, title);
        assert_eq!(fs::read(&path).unwrap(), new);
    }
}

#[test]
fn any_title_comes_back_as_typed_under_an_id_of_its_own() {
    for file in [
        &b"# caf\xe9\n[ics]\n"[..],
        b"tasks = {}\n[ics]",
        b"tasks.x.duration = '1h'\n[ics]",
    ] {
        let (_folder, path) = saved(file);
        let titles = [
            "a",
            "a",
            "a 2",
            "v1.2",
            "日本語 🎉",
            "two\nlines\x1b\\",
            " ]] # '",
        ];
        let ids = titles.map(|title| add_task(&path, &new_task(title)).unwrap().id);
        assert_eq!(ids[..3], ["a", "a 2", "a 2 2"]);
        let tasks = load(&path).unwrap().tasks;
        for (id, title) in ids.iter().zip(titles) {
            assert_eq!(
                tasks.iter().find(|task| task.id == *id).unwrap().title,
                title
            );
        }
    }
}

#[test]
fn a_new_task_needs_a_duration_unless_there_is_a_default() {
    let task = TaskKeys::default().with("title", Some("call"));
    for file in [
        "[defaults]\nduration = '20m'\n[ics]",
        "tasks = {}\ndefaults.duration = '20m'\n[ics]",
    ] {
        let (_folder, path) = saved(file);
        add_task(&path, &task).unwrap();
        assert_eq!(load(&path).unwrap().tasks[0].duration.min.num_minutes(), 20);
    }
    let (_folder, path) = saved("[ics]\n");
    let refusal = add_task(&path, &task).unwrap_err().to_string();
    assert!(refusal.contains("has no duration"), "{refusal}");
}

#[test]
fn an_edit_that_would_break_the_file_leaves_it_alone() {
    let (_folder, path) = saved("[ics]\n[tasks.slides]\nduration = '1h'\n");
    let before = fs::read(&path).unwrap();
    let mut task = new_task("a").with("duration", Some("2"));
    task.set("after", Typed::List(vec!["sildes".to_owned()]));
    let refusal = add_task(&path, &task).unwrap_err().to_string();
    assert!(
        refusal.contains("duration = \"2\": 2 has no unit") && refusal.contains("\"slides\"?"),
        "{refusal}"
    );
    assert!(
        set_completion(&path, "sildes", Completion::Done)
            .unwrap_err()
            .to_string()
            .contains("\"slides\"?")
    );
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn done_is_written_as_the_task_is() {
    for (before, after) in [
        (
            "[tasks.a]\n  duration = '1h' # c\n\n# d\n[tasks.a.prefer]",
            "[tasks.a]\n  duration = '1h' # c\n  done = true\n\n# d\n[tasks.a.prefer]",
        ),
        (
            "[tasks.a]\nduration = '1h'\nprefer.gap = 0",
            "[tasks.a]\nduration = '1h'\ndone = true\nprefer.gap = 0",
        ),
        (
            "[tasks.a]\ndone = false # c\nduration = '1h'",
            "[tasks.a]\ndone = true # c\nduration = '1h'",
        ),
        (
            "[tasks]\n'a'.duration = '1h'",
            "[tasks]\n'a'.duration = '1h'\n'a'.done = true",
        ),
        (
            "[tasks]\na = { duration = '1h' }",
            "[tasks]\na = { duration = '1h', done = true }",
        ),
        (
            "tasks = { a.duration = '1h' }",
            "tasks = { a.duration = '1h', a.done = true }",
        ),
    ] {
        let (_folder, path) = saved(format!("ics = {{}}\n{before}"));
        set_completion(&path, "a", Completion::Done).unwrap();
        assert_eq!(
            fs::read_to_string(&path).unwrap(),
            format!("ics = {{}}\n{after}")
        );
        set_completion(&path, "a", Completion::Open).unwrap();
        assert!(!load(&path).unwrap().tasks[0].done);
    }
}

#[test]
fn a_task_that_has_only_defaults_can_be_done() {
    for task in [
        "[tasks.a] # c",
        "[tasks.a]\nprefer.gap = 0",
        "[tasks.a.prefer]\ngap = 0",
        "[tasks]\na = {}",
        "[tasks]\na = { prefer.gap = 0 }",
        "[tasks]\n'a'.prefer.gap = 0",
        "tasks = { a.prefer.gap = 0 }",
    ] {
        let (_folder, path) = saved(format!("ics = {{}}\ndefaults.duration = '1h'\n{task}"));
        for (completion, is_done) in [(Completion::Done, true), (Completion::Open, false)] {
            set_completion(&path, "a", completion)
                .unwrap_or_else(|error| panic!("{task}: {error}"));
            assert_eq!(load(&path).unwrap().tasks[0].done, is_done, "{task}");
        }
    }
}

#[test]
fn undoing_done_gives_the_file_back() {
    for bytes in ways_of_saving("# é\n[ics]\n[tasks.a]\nduration = '1h'\n") {
        let (_folder, path) = saved(&bytes);
        set_completion(&path, "a", Completion::Done).unwrap();
        assert!(load(&path).unwrap().tasks[0].done);
        set_completion(&path, "a", Completion::Open).unwrap();
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn edits_at_the_same_time_all_land() {
    let (_folder, path) = saved("[ics]\n");
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| add_task(&path, &new_task("a")).unwrap());
        }
    });
    assert_eq!(load(&path).unwrap().tasks.len(), 8);
}

#[cfg(unix)]
#[test]
fn a_link_and_the_mode_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, path) = saved("[ics]\n");
    let link = folder.path().join("link.toml");
    symlink(&path, &link).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    add_task(&link, &new_task("a")).unwrap();
    assert!(link.is_symlink() && load(&path).unwrap().tasks.len() == 1);
    assert_eq!(
        fs::metadata(&path).unwrap().permissions().mode() & 0o777,
        0o640
    );

    fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(
        set_completion(&link, "a", Completion::Done)
            .unwrap_err()
            .to_string()
            .contains("read-only")
    );
}

#[test]
fn receipts_come_and_go_without_a_trace() {
    for text in ["# café\n[ics]  # mine", "[ics]\n\n"] {
        for old in ways_of_saving(text) {
            let (_folder, path) = saved(&old);
            let mut draft = Draft::of(&old, &path).unwrap();
            draft.receipts = [("a".into(), "1 2".into()), ("b".into(), "3".into())].into();
            draft.save().unwrap();
            assert_eq!(load(&path).unwrap().receipts, draft.receipts);
            assert!(draft.save().is_err(), "the file is no longer the draft's");

            let mut draft = Draft::of(&fs::read(&path).unwrap(), &path).unwrap();
            draft.receipts.clear();
            draft.save().unwrap();
            assert_eq!(fs::read(&path).unwrap(), old);
        }
    }
}

#[test]
fn a_task_is_lengthened_and_corrected_however_it_is_laid_out() {
    for file in [
        "[ics]\n[tasks.a]\nduration = '1h'  # mine\npriority = 'high'",
        "tasks = { a = { priority = 'high', duration = '1h' } }  # mine\n[ics]",
        "tasks.a.priority = 'high'  # mine\ndefaults.duration = '1h'\n[ics]",
    ] {
        let (_folder, path) = saved(file);
        let mut draft = Draft::of(file.as_bytes(), &path).unwrap();
        let longer = "2h..3h 30m".parse().unwrap();
        draft.set_duration("a", longer).unwrap();
        assert_eq!(draft.task("a").unwrap().duration, longer);

        let task = draft.correct("a", &new_task("b")).unwrap();
        assert_eq!((&*task.title, task.priority.name()), ("b", "normal"));
        draft.save().unwrap();
        assert_eq!(load(&path).unwrap().tasks, [task]);
        assert!(fs::read_to_string(&path).unwrap().contains("# mine"));
    }
}
