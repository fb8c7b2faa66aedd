"""What a planner is told before each half day, and what it answers."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from story import Meeting, Task


class Block(NamedTuple):
    start: int
    end: int
    task: str

    @property
    def time(self) -> range:
        return range(self.start, self.end)


@dataclass
class Entry:
    """A task on its owner's list. A planner may not look at the task's true length."""

    task: Task
    estimate: int
    worked: int = 0
    finished: int | None = None


class Situation(NamedTuple):
    """`missed` are the blocks of the last half day that were not worked."""

    now: int
    entries: list[Entry]
    meetings: list[Meeting]
    missed: list[Block]


class Planner(Protocol):
    def plan(self, situation: Situation) -> list[Block]:
        """The blocks to come."""
