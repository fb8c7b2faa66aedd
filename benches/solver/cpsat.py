"""The benchmark's problems as a model for OR-Tools CP-SAT.

Every rule that they use is exact. Where there are priorities, the model seeks only the best standing and then the
fewest moves. Elsewhere it seeks utility, but counts a preference only when it is wholly met, and leaves out `spread`.
"""

import itertools
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from weeks import Json


@dataclass
class Part:
    activity: Json
    used: Any
    start: Any
    slots: Any
    end: Any
    places: dict[int, Any]

    def shares(self) -> bool:
        return bool(self.activity.get("attention", 100) <= 50)


class Schedule(cp_model.CpModel):
    def __init__(self, problem: Json) -> None:
        super().__init__()
        self.problem = problem
        self.parts = {activity["id"]: self.split(activity) for activity in problem["activities"]}
        self.all_parts = [part for parts in self.parts.values() for part in parts]
        self.share_time()
        for link in problem.get("constraints", []):
            self.enforce(link, [])
        has_priorities = any("priority" in activity for activity in problem["activities"])
        self.maximize(self.standing() if has_priorities else self.utility())

    def flag(self) -> Any:
        return self.new_bool_var("")

    def up_to(self, most: int) -> Any:
        return self.new_int_var(0, most, "")

    def stretch(self, part: Part, present: Any, lead: int = 0, trail: int = 0) -> Any:
        return self.new_optional_interval_var(
            part.start - lead, part.slots + lead + trail, part.end + trail, present, ""
        )

    def split(self, activity: Json) -> list[Part]:
        """As many parts as it could have. Those not used come last, and are empty."""
        rules, horizon = activity.get("parts", {}), self.problem["horizon"]
        shortest, longest = rules.get("size", activity["duration"])
        parts = []
        for _ in range(activity["duration"][1] // shortest if rules else 1):
            sizes = cp_model.Domain.from_intervals([[0], [shortest, longest]])
            places = {place: self.flag() for place in activity.get("locations", [])}
            slots = self.new_int_var_from_domain(sizes, "")
            part = Part(activity, self.flag(), self.up_to(horizon), slots, self.up_to(horizon), places)
            self.add(part.start + slots == part.end)
            self.add(slots > 0).only_enforce_if(part.used)
            self.add(slots == 0).only_enforce_if(~part.used)
            if places:
                self.add_exactly_one([*places.values(), ~part.used])
            parts.append(part)
        for first, then in itertools.pairwise(parts):
            self.add(first.used >= then.used)
            self.add(first.end + rules.get("min_gap", 0) <= then.start).only_enforce_if(then.used)
            self.add(first.end == then.start).only_enforce_if(~then.used)
        total = sum(part.slots for part in parts)
        self.add_linear_constraint(total, *activity["duration"]).only_enforce_if(parts[0].used)
        self.add(parts[-1].end <= parts[0].start + rules.get("max_span", horizon))
        barred, since = [], -1
        for start, end in [*activity["domain"], [horizon + 1, 0]]:
            barred.append(self.new_fixed_size_interval_var(since, start - since, ""))
            since = end
        self.add_no_overlap(barred + [self.stretch(part, part.used) for part in parts])
        return parts

    def share_time(self) -> None:
        busy = sorted({slot for event in self.problem.get("fixed", []) for slot in range(event["start"], event["end"])})
        whole = [self.new_fixed_size_interval_var(slot, 1, "") for slot in busy]
        whole += [self.stretch(part, part.used) for part in self.all_parts if not part.shares()]
        self.add_no_overlap(whole)
        if shared := [part for part in self.all_parts if part.shares()]:
            demands = [100] * len(whole) + [part.activity["attention"] for part in shared]
            self.add_cumulative(whole + [self.stretch(part, part.used) for part in shared], demands, 100)
        travel = self.problem.get("travel", [])
        for here, there in itertools.combinations(range(len(travel)), 2):
            journeys = travel[there][here], travel[here][there]
            padded = [
                self.stretch(part, part.places[here], *journeys) for part in self.all_parts if here in part.places
            ]
            away = [part for part in self.all_parts if there in part.places]
            # Parts that cannot overlap each other can share one constraint.
            for group in [[part for part in away if not part.shares()], *([part] for part in away if part.shares())]:
                alone = [self.stretch(part, part.places[there]) for part in group]
                self.add_cumulative(padded + alone, [1] * len(padded) + [len(padded)] * len(alone), len(padded))

    def enforce(self, link: Json, conditions: list[Any]) -> None:
        ours, theirs, distance = self.parts[link["a"]], self.parts[link["b"]], link.get("distance")
        both = [*conditions, ours[0].used, theirs[0].used]
        match link["type"]:
            case "implies":
                self.add(ours[0].used <= theirs[0].used).only_enforce_if(conditions)
            case "before":
                self.add(ours[-1].end <= theirs[0].start).only_enforce_if(both)
            case "max_distance":
                self.add(ours[-1].end <= theirs[0].start + distance).only_enforce_if(both)
                self.add(theirs[-1].end <= ours[0].start + distance).only_enforce_if(both)
            case "min_distance":
                for own, other in itertools.product(ours, theirs):
                    leads, present = self.flag(), [*conditions, own.used, other.used]
                    self.add(other.start - own.end >= distance).only_enforce_if([leads, *present])
                    self.add(own.start - other.end >= distance).only_enforce_if([~leads, *present])

    def standing(self) -> Any:
        previous = self.problem.get("previous", [])
        score, unit = sum(self.keeps(old) for old in previous), len(previous) + 1
        for priority in range(1, 5):
            tier = [parts for parts in self.parts.values() if parts[0].activity["priority"] == priority]
            for parts in tier:
                on_time, due = self.flag(), parts[0].activity.get("due", self.problem["horizon"])
                self.add(on_time <= parts[0].used)
                self.add(parts[-1].end <= due).only_enforce_if(on_time)
                score += unit * (parts[0].used + (len(tier) + 1) * on_time)
            unit *= (len(tier) + 1) ** 2
        return score

    def keeps(self, old: Json) -> Any:
        matches = []
        for part in self.parts[old["activity"]]:
            matches.append(same := self.flag())
            self.add(part.start == old["start"]).only_enforce_if(same)
            self.add(part.slots == old["duration"]).only_enforce_if(same)
            self.add(same <= part.places.get(old["location"], 1))
        self.add_at_most_one(matches)
        return sum(matches)

    def utility(self) -> Any:
        score = sum(self.own_utility(parts) for parts in self.parts.values())
        for wish in self.problem.get("preferences", []):
            self.enforce(wish, [met := self.flag()])
            for side in "" if wish["type"] == "implies" else "ab":
                self.add(met <= self.parts[wish[side]][0].used)
            score += wish["utility"] * met
        return score

    def own_utility(self, parts: list[Part]) -> Any:
        activity, placed, horizon = parts[0].activity, parts[0].used, self.problem["horizon"]
        (least, most), (low, high) = activity["duration"], activity["utility"]
        extra = sum(part.slots for part in parts) - least * placed
        score = (low + 1000 * activity.get("required", 0)) * placed + (high - low) / max(1, most - least) * extra

        def per_slot(amount: Any) -> Any:
            if least == most:
                return amount * (1 / least)
            hundredths, slots = self.up_to(200 * horizon), self.new_int_var(least, most, "")
            self.add(slots == least + extra)
            self.add_division_equality(hundredths, 100 * amount, slots)
            return 0.01 * hundredths

        for start, end, first, last in activity["time_utility"]:
            slope = (last - first) / (end - start)
            overlaps = [self.overlap(part, start, end) for part in parts]
            score += first * per_slot(sum(slots for slots, _ in overlaps))
            if slope:
                areas = [self.up_to(2 * horizon * most) for _ in parts]
                for area, factors in zip(areas, overlaps, strict=True):
                    self.add_multiplication_equality(area, factors)
                score += slope / 2 * per_slot(sum(areas))
        if wish := activity.get("compact"):
            self.add((met := self.flag()) <= placed)
            self.add(parts[-1].end - 1 <= parts[0].start + wish["distance"]).only_enforce_if(met)
            score += wish["utility"] * met
        return score

    def overlap(self, part: Part, start: int, end: int) -> tuple[Any, Any]:
        """The part's slots inside an interval, and twice their middle from its start."""
        horizon = self.problem["horizon"]
        if (start, end) == (0, horizon):
            return part.slots, part.start + part.end
        first, last, slots = self.up_to(horizon), self.up_to(horizon), self.up_to(part.activity["duration"][1])
        self.add_max_equality(first, [start, part.start])
        self.add_min_equality(last, [end, part.end])
        self.add_max_equality(slots, [0, last - first])
        return slots, first + last - 2 * start


def solve(problem: Json, seconds: float, seed: int) -> list[Json]:
    schedule, solver = Schedule(problem), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.random_seed = seed
    # With fewer workers it leaves out its neighbourhood searches, which find most of its plans.
    solver.parameters.num_workers = 8
    if solver.solve(schedule) not in (cp_model.FEASIBLE, cp_model.OPTIMAL):
        return []
    return [
        {
            "activity": part.activity["id"],
            "start": solver.value(part.start),
            "duration": solver.value(part.slots),
            "location": next((place for place, chosen in part.places.items() if solver.value(chosen)), None),
        }
        for part in schedule.all_parts
        if solver.value(part.used)
    ]
