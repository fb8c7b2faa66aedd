"""Slotwise as a planner: the real binary, one `sync` for each half day, against a mock of Google."""

from datetime import UTC, datetime, timedelta

from installation import Installation
from planner import Block, Entry, Situation
from story import DAY, HOURS, Meeting

FIRST_MONDAY = datetime(2027, 1, 4, tzinfo=UTC)
SLOT = timedelta(minutes=15)


def moment(slot: int) -> datetime:
    return FIRST_MONDAY + slot * SLOT


def table(entry: Entry) -> str:
    task = entry.task
    keys = [f"[tasks.{task.name}]", f'duration = "{15 * entry.estimate}m"', f'priority = "{task.priority}"']
    if task.due is not None:
        keys.append(f"due = {moment(task.due - DAY).date()}")
    if entry.finished is not None:
        keys.append("done = true")
    return "\n".join(keys) + "\n"


class Slotwise:
    def __init__(self, site: Installation, settings: str) -> None:
        self.site, self.settings = site, settings
        self.meetings: dict[Meeting, str] = {}
        self.events: dict[Block, str] = {}

    def plan(self, situation: Situation) -> list[Block]:
        google = self.site.google
        for meeting in self.meetings.keys() - set(situation.meetings):
            google.cancel("me", self.meetings.pop(meeting))
        for meeting in situation.meetings:
            if meeting not in self.meetings:
                self.meetings[meeting] = google.meet(moment(meeting.time.start), moment(meeting.time.stop))
        for block in situation.missed:
            google.cancel("own", self.events[block])
        self.site.configure(f'hours.default = "{HOURS}"\n{self.settings}', "".join(map(table, situation.entries)))
        self.site.now = moment(situation.now - 2).isoformat()
        self.site.run("sync")

        self.events = {}
        for name, event in google.events["own"].items():
            if event.get("status") != "cancelled":
                start, end = (datetime.fromisoformat(event[edge]["dateTime"]) for edge in ("start", "end"))
                self.events[Block((start - FIRST_MONDAY) // SLOT, (end - FIRST_MONDAY) // SLOT, event["summary"])] = (
                    name
                )
        return [block for block in self.events if block.start >= situation.now]
