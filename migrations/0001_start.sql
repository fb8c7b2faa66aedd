-- Times are seconds since 1970 in UTC, and lengths are seconds.

-- Every task that has been in the config. One that has left it has no position, and keeps its title for its past blocks.
CREATE TABLE tasks (
    id TEXT PRIMARY KEY,
    position INTEGER,
    title TEXT NOT NULL,
    definition TEXT NOT NULL, -- JSON
    wishes TEXT NOT NULL, -- JSON
    due INTEGER,
    state TEXT NOT NULL,
    reason TEXT NOT NULL
) STRICT;

-- The id of a block is also the id of its event.
CREATE TABLE blocks (
    id TEXT PRIMARY KEY,
    task TEXT NOT NULL,
    occurrence TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    place TEXT,
    pinned INTEGER NOT NULL,
    outcome TEXT NOT NULL,
    last_move TEXT -- JSON
) STRICT;

-- The times of future blocks that the user deleted.
CREATE TABLE refusals (
    task TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    PRIMARY KEY (task, starts, ends)
) STRICT;

-- Occurrences of habits that were skipped or finished.
CREATE TABLE closures (
    task TEXT NOT NULL,
    occurrence TEXT NOT NULL,
    kind TEXT NOT NULL,
    PRIMARY KEY (task, occurrence)
) STRICT;

-- How much time each task or occurrence was given when it was planned.
CREATE TABLE allotments (
    task TEXT NOT NULL,
    occurrence TEXT NOT NULL,
    duration TEXT NOT NULL,
    sizes TEXT NOT NULL,
    total INTEGER NOT NULL,
    loosened INTEGER NOT NULL,
    PRIMARY KEY (task, occurrence)
) STRICT;

-- Each event as it was last written or seen.
CREATE TABLE mirrors (
    block TEXT PRIMARY KEY,
    calendar TEXT NOT NULL,
    stamp TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    title TEXT NOT NULL
) STRICT;

-- Writes that are meant and not known to have landed.
CREATE TABLE pending_writes (
    block TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    since INTEGER NOT NULL
) STRICT;

-- Busy time as the last cycle read it. `person` is empty for the user's own.
CREATE TABLE busy (
    person TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    title TEXT NOT NULL,
    location TEXT NOT NULL,
    PRIMARY KEY (person, starts, ends, title, location)
) STRICT, WITHOUT ROWID;

CREATE TABLE revisions (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    parent INTEGER,
    at INTEGER NOT NULL,
    cause TEXT NOT NULL,
    changes TEXT NOT NULL, -- JSON
    plan TEXT NOT NULL -- JSON
) STRICT;

-- Single values, as JSON.
CREATE TABLE notes (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

PRAGMA user_version = 1;
