-- Several people: who does a task or a block, and an event of each block in the calendar of each who takes part. A column
-- `person` is empty for the user. In `busy` it now also holds the keys of `[people]`, which have no @.

ALTER TABLE tasks ADD COLUMN who TEXT NOT NULL DEFAULT '{}'; -- JSON
ALTER TABLE blocks ADD COLUMN who TEXT NOT NULL DEFAULT '["me"]'; -- JSON
ALTER TABLE shelved_pins ADD COLUMN who TEXT NOT NULL DEFAULT '["me"]'; -- JSON

ALTER TABLE sync_statuses RENAME TO old_sync_statuses;

-- Each event as it was last written or seen.
CREATE TABLE sync_statuses (
    block TEXT NOT NULL,
    person TEXT NOT NULL,
    calendar TEXT NOT NULL,
    stamp TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    title TEXT NOT NULL,
    refiled INTEGER NOT NULL,
    rewrites TEXT NOT NULL, -- JSON
    PRIMARY KEY (block, person)
) STRICT;

INSERT INTO sync_statuses
SELECT block, '', calendar, stamp, starts, ends, title, refiled, rewrites FROM old_sync_statuses;
DROP TABLE old_sync_statuses;
CREATE INDEX sync_statuses_by_end ON sync_statuses (ends);

ALTER TABLE pending_writes RENAME TO old_pending_writes;

-- Writes that are meant and not known to have landed.
CREATE TABLE pending_writes (
    block TEXT NOT NULL,
    person TEXT NOT NULL,
    kind TEXT NOT NULL,
    since INTEGER NOT NULL,
    PRIMARY KEY (block, person)
) STRICT;

INSERT INTO pending_writes SELECT block, '', kind, since FROM old_pending_writes;
DROP TABLE old_pending_writes;

PRAGMA user_version = 10;
