//! The keys of a source.

use super::{Key, Section, TASK, key};

const OWN: [Key; 4] = [
    key(
        "google_tasks",
        "the lists of Google Tasks that it reads, or true for all",
        r#"["My Tasks"] | "My Tasks" | true"#,
    ),
    key(
        "markdown",
        "the note, or the folder of notes, that it reads",
        r#""~/notes""#,
    ),
    key(
        "taskwarrior",
        "the filter for the tasks of Taskwarrior that it reads",
        r#""+work" | """#,
    ),
    key(
        "complete",
        "whether a task that you mark done is ticked there",
        "true | false",
    ),
];

/// Its own, and then those of a task, which are defaults.
pub const SOURCE: Section = Section {
    place: "in a source",
    keys: &{
        let mut keys = [OWN[0]; OWN.len() + TASK.keys.len()];
        let (own, of_tasks) = keys.split_at_mut(OWN.len());
        own.copy_from_slice(&OWN);
        of_tasks.copy_from_slice(TASK.keys);
        keys
    },
};

/// The keys of a task that cannot stand in a source, besides those that are about one task.
pub const ABOUT_HABITS: [&str; 3] = ["repeat", "times", "if_missed"];
