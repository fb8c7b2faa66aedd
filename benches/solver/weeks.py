"""Working weeks as the daemon poses them: quarter hours, meetings, deadlines, priorities and wishes."""

from random import Random
from typing import Any

Json = dict[str, Any]

HOUR = 4
DAY = 24 * HOUR


def workdays(weeks: int) -> list[int]:
    return [(7 * week + day) * DAY for week in range(weeks) for day in range(5)]


def meeting(dice: Random, day: int) -> Json:
    start = day + dice.randrange(9 * HOUR, 16 * HOUR, 2)
    return {"start": start, "end": start + dice.choice([2, 2, 4, 4, 6])}


def task(dice: Random, name: str, slots: int, days: list[int], horizon: int) -> Json:
    priority = dice.choice([1, 2, 2, 2, 3, 4])
    weight = slots / HOUR * 2 ** (priority - 1)
    times = [[0, horizon, 0.01 * weight * dice.uniform(1, 2) * horizon / DAY, 0.0]]
    activity: Json = {
        "id": name,
        "priority": priority,
        "duration": [slots, slots],
        "utility": [0.0, 0.0],
        "domain": [[day + 9 * HOUR, day + 17 * HOUR] for day in days],
        "time_utility": times,
    }
    if slots > 2 * HOUR:
        activity["parts"] = {"size": [HOUR, 2 * HOUR], "min_gap": 1, "cost": 0.004 * 2 ** (priority - 1)}
    if dice.random() < 0.15:
        activity["duration"][1] += HOUR
        activity["utility"][1] = 100.0 * 2 ** (priority - 1)
    if dice.random() < 0.7:
        due = activity["due"] = max(dice.choice(days), dice.choice(days)) + DAY
        times.append([due, horizon, 0.0, -min(1e7, 1000 * weight * (horizon - due) / HOUR)])
    if dice.random() < 0.25:
        first, last = dice.choice([(6, 12), (12, 18)])
        times += [[day + first * HOUR, day + last * HOUR, 15 * weight, 15 * weight] for day in days]
    if dice.random() < 0.2:
        activity["locations"] = [dice.randrange(2)]
    return activity


def week(count: int, seed: int, load: float = 0.92) -> Json:
    """So many tasks, over as many weeks as they need to fill this share of the time between meetings."""
    dice = Random(f"week {count} {seed}")
    weeks = max(1, round(count / 28))
    days, horizon = workdays(weeks), weeks * 7 * DAY
    meetings = [meeting(dice, day) for day in days for _ in range(dice.randrange(4))]
    free = len(days) * 8 * HOUR - len({slot for m in meetings for slot in range(m["start"], m["end"])})
    sizes = [dice.choice([1, 2, 2, 3, 4, 4, 6, 8, 12, 16]) for _ in range(count)]
    scale = load * free / sum(sizes)
    tasks = [task(dice, f"task {i}", max(1, round(size * scale)), days, horizon) for i, size in enumerate(sizes)]
    constraints = []
    for _ in range(count // 8):
        first, then = sorted(dice.sample(tasks, 2), key=lambda t: (t.get("due", horizon), t["id"]))
        constraints.append({"type": "before", "a": first["id"], "b": then["id"]})
        constraints.append({"type": "implies", "a": then["id"], "b": first["id"]})
    return {
        "horizon": horizon,
        "activities": tasks,
        "fixed": meetings,
        "travel": [[0, 2], [2, 0]],
        "constraints": constraints,
    }


def disturbed(problem: Json, parts: list[Json], seed: int) -> Json:
    """The same problem with this plan in place, after three meetings and an urgent task have come in."""
    dice = Random(f"disturbance {seed}")
    days = workdays(problem["horizon"] // (7 * DAY))
    urgent = {
        "id": "urgent",
        "priority": 3,
        "due": 2 * DAY,
        "duration": [2 * HOUR, 2 * HOUR],
        "utility": [0.0, 0.0],
        "domain": [[day + 9 * HOUR, day + 17 * HOUR] for day in days],
    }
    return problem | {
        "activities": [*problem["activities"], urgent],
        "fixed": problem["fixed"] + [meeting(dice, day) for day in dice.sample(days[:5], 3)],
        "previous": parts,
        "move_cost": 1e9,
    }
