"""Two ways for a team to use Slotwise. Each gives the blocks that its calendars hold after a morning's syncs."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from installation import Installation
from team import HOURS, Span, Task, Team

# From midnight.
SYNC_TIME = timedelta(hours=7)
# With a planner each, so many syncs may pass a morning's invitations to and fro.
MOST_ROUNDS = 5


class Block(NamedTuple):
    task: str
    span: Span


class Planner(Protocol):
    def plan(self, day: datetime) -> set[Block]: ...


def address(person: str) -> str:
    return f"{person}@example.com"


def table(task: Task, people: str) -> str:
    due = (task.due - timedelta(days=1)).date()
    return f'[tasks.{task.name}]\nduration = "{task.minutes}m"\npriority = "{task.priority}"\ndue = {due}\n{people}\n'


def sync(site: Installation, day: datetime, tables: list[str]) -> set[Block]:
    site.configure(f'hours.default = "{HOURS}"', "".join(tables))
    site.now = (day + SYNC_TIME).isoformat()
    site.run("sync")
    own = (events for calendar, events in site.google.events.items() if calendar.startswith("own"))
    return {
        Block(event["summary"], Span(*(datetime.fromisoformat(event[edge]["dateTime"]) for edge in ("start", "end"))))
        for events in own
        for event in events.values()
    }


class Together:
    """One installation, with `[people]` and `who`."""

    def __init__(self, team: Team, install: Callable[[], Installation]) -> None:
        self.team, self.site = team, install()
        for person in team.people[1:]:
            self.site.google.share(address(person))

    def plan(self, day: datetime) -> set[Block]:
        for meeting in self.team.meetings:
            if meeting.known == day:
                self.site.google.meet(*meeting.span, "me" if meeting.person == "me" else address(meeting.person))
        people = [f'[people.{name}]\ngoogle.busy = ["{address(name)}"]\n' for name in self.team.people[1:]]
        tasks = [table(task, f"who = {list(task.who)}") for task in self.team.tasks if task.known <= day]
        return sync(self.site, day, people + tasks)


class Alone:
    """An installation each. One of them lists a shared task, with `with`, and its blocks are meetings to the others.

    With `shows_blocks`, a person's blocks are busy time to the others, as they are in a primary calendar.
    """

    def __init__(self, team: Team, install: Callable[[], Installation], *, shows_blocks: bool) -> None:
        self.team, self.shows_blocks = team, shows_blocks
        self.tasks = {task.name: task for task in team.tasks}
        self.sites = {person: install() for person in team.people}
        for site in self.sites.values():
            site.configure("", table(team.tasks[0], f"with = {[address('anyone')]}"))
            site.link()
        self.blocks: dict[str, set[Block]] = {person: set() for person in team.people}
        self.events: dict[str, dict[Span, str]] = {person: {} for person in team.people}

    def plan(self, day: datetime) -> set[Block]:
        for _ in range(MOST_ROUNDS):
            before = dict(self.blocks)
            for person in self.team.people:
                self.blocks[person] = self.sync(person, day)
            if self.blocks == before:
                break
        return set().union(*self.blocks.values())

    def meetings(self, person: str, day: datetime, *, hosts: set[str]) -> set[Span]:
        """With the shared blocks to which those hosts have invited them."""
        blocks = (block for host in hosts for block in self.blocks[host])
        own = {meeting.span for meeting in self.team.meetings if meeting.person == person and meeting.known <= day}
        return own | {block.span for block in blocks if person in self.tasks[block.task].who[1:]}

    def sync(self, person: str, day: datetime) -> set[Block]:
        site, events, others = self.sites[person], self.events[person], set(self.team.people) - {person}
        meetings = self.meetings(person, day, hosts=others)
        for span in events.keys() - meetings:
            site.google.cancel("me", events.pop(span))
        for span in sorted(meetings - events.keys()):
            events[span] = site.google.meet(*span)
        for other in others:
            # The host of a shared block takes part in it, so that is in their primary calendar too.
            shown = (it.span for it in self.blocks[other] if self.shows_blocks or len(self.tasks[it.task].who) > 1)
            site.google.busy[address(other)] = sorted(self.meetings(other, day, hosts=others).union(shown))
        own = [task for task in self.team.tasks if task.who[0] == person and task.known <= day]
        guests = (f"with = {[address(guest) for guest in task.who[1:]]}" if task.who[1:] else "" for task in own)
        return sync(site, day, list(map(table, own, guests)))
