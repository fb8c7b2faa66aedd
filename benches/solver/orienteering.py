"""Reads the orienteering instances of Righini and Salani, and solves them with PyVRP."""

import math
from pathlib import Path
from typing import Any

from weeks import Json

# The scores that Righini and Salani (2009) proved optimal.
OPTIMA = {
    "c101": 320, "c102": 360, "c103": 400, "c104": 420, "c105": 340, "c106": 340, "c107": 370, "c108": 370,
    "c109": 380, "c201": 870, "c202": 930, "c205": 910, "c206": 930, "c207": 930, "c208": 950, "pr01": 308,
    "pr02": 404, "pr03": 394, "pr04": 489, "pr05": 595, "pr06": 591, "pr07": 298, "pr08": 463, "pr09": 493,
    "pr11": 353, "pr17": 362, "pr18": 539, "r101": 198, "r102": 286, "r103": 293, "r105": 247, "r106": 293,
    "r107": 299, "r109": 277, "r110": 284, "r111": 297, "r112": 298, "r201": 797, "rc101": 219, "rc102": 266,
    "rc103": 266, "rc104": 301, "rc105": 244, "rc106": 252, "rc107": 277, "rc108": 298, "rc201": 795, "rc205": 859,
}  # fmt: skip


def read(path: Path) -> Json:
    """Each customer is an activity at a place of its own. Place zero is the depot."""
    # Published optima cut distances off after two decimals for Cordeau's data, and after one for Solomon's.
    unit = 100 if path.stem.startswith("pr") else 10
    _, _, *lines = (line.split() for line in path.read_text().splitlines() if line.strip())
    points = [(float(line[1]), float(line[2])) for line in lines]
    travel = [[int(unit * math.dist(here, there) + 1e-9) for there in points] for here in points]
    horizon = round(unit * float(lines[0][-1]))
    activities = []
    for place, (_, _, _, stay, prize, *_, first, last) in enumerate(lines):
        slots = round(unit * float(stay))
        start = max(round(unit * float(first)), travel[0][place])
        end = min(round(unit * float(last)) + slots, horizon - travel[place][0])
        if place > 0 and start + slots <= end:
            activities.append(
                {
                    "id": f"customer {place}",
                    "locations": [place],
                    "domain": [[start, end]],
                    "duration": [slots] * 2,
                    "utility": [float(prize)] * 2,
                }
            )
    return {"horizon": horizon, "activities": activities, "travel": travel}


def solve(problem: Json, seconds: float, seed: int) -> list[Json]:
    import numpy
    import pyvrp
    import pyvrp.stop

    horizon, customers = problem["horizon"], problem["activities"]

    def client(customer: Json) -> pyvrp.Client:
        (start, end), slots = customer["domain"][0], customer["duration"][0]
        # PyVRP weighs prizes against distance, which is to count only among equals.
        prize = round(customer["utility"][0] * horizon / 10)
        place = customer["locations"][0]
        return pyvrp.Client(
            place, service_duration=slots, tw_early=start, tw_late=end - slots, prize=prize, required=False
        )

    matrices: list[Any] = [numpy.array(problem["travel"])]
    places = [pyvrp.Location(0, 0)] * len(problem["travel"])
    fleet = [pyvrp.VehicleType(1, tw_late=horizon)]
    data = pyvrp.ProblemData(places, [*map(client, customers)], [pyvrp.Depot(0)], fleet, matrices, matrices)
    tour = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False).best
    stops = [stop for route in tour.routes() if route.is_feasible() for stop in route.schedule() if stop.is_client()]
    return [
        {
            "activity": customers[stop.idx]["id"],
            "start": stop.start_time,
            "duration": customers[stop.idx]["duration"][0],
            "location": customers[stop.idx]["locations"][0],
        }
        for stop in stops
    ]
