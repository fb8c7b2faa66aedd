//! The keys of one of `[people]`.

use super::{Section, key};

pub const PERSON: Section = Section {
    place: "in a person",
    keys: &[
        key(
            "hours",
            "their default hours",
            r#""mon-fri 08:00-14:00" | ["mornings", "evenings"]"#,
        ),
        key(
            "buffer",
            "the least free time around one of their blocks",
            r#""10m" | 0"#,
        ),
        key(
            "max_per_day",
            "the most time that they have in blocks on one day",
            r#""6h" | false"#,
        ),
        key(
            "spare",
            "the time that stays free for them each day, unless a due date or a margin needs it",
            r#""1h" | 0"#,
        ),
        key(
            "addresses",
            "their e-mail addresses, which tell their answers to invitations",
            r#"["ann@example.com"] | "ann@example.com""#,
        ),
        key(
            "google",
            "their Google calendars",
            r#"{ busy = ["ann@example.com"] }"#,
        ),
        key(
            "ics",
            "their iCalendar files",
            r#"{ output = "ann-plan.ics" }"#,
        ),
    ],
};

pub const PERSONS_GOOGLE: Section = Section {
    place: "under a person's google",
    keys: &[
        key(
            "busy",
            "the calendars whose events block their time",
            r#"["ann@example.com"] | "ann@example.com""#,
        ),
        key(
            "calendar",
            "the calendar that their blocks are written to",
            r#""Slotwise (ann)""#,
        ),
        key(
            "show_as",
            "how their blocks look to other people",
            r#""busy" | "free" | "busy-when-tight""#,
        ),
    ],
};

pub const PERSONS_ICS: Section = Section {
    place: "under a person's ics",
    keys: &[
        key(
            "busy",
            "the files and addresses whose events block their time",
            r#"["ann.ics"] | "ann.ics""#,
        ),
        key(
            "output",
            "the file that their blocks are written to",
            r#""ann-plan.ics""#,
        ),
    ],
};
