-- Projects, caps and what is counted as worked, for each task; what habits were owed; and blocks that were covered.

ALTER TABLE tasks ADD COLUMN project TEXT;
ALTER TABLE tasks ADD COLUMN worked INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tasks ADD COLUMN max_per_day INTEGER;
ALTER TABLE tasks ADD COLUMN max_per_week INTEGER;
ALTER TABLE tasks ADD COLUMN passed TEXT; -- NULL goes by the setting
ALTER TABLE tasks ADD COLUMN if_missed TEXT NOT NULL DEFAULT 'skip';

-- What a habit was to get in each of its periods. Lengths are seconds.
CREATE TABLE quotas (
    task TEXT NOT NULL,
    period TEXT NOT NULL,
    starts INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    length INTEGER NOT NULL CHECK (length > 0), -- of each occurrence
    owed INTEGER NOT NULL CHECK (owed >= 0),
    short INTEGER NOT NULL CHECK (short >= 0),
    is_carried INTEGER NOT NULL,
    PRIMARY KEY (task, period)
) STRICT;
CREATE INDEX quotas_by_end ON quotas (ends);
CREATE INDEX quotas_carried ON quotas (ends) WHERE is_carried;

DROP INDEX blocks_worked;
CREATE INDEX blocks_worked ON blocks (task, ends, starts)
WHERE occurrence = '' AND outcome NOT IN ('open', 'missed', 'covered');

-- What has been counted as worked stays so, whatever covered it.
INSERT INTO notes
SELECT 'counted_until', json_quote(strftime('%Y-%m-%dT%H:%M:%SZ', max(ends), 'unixepoch'))
FROM blocks WHERE outcome = 'passed' HAVING count(*) > 0;

PRAGMA user_version = 6;
