"""Random problems after the experiments of the papers. Where a paper gives no range, one is chosen here."""

from random import Random

from weeks import Json

LINKS = {"before": None, "implies": None, "min_distance": (5, 40), "max_distance": (60, 250)}


def open_times(dice: Random, horizon: int) -> list[list[int]]:
    cuts = [dice.randrange(10)]
    while cuts[-1] < horizon:
        cuts += [end := cuts[-1] + dice.randint(10, 30), end + dice.randint(2, 15)]
    return [[start, min(end, horizon)] for start, end in zip(cuts[::2], cuts[1::2], strict=False)]


def liking(dice: Random, horizon: int, worth: float) -> list[list[float]]:
    """Constant, a slope or a step, in either direction."""
    edge = round(horizon * dice.uniform(0.1, 0.9))
    start, end = dice.choice([(0, horizon)] * 3 + [(0, edge), (edge, horizon)])
    first, last = dice.choice([(1, 1), (0, 1), (1, 0)]) if end - start == horizon else (1, 1)
    return [[start, end, first * worth, last * worth]]


def plain(dice: Random, index: int, horizon: int, worth: float) -> Json:
    slots = dice.randint(4, 12)
    return {
        "id": f"activity {index}",
        "duration": [slots, slots],
        "utility": [0.0, 0.0],
        "domain": open_times(dice, horizon),
        "time_utility": liking(dice, horizon, worth),
    }


def some_pairs(dice: Random, activities: list[Json], chance: float) -> list[Json]:
    ids = [activity["id"] for activity in activities]
    return [{"a": a, "b": b} for i, a in enumerate(ids) for b in ids[i + 1 :] if dice.random() < chance]


def dense(count: int, seed: int) -> Json:
    """Refanidis (2007): every activity is required, and travel takes much of the time."""
    dice = Random(f"dense {count} {seed}")
    activities: list[Json] = [
        plain(dice, i, 500, 1) | {"required": True, "locations": [dice.randrange(3)]} for i in range(count)
    ]
    for activity in activities:
        if (slots := activity["duration"][0]) > 5 and dice.random() < 0.6:
            activity["parts"] = {"size": [2, dice.randint(3, slots - 2)], "min_gap": 8}
    return {
        "horizon": 500,
        "activities": activities,
        "travel": [[0, 3, 4], [3, 0, 5], [4, 5, 0]],
        "constraints": [pair | {"type": "before"} for pair in some_pairs(dice, activities, 1 / count)],
    }


def enrich(dice: Random, activity: Json) -> Json:
    slots = activity["duration"][0]
    activity["utility"] = [dice.uniform(5, 12)] * 2
    if dice.random() < 0.3:
        activity["duration"][1] += dice.randint(2, 6)
        activity["utility"][1] += dice.uniform(2, 5)
    activity["attention"] = dice.choice([50, 100, 100, 100, 100])
    activity["locations"] = dice.choice([[], [], [], [0], [1], [2], [0, 1], [1, 2]])
    if dice.random() < 0.4:
        activity["parts"] = {"size": [2, dice.randint(3, max(3, slots - 2))], "min_gap": dice.randint(2, 8)}
        if dice.random() < 0.3:
            activity["parts"]["max_span"] = dice.randint(60, 200)
        for wish in ("spread", "compact"):
            if dice.random() < 0.3:
                activity[wish] = {"distance": dice.randint(10, 50), "utility": dice.uniform(1, 3)}
    return activity


def rich(count: int, seed: int, horizon: int = 500) -> Json:
    """Refanidis and Yorke-Smith (2010): every feature of their model."""
    dice = Random(f"rich {count} {seed} {horizon}")
    activities = [enrich(dice, plain(dice, i, horizon, dice.uniform(5, 10))) for i in range(count)]

    def links() -> list[Json]:
        return [
            pair | {"type": kind, "distance": distances and dice.randint(*distances)}
            for kind, distances in LINKS.items()
            for pair in some_pairs(dice, activities, 0.5 / count)
        ]

    return {
        "horizon": horizon,
        "activities": activities,
        "travel": [[0, 2, 3], [2, 0, 4], [4, 3, 0]],
        "constraints": links(),
        "preferences": [link | {"utility": dice.uniform(1, 3)} for link in links()],
    }
