-- Tasks become rows that can be planned from, causes get kinds, and old rows can be passed over by index.

ALTER TABLE tasks RENAME TO old_tasks;

-- Every task that a source has listed. Values read as they do in the config, but lengths are seconds.
CREATE TABLE tasks (
    id TEXT PRIMARY KEY,
    source TEXT NOT NULL,
    position INTEGER, -- NULL once it has left its source; its past blocks still need its title
    title TEXT NOT NULL,
    notes TEXT NOT NULL,
    duration TEXT NOT NULL,
    split TEXT, -- NULL for the default, 'never', or the sizes
    gap INTEGER,
    within INTEGER,
    start TEXT,
    due TEXT,
    if_late TEXT NOT NULL,
    priority TEXT NOT NULL,
    hours TEXT NOT NULL,
    places TEXT NOT NULL, -- JSON
    attention INTEGER NOT NULL CHECK (attention BETWEEN 0 AND 100),
    relations TEXT NOT NULL, -- JSON: after, needs, apart and near
    excludes TEXT NOT NULL, -- JSON
    people TEXT NOT NULL, -- JSON: the key `with`
    invite INTEGER NOT NULL,
    color INTEGER,
    reminder INTEGER,
    done INTEGER NOT NULL,
    prefer TEXT NOT NULL, -- JSON
    repeat TEXT,
    times INTEGER NOT NULL CHECK (times > 0)
) STRICT;
CREATE INDEX tasks_by_position ON tasks (position);

-- A definition that is not whole makes a row that does not decode, which its source then replaces.
INSERT INTO tasks
SELECT
    id, 'config', position, title,
    coalesce(d ->> '$.notes', ''),
    coalesce(d ->> '$.duration', ''),
    coalesce(d ->> '$.split.into', nullif(d ->> '$.split', 'default')),
    d ->> '$.gap[0]',
    d ->> '$.within[0]',
    d ->> '$.start',
    d ->> '$.due',
    coalesce(d ->> '$.if_late', 'schedule'),
    coalesce(d ->> '$.priority', 'normal'),
    coalesce(d ->> '$.hours', ''),
    coalesce(d -> '$.places', '[]'),
    coalesce(d ->> '$.attention', 100),
    coalesce(d -> '$.links', '{}'),
    coalesce(d -> '$.excludes', '[]'),
    coalesce(d -> '$.with', '[]'),
    coalesce(d ->> '$.invite', 0),
    d ->> '$.color',
    d ->> '$.reminder[0]',
    coalesce(d ->> '$.done', 0),
    wishes,
    coalesce(d ->> '$.habit.repeat.crontab', d ->> '$.habit.repeat'),
    coalesce(d ->> '$.habit.times', 1)
FROM (SELECT *, iif(json_valid(definition), definition, '{}') AS d FROM old_tasks);

-- How each listed task stood after the last cycle.
CREATE TABLE task_statuses (
    task TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    reason TEXT NOT NULL,
    due INTEGER
) STRICT;

INSERT INTO task_statuses SELECT id, state, reason, due FROM old_tasks WHERE position IS NOT NULL;
DROP TABLE old_tasks;

-- The pinned blocks of tasks that have left their source or are done, in case that is undone.
CREATE TABLE shelved_pins (
    block TEXT PRIMARY KEY,
    task TEXT NOT NULL,
    occurrence TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    place TEXT
) STRICT;

ALTER TABLE mirrors RENAME TO sync_statuses;
ALTER TABLE allotments DROP COLUMN loosened;

-- JSON. Of the sentences that were stored, only that of a purge has to be understood.
ALTER TABLE revisions RENAME COLUMN cause TO kind;
UPDATE revisions SET kind = iif(kind = 'purge', '{"kind":"purge"}', json_quote(kind));
-- JSON: the tasks that the plan left out, by which going back to it can tell that nothing is missing.
ALTER TABLE revisions ADD COLUMN left_out TEXT NOT NULL DEFAULT '[]';

-- A fingerprint meant that the last good cycle had left nothing to plan.
INSERT INTO notes
SELECT 'planned_at', value -> '$.last_success' FROM notes
WHERE name = 'health'
    AND iif(json_valid(value), value ->> '$.last_success', NULL) IS NOT NULL
    AND EXISTS (SELECT 1 FROM notes WHERE name = 'fingerprint' AND value != '""');
DELETE FROM notes WHERE name = 'fingerprint';
UPDATE notes SET name = 'coverage' WHERE name = 'view';

-- A load finds its rows by these, and so passes over the old ones.
CREATE INDEX blocks_by_end ON blocks (ends);
CREATE INDEX blocks_by_task ON blocks (task, ends, outcome);
CREATE INDEX blocks_still_open ON blocks (ends) WHERE outcome = 'open';
CREATE INDEX blocks_worked ON blocks (task, ends, starts) WHERE occurrence = '' AND outcome NOT IN ('open', 'missed');
CREATE INDEX blocks_marked_done ON blocks (task, occurrence) WHERE outcome = 'finished';
CREATE INDEX sync_statuses_by_end ON sync_statuses (ends);
CREATE INDEX refusals_by_end ON refusals (ends);

PRAGMA user_version = 2;
