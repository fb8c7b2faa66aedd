-- An event's status says whether the user moved it to its calendar, and what Google made of the fields that were written.

ALTER TABLE sync_statuses ADD COLUMN refiled INTEGER NOT NULL DEFAULT 0;
ALTER TABLE sync_statuses ADD COLUMN rewrites TEXT NOT NULL DEFAULT '{}'; -- JSON

PRAGMA user_version = 4;
