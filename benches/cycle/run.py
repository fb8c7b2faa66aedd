#!/usr/bin/env python3
"""Measures what cycles cost, and exits 1 if a target is missed."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from http.client import HTTPConnection
from math import inf
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

sys.path.append(str(Path(__file__).parent.parent / "common"))

from history import BLOCKS, LISTED, add_history
from installation import Cost, Installation, megabytes
from vault import NOTES, OPEN, TICKED, write_vault
from workload import HABIT_DAYS, HABITS, MONDAY, NOW, TASKS, Workload, routines, team, workload

REPEATS = 5
MAX_RATIO = 15
MAX_AGE_RATIO = 2
MAX_CHANGE_MS = 150
MAX_MEGABYTES = 30
MAX_GROWTH = 1.05
MAX_OPTIONS_MS = 100
MAX_HABITS_MS = 1000
MAX_VAULT_MS = 1000
MAX_UNCHANGED_VAULT_MS = 100


def judged(line: str, *, holds: bool) -> bool:
    print(f"{line}{'' if holds else '  MISSED'}", flush=True)
    return holds


def compare(
    name: str,
    sites: list[Installation],
    measure: Callable[[Installation], Cost],
    max_ratio: float = MAX_RATIO,
    max_ms: float = inf,
) -> bool:
    """The two take turns, so that a busy machine slows both."""
    rounds = [[measure(site) for site in sites] for _ in range(REPEATS)]
    time = [median(costs[size].processor for costs in rounds) for size in (0, 1)]
    memory = [median(costs[size].memory for costs in rounds) for size in (0, 1)]
    ratios = time[1] / time[0], memory[1] / memory[0]
    line = (
        f"{name:<28}{time[0]:6.0f} to {time[1]:5.0f} ms ({ratios[0]:4.1f} times)"
        f"{memory[0]:7.1f} to {memory[1]:5.1f} MB ({ratios[1]:3.1f} times)"
    )
    return judged(line, holds=max(ratios) <= max_ratio and time[0] <= max_ms)


def repair(site: Installation) -> Cost:
    """A cycle after a meeting has landed on the user's fifth block."""
    block = json.loads(site.run("agenda", "--who", "me", "--json").output)["blocks"][4]
    site.google.meet(datetime.fromisoformat(block["start"]), datetime.fromisoformat(block["end"]))
    return site.run("sync")


def arrival(site: Installation) -> Cost:
    """A cycle after a task has come that is due on the first day, which is full."""
    site.run("add", "urgent", "--duration", "1h", "--due", str(MONDAY), "--priority", "high")
    return site.run("sync")


def compare_cycles(title: str, sites: list[Installation]) -> bool:
    print(title)
    results = [compare("  first plan", sites, lambda site: site.run("plan"))]
    reports = [json.loads(site.run("sync", "--json").output) for site in sites]
    results.append(compare("  unchanged cycle", sites, lambda site: site.run("sync")))
    results.append(compare("  a meeting lands on a block", sites, repair, max_ms=MAX_CHANGE_MS))
    results.append(compare("  an urgent task arrives", sites, arrival, max_ms=MAX_CHANGE_MS))
    planned = [sum(task["state"] == "planned" for task in report["tasks"]) for report in reports]
    print(f"  tasks on time: {planned[0]} and {planned[1]}")
    return all(results)


def scale(make: Callable[[int, bool], Installation]) -> bool:
    results = [
        compare_cycles(f"Ten times the tasks and events, in {title}", [make(1, stretch), make(10, stretch)])
        for title, stretch in (("ten times the days", True), ("the same days", False))
    ]
    return all(results)


def age(make: Callable[[Workload], Installation]) -> bool:
    load = workload(1, stretch=True)
    sites = [make(replace(load, tasks=load.tasks + LISTED)) for _ in range(2)]
    for site in sites:
        site.run("sync")
    add_history(sites[1].data / "slotwise.db")
    for site in sites:
        site.run("sync")
    print(f"No past blocks, and {BLOCKS:,}")
    return compare("  unchanged cycle", sites, lambda site: site.run("sync"), MAX_AGE_RATIO)


def habits(make: Callable[[Workload], Installation]) -> bool:
    """A preview, as writing thousands of events is paced to take minutes."""
    results = []
    for title, all_daily in ("of eight kinds", False), ("all daily", True):
        site = make(routines(all_daily=all_daily))
        costs = [site.run("plan", "--json") for _ in range(REPEATS)]
        report = json.loads(costs[0].output)
        planned = sum(task["state"] == "planned" for task in report["tasks"])
        time = median(cost.processor for cost in costs)
        line = (
            f"{HABITS} habits {title} over {HABIT_DAYS} days: {len(report['blocks'])} blocks, {planned} habits whole, "
            f"{time:.0f} ms, {median(cost.wall for cost in costs):.0f} ms by the wall clock"
        )
        results.append(judged(line, holds=time < MAX_HABITS_MS and planned == HABITS))
    return all(results)


def read_vault(site: Installation, *, afresh: bool) -> Cost:
    """`check` reads the sources as a cycle does, and plans nothing."""
    if afresh:
        shutil.rmtree(site.data / "notes")
    cost = site.run("check", "--json")
    if json.loads(cost.output)["sources"][0]["tasks"] != OPEN:
        raise RuntimeError("the vault was not read whole")
    return cost


def vault(make: Callable[[Workload], Installation]) -> bool:
    load = replace(workload(1, stretch=True), meetings=[], tasks='[sources.notes]\nmarkdown = "vault"\n')
    sites = [make(load) for _ in range(2)]
    for site, notes in zip(sites, (NOTES, 10 * NOTES), strict=True):
        write_vault(site.config.with_name("vault"), notes)
        site.run("sync")
    print(f"{NOTES:,} notes and ten times as many, with {OPEN} open and {TICKED:,} ticked tasks")
    results = [
        compare("  all are read", sites, lambda site: read_vault(site, afresh=True), max_ms=MAX_VAULT_MS),
        compare(
            "  none has changed", sites, lambda site: read_vault(site, afresh=False), max_ms=MAX_UNCHANGED_VAULT_MS
        ),
        compare("  unchanged cycle", sites, lambda site: site.run("sync")),
    ]
    return all(results)


def unchanged(site: Installation) -> bool:
    first = site.run("sync", "-vv")
    if "solving for" not in first.log:
        raise RuntimeError("the log no longer tells when the solver runs")
    rows, asked = site.rows(), len(site.google.methods)
    solved = site.run("sync", "-vv").log.count("solving for")
    methods, changed = site.google.methods[asked:], site.rows() - rows
    writes, others = len(methods) - methods.count("GET"), [row for row in changed if "'health'" not in row]
    line = (
        f"Unchanged cycle: {len(methods)} requests for {len(site.google.calendars)} calendars, {solved} solver runs, "
        f"{writes} calendar writes, {len(others)} changed rows besides the time of the last cycle"
    )
    return judged(line, holds=len(methods) <= len(site.google.calendars) and solved + writes + len(others) == 0)


def options(site: Installation) -> bool:
    tasks = {block["task"] for block in json.loads(site.run("sync", "--json").output)["blocks"]}
    times = [median(site.run("options", task, "--json").wall for _ in range(3)) for task in sorted(tasks)]
    line = (
        f"options, for each of {len(times)} of {TASKS} tasks: median {median(times):.0f} ms, most {max(times):.0f} ms"
    )
    return judged(line, holds=max(times) < MAX_OPTIONS_MS)


def daemon(site: Installation, cycles: int) -> bool:
    """Cycles are asked for as the web page does, since the shortest schedule would take hours."""
    with subprocess.Popen([*site.command, "run"], stderr=subprocess.DEVNULL) as process:
        try:
            while not json.loads(site.run("status", "--json", check=False).output)["daemon"]:
                if process.poll() is not None:
                    raise RuntimeError("the daemon has ended")
            address = urlsplit(site.run("web", "--no-browser").output.strip())
            sizes = []
            with closing(HTTPConnection(address.netloc)) as page:
                for _ in range(cycles):
                    page.request("POST", "/api/sync", headers={"Authorization": f"Bearer {address.fragment}"})
                    response = page.getresponse()
                    if json.loads(response.read()).get("failures") != []:
                        raise RuntimeError(f"a cycle failed with status {response.status}")
                    sizes.append(megabytes(process.pid, "VmRSS"))
        finally:
            process.terminate()
    tenth = cycles // 10
    early, late = median(sizes[tenth : 2 * tenth]), median(sizes[-tenth:])
    line = (
        f"Daemon over {cycles:,} cycles: {sizes[0]:.1f} MB after the first, {early:.1f} MB in the second tenth, "
        f"{late:.1f} MB in the last, {max(sizes):.1f} MB at most"
    )
    return judged(line, holds=max(sizes) < MAX_MEGABYTES and late / early <= MAX_GROWTH)


def main() -> int:
    names = ["scale", "people", "age", "habits", "vault", "unchanged", "options", "daemon"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of slotwise")
    parser.add_argument("--only", choices=names, action="append", help="take this measurement alone; may be repeated")
    parser.add_argument("--cycles", type=int, default=10_000, help="for the daemon; at least 10")
    parser.add_argument("--starter", action="store_true", help="with the settings that `init` writes")
    arguments = parser.parse_args()
    if arguments.cycles < 10:
        parser.error("--cycles must be at least 10")
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is no file; `cargo build --release` makes target/release/slotwise")

    with tempfile.TemporaryDirectory() as root:

        def install(load: Workload) -> Installation:
            site = Installation(arguments.binary.resolve(), Path(tempfile.mkdtemp(dir=root)), NOW)
            for start, end in load.meetings:
                site.google.meet(start, end)
            for address, meetings in load.others.items():
                site.google.share(address)
                for start, end in meetings:
                    site.google.meet(start, end, address)
            starter = site.starter() if arguments.starter else ""
            site.configure(f'{starter}horizon = "{load.days}d"\nhours.default = "daily 08:00-20:00"', load.tasks)
            return site

        def make(times: int = 1, stretch: bool = True) -> Installation:
            return install(workload(times, stretch=stretch))

        measurements: dict[str, Callable[[], bool]] = {
            "scale": lambda: scale(make),
            "people": lambda: compare_cycles("One person, and ten", [make(), install(team(10))]),
            "age": lambda: age(install),
            "habits": lambda: habits(install),
            "vault": lambda: vault(install),
            "unchanged": lambda: unchanged(make()),
            "options": lambda: options(make()),
            "daemon": lambda: daemon(make(), arguments.cycles),
        }
        results = [measurements[name]() for name in arguments.only or names]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
