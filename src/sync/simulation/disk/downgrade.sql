-- Copies the attached database `current` into an empty one of version 0.1.

INSERT INTO tasks
SELECT
    id, position, title,
    json_object(
        'id', id, 'title', title, 'notes', notes, 'duration', duration,
        'split', iif(split IS NULL, 'default', iif(split = 'never', split, json_object('into', split))),
        'gap', iif(gap IS NULL, NULL, json_array(gap, 0)),
        'within', iif(within IS NULL, NULL, json_array(within, 0)),
        'start', start, 'due', task.due, 'if_late', if_late, 'priority', priority, 'hours', hours,
        'places', json(places), 'attention', attention, 'links', json(relations), 'excludes', json(excludes),
        'with', json(people), 'invite', json(iif(invite, 'true', 'false')), 'color', color,
        'reminder', iif(reminder IS NULL, NULL, json_array(reminder, 0)),
        'done', json(iif(done, 'true', 'false')), 'prefer', json(wishes),
        'habit', iif(repeat IS NULL, NULL, json_object('repeat', repeat, 'times', times))
    ),
    wishes, status.due, coalesce(state, 'done'), coalesce(reason, '')
FROM (
    SELECT *, replace(prefer, '"relations":', '"links":') AS wishes FROM current.tasks
) AS task
LEFT JOIN current.task_statuses AS status ON status.task = id;

INSERT INTO blocks
SELECT id, task, occurrence, starts, ends, place, pinned, outcome, json_replace(last_move, '$.cause', 'in words')
FROM current.blocks;

INSERT INTO refusals SELECT * FROM current.refusals;
INSERT INTO closures SELECT * FROM current.closures;
INSERT INTO allotments SELECT *, 0 FROM current.allotments;
INSERT INTO mirrors SELECT block, calendar, json_remove(stamp, '$.generation'), starts, ends, title
FROM current.sync_statuses;
INSERT INTO pending_writes SELECT block, kind, since FROM current.pending_writes;
INSERT INTO busy SELECT person, starts, ends, title, location FROM current.busy;

INSERT INTO revisions
SELECT
    number, parent, at, iif(kind ->> '$.kind' = 'purge', 'purge', 'in words'),
    (SELECT json_group_array(json_set(value, '$.cause', 'in words')) FROM json_each(changes)),
    plan
FROM current.revisions;

INSERT INTO notes SELECT name, value FROM current.notes WHERE name = 'health';
INSERT INTO notes SELECT name, replace(json_remove(value, '$.own_name', '$.listed_at', '$.account', '$.listed', '$.is_memo_owed'), '"last_target":', '"adopted":')
FROM current.notes WHERE name = 'calendars';
INSERT INTO notes
SELECT 'view', replace(value, '"own_invitations":', '"echoes":') FROM current.notes WHERE name = 'coverage';
INSERT INTO notes
SELECT 'fingerprint', iif(value = 'null', '""', '"0a1b"') FROM current.notes WHERE name = 'planned_at';
