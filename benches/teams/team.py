"""Two generated working weeks of a small team. The rates are invented."""

import random
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

HOURS = "mon-fri 09:00-17:00"
MONDAY = datetime(2027, 1, 4, tzinfo=UTC)
# The midnights of the days that are lived.
DAYS = [MONDAY + timedelta(days=day) for day in range(12) if day % 7 < 5]
NAMES = ["me", "ann", "bo", "cy"]
MEETINGS, SHARED = 20, 0.2
# Each one's work, as a share of the time that their meetings leave.
LOADS = {"light": 0.6, "busy": 0.8, "full": 0.95}


class Span(NamedTuple):
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Meeting:
    person: str
    span: Span
    known: datetime


@dataclass(frozen=True)
class Task:
    """The first of `who` is the one who would list it, if each had a planner of their own."""

    name: str
    who: tuple[str, ...]
    minutes: int
    priority: str
    known: datetime
    due: datetime


@dataclass(frozen=True)
class Team:
    people: list[str]
    meetings: list[Meeting]
    tasks: list[Task]


def team(size: int, load: str, seed: int) -> Team:
    dice = random.Random(f"{size} {load} {seed}")
    people = NAMES[:size]
    meetings = [meeting(dice, person) for person in people for _ in range(MEETINGS)]
    left = {person: LOADS[load] * free_minutes(meetings, person) for person in people}
    tasks: list[Task] = []
    while idle := [person for person in people if left[person] > 0]:
        size = dice.choice([2, 2, 3]) if dice.random() < SHARED else 1
        tasks.append(task(dice, f"t{len(tasks)}", tuple(dice.sample(idle, min(size, len(idle))))))
        for person in tasks[-1].who:
            left[person] -= tasks[-1].minutes
    return Team(people, meetings, tasks)


def free_minutes(meetings: list[Meeting], person: str) -> int:
    half_hour = timedelta(minutes=30)
    own = (meeting.span for meeting in meetings if meeting.person == person)
    taken = {start + step * half_hour for start, end in own for step in range((end - start) // half_hour)}
    return len(DAYS) * 8 * 60 - 30 * len(taken)


def meeting(dice: random.Random, person: str) -> Meeting:
    """Half are known from the start, and the rest up to two days ahead."""
    day, halves = dice.randrange(len(DAYS)), dice.choice([1, 2, 2, 3])
    start = DAYS[day] + timedelta(minutes=30 * dice.randrange(18, 35 - halves))
    known = DAYS[0 if dice.random() < 0.5 else max(0, day - dice.randrange(3))]
    return Meeting(person, Span(start, start + timedelta(minutes=30 * halves)), known)


def task(dice: random.Random, name: str, who: tuple[str, ...]) -> Task:
    """It is known one to five working days before the end of its last, or from the start."""
    minutes = dice.choice([60, 60, 120] if len(who) > 1 else [30, 60, 60, 120, 180, 240, 360])
    last = dice.randrange(1, len(DAYS))
    known = DAYS[max(0, last - dice.randrange(minutes > 120, 5))]
    priority = dice.choice(["low", "normal", "normal", "normal", "high"])
    return Task(name, who, minutes, priority, known, DAYS[last] + timedelta(days=1))
