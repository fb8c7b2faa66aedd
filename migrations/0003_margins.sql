-- Tasks get a margin and a squeeze, and their statuses say more. Priorities, wishes and causes have new words.

ALTER TABLE tasks ADD COLUMN margin TEXT; -- 'auto', or seconds
ALTER TABLE tasks ADD COLUMN squeeze INTEGER;

ALTER TABLE task_statuses ADD COLUMN tight INTEGER NOT NULL DEFAULT 0;
ALTER TABLE task_statuses ADD COLUMN someday INTEGER NOT NULL DEFAULT 0;

PRAGMA user_version = 3;
