//! The keys at the top of the file, and those of its tables of settings.

use super::{Section, key};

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
            "people",
            "by name, the others who are planned with you",
            r#"{ ann = { hours = "mon-fri 08:00-14:00" } }"#,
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
            "sources",
            "by name, other places that have tasks",
            r#"{ notes = { markdown = "~/notes" } }"#,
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
            "notices",
            "whether trouble is shown in the calendar",
            "true | false",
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
        key("who", "the people who are away", r#""me" | ["me", "ann"]"#),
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
        key(
            "keep_secret",
            "whether the web page's secret outlives a restart",
            "true",
        ),
        key(
            "notify",
            "the program, with its arguments, that is told of each new trouble",
            r#"["notify-send", "Slotwise"] | "notify-send" | false"#,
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
