"""Someone who follows a planner through a story, and the figures that come of it."""

from itertools import pairwise
from statistics import mean

from planner import Block, Entry, Planner, Situation
from story import DAY, END, HALF_DAYS, LIVED, WEEKS, WORKDAYS, Story

DAYS = WORKDAYS[: 5 * WEEKS]


class Life:
    def __init__(self, story: Story, planner: Planner) -> None:
        self.story = story
        self.entries: dict[str, Entry] = {}
        # The blocks that each half day began with, and each that left the calendar with the day on which it did.
        self.faced: list[Block] = []
        self.moved: list[tuple[int, Block]] = []
        self.worked = 0
        blocks: list[Block] = []
        missed: list[Block] = []
        for session in LIVED:
            now = session.start
            self.entries |= {task.name: Entry(task, task.estimate) for task in story.tasks if task.arrives == now}
            listed = [meeting for meeting in story.meetings if now in meeting.listed]
            before, blocks = blocks, sorted(planner.plan(Situation(now, list(self.entries.values()), listed, missed)))
            taken = [slot for block in blocks for slot in block.time]
            if len(set(taken).difference(*(meeting.time for meeting in listed))) < len(taken):
                raise RuntimeError("a block lies on another, or on a meeting")
            gone = (block for block in set(before) - set(blocks) if block.start >= now)
            self.moved += [(now // DAY, block) for block in gone if self.entries[block.task].finished is None]
            missed = self.work(session, [block for block in blocks if block.start in session])

    def work(self, session: range, blocks: list[Block]) -> list[Block]:
        """Returns the blocks that could not be worked."""
        self.faced += blocks
        away = set(session) if session in self.story.lost else self.story.in_meetings()
        missed = [block for block in blocks if not away.isdisjoint(block.time)]
        for block in blocks:
            entry = self.entries[block.task]
            if block in missed or entry.finished is not None:
                continue
            self.worked += min(len(block.time), entry.task.length - entry.worked)
            entry.worked += len(block.time)
            if entry.worked >= entry.task.length:
                entry.finished = block.end
            elif entry.worked >= entry.estimate:
                entry.estimate = entry.task.length
        return missed

    def days_late(self, entry: Entry) -> int:
        late = range(entry.task.due or END, entry.finished or END + 1)
        return sum(day * DAY in late for day in WORKDAYS)

    def figures(self) -> dict[str, float]:
        """Those whose names end in % are shares."""
        dated = [entry for entry in self.entries.values() if (entry.task.due or END + 1) <= END]
        high = [entry for entry in dated if entry.task.priority == "high"]
        taken = self.story.in_meetings().union(*(block.time for block in self.faced))
        fullness = (mean(day * DAY + slot in taken for half in HALF_DAYS for slot in half) for day in DAYS)
        long_work = [len(block.time) for block in self.faced if self.entries[block.task].task.estimate > 8]
        neighbours = ((a, b) for a, b in pairwise(self.faced) if a.start // DAY == b.start // DAY)
        near = (block for day, block in self.moved if block.start // DAY <= WORKDAYS[WORKDAYS.index(day) + 1])
        return {
            "On time%": mean(self.days_late(entry) == 0 for entry in dated),
            "High on time%": mean(self.days_late(entry) == 0 for entry in high) if high else 1,
            "Days late": sum(map(self.days_late, dated)),
            "Moves": len(self.moved) / WEEKS,
            "Near moves": len(list(near)) / WEEKS,
            "Crammed%": mean(share > 0.9 for share in fullness),
            "Deep%": sum(length for length in long_work if length >= 6) / max(1, sum(long_work)),
            "Switches": sum(a.task != b.task for a, b in neighbours) / len(DAYS),
            "Hours": self.worked / 4 / WEEKS,
        }
