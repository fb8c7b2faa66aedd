-- No table changes. History has a new cause, and an earlier version would drop from a stamp the count by which a mark
-- acts once.

PRAGMA user_version = 7;
