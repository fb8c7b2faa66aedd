#!/usr/bin/env python3
"""Lives generated weeks of teams that plan together, or each alone, and prints a table. See docs/people.md."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from datetime import timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean

sys.path.append(str(Path(__file__).parent.parent / "common"))

from installation import Installation
from planners import Alone, Block, Planner, Together
from team import DAYS, LOADS, MONDAY, Task, Team, team

Method = Callable[[Team, Callable[[], Installation]], Planner]
METHODS: dict[str, Method] = {
    "Together": Together,
    "Alone, seeing meetings": partial(Alone, shows_blocks=False),
    "Alone, seeing blocks too": partial(Alone, shows_blocks=True),
}


def is_on_time(task: Task, blocks: set[Block]) -> bool:
    in_time = (span for name, span in blocks if name == task.name and span.end <= task.due)
    return sum((end - start for start, end in in_time), timedelta()) >= timedelta(minutes=task.minutes)


def check(people: Team, blocks: set[Block]) -> None:
    for person in people.people:
        names = {task.name for task in people.tasks if person in task.who}
        own = sorted(span for name, span in blocks if name in names)
        meetings = [meeting.span for meeting in people.meetings if meeting.person == person]
        pairs = [*pairwise(own), *((span, meeting) for span in own for meeting in meetings)]
        if any(a.start < b.end and b.start < a.end for a, b in pairs):
            raise RuntimeError(f"{person} is booked twice")


def live(binary: Path, method: Method, people: Team) -> tuple[float, float, float]:
    """The shares of all tasks and of shared ones that are on time, and the moves of one person in one week."""
    with ExitStack() as stack:

        def install() -> Installation:
            site = Installation(binary, Path(stack.enter_context(tempfile.TemporaryDirectory())), MONDAY.isoformat())
            stack.callback(site.google.server_close)
            stack.callback(site.google.shutdown)
            return site

        planner = method(people, install)
        plans = [planner.plan(day) for day in DAYS]
    check(people, plans[-1])
    sizes = {task.name: len(task.who) for task in people.tasks}
    moves = sum(sizes[block.task] for before, after in pairwise(plans) for block in before - after)
    shared = [is_on_time(task, plans[-1]) for task in people.tasks if len(task.who) > 1]
    on_time = mean(is_on_time(task, plans[-1]) for task in people.tasks)
    return on_time, mean(shared or [1]), moves / len(people.people) / (len(DAYS) / 5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of slotwise")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--loads", choices=LOADS, nargs="+", default=list(LOADS))
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is no file; `cargo build --release` makes target/release/slotwise")

    print("| Load | Planning | On time | Shared on time | Moves |\n|---|---|---|---|---|")
    for load in arguments.loads:
        teams = [team(size, load, seed) for size in (2, 3, 4) for seed in arguments.seeds]
        for name, method in METHODS.items():
            lives = [live(arguments.binary.resolve(), method, people) for people in teams]
            on_time, shared, moves = map(mean, zip(*lives, strict=True))
            print(f"| {load} | {name} | {on_time:.1%} | {shared:.1%} | {moves:.1f} |", flush=True)


if __name__ == "__main__":
    main()
