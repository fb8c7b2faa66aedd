"""Three years of use, written straight into a database."""

import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

from workload import NOW

BLOCKS, EACH_DAY, WATCHED_DAYS = 11_000, 10, 30
# Both are in the config with and without the history. The other blocks are of tasks that have left it.
LISTED = (
    '[tasks.thesis]\nduration = "1h"\ndone = true\n[tasks.exercise]\nduration = "30m"\nrepeat = "daily"\ntimes = 3\n'
)


def add_history(path: Path) -> None:
    """Blocks that are still watched get no status, so that the next cycle writes their events."""
    with closing(sqlite3.connect(path)) as database, database:
        calendar, stamp, title = database.execute("SELECT calendar, stamp, title FROM sync_statuses").fetchone()
        for number in range(BLOCKS):
            days, place = divmod(number, EACH_DAY)
            start = datetime.fromisoformat(NOW) - timedelta(days=days + 1, hours=-2 - place)
            starts, ends = int(start.timestamp()), int(start.timestamp()) + 1800
            task = "exercise" if place < 3 else "thesis" if place < 6 else f"gone {days}"
            occurrence = f"daily {start:%Y-%m-%d}T00:00#{place + 1}" if task == "exercise" else ""
            block = f"{number:032x}"
            database.execute(
                "INSERT INTO blocks (id, task, occurrence, starts, ends, pinned, outcome) "
                "VALUES (?, ?, ?, ?, ?, 0, 'passed')",
                (block, task, occurrence, starts, ends),
            )
            if days >= WATCHED_DAYS:
                database.execute(
                    "INSERT INTO sync_statuses (block, person, calendar, stamp, starts, ends, title, refiled, rewrites) "
                    "VALUES (?, '', ?, ?, ?, ?, ?, 0, '{}')",
                    (block, calendar, stamp, starts, ends, title),
                )
            if place == 0:
                database.execute("INSERT INTO closures VALUES (?, ?, 'done')", (task, occurrence))
                database.execute("INSERT INTO refusals VALUES ('thesis', ?, ?)", (starts, ends))
