"""Six generated working weeks: the meetings and tasks that turn up, and what goes wrong. The rates are invented.

Time is counted in quarters of an hour from the first Monday's midnight.
"""

import random
from dataclasses import dataclass
from typing import NamedTuple

DAY = 96
WEEKS = 6
END = WEEKS * 7 * DAY
HOURS = "mon-fri 09:00-12:30, 13:15-17:30"
HALF_DAYS = range(36, 50), range(53, 70)
# They go on past the six weeks, for plans to reach into.
WORKDAYS = [day for day in range(14 * 7) if day % 7 < 5]
SESSIONS = [range(day * DAY + half.start, day * DAY + half.stop) for day in WORKDAYS for half in HALF_DAYS]
LIVED = [session for session in SESSIONS if session.start < END]

# The work that there really is, as a share of the time that there really is.
LOADS = {"light": 0.6, "busy": 0.9, "overloaded": 1.2}


class Person(NamedTuple):
    """Meetings are by the week. `sizes` weighs chores, middling tasks and projects."""

    standing_meetings: int
    sudden_meetings: int
    sizes: tuple[int, int, int]
    lost_sessions: float


PEOPLE = {
    "manager": Person(9, 7, (68, 28, 4), 0.08),
    "student": Person(4, 1, (35, 40, 25), 0.18),
    "freelancer": Person(2, 4, (45, 42, 13), 0.12),
}


class Size(NamedTuple):
    estimates: tuple[int, ...]
    workdays_until_due: range
    can_be_misjudged: bool


SIZES = (
    Size((1, 2, 2, 3), range(1, 7), False),
    Size((4, 6, 8, 12, 16), range(2, 11), True),
    Size((24, 32, 48, 64), range(8, 21), True),
)
# The true length over the estimate, with its weight.
MISJUDGED = {1.0: 55, 1.25: 20, 1.5: 15, 0.75: 10}
PRIORITIES = {"low": 1, "normal": 3, "high": 1}
DATED = 0.8
CANCELLED = 0.12


@dataclass(frozen=True)
class Meeting:
    """It is in the calendar during `listed`."""

    time: range
    listed: range

    @property
    def is_held(self) -> bool:
        return self.listed.stop > self.time.start


@dataclass(frozen=True)
class Task:
    name: str
    arrives: int
    due: int | None
    priority: str
    estimate: int
    length: int


@dataclass(frozen=True)
class Story:
    meetings: list[Meeting]
    tasks: list[Task]
    lost: set[range]

    def in_meetings(self) -> set[int]:
        return {slot for meeting in self.meetings if meeting.is_held for slot in meeting.time}


class Teller:
    def __init__(self, person: str, load: str, seed: int) -> None:
        self.dice = random.Random(f"{person} {load} {seed}")
        self.person, self.load = PEOPLE[person], LOADS[load]

    def story(self) -> Story:
        ill = self.dice.choice(WORKDAYS[1 : 5 * WEEKS - 2])
        lost = {one for one in LIVED if one.start // DAY == ill or self.dice.random() < self.person.lost_sessions}
        story = Story(self.meetings(), [], lost)
        time = len({slot for session in LIVED if session not in lost for slot in session} - story.in_meetings())
        # One week's work waits on the first morning, and six more come in evenly.
        weekly, told = self.load * time / WEEKS, 0
        while (weeks_in := told / weekly - 1) < WEEKS:
            session = LIVED[max(0, int(weeks_in / WEEKS * len(LIVED)))]
            story.tasks.append(self.task(f"t{len(story.tasks)}", session.start))
            told += story.tasks[-1].length
        return story

    def meetings(self) -> list[Meeting]:
        meetings = []
        for _ in range(self.person.standing_meetings):
            start, length = self.time_in_a_week()
            meetings += [self.meeting(day * DAY + start, length, 0) for day in WORKDAYS[::5]]
        for monday in WORKDAYS[: 5 * (WEEKS + 1) : 5]:
            for _ in range(self.person.sudden_meetings):
                start, length = self.time_in_a_week()
                start += monday * DAY
                notice = self.dice.choice([16, DAY, DAY, 2 * DAY, 4 * DAY, 8 * DAY])
                meetings.append(self.meeting(start, length, start - notice))
        return meetings

    def time_in_a_week(self) -> tuple[int, int]:
        """A start on the hour or the half, and a length."""
        length, half = self.dice.choice([2, 2, 4, 4, 4, 6]), self.dice.choice(HALF_DAYS)
        start = self.dice.choice([slot for slot in half if slot % 2 == 0 and slot + length <= half.stop])
        return self.dice.randrange(5) * DAY + start, length

    def meeting(self, start: int, length: int, known: int) -> Meeting:
        is_cancelled = self.dice.random() < CANCELLED
        until = start - self.dice.choice([16, DAY]) if is_cancelled else SESSIONS[-1].stop
        return Meeting(range(start, start + length), range(known, until))

    def task(self, name: str, arrives: int) -> Task:
        [size] = self.dice.choices(SIZES, self.person.sizes)
        [priority] = self.dice.choices(list(PRIORITIES), list(PRIORITIES.values()))
        [factor] = self.dice.choices(list(MISJUDGED), list(MISJUDGED.values())) if size.can_be_misjudged else [1.0]
        estimate = self.dice.choice(size.estimates)
        last_day = WORKDAYS[WORKDAYS.index(arrives // DAY) + self.dice.choice(size.workdays_until_due)]
        due = (last_day + 1) * DAY if self.dice.random() < DATED else None
        return Task(name, arrives, due, priority, estimate, round(estimate * factor))
