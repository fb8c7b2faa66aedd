#!/usr/bin/env python3
"""What reading a large feed costs: run.py BINARY.

Serves generated calendars of growing size on loopback, and runs `plan` on each.
"""

import gzip
import random
import statistics
import sys
import tempfile
import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "common"))

from installation import Installation

NOW = datetime(2027, 1, 4, 8)
SIZES = (5, 10, 20, 40)
RUNS = 5
MAX_MEGABYTES = 200
# Twice the size may take this many times as long.
MAX_GROWTH = 2.5


def event(uid: str, start: datetime, *lines: str) -> str:
    times = [f"DTSTART;TZID=Europe/Berlin:{start:%Y%m%dT%H%M%S}", "DURATION:PT45M"]
    return "\r\n".join(["BEGIN:VEVENT", f"UID:{uid}", f"SUMMARY:Meeting {uid}", *times, *lines, "END:VEVENT", ""])


def some_time(rng: random.Random) -> datetime:
    return NOW + timedelta(days=rng.randrange(-3650, 60), hours=rng.randrange(10))


def export(rng: random.Random, number: int) -> str:
    """Ten years of meetings with guests and notes, of which one in twenty is a series with a moved instance."""
    start = some_time(rng)
    guests = [f"ATTENDEE;PARTSTAT=ACCEPTED:mailto:p{rng.randrange(500)}@example.com" for _ in range(rng.randrange(8))]
    notes = "DESCRIPTION:" + "\r\n ".join(rng.randbytes(36).hex() for _ in range(rng.randrange(1, 12)))
    if number % 20:
        return event(str(number), start, notes, *guests)
    moved = f"RECURRENCE-ID;TZID=Europe/Berlin:{start:%Y%m%dT%H%M%S}"
    series = event(str(number), start, "RRULE:FREQ=WEEKLY;COUNT=30", notes, *guests)
    return series + event(str(number), start + timedelta(hours=1), moved, *guests)


def overrides(rng: random.Random, number: int) -> str:
    """Nothing but moved instances, which are the events that have to be held in memory."""
    start = some_time(rng)
    return event(str(number), start, f"RECURRENCE-ID:{start:%Y%m%dT%H%M%S}Z")


def calendar(kind: Callable[[random.Random, int], str], mebibytes: int) -> bytes:
    rng = random.Random(1)
    text = bytearray(b"BEGIN:VCALENDAR\r\n")
    number = 0
    while len(text) < mebibytes << 20:
        text += kind(rng, number).encode()
        number += 1
    return gzip.compress(text + b"END:VCALENDAR\r\n", 1)


class Feed(BaseHTTPRequestHandler):
    packed = b""

    def do_GET(self) -> None:
        self.send_response(200)
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(self.packed)))
        self.end_headers()
        self.wfile.write(self.packed)

    def log_message(self, format: str, *args: object) -> None:
        pass


def main(binary: Path) -> int:
    server = HTTPServer(("127.0.0.1", 0), Feed)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    is_met = True
    print("| Feed | MiB | Time, ms | Against half the size | Memory, MB |\n|---|---|---|---|---|")
    for kind in (export, overrides):
        before = None
        for size in SIZES:
            Feed.packed = calendar(kind, size)
            with tempfile.TemporaryDirectory() as folder:
                installation = Installation(binary, Path(folder), f"{NOW:%Y-%m-%dT%H:%M}")
                installation.configure("", f'[ics]\nbusy = "http://127.0.0.1:{server.server_port}/feed.ics"')
                costs = [installation.run("plan", "--json") for _ in range(RUNS)]
            time = statistics.median(cost.processor for cost in costs)
            memory = max(cost.memory for cost in costs)
            growth = f"{time / before:.1f}" if before else ""
            print(f"| {kind.__name__} | {size} | {time:.0f} | {growth} | {memory:.0f} |", flush=True)
            is_met &= (size > 20 or memory < MAX_MEGABYTES) and (not before or time / before <= MAX_GROWTH)
            before = time
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()) if len(sys.argv) == 2 else __doc__)
