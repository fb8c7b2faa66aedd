"""As much of Google's calendar and OAuth servers as a cycle needs, on loopback. It counts what it is asked."""

import json
import threading
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from typing import Any
from urllib.parse import unquote, urlsplit

Json = dict[str, Any]


class Google(ThreadingHTTPServer):
    """Every event is listed, whatever the window. The calendar "Slotwise (ann)" has the id "own (ann)"."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.calendars: list[Json] = [{"id": "me", "summary": "Me", "primary": True, "accessRole": "owner"}]
        self.events: dict[str, dict[str, Json]] = {"me": {}, "own": {}}
        # By address, what a query for free time answers.
        self.busy: dict[str, list[tuple[datetime, datetime]]] = {}
        self.methods: list[str] = []
        self.versions = count(2)
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def share(self, address: str) -> None:
        """Lists another person's calendar."""
        self.calendars.append({"id": address, "summary": address, "accessRole": "reader"})
        self.events[address] = {}

    def meet(self, start: datetime, end: datetime, calendar: str = "me") -> str:
        name = f"m{len(self.events[calendar])}"
        times = {"start": {"dateTime": start.isoformat()}, "end": {"dateTime": end.isoformat()}}
        self.events[calendar][name] = {"id": name, "etag": '"1"', "summary": f"Meeting {name}", **times}
        return name

    def cancel(self, calendar: str, name: str) -> None:
        """As the user deletes an event."""
        self.store(calendar, self.events[calendar][name] | {"status": "cancelled"})

    def answer(self, method: str, path: list[str], body: Json) -> Json | None:
        self.methods.append(method)
        match method, path:
            case "POST", ["token"]:
                return {"access_token": "a", "refresh_token": "r", "expires_in": 86400, "token_type": "Bearer"}
            case "GET", ["users", "me", "calendarList"]:
                return {"kind": "calendar#calendarList", "items": self.calendars}
            case "POST", ["calendars"]:
                calendar = body["summary"].replace("Slotwise", "own")
                self.calendars.append({**body, "id": calendar, "accessRole": "owner"})
                self.events[calendar] = {}
                return self.calendars[-1]
            case "GET" | "PATCH", ["calendars", calendar]:
                [entry] = (entry for entry in self.calendars if entry["id"] == calendar)
                entry |= body
                return entry
            case "POST", ["freeBusy"]:
                return {"calendars": {item["id"]: self.busy_time(item["id"]) for item in body["items"]}}
            case "GET", ["calendars", calendar, "events"]:
                return {"kind": "calendar#events", "timeZone": "UTC", "items": list(self.events[calendar].values())}
            case "GET", ["calendars", calendar, "events", name]:
                return self.events[calendar].get(name, {"id": name, "status": "cancelled"})
            case "POST", ["calendars", calendar, "events"]:
                return self.store(calendar, body)
            case "PATCH", ["calendars", calendar, "events", name]:
                return self.store(calendar, self.events[calendar][name] | body)
            case "DELETE", ["calendars", calendar, "events", name]:
                del self.events[calendar][name]
                return None
        raise LookupError(f"the mock does not know {method} {path}")

    def busy_time(self, address: str) -> Json:
        return {"busy": [{"start": start.isoformat(), "end": end.isoformat()} for start, end in self.busy[address]]}

    def store(self, calendar: str, event: Json) -> Json:
        event |= {"kind": "calendar#event", "etag": f'"{next(self.versions)}"'}
        self.events[calendar][event["id"]] = event
        return event


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Google

    def serve(self) -> None:
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = json.loads(sent) if sent.startswith(b"{") else {}
        path = [unquote(part) for part in urlsplit(self.path).path.strip("/").split("/")]
        answer = self.server.answer(self.command, path, body)
        text = b"" if answer is None else json.dumps(answer).encode()
        self.send_response(204 if answer is None else 200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        self.wfile.write(text)

    do_GET = do_POST = do_PATCH = do_DELETE = serve

    def log_message(self, format: str, *args: object) -> None:
        """Keeps quiet."""
