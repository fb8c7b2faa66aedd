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
from typing import NamedTuple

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


class Result(NamedTuple):
    tasks: list[Task]
    late: list[Task]
    # Of one person in one week.
    moves: float


def is_on_time(task: Task, blocks: set[Block]) -> bool:
    in_time = (span for name, span in blocks if name == task.name and span.end <= task.due)
    return sum((end - start for start, end in in_time), timedelta()) >= timedelta(minutes=task.minutes)


def clashing(people: Team, blocks: set[Block]) -> set[Block]:
    """Those for which someone is booked twice."""
    found: set[Block] = set()
    for person in people.people:
        names = {task.name for task in people.tasks if person in task.who}
        own = {block for block in blocks if block.task in names}
        meetings = [meeting.span for meeting in people.meetings if meeting.person == person]
        for block in own:
            others = meetings + [other.span for other in own - {block}]
            if any(block.span.start < end and start < block.span.end for start, end in others):
                found.add(block)
    return found


def live(binary: Path, method: Method, people: Team) -> Result:
    with ExitStack() as stack:

        def install() -> Installation:
            site = Installation(binary, Path(stack.enter_context(tempfile.TemporaryDirectory())), MONDAY.isoformat())
            stack.callback(site.google.server_close)
            stack.callback(site.google.shutdown)
            return site

        planner = method(people, install)
        plans = [planner.plan(day) for day in DAYS]
    # Planners that do not know of each other can keep choosing the same time. Such blocks are not worked.
    lost = clashing(people, plans[-1])
    if lost and method is Together:
        raise RuntimeError(f"someone is booked twice for {min(lost)}")
    sizes = {task.name: len(task.who) for task in people.tasks}
    moves = sum(sizes[block.task] for before, after in pairwise(plans) for block in before - after)
    late = [task for task in people.tasks if not is_on_time(task, plans[-1] - lost)]
    return Result(people.tasks, late, moves / len(people.people) / (len(DAYS) / 5))


def row(results: list[Result]) -> str:
    def on_time(counts: Callable[[Task], bool]) -> float:
        late = sum(counts(task) for result in results for task in result.late)
        return 1 - late / max(1, sum(counts(task) for result in results for task in result.tasks))

    shares = map(on_time, (lambda _: True, lambda task: task.priority == "high", lambda task: len(task.who) > 1))
    return " | ".join([*(f"{share:.1%}" for share in shares), f"{mean(result.moves for result in results):.1f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of slotwise")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--loads", choices=LOADS, nargs="+", default=list(LOADS))
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is no file; `cargo build --release` makes target/release/slotwise")

    print("| Load | Planning | On time | Of high priority | Of the shared | Moves |\n|---|---|---|---|---|---|")
    for load in arguments.loads:
        teams = [team(size, load, seed) for size in (2, 3, 4) for seed in arguments.seeds]
        for name, method in METHODS.items():
            lives = [live(arguments.binary.resolve(), method, people) for people in teams]
            print(f"| {load} | {name} | {row(lives)} |", flush=True)


if __name__ == "__main__":
    main()
