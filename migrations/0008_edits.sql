-- Blocks that the user says were not worked, what `undo` takes back besides blocks, and a meeting's link. History has new
-- kinds of revision.

DROP INDEX blocks_worked;
CREATE INDEX blocks_worked ON blocks (task, ends, starts)
WHERE occurrence = '' AND outcome NOT IN ('open', 'missed', 'covered', 'unworked');

ALTER TABLE revisions ADD COLUMN reversal TEXT NOT NULL DEFAULT '{}'; -- JSON
ALTER TABLE busy ADD COLUMN link TEXT NOT NULL DEFAULT '';

PRAGMA user_version = 8;
