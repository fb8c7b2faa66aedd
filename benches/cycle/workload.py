"""Seeded tasks and meetings, in any multiple of a full fortnight."""

import random
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta

MONDAY = date(2027, 1, 4)
NOW = "2027-01-04T06:00:00Z"
TASKS, EVENTS, DAYS = 60, 200, 14
HABITS, HABIT_DAYS = 40, 90


@dataclass(frozen=True)
class Workload:
    """`tasks` is the config's tables, and `meetings` has the start and end of each. `others` has those of other people."""

    days: int
    tasks: str
    meetings: list[tuple[datetime, datetime]]
    others: dict[str, list[tuple[datetime, datetime]]] = field(default_factory=dict)


def workload(times: int, *, stretch: bool) -> Workload:
    """With `stretch`, the horizon grows with the input. Without it, meetings coincide and most tasks cannot fit."""
    dice = random.Random(1)
    days = DAYS * times if stretch else DAYS
    tasks = [task(dice, number, days) for number in range(TASKS * times)]
    meetings = [meeting(dice, days) for _ in range(EVENTS * days // DAYS)]
    return Workload(days, "\n".join(tasks), meetings if stretch else meetings * times)


def team(size: int) -> Workload:
    """Each has a fortnight's tasks and meetings. Every fifth task is shared with one of the others."""
    dice = random.Random(1)
    names = ["me", *(f"p{number}" for number in range(1, size))]
    tables = [f'[people.{name}]\ngoogle.busy = ["{name}@example.com"]\n' for name in names[1:]]
    for number in range(TASKS * size):
        who = [names[number // TASKS]]
        if number % 5 == 0:
            who.append(dice.choice([name for name in names if name not in who]))
        tables.append(f"{task(dice, number, DAYS)}who = {who}\n")
    meetings = {f"{name}@example.com": [meeting(dice, DAYS) for _ in range(EVENTS)] for name in names}
    return Workload(DAYS, "\n".join(tables), meetings.pop("me@example.com"), meetings)


def routines(*, all_daily: bool) -> Workload:
    """Habits over a long horizon, with three meetings a day."""
    dice = random.Random(1)
    habits = [habit(dice, number, all_daily=all_daily) for number in range(HABITS)]
    meetings = [meeting(dice, HABIT_DAYS) for _ in range(3 * HABIT_DAYS)]
    return Workload(HABIT_DAYS, "\n".join(['[projects.shared]\nmax_per_week = "20h"\n', *habits]), meetings)


def habit(dice: random.Random, number: int, *, all_daily: bool) -> str:
    if all_daily:
        return f'[tasks.h{number}]\nduration = "15m"\nrepeat = "daily"\nhours = "06:00-23:00"\n'
    kinds = [
        'duration = "15m"\nrepeat = "daily"',
        'duration = "30m"\nrepeat = "weekdays"',
        'duration = "1h"\nrepeat = "weekly"\ntimes = 3\ngap = "20h"',
        'duration = "3h"\nrepeat = "weekly"\nproject = "shared"',
        f'duration = "30m"\nrepeat = "every {dice.randrange(2, 6)} days"',
        f'duration = "45m"\nrepeat = "every {dice.choice(["mon, thu", "tue, fri", "sat"])}"',
        'duration = "1h"\nrepeat = "fortnightly"\nif_missed = "carry"',
        f'duration = "1h"\nrepeat = "{dice.choice(["last workday", "first thursday", "monthly"])}"',
    ]
    return f"[tasks.h{number}]\n{kinds[number % len(kinds)]}\n"


def task(dice: random.Random, number: int, days: int) -> str:
    lines = [
        f"[tasks.t{number}]",
        f'duration = "{dice.choice(["30m", "30m", "45m", "1h", "1h", "1h..2h", "3h"])}"',
        f'priority = "{dice.choice(["low", "normal", "normal", "high"])}"',
    ]
    if dice.random() < 0.6:
        lines.append(f"due = {MONDAY + timedelta(days=dice.randrange(2, days))}")
    if number % 10 == 9:
        lines.append(f'after = ["t{number - 1}"]')
    if number % 5 == 2:
        lines.append('prefer = { hours = "mornings" }')
    return "\n".join(lines) + "\n"


def meeting(dice: random.Random, days: int) -> tuple[datetime, datetime]:
    midnight = datetime(MONDAY.year, MONDAY.month, MONDAY.day, tzinfo=UTC)
    start = midnight + timedelta(days=dice.randrange(days), minutes=30 * dice.randrange(14, 44))
    return start, start + timedelta(minutes=dice.choice([15, 25, 30, 30, 50]))
