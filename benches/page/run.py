#!/usr/bin/env python3
"""Measures how soon the page answers with few and with many tasks, and exits 1 if a target is missed."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median

sys.path.append(str(Path(__file__).parent.parent / "common"))

from installation import Installation
from scenes import meetings, tables

SIZES = [8, 60, 300]
PLANNED_AT, SEEN_AT = "2027-01-04T06:00:00Z", "2027-01-04T12:40:00Z"
# In milliseconds.
TARGETS = {"The page opens": 500, "Another week opens": 500, "A pick shows its card": 200, "Its starts are lit": 200}


@contextmanager
def served(binary: Path, tasks: int) -> Iterator[str]:
    """The address of a daemon that has planned so many tasks."""
    with tempfile.TemporaryDirectory() as folder:
        site = Installation(binary, Path(folder), PLANNED_AT)
        for title, start, end in meetings():
            site.google.events["me"][site.google.meet(start, end)]["summary"] = title
        site.configure("", tables(tasks))
        site.run("sync")
        site.now = SEEN_AT
        site.run("sync")
        with subprocess.Popen([*site.command, "run"], stderr=subprocess.DEVNULL) as daemon:
            try:
                while not (address := site.run("web", "--no-browser", check=False).output):
                    if daemon.poll() is not None:
                        raise RuntimeError("the daemon has ended")
                yield address.strip()
            finally:
                daemon.terminate()


def browse(script: str, *arguments: str) -> str:
    environment = {"CHROMIUM": shutil.which("chromium") or "", **os.environ}
    command = ["node", str(Path(__file__).with_name(script)), *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--pictures", metavar="FOLDER", help="take screenshots there instead")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        addresses = [stack.enter_context(served(arguments.binary.resolve(), tasks)) for tasks in SIZES]
        if arguments.pictures:
            for tasks, address in zip(SIZES, addresses, strict=True):
                browse("pictures.mjs", address, f"{arguments.pictures}/{tasks}")
            return 0
        times = json.loads(browse("measure.mjs", *addresses))
    holds = True
    print(f"{'Median (and most), ms':<24}" + "".join(f"{f'{tasks} tasks':>14}" for tasks in SIZES) + "   Ratio")
    for step, (name, target) in enumerate(TARGETS.items()):
        samples = [[round_[step] for round_ in size] for size in times]
        few, *_, many = map(median, samples)
        cells = "".join(f"{f'{median(own):.0f} ({max(own):.0f})':>14}" for own in samples)
        print(f"{name:<24}{cells}{many / few:8.1f}{'' if many < target else '  MISSED'}")
        holds &= many < target
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
