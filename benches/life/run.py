#!/usr/bin/env python3
"""Lives generated weeks with Slotwise and with simple planners, and prints a table. See docs/weeks.md."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean

sys.path.append(str(Path(__file__).parent.parent / "common"))

from installation import Installation
from living import Life
from planner import Planner
from product import FIRST_MONDAY, Slotwise
from simple import EarliestDue, NeverMoves, Paced
from story import LOADS, PEOPLE, Story, Teller

Figures = dict[str, float]


def with_simple(make: Callable[[], Planner], story: Story) -> Figures:
    return Life(story, make()).figures()


def with_slotwise(binary: Path, settings: str | None, story: Story) -> Figures:
    """Without `settings`, it has those that `init` writes."""
    with tempfile.TemporaryDirectory() as folder:
        site = Installation(binary, Path(folder), FIRST_MONDAY.isoformat())
        try:
            return Life(story, Slotwise(site, site.starter() if settings is None else settings)).figures()
        finally:
            site.google.shutdown()
            site.google.server_close()


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of slotwise")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5, 6])
    parser.add_argument("--loads", choices=LOADS, nargs="+", default=list(LOADS))
    parser.add_argument("--settings", metavar="TOML", help="one more row, with these keys at the top of the config")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is no file; `cargo build --release` makes target/release/slotwise")

    slotwise = partial(with_slotwise, arguments.binary.resolve())
    planners: dict[str, Callable[[Story], Figures]] = {
        "Earliest due": partial(with_simple, EarliestDue),
        "Never moves": partial(with_simple, NeverMoves),
        "Paced": partial(with_simple, Paced),
        "Slotwise, no keys": partial(slotwise, ""),
        "Slotwise, starter": partial(slotwise, None),
    }
    if arguments.settings is not None:
        planners["Slotwise, your keys"] = partial(slotwise, arguments.settings)
    names: list[str] = []
    for load in arguments.loads:
        stories = [Teller(person, load, seed).story() for person in PEOPLE for seed in arguments.seeds]
        for planner, live in planners.items():
            lives = [live(story) for story in stories]
            if not names:
                names = list(lives[0])
                print_row(["Load", "Planner", *(name.rstrip("%") for name in names)])
                print("|---" * (len(names) + 2) + "|")
            means = (format(mean(life[name] for life in lives), ".1%" if "%" in name else ".1f") for name in names)
            print_row([load, planner, *means])


if __name__ == "__main__":
    main()
