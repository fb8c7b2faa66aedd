-- What each source of tasks held when it was last read.

CREATE TABLE snapshots (
    source TEXT PRIMARY KEY,
    snapshot TEXT NOT NULL -- JSON
) STRICT;

PRAGMA user_version = 9;
