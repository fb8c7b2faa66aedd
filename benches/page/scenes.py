"""A seeded working week as the page shows it, with any number of tasks."""

import json
import random
from datetime import UTC, datetime, timedelta
from itertools import product

MONDAY = datetime(2027, 1, 4, tzinfo=UTC)
DAYS = 45
PROJECTS = ["Atlas launch", "Hiring", "Annual report", "Office move", "Support"]
DEEDS = ["Draft", "Review", "Update", "Proofread", "Send", "Plan", "Check", "Present", "Sign off", "Estimate"]
THINGS = [
    "the budget", "the roadmap", "the tender", "the job advert", "the release notes", "the floor plan",
    "the onboarding guide", "the pricing page", "the supplier contract", "the survey results", "the risk register",
    "the board slides", "the migration plan", "the style guide", "the travel policy", "the test plan",
    "the newsletter", "the interview questions", "the audit answers", "the security review", "the sales forecast",
    "the insurance renewal", "the grant application", "the case study", "the training schedule", "the lease",
    "the press release", "the backlog", "the quarter's figures", "the help articles",
]  # fmt: skip
MEETINGS = ["One-to-one", "Design review", "Customer call", "Interview", "Sprint planning", "Budget call", "Workshop"]

FIXED = """
[tasks.gym]
title = "Gym"
duration = "1h"
repeat = "weekly"
times = 2
hours = "mon-fri 16:00-18:00"

[tasks.grant]
title = "Answer the auditors"
duration = "9h"
due = 2027-01-05
notes = "Their questions are at https://example.com/audit."
"""


def tables(tasks: int) -> str:
    """A short list has long tasks, and a long one mostly chores."""
    dice = random.Random(tasks)
    titles = [f"{deed} {thing}" for deed, thing in product(DEEDS, THINGS)]
    lengths = ["1h", "90m", "2h", "3h", "5h"] if tasks < 20 else ["15m", "30m", "30m", "45m", "1h", "1h", "2h"]
    projects = PROJECTS if tasks > 20 else []
    lines = [f"[projects.{json.dumps(name)}]" for name in projects]
    for number, title in enumerate(dice.sample(titles, tasks - 2)):
        lines += [f"[tasks.t{number}]", f"title = {json.dumps(title)}", f'duration = "{dice.choice(lengths)}"']
        if projects:
            lines.append(f'project = "{dice.choice(projects)}"')
        if dice.random() < 0.7:
            lines.append(f"due = {(MONDAY + timedelta(days=dice.randrange(2, 12 + tasks // 15))).date()}")
        if dice.random() < 0.3:
            lines.append(f'priority = "{dice.choice(["low", "high"])}"')
        if number % 10 == 4:
            lines.append(f'after = ["t{number - 1}"]')
    return "\n".join(lines) + FIXED


def meetings() -> list[tuple[str, datetime, datetime]]:
    """A stand-up and two others on each weekday."""
    dice = random.Random(1)
    found = []
    for day in (MONDAY + timedelta(days=days) for days in range(DAYS) if days % 7 < 5):
        found.append(("Stand-up", day + timedelta(hours=9), day + timedelta(hours=9, minutes=15)))
        for hours in ([10, 10.5, 11], [13.5, 14, 15]):
            start = day + timedelta(hours=dice.choice(hours))
            found.append((dice.choice(MEETINGS), start, start + timedelta(minutes=dice.choice([30, 60, 90]))))
    return found
