//! The keys of a task.

use super::{Key, Section, key};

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
            "who",
            "the people who all do it, at the same time",
            r#"["me", "ann"] | "ann""#,
        ),
        key(
            "one_of",
            "the people of whom one does all of it",
            r#"["me", "ann"] | "ann""#,
        ),
        key(
            "with",
            "the outsiders who must be free too",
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
