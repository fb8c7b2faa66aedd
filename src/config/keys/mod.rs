//! Every key of the file. The reader, its messages and the editor schema all go by these lists.

mod person;
mod settings;
mod source;
mod task;

pub use self::person::{PERSON, PERSONS_GOOGLE, PERSONS_ICS};
pub use self::settings::{AWAY, DAEMON, EVENTS, GOOGLE, ICS, PLACE, TOP};
pub use self::source::{ABOUT_HABITS, SOURCE};
pub use self::task::{ABOUT_ONE_TASK, PREFER, TASK};

pub struct Section {
    /// As it stands in a sentence.
    pub place: &'static str,
    pub keys: &'static [Key],
}

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub about: &'static str,
    /// Values in TOML, with one of each type that the key takes, split by ` | `.
    examples: &'static str,
}

impl Section {
    pub fn key(&self, name: &str) -> Option<&'static Key> {
        self.keys.iter().find(|key| key.name == name)
    }
}

impl Key {
    pub fn examples(&self) -> impl Iterator<Item = &'static str> {
        self.examples.split(" | ")
    }
}

const fn key(name: &'static str, about: &'static str, examples: &'static str) -> Key {
    Key {
        name,
        about,
        examples,
    }
}

pub const SECTIONS: [&Section; 13] = [
    &TOP,
    &TASK,
    &PREFER,
    &GOOGLE,
    &ICS,
    &DAEMON,
    &PLACE,
    &EVENTS,
    &AWAY,
    &SOURCE,
    &PERSON,
    &PERSONS_GOOGLE,
    &PERSONS_ICS,
];

/// What other planners call a key, to suggest it where spelling alone would not.
pub const OTHER_NAMES: [(&str, &[&str]); 25] = [
    ("due", &["deadline", "by", "end", "until"]),
    (
        "duration",
        &["length", "estimate", "effort", "takes", "minutes"],
    ),
    ("start", &["begin", "from", "earliest", "not_before"]),
    ("title", &["name", "summary"]),
    ("notes", &["description", "comment"]),
    ("after", &["depends", "depends_on", "blocked_by"]),
    ("needs", &["requires"]),
    ("repeat", &["every", "recur", "recurrence", "frequency"]),
    ("place", &["location", "where"]),
    ("with", &["attendees", "guests"]),
    (
        "who",
        &["assignee", "assignees", "owner", "person", "participants"],
    ),
    ("one_of", &["any_of", "either", "anyone"]),
    ("people", &["person", "persons", "members", "team", "users"]),
    ("done", &["completed", "finished"]),
    ("timezone", &["tz", "zone"]),
    ("margin", &["slack", "lead_time"]),
    ("defaults", &["default"]),
    (
        "away",
        &[
            "vacation", "holiday", "holidays", "time_off", "trip", "trips",
        ],
    ),
    ("from", &["start", "begin", "first"]),
    ("to", &["end", "until", "last"]),
    ("project", &["client", "category"]),
    ("worked", &["spent", "logged", "progress"]),
    ("sync", &["interval", "poll"]),
    ("markdown", &["obsidian", "vault", "path", "folder", "file"]),
    ("google_tasks", &["google", "lists"]),
];
