"""Runs each algorithm and each peer on each suite, and prints the table of docs/scheduler.md."""

import argparse
import hashlib
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import orienteering
import recipes
import weeks
from weeks import Json

TARGET = Path(__file__).resolve().parents[2] / "target"
BINARY = TARGET / "release" / "slotwise"
# Each verdict, by problem, solver and time, so that a run that was cut off goes on where it stopped.
VERDICTS = TARGET / "solver-bench.json"

PEERS = [("CP-SAT", 10.0), ("PyVRP", 1.0)]
OURS = [
    ("earliest-due", 0.1),
    ("swo-2007", 0.5),
    ("swo", 0.5),
    ("swo-hc", 0.5),
    ("swo-sa", 0.5),
    ("best", 0.1),
    ("best", 1.0),
]


def slotwise(problem: Json, *flags: str, plan: Json | None = None) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "problem.json").write_text(json.dumps(problem))
        Path(folder, "plan.json").write_text(json.dumps(plan))
        command = [str(BINARY), "solve", "problem.json", *flags, *(["--check", "plan.json"] if plan else [])]
        answer: Json = json.loads(subprocess.check_output(command, cwd=folder))
        return answer


def solve(problem: Json, solver: str, seconds: float) -> Json:
    if solver == "CP-SAT":
        import cpsat

        return {"parts": cpsat.solve(problem, seconds)}
    if solver == "PyVRP":
        return {"parts": orienteering.solve(problem, seconds)}
    return slotwise(problem, "--algorithm", solver, "--time-limit", f"{seconds * 1000:.0f}ms")


def verdict(problem: Json, solver: str, seconds: float) -> Json:
    build = 0 if solver in dict(PEERS) else BINARY.stat().st_mtime_ns
    key = hashlib.sha256(json.dumps([problem, solver, seconds, build]).encode()).hexdigest()
    known: dict[str, Json] = json.loads(VERDICTS.read_text()) if VERDICTS.exists() else {}
    if key not in known:
        print(f"{solver}, {seconds:g} s, {len(problem['activities'])} activities", file=sys.stderr)
        known[key] = slotwise(problem, plan=solve(problem, solver, seconds))
        VERDICTS.with_suffix(".new").write_text(json.dumps(known))
        VERDICTS.with_suffix(".new").replace(VERDICTS)
    return known[key]


def shortfall(problem: Json, found: Json) -> int:
    """Required activities that are out, and those with a priority that are out or late."""
    wanted = sum(bool(activity.get("required") or activity.get("priority")) for activity in problem["activities"])
    return int(wanted - found["standing"]["required"] - sum(on_time for on_time, _ in found["standing"]["tiers"]))


def column(suite: str, problems: list[Json], rows: list[tuple[str, float]]) -> dict[tuple[str, float], str]:
    """A problem with ten times the usual activities gets ten times as long."""
    factor = max(1, len(problems[0]["activities"]) // 60) if suite.startswith("long") else 1
    found = {(solver, time): [verdict(p, solver, time * factor) for p in problems] for solver, time in rows}
    rivals = list(found.values())
    if suite not in ("week", "repair", "orienteering"):
        rivals.append([verdict(problem, "best", 2.0 * factor) for problem in problems])
    tops = [max((v["standing"]["required"], v["utility"]) for v in each)[1] for each in zip(*rivals, strict=True)]

    def cell(verdicts: list[Json]) -> str:
        short = sum(map(shortfall, problems, verdicts))
        if suite == "week":
            return str(short)
        if suite == "repair":
            return f"{sum(v['moved'] for v in verdicts)}" + f" ({short})" * bool(short)
        share = statistics.mean(v["utility"] / top for v, top in zip(verdicts, tops, strict=True))
        return f"{share:.1%}" + f" ({short})" * bool(short)

    return {row: cell(verdicts) for row, verdicts in found.items()}


def suites(peers: bool, public: Path | None) -> Iterator[tuple[str, list[Json], list[tuple[str, float]]]]:
    general, routing = (OURS + PEERS[:1], OURS + PEERS[1:]) if peers else (OURS, OURS)
    yield "week", [weeks.week(60, seed) for seed in range(3)], general
    settled = [weeks.week(60, seed, load=0.8) for seed in range(3)]
    yield "repair", [weeks.disturbed(week, slotwise(week)["parts"], i) for i, week in enumerate(settled)], general
    yield "rich", [recipes.rich(count, 0) for count in (30, 45, 60)], general
    yield "dense", [recipes.dense(count, 0) for count in (30, 40, 50)], general
    no_papers = [row for row in routing if not row[0].startswith("swo")]
    for count in (60, 600):
        problems = [recipes.rich(count, 1, horizon=count * 25 // 3)]
        yield f"long {count}", problems, [row for row in no_papers if row in OURS]
    if public:
        names = ("c1*.txt", "c2*.txt", "r1*.txt", "r2*.txt", "rc*.txt", "pr*.txt")
        files = sorted(file for name in names for file in public.glob(name))
        if not files:
            sys.exit(f"{public} holds no instance such as c101.txt or pr01.txt")
        yield "orienteering", [orienteering.read(file) for file in files], no_papers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also run CP-SAT and PyVRP (pip install ortools pyvrp)")
    parser.add_argument("--orienteering", type=Path, metavar="FOLDER", help="also run the instances in this folder")
    args = parser.parse_args()
    if not BINARY.exists():
        sys.exit(f"{BINARY} is missing: run `cargo build --release`")
    columns = {suite[0]: column(*suite) for suite in suites(args.peers, args.orienteering)}
    print("| Solver | Time |", " | ".join(columns), "|")
    print("|---" * (len(columns) + 2) + "|")
    for row in OURS + PEERS:
        if any(row in cells for cells in columns.values()):
            print(f"| {row[0]} | {row[1]:g} s |", " | ".join(cells.get(row, "") for cells in columns.values()), "|")


if __name__ == "__main__":
    main()
