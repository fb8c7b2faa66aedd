"""Simple planners to compare with. They cut tasks up as Slotwise does by default."""

from collections import Counter
from collections.abc import Iterable

from planner import Block, Entry, Situation
from story import DAY, PRIORITIES, SESSIONS, WORKDAYS

HOUR = 4
LONGEST = 2 * HOUR


def open_slots(situation: Situation) -> set[int]:
    working = {slot for session in SESSIONS if session.start >= situation.now for slot in session}
    return working.difference(*(meeting.time for meeting in situation.meetings))


def slots_of(blocks: Iterable[Block]) -> set[int]:
    return {slot for block in blocks for slot in block.time}


def by_due_date(situation: Situation) -> list[Entry]:
    waiting = [entry for entry in situation.entries if entry.finished is None]
    rank = list(PRIORITIES).index
    return sorted(waiting, key=lambda entry: (entry.task.due or SESSIONS[-1].stop, -rank(entry.task.priority)))


def still_possible(blocks: list[Block], situation: Situation) -> list[Block]:
    waiting, free = {entry.task.name for entry in by_due_date(situation)}, open_slots(situation)
    return [block for block in blocks if block.task in waiting and free.issuperset(block.time)]


def complete(entry: Entry, own: list[Block], free: set[int], shortest: int = HOUR, spare: int = 0) -> list[Block]:
    """`own`, and what that lacks in the first `free` slots, of which each day keeps `spare`."""
    blocks = list(own)
    lacking = entry.estimate - entry.worked - len(slots_of(own))
    free = free - {slot for block in own for slot in range(block.start - 1, block.end + 1)}
    room = Counter(slot // DAY for slot in free)
    for start in sorted(free):
        if lacking <= 0:
            break
        run = next(length for length in range(LONGEST + 1) if length == LONGEST or start + length not in free)
        length = min(run, lacking, room[start // DAY] - spare)
        if length < lacking:
            # A piece leaves at least an hour for the next.
            length = min(length, lacking - HOUR)
            if entry.estimate <= LONGEST or length < max(HOUR, min(shortest, lacking - HOUR)):
                continue
        blocks.append(Block(start, start + length, entry.task.name))
        free.difference_update(range(start, start + length + 1))
        room[start // DAY] -= length
        lacking -= length
    return blocks


class EarliestDue:
    """Plans everything again each time, in the order of due dates."""

    def plan(self, situation: Situation) -> list[Block]:
        return self.fill([], situation)

    def fill(self, kept: list[Block], situation: Situation) -> list[Block]:
        free, blocks = open_slots(situation) - slots_of(kept), []
        for entry in by_due_date(situation):
            own = complete(entry, [block for block in kept if block.task == entry.task.name], free)
            free -= slots_of(own)
            blocks += own
        return blocks


class NeverMoves(EarliestDue):
    """The same, around every block that is still possible."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []

    def plan(self, situation: Situation) -> list[Block]:
        self.blocks = self.fill(still_possible(self.blocks, situation), situation)
        return self.blocks


class Paced:
    """Keeps its blocks and an hour of each day. It gives up first the hour, and then the blocks of tasks that are due
    later, to end two days early and a day more for every four hours that are left."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []

    def plan(self, situation: Situation) -> list[Block]:
        self.blocks = still_possible(self.blocks, situation)
        free, served = open_slots(situation), set[str]()
        for entry in by_due_date(situation):
            own = self.place(entry, self.last_day(entry, situation.now), free, served)
            taken = slots_of(own)
            others = (block for block in self.blocks if block.task != entry.task.name)
            self.blocks = own + [block for block in others if taken.isdisjoint(block.time)]
            served.add(entry.task.name)
        return self.blocks

    def last_day(self, entry: Entry, now: int) -> int:
        if entry.task.due is None:
            return WORKDAYS[-1]
        early = 2 + (entry.estimate - entry.worked) // (4 * HOUR)
        return max(now // DAY, WORKDAYS[max(0, WORKDAYS.index(entry.task.due // DAY - 1) - early)])

    def place(self, entry: Entry, last_day: int, free: set[int], served: set[str]) -> list[Block]:
        """The gentlest way that ends by `last_day`, or else the one that ends soonest."""
        own = [block for block in self.blocks if block.task == entry.task.name]
        in_time = [block for block in own if block.start // DAY <= last_day]
        unused = free - slots_of(block for block in self.blocks if block not in own)
        unclaimed = free - slots_of(block for block in self.blocks if block.task in served)
        long = 3 * HOUR // 2
        ways = [
            complete(entry, own, unused, long, spare=HOUR),
            complete(entry, own, unused),
            complete(entry, in_time, unused),
            complete(entry, in_time, unclaimed, long),
            complete(entry, in_time, unclaimed),
        ]
        return min(ways, key=lambda blocks: max([last_day, *(block.start // DAY for block in blocks)]))
