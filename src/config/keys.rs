//! Every key of the file. The reader, its messages and the editor schema all go by these lists.

pub struct Section {
    /// As it stands in a sentence.
    pub place: &'static str,
    pub keys: &'static [Key],
}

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

pub const SECTIONS: [&Section; 9] = [
    &TOP, &TASK, &PREFER, &GOOGLE, &ICS, &DAEMON, &PLACE, &EVENTS, &AWAY,
];

pub const TOP: Section = Section {
    place: "at the top of the file, above the first [table]",
    keys: &[
        key(
            "timezone",
            "the zone of all hours and dates",
            r#""Europe/Berlin""#,
        ),
        key("slot", "the grid that blocks lie on", r#""15m""#),
        key(
            "horizon",
            "how far ahead habits and undated tasks go",
            r#""14d""#,
        ),
        key(
            "notice",
            "the least time until a new block starts",
            r#""15m""#,
        ),
        key(
            "freeze",
            "how soon a block must start to keep its place",
            r#""1h""#,
        ),
        key(
            "buffer",
            "the least free time around a block",
            r#""10m" | 0"#,
        ),
        key(
            "max_per_day",
            "the most time in blocks on one day",
            r#""6h""#,
        ),
        key(
            "spare",
            "the time that stays free each day, unless a due date or a margin needs it",
            r#""1h" | 0"#,
        ),
        key(
            "passed",
            "what a block that has passed counts as",
            r#""done" | "confirm""#,
        ),
        key(
            "hours",
            "weekly hours by name",
            r#"{ default = "mon-fri 09:00-17:00" }"#,
        ),
        key(
            "me",
            "your other email addresses, whose answers to invitations count as yours",
            r#"["work@example.com"] | "work@example.com""#,
        ),
        key(
            "events",
            "rules for which events are busy",
            r#"[{ title = "Canceled*", busy = false }]"#,
        ),
        key(
            "away",
            "time off, and trips",
            "[{ from = 2027-02-01, to = 2027-02-07 }]",
        ),
        key("google", "the Google calendars to read and write", "{}"),
        key("ics", "the iCalendar files to read and write", "{}"),
        key("daemon", "when the daemon plans, and its web page", "{}"),
        key(
            "places",
            "places and the travel between them",
            "{ office = {} }",
        ),
        key(
            "defaults",
            "the keys of every task that does not have them itself",
            r#"{ margin = "auto" }"#,
        ),
        key(
            "projects",
            "by name, the keys of the tasks in a project, and the caps that they share",
            r#"{ acme = { max_per_week = "12h" } }"#,
        ),
        key(
            "tasks",
            "the tasks by name",
            r#"{ report = { duration = "2h" } }"#,
        ),
    ],
};

pub const GOOGLE: Section = Section {
    place: "under [google]",
    keys: &[
        key(
            "busy",
            "the calendars whose events block time",
            r#"["primary"] | "primary""#,
        ),
        key(
            "calendar",
            "the calendar that blocks are written to",
            r#""Slotwise" | "primary""#,
        ),
        key(
            "show_as",
            "how blocks look to other people",
            r#""busy" | "free" | "busy-when-tight""#,
        ),
        key(
            "api_url",
            "the address of the Calendar API",
            r#""https://www.googleapis.com/calendar/v3/""#,
        ),
    ],
};

pub const ICS: Section = Section {
    place: "under [ics]",
    keys: &[
        key(
            "busy",
            "the files and addresses whose events block time",
            r#"["work.ics"] | "work.ics""#,
        ),
        key(
            "output",
            "the file that the plan is written to",
            r#""plan.ics""#,
        ),
        key(
            "refresh",
            "how often the daemon asks an address",
            r#""15m" | 0"#,
        ),
        key(
            "user_agent",
            "what Slotwise calls itself to an address",
            r#""Mozilla/5.0""#,
        ),
    ],
};

pub const EVENTS: Section = Section {
    place: "under [[events]]",
    keys: &[
        key(
            "calendar",
            "the calendar that the events are in, as written under busy",
            r#""primary""#,
        ),
        key(
            "title",
            "their title, in which * stands for anything",
            r#""Canceled*""#,
        ),
        key("all_day", "whether they take whole days", "true"),
        key(
            "answer",
            "what you have answered to them",
            r#""none" | "tentative" | "accepted" | "declined""#,
        ),
        key("busy", "whether they block time", "false"),
    ],
};

pub const AWAY: Section = Section {
    place: "under [[away]]",
    keys: &[
        key("from", "the first day that you are away", "2027-02-01"),
        key("to", "the last day that you are away", "2027-02-07"),
        key(
            "timezone",
            "the zone of a trip, on which you work",
            r#""America/New_York""#,
        ),
    ],
};

pub const DAEMON: Section = Section {
    place: "under [daemon]",
    keys: &[
        key(
            "sync",
            "the interval or crontab line of the cycles",
            r#""2m" | "*/5 7-20 * * *""#,
        ),
        key(
            "replan",
            "the crontab line of a fresh plan",
            r#""0 4 * * mon" | false"#,
        ),
        key(
            "web",
            "the loopback address of the web page",
            r#""127.0.0.1:7474" | 7474 | false"#,
        ),
    ],
};

pub const PLACE: Section = Section {
    place: "in a place",
    keys: &[
        key(
            "match",
            "words that tell this place in an event's location",
            r#"["Room 4"] | "HQ""#,
        ),
        key(
            "travel",
            "the time from here to each other place",
            r#"{ office = "30m" }"#,
        ),
    ],
};

const GAP: Key = key("gap", "the least time between its blocks", r#""30m" | 0"#);
const WITHIN: Key = key(
    "within",
    "the most time from its first start to its last end",
    r#""3d""#,
);
const START: Key = key(
    "start",
    "when it may begin",
    "2027-01-04 | 2027-01-04T13:00:00",
);
const DUE: Key = key(
    "due",
    "when it is to be finished",
    "2027-01-08 | 2027-01-08T12:00:00",
);
const HOURS: Key = key(
    "hours",
    "when in the week it is done",
    r#""mon-fri 09:00-12:00" | ["mornings", "evenings"]"#,
);
const AT: Key = key("place", "where it is done", r#""office" | ["office"]"#);
const AFTER: Key = key(
    "after",
    "the tasks that end before it starts",
    r#"["figures"] | "figures""#,
);
const NEEDS: Key = key(
    "needs",
    "the tasks that it is not planned without",
    r#"["figures"] | "figures""#,
);
const APART: Key = key(
    "apart",
    "the least time between it and other tasks",
    r#"{ figures = "2h" }"#,
);
const NEAR: Key = key(
    "near",
    "the most time that it and another task span",
    r#"{ figures = "1d" }"#,
);

pub const TASK: Section = Section {
    place: "in a task",
    keys: &[
        key("title", "the title of its events", r#""Write the report""#),
        key(
            "notes",
            "the description of its events",
            r#""Outline is in the wiki""#,
        ),
        key("duration", "how long it takes", r#""2h" | "4h..6h""#),
        key(
            "worked",
            "how much of it was done outside the plan",
            r#""6h" | 0"#,
        ),
        key(
            "project",
            "the project whose keys and caps it takes",
            r#""acme" | false"#,
        ),
        key(
            "max_per_day",
            "the most time in its blocks on one day",
            r#""4h" | false"#,
        ),
        key(
            "max_per_week",
            "the most time in its blocks in one week",
            r#""15h" | false"#,
        ),
        key(
            "passed",
            "what its blocks count as once they have passed",
            r#""confirm" | "done""#,
        ),
        key("split", "the sizes of its blocks", r#""1h..2h" | false"#),
        GAP,
        WITHIN,
        START,
        DUE,
        key(
            "margin",
            "how long before it is due it aims to end",
            r#""2d" | "auto" | 0 | false"#,
        ),
        key(
            "squeeze",
            "the shortest pieces that it takes rather than be late",
            r#""30m" | false"#,
        ),
        key(
            "if_late",
            "what happens when it cannot be on time",
            r#""schedule" | "skip""#,
        ),
        key(
            "priority",
            "who gives way when time is short",
            r#""high" | "low" | "normal" | "critical" | "someday""#,
        ),
        HOURS,
        AT,
        key(
            "attention",
            "how much of your attention it takes",
            r#""50%" | 50"#,
        ),
        AFTER,
        NEEDS,
        key(
            "excludes",
            "the tasks that it is an alternative to",
            r#"["figures"] | "figures""#,
        ),
        APART,
        NEAR,
        key(
            "with",
            "the people who must be free too",
            r#"["ana@example.com"] | "ana@example.com""#,
        ),
        key("invite", "whether those people are invited", "true"),
        key("color", "the colour of its events", r#""tomato" | 11"#),
        key(
            "reminder",
            "how long before a block you are reminded",
            r#""10m" | 0 | false"#,
        ),
        key("done", "whether it is finished", "true"),
        key(
            "repeat",
            "the period of a habit",
            r#""weekly" | "daily" | "monthly" | "weekdays" | "every 3 days" | "every mon, thu" | "last workday" | "0 9 * * mon-fri""#,
        ),
        key("times", "how often in each period", "3"),
        key(
            "if_missed",
            "what becomes of an occurrence that is missed",
            r#""carry" | "skip""#,
        ),
        key(
            "prefer",
            "wishes, which are met when they can be",
            r#"{ hours = "mornings" }"#,
        ),
    ],
};

/// The keys of a task, and of its `prefer`, that cannot stand under `[defaults]` or in a project.
pub const ABOUT_ONE_TASK: [&str; 8] = [
    "title", "done", "worked", "after", "needs", "excludes", "apart", "near",
];

pub const PREFER: Section = Section {
    place: "under a task's prefer",
    keys: &[
        key(
            "time",
            "which way it leans",
            r#""early" | "late" | "early-in-day" | "late-in-day" | "even" | "any""#,
        ),
        key(
            "strength",
            "how much these wishes weigh",
            r#""high" | "low" | "normal""#,
        ),
        HOURS,
        START,
        DUE,
        GAP,
        WITHIN,
        AT,
        AFTER,
        NEEDS,
        APART,
        NEAR,
    ],
};

/// What other planners call a key, to suggest it where spelling alone would not.
pub const OTHER_NAMES: [(&str, &[&str]); 20] = [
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
];
