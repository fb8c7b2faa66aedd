"""Shows what promotion is worth: runs the daemon's search with it and without, and prints a table."""

import sys
from collections.abc import Callable
from random import Random

import weeks
from run import BINARY, slotwise
from weeks import DAY, HOUR, Json

SEEDS = range(3)
SIZES = (60, 600, 2000)
ALGORITHMS = ("best", "best-unpromoted")


def ranked(count: int, seed: int, load: float) -> Json:
    """A week in the daemon's ranking, in which lateness needs no utility."""
    problem = weeks.week(count, seed, load)
    for activity in problem["activities"]:
        activity["time_utility"] = [segment for segment in activity["time_utility"] if segment[3] >= 0]
    days = [{"start": start, "end": start + DAY} for start in range(0, problem["horizon"], DAY)]
    return problem | {"ranking": "full", "days": days}


def after_planning(problem: Json, arrivals: list[Json]) -> Json:
    plan = slotwise(problem)
    return problem | {"activities": problem["activities"] + arrivals, "previous": plan["parts"], "queue": plan["queue"]}


def first_plan(count: int, seed: int) -> Json:
    """With more work than there is time."""
    return ranked(count, seed, 1.15)


def urgent_tasks(count: int, seed: int) -> Json:
    """A tenth as many again, of an hour each, which may start two working days before they are due."""
    problem = ranked(count, seed, 0.8)
    dice = Random(f"urgent {seed}")
    days = weeks.workdays(problem["horizon"] // (7 * DAY))
    arrivals = []
    for number in range(count // 10):
        first = dice.randrange(len(days) - 1)
        task = {"id": f"urgent {number}", "priority": dice.choice([1, 2, 3]), "due": days[first + 1] + DAY}
        hours = [[day + 9 * HOUR, day + 17 * HOUR] for day in days[first:]]
        arrivals.append(task | {"duration": [HOUR, HOUR], "utility": [0, 0], "domain": hours})
    return after_planning(problem, arrivals)


def behind_a_backlog(count: int, seed: int) -> Json:
    """Tasks for half of the time arrive in a calendar that low chores fill."""
    problem = ranked(count, seed, 0.5)
    hours = problem["activities"][0]["domain"]
    chore = {"priority": 1, "duration": [HOUR, HOUR], "utility": [0, 0], "domain": hours}
    chores = [chore | {"id": f"chore {number}"} for number in range(6 * len(hours))]
    tasks = [task | {"priority": max(2, task["priority"])} for task in problem["activities"]]
    planned = after_planning(problem | {"activities": chores, "constraints": []}, tasks)
    return planned | {"constraints": problem["constraints"]}


def cell(problems: list[Json], algorithm: str) -> tuple[str, int]:
    plans = [slotwise(problem, "--algorithm", algorithm) for problem in problems]
    dated = sum("due" in activity for problem in problems for activity in problem["activities"])
    missed = dated - sum(tier["on_time"] for plan in plans for tier in plan["score"]["priorities"])
    moves = -sum(plan["score"]["moves"] for plan in plans)
    return f"{missed} | {moves}", sum(plan["promotions"] for plan in plans)


def main() -> None:
    if not BINARY.exists():
        sys.exit(f"{BINARY} is missing: run `cargo build --release`")
    suites: dict[str, Callable[[int, int], Json]] = {
        "An overfull first plan": first_plan,
        "Urgent tasks arrive": urgent_tasks,
        "Tasks arrive behind a backlog": behind_a_backlog,
    }
    print("| Problems | Tasks | Promotions | Not on time | Moves | Not on time, without | Moves, without |")
    print("|---" * 7 + "|")
    for name, make in suites.items():
        for count in SIZES:
            problems = [make(count, seed) for seed in SEEDS]
            (promoted, promotions), (unpromoted, _) = (cell(problems, algorithm) for algorithm in ALGORITHMS)
            print(f"| {name} | {count} | {promotions} | {promoted} | {unpromoted} |", flush=True)


if __name__ == "__main__":
    main()
