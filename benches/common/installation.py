"""The binary in a folder of its own, linked to the mock, and what running it costs. Linux only."""

import json
import os
import re
import sqlite3
import subprocess
import tempfile
import time
import tomllib
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from google_mock import Google


@dataclass(frozen=True)
class Cost:
    """`processor` and `wall` are milliseconds, and `memory` is the peak resident size in megabytes."""

    processor: float
    wall: float
    memory: float
    output: str
    log: str


def megabytes(process: int, field: str) -> float:
    """A field of the process's status, or 0 once it has ended."""
    found = re.search(rf"{field}:\s+(\d+) kB", Path(f"/proc/{process}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0.0


def inline(value: object) -> str:
    """As TOML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(member)}" for key, member in value.items()) + "}"
    return json.dumps(value)


class Installation:
    def __init__(self, binary: Path, folder: Path, now: str) -> None:
        self.google = Google()
        self.binary, self.now = binary, now
        self.config, self.data = folder / "config.toml", folder / "data"
        self.configure("", "")
        self.link()

    @property
    def command(self) -> list[str]:
        return [str(self.binary), "--config", str(self.config), "--data-dir", str(self.data), "--now", self.now]

    def configure(self, settings: str, tables: str) -> None:
        """`settings` are the keys at the top of the config, and may be followed by tables."""
        own = f'[google]\napi_url = "{self.google.url}/"\n[daemon]\nweb = "127.0.0.1:0"\n'
        self.config.write_text(f'timezone = "UTC"\n{settings}\n{own}{tables}')

    def starter(self) -> str:
        """The `settings` that `init` writes, less its hours and calendars."""
        path = self.config.with_name("starter.toml")
        if not path.exists():
            subprocess.run([self.binary, "--config", path, "init"], check=True, capture_output=True)
        starter = tomllib.loads(path.read_text())
        keys = (f"{key} = {inline(value)}\n" for key, value in starter.items() if key not in ("hours", "google"))
        return "".join(keys)

    def link(self) -> None:
        """Grants what the config needs."""
        secret = self.config.with_name("secret.json")
        addresses = {"auth_uri": f"{self.google.url}/auth", "token_uri": f"{self.google.url}/token"}
        client = {"client_id": "id", "client_secret": "secret", "redirect_uris": [], **addresses}
        secret.write_text(json.dumps({"installed": client}))
        command = [*self.command, "link", "--client-secret", str(secret), "--no-browser"]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True) as process:
            consent = next(word for line in process.stdout or [] for word in line.split() if "state=" in word)
            query = parse_qs(urlsplit(consent).query)
            said, _ = process.communicate(f"{query['redirect_uri'][0]}/?code=c&state={query['state'][0]}\n")
        if process.returncode != 0:
            raise RuntimeError(f"link failed: {said}")

    def run(self, *arguments: str, check: bool = True) -> Cost:
        """The peak that `wait4` reports is never below this script's own, so it is read from `/proc` instead."""
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
            began, memory = time.perf_counter(), 0.0
            process = subprocess.Popen([*self.command, *arguments], stdout=output, stderr=log)
            while (ended := os.wait4(process.pid, os.WNOHANG))[0] == 0:
                memory = max(memory, megabytes(process.pid, "VmHWM"))
                time.sleep(0.001)
            wall = time.perf_counter() - began
            process.returncode = os.waitstatus_to_exitcode(ended[1])
            output.seek(0)
            log.seek(0)
            cost = Cost(1000 * (ended[2].ru_utime + ended[2].ru_stime), 1000 * wall, memory, output.read(), log.read())
        if check and process.returncode != 0:
            raise RuntimeError(f"{arguments} failed: {cost.log}")
        return cost

    def rows(self) -> set[str]:
        """Every row of the database."""
        with closing(sqlite3.connect(self.data / "slotwise.db")) as database:
            return set(database.iterdump())
