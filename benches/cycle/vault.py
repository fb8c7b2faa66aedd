"""A generated vault of Markdown notes."""

import random
from pathlib import Path

NOTES, OPEN, TICKED = 10_000, 500, 5_000
WORDS = [
    "the",
    "of",
    "plan",
    "meeting",
    "idea",
    "draft",
    "call",
    "review",
    "budget",
    "garden",
    "letter",
    "project",
    "notes",
    "week",
    "report",
    "with",
    "about",
]


def write_vault(root: Path, notes: int) -> None:
    """Notes of about 2 kB, a hundred to a folder. The checkboxes are the same whatever the number of notes."""
    rng = random.Random(1)
    paragraphs = [" ".join(rng.choices(WORDS, k=80)) for _ in range(200)]
    boxes: dict[int, list[str]] = {}
    for number in range(OPEN + TICKED):
        title = f"{' '.join(rng.choices(WORDS, k=4))} no{number}"
        line = f"- [ ] {title} [15m] 🆔 t{number}" if number < OPEN else f"- [x] {title} ✅ 2026-06-01"
        boxes.setdefault(rng.randrange(NOTES // 10) * (notes * 10 // NOTES), []).append(line)
    for number in range(notes):
        path = root / f"folder {number // 100}" / f"note {number}.md"
        path.parent.mkdir(parents=True, exist_ok=True)
        parts = [f"---\nkind: note\n---\n# Note {number}", *rng.choices(paragraphs, k=4), "```\n- [ ] code\n```"]
        parts = parts if number in boxes else parts[:-1]
        path.write_text("\n\n".join([*parts, "\n".join(boxes.get(number, []))]), encoding="utf-8")
