//! `[sources]`.

use chrono::TimeDelta;

use super::*;
use crate::domain::source::SourceKind;
use crate::domain::task::{Priority, Split};

#[test]
fn a_sources_keys_count_before_its_projects_and_those_before_the_defaults() {
    let config = read(
        "[ics]\n[defaults]\npriority = 'low'\nattention = 50\nrepeat = 'daily'\n[projects.acme]\npriority = 'high'\ncolor = 1\n\
         [sources.notes]\nmarkdown = 'vault'\nproject = 'Acme'\ncolor = 2\nsplit = '1h..3h'",
    );
    let source = &config.sources[0];
    let task = &source.defaults;
    assert!(
        matches!(&source.kind, SourceKind::Markdown(path) if path.is_absolute() && path.ends_with("folder/vault"))
    );
    assert_eq!(
        (task.color, task.priority, task.attention),
        (Some(2), Priority::High, 50)
    );
    assert_eq!(
        (task.duration.min, task.project.as_deref()),
        (TimeDelta::minutes(30), Some("acme"))
    );
    assert_eq!(
        (&task.habit, task.split),
        (&None, Split::Into("1h..3h".parse().unwrap()))
    );
    assert!(!source.complete);
}

#[test]
fn each_mistake_is_named() {
    for (lines, said) in [
        (
            "[sources]\nmarkdown = 'a'",
            "a source is a table with a name",
        ),
        ("[sources.a]", "names nothing to read"),
        ("[sources.a]\nmarkdwn = 'a'", "did you mean \"markdown\""),
        (
            "[sources.a]\nmarkdown = 'a'\ntaskwarrior = ''",
            "a source reads one place",
        ),
        ("[sources.a]\nmarkdown = ''", "expected some text"),
        ("[sources.a]\nmarkdown = \"C:\\notes\"", "control character"),
        ("[sources.a]\ntaskwarrior = true", "expected text"),
        ("[sources.a]\ngoogle_tasks = true", "add [google]"),
        ("[google]\n[sources.a]\ngoogle_tasks = []", "names no list"),
        (
            "[sources.a]\nmarkdown = 'a'\ncomplete = 'maybe'",
            "true or false",
        ),
        (
            "[sources.a]\nmarkdown = 'a'\nrepeat = 'daily'",
            "are no habits",
        ),
        ("[sources.a]\nmarkdown = 'a'\ntitle = 'a'", "about one task"),
        ("[sources.'a:b']\nmarkdown = 'a'", "one word"),
        ("[sources.config]\nmarkdown = 'a'", "choose another"),
        (
            "[sources.a]\nmarkdown = 'a'\n[tasks.'a:b']\nduration = '1h'",
            "those of the tasks of [sources.a]",
        ),
        ("[tasks.a]\nduration = '1h'\nafter = 'notes:b'", "notes:b"),
    ] {
        let report = report(&format!("[ics]\n{lines}"));
        assert!(report.contains(said), "{report}");
    }
}

#[test]
fn a_colon_in_a_key_is_free_unless_a_source_has_that_name() {
    let config = read(
        "[ics]\n[sources.a]\ntaskwarrior = ''\n[tasks.'b:c']\nduration = '1h'\napart = { 'a:Any task' = '1h' }",
    );
    assert_eq!(Vec::from_iter(config.tasks[0].ties()), [&"a:Any task"]);
}
