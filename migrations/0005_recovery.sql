-- No table changes. History has a new kind of revision, and an earlier version would write stamps without a generation.

PRAGMA user_version = 5;
