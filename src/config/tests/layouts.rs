//! Editing, renaming, removing and archiving a task, in each way that TOML can lay one out.

use std::collections::BTreeSet;
use std::fs;

use super::edits::saved;
use super::*;
use crate::config::{Draft, Error, TaskKeys, archive, archive_of, edit};
use crate::domain::ids::Renaming;

/// In each, `b` is tied to `a` and to `c`.
const LAYOUTS: [&str; 7] = [
    "[ics]\n\n# about a\n[tasks.a] # head\nduration = '1h' # own\nnotes = '''\n[tasks.b]\n# text'''\n\n\
     [tasks.b]\nduration = '1h'\nafter = ['a', 'c']\n\n[tasks.a.prefer]\ngap = 0\n\n[tasks.c]\nduration = '1h'\n",
    "[ics]\n[tasks]\na.duration = '1h' # own\nb.duration = '1h'\n'a'.prefer.gap = 0\nb.apart.a = '1h'\n\
     b.apart.c = '1h'\nc.duration = '1h'",
    "[ics]\n[tasks]\na = { duration = '1h', prefer = { gap = 0 } } # own\n\
     b = { duration = '1h', near = { c = '1d', \"a\" = '1d' }, needs = 'a' }\nc = { duration = '1h' }\n",
    "tasks = { b = { excludes = ['c', 'a'], duration = '1h' }, c.duration = '1h', a.duration = '1h', a.gap = 0 }\n[ics]",
    "tasks = {\n  a = {\n    duration = '1h', # own\n  },\n  b = { duration = '1h', after = [\n    'a', # first\n    'c',\n  ] },\n  \
     c = { duration = '1h' },\n}\n[ics]",
    "tasks.a.duration = '1h'\ntasks.b.duration = '1h'\ntasks.b.prefer.after = ['c', ' a ']\ntasks.c.duration = '1h'\n[ics]",
    "[ics]\n[tasks.c]\nduration = '1h'\n[tasks.b]\nduration = '1h'\n[tasks.b.prefer.apart]\na = '1h'\nc = '2h'\n\
     [ tasks . \"\\u0061\" ]\nduration = '1h'",
];

fn edited(text: &str, change: impl FnOnce(&mut Draft) -> Result<(), Error>) -> String {
    let (_folder, path) = saved(text);
    edit(&path, change).unwrap_or_else(|error| panic!("{text}\n{error}"));
    fs::read_to_string(path).unwrap()
}

fn ties_of_b(tasks: &[Task]) -> Vec<&str> {
    let b = tasks.iter().find(|task| task.id == "b").unwrap();
    b.ties().map(|id| id.as_str()).collect()
}

#[test]
fn a_renamed_task_is_the_same_task_with_the_same_ties() {
    let renaming = Renaming {
        from: "a".into(),
        to: "Zoë's v1.2".into(),
    };
    for text in LAYOUTS {
        let mut expected = read(text).tasks;
        for task in &mut expected {
            task.rename_ties(&renaming);
            renaming.apply(&mut task.id);
            task.title = task.id.to_string();
        }
        let renamed = edited(text, |draft| draft.rename("a", &renaming.to).map(drop));
        let mut tasks = read(&renamed).tasks;
        for list in [&mut tasks, &mut expected] {
            list.sort_by(|a, b| a.id.cmp(&b.id));
        }
        assert_eq!(tasks, expected, "{renamed}");
        assert_eq!(renamed.matches('#').count(), text.matches('#').count());
    }
}

#[test]
fn a_removed_task_leaves_the_others_with_their_other_ties() {
    for text in LAYOUTS {
        let removed = edited(text, |draft| draft.remove("a"));
        let tasks = read(&removed).tasks;
        assert_eq!(
            (tasks.len(), ties_of_b(&tasks)),
            (2, vec!["c"]),
            "{removed}"
        );
        let tasks = read(&edited(&removed, |draft| draft.remove("c"))).tasks;
        assert_eq!((tasks.len(), ties_of_b(&tasks)), (1, vec![]), "{removed}");
    }
}

#[test]
fn a_removal_takes_its_own_bytes() {
    let top = "ics = {}\ndefaults.duration = '1h'\n";
    for (before, after) in [
        ("\n[tasks.a]\ngap = 0 # c\n\n[tasks.b]\n", "\n[tasks.b]\n"),
        ("[tasks.b]\n\n[tasks.a]\n", "[tasks.b]\n"),
        (
            "\n# mine\n[tasks.a]\n\n# next\n[tasks.b]",
            "\n# mine\n\n# next\n[tasks.b]",
        ),
        (
            "[tasks.a]\n[tasks.b]\n  after = ['a']\ngap = 0",
            "[tasks.b]\ngap = 0",
        ),
        (
            "[tasks]\nc = {}\nb.after = ['c', 'a'] # c\na = {}",
            "[tasks]\nc = {}\nb.after = ['c'] # c\n",
        ),
        (
            "tasks = { a = {}, b = { after = 'a', gap = 0 } }",
            "tasks = { b = { gap = 0 } }",
        ),
        (
            "tasks = { b = { gap = 0, after = ['a'] }, a = {} }",
            "tasks = { b = { gap = 0 } }",
        ),
    ] {
        let removed = edited(&format!("{top}{before}"), |draft| draft.remove("a"));
        assert_eq!(removed, format!("{top}{after}"));
    }
}

#[test]
fn an_archived_task_has_its_keys_and_comments_however_the_config_was_saved() {
    for text in LAYOUTS {
        for bytes in ways_of_saving(text) {
            let (_folder, path) = saved(&bytes);
            let [archived, tidied] = archive(&path, &bytes, &["a"].into()).unwrap();
            let entry = fs::read_to_string(archive_of(&path)).unwrap();
            let own = read(text).tasks.into_iter().filter(|task| task.id == "a");
            assert_eq!(read(&format!("[ics]\n{entry}")).tasks, Vec::from_iter(own));
            for comment in ["# about a", "# head", "# own"] {
                assert_eq!(entry.contains(comment), text.contains(comment), "{entry}");
            }
            tidied.revert().and_then(|()| archived.revert()).unwrap();
            assert!(fs::read(&path).unwrap() == bytes && !archive_of(&path).exists());
        }
    }
}

#[test]
fn the_archive_takes_a_name_twice_and_the_same_task_once() {
    let (_folder, path) = saved("");
    for notes in ["one", "one", "two"] {
        let text = format!("[ics]\n[tasks.a]\nduration = '1h'\nnotes = '{notes}'\n");
        fs::write(&path, &text).unwrap();
        archive(&path, text.as_bytes(), &["a"].into()).unwrap();
    }
    let archived = fs::read_to_string(archive_of(&path)).unwrap();
    let tasks = read(&format!("[ics]\n{archived}")).tasks;
    let tasks = Vec::from_iter(tasks.iter().map(|task| (&*task.id, &*task.notes)));
    assert_eq!(tasks, [("a", "one"), ("a 2", "two")]);
}

#[test]
fn nothing_leaves_the_config_unless_the_archive_has_it() {
    let text = "[ics]\n[tasks.a]\nduration = '1h'\n";
    let ids: BTreeSet<&str> = ["a"].into();
    let (_folder, path) = saved(text);
    let refusal = |judged: &str| {
        let error = archive(&path, judged.as_bytes(), &ids).unwrap_err();
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
        error.to_string()
    };
    assert!(refusal("[ics]\n[tasks.a]\nduration = '2h'").contains("another program"));
    assert!(!archive_of(&path).exists());
    for broken in ["[tasks.x", "tasks = {}"] {
        fs::write(archive_of(&path), broken).unwrap();
        assert!(refusal(text).contains("mend that file"));
    }
    fs::remove_file(archive_of(&path)).unwrap();
    fs::create_dir(archive_of(&path)).unwrap();
    assert!(refusal(text).contains("archive.toml"));
}

#[test]
fn an_edit_is_judged_as_a_whole_and_each_mistake_names_its_key() {
    let text = "[ics]\n[tasks.a]\nduration = '1h'\nrepeat = 'weekly'\ntimes = 2\nprefer = { gap = 0, time = 'late' }\n";
    let unset = ["repeat", "times", "prefer.gap", "due"].map(str::to_owned);
    let set = TaskKeys::default().with("worked", Some("30m"));
    assert_eq!(
        edited(text, |draft| draft.edit("a", &set, &unset).map(drop)),
        "[ics]\n[tasks.a]\nduration = '1h'\nprefer = { time = 'late' }\nworked = \"30m\"\n"
    );

    let mut draft = Draft::of(text.as_bytes(), Path::new(PATH)).unwrap();
    let wrong = set.with("priority", Some("hgih")).with("gap", Some("1h"));
    let Err(Error::Refused { diagnostics, .. }) = draft.edit("a", &wrong, &[]) else {
        panic!("it was taken");
    };
    let keys = diagnostics.iter().map(|it| it.key.as_deref().unwrap());
    assert_eq!(Vec::from_iter(keys), ["worked", "priority"]);
    assert_eq!(draft.config(), &read(text));
}

#[test]
fn what_an_editor_saves_meanwhile_is_lost_neither_to_an_edit_nor_to_its_undoing() {
    let text = "[ics]\n[tasks.a]\nduration = '1h'\n";
    let theirs = format!("{text}# theirs\n");
    let (_folder, path) = saved(text);
    let overtaken = edit(&path, |draft| {
        fs::write(&path, &theirs).unwrap();
        draft.remove("a")
    });
    assert!(overtaken.is_err());
    let (rewrite, ()) = edit(&path, |draft| draft.remove("a")).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "[ics]\n# theirs\n");
    fs::write(&path, &theirs).unwrap();
    assert!(rewrite.unwrap().revert().is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), theirs);
}
