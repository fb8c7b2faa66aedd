"""Runs each algorithm and each peer on each suite, and prints the table of docs/scheduler.md."""

import argparse
import hashlib
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import orienteering
import recipes
import weeks
from weeks import Json

TARGET = Path(__file__).resolve().parents[2] / "target"
BINARY = TARGET / "release" / "slotwise"
# Each verdict, by problem, solver and time, so that a run that was cut off goes on where it stopped.
VERDICTS = TARGET / "solver-bench.json"

Row = tuple[str, float]

PROBLEMS = range(10)
SEEDS = (1, 2, 3)
FIRST_FIT = ("earliest-due", 0.1)
PAPERS = [("swo-2007", 1.0), ("swo", 1.0), ("swo-hc", 1.0), ("swo-sa", 1.0)]
SHORT, LONG = ("best", 0.1), ("best", 1.0)
CP_SAT, PY_VRP = ("CP-SAT", 10.0), ("PyVRP", 1.0)
ROWS = [FIRST_FIT, *PAPERS, SHORT, LONG, CP_SAT, PY_VRP]
# These draw no random numbers, and are run once.
UNSEEDED = ("earliest-due", "swo-2007", "swo", "swo-hc")


@dataclass
class Suite:
    name: str
    problems: list[Json]
    rows: list[Row]
    # Each run gets so many times the time of its row.
    factor: int = 1
    optima: list[int] | None = None


def slotwise(problem: Json, *flags: str, plan: Json | None = None) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "problem.json").write_text(json.dumps(problem))
        Path(folder, "plan.json").write_text(json.dumps(plan))
        command = [str(BINARY), "solve", "problem.json", *flags, *(["--check", "plan.json"] if plan else [])]
        answer: Json = json.loads(subprocess.check_output(command, cwd=folder))
        return answer


def solve(problem: Json, solver: str, seconds: float, seed: int) -> Json:
    if solver == "CP-SAT":
        import cpsat

        return {"parts": cpsat.solve(problem, seconds, seed)}
    if solver == "PyVRP":
        return {"parts": orienteering.solve(problem, seconds, seed)}
    return slotwise(problem, "--algorithm", solver, "--time-limit", f"{seconds * 1000:.0f}ms", "--seed", str(seed))


def verdict(problem: Json, solver: str, seconds: float, seed: int) -> Json:
    build = 0 if solver in dict([CP_SAT, PY_VRP]) else BINARY.stat().st_mtime_ns
    key = hashlib.sha256(json.dumps([problem, solver, seconds, seed, build]).encode()).hexdigest()
    known: dict[str, Json] = json.loads(VERDICTS.read_text()) if VERDICTS.exists() else {}
    if key not in known:
        print(f"{solver}, {seconds:g} s, seed {seed}, {len(problem['activities'])} activities", file=sys.stderr)
        known[key] = slotwise(problem, plan=solve(problem, solver, seconds, seed))
        VERDICTS.with_suffix(".new").write_text(json.dumps(known))
        VERDICTS.with_suffix(".new").replace(VERDICTS)
    return known[key]


def shortfall(problem: Json, found: Json) -> int:
    """Required activities that are out, and those with a priority that are out or late."""
    wanted = sum(bool(activity.get("required") or activity.get("priority")) for activity in problem["activities"])
    return int(wanted - found["standing"]["required"] - sum(on_time for on_time, _ in found["standing"]["tiers"]))


def top(suite: Suite, index: int, found: list[Json]) -> float:
    """The optimum, or else the best of these verdicts and of a run that is twenty times as long as the short one."""
    if suite.optima:
        return suite.optima[index]
    longer = verdict(suite.problems[index], "best", 20 * SHORT[1] * suite.factor, 0)
    return float(max((v["standing"]["required"], v["utility"]) for v in [longer, *found])[1])


def column(suite: Suite) -> dict[Row, str]:
    """The mean and the standard deviation of each row's runs, and what they left late or out."""
    runs = [
        (row, index, verdict(problem, row[0], row[1] * suite.factor, seed))
        for row in suite.rows
        for index, problem in enumerate(suite.problems)
        for seed in (SEEDS[:1] if row[0] in UNSEEDED else SEEDS)
    ]

    def figure(index: int, found: Json) -> float:
        if suite.name == "week":
            return shortfall(suite.problems[index], found)
        if suite.name == "repair":
            return float(found["moved"])
        return float(100 * found["utility"] / top(suite, index, [v for _, other, v in runs if other == index]))

    def cell(own: list[tuple[int, Json]]) -> str:
        figures = [figure(index, found) for index, found in own]
        short = statistics.mean(shortfall(suite.problems[index], found) for index, found in own)
        text = f"{statistics.mean(figures):.2f} ± {statistics.stdev(figures):.2f}"
        return text + f" ({short:.2f})" * (short > 0 and suite.name != "week")

    return {row: cell([(index, found) for other, index, found in runs if other == row]) for row in suite.rows}


def suites(peers: bool, public: Path | None) -> Iterator[Suite]:
    general = [FIRST_FIT, *PAPERS, SHORT, LONG, *[CP_SAT] * peers]
    yield Suite("week", [weeks.week(60, seed) for seed in PROBLEMS], general)
    settled = [weeks.week(60, seed, load=0.8) for seed in PROBLEMS]
    yield Suite("repair", [weeks.disturbed(it, slotwise(it)["parts"], i) for i, it in enumerate(settled)], general)
    yield Suite("rich", [recipes.rich(33 + 3 * seed, seed) for seed in PROBLEMS], general)
    yield Suite("dense", [recipes.dense(32 + 2 * seed, seed) for seed in PROBLEMS], general)
    for count, factor in ((60, 1), (600, 15)):
        problems = [recipes.rich(count, seed, horizon=count * 25 // 3) for seed in PROBLEMS]
        yield Suite(f"long {count}", problems, [FIRST_FIT, SHORT], factor)
    if public:
        files = [public / f"{name}.txt" for name in orienteering.OPTIMA]
        if missing := [file.name for file in files if not file.exists()]:
            sys.exit(f"{public} lacks {', '.join(missing)}")
        rows = [FIRST_FIT, SHORT, LONG, *[PY_VRP] * peers]
        yield Suite("orienteering", [*map(orienteering.read, files)], rows, optima=[*orienteering.OPTIMA.values()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also run CP-SAT and PyVRP (pip install ortools pyvrp)")
    parser.add_argument("--orienteering", type=Path, metavar="FOLDER", help="also run the public instances, from here")
    args = parser.parse_args()
    if not BINARY.exists():
        sys.exit(f"{BINARY} is missing: run `cargo build --release`")
    columns = {suite.name: column(suite) for suite in suites(args.peers, args.orienteering)}
    print("| Solver | Time |", " | ".join(columns), "|")
    print("|---" * (len(columns) + 2) + "|")
    for row in ROWS:
        if any(row in cells for cells in columns.values()):
            print(f"| {row[0]} | {row[1]:g} s |", " | ".join(cells.get(row, "") for cells in columns.values()), "|")


if __name__ == "__main__":
    main()
