"""Writes the model, and the files in page/, as one page that needs no network."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Hashable, Sequence, TypeVar

from .model import History, Link, Thread, Timeline, Vacancy
from .source_files import Sources
from .text import describe, printable

FOLDER = Path(__file__).with_name("assets")
SCRIPTS = ("run", "axis", "lanes", "brush", "chart", "overlays", "graph", "panels", "controls")

Value = TypeVar("Value")


@dataclass
class Run:
    title: str
    timeline: Timeline
    sources: Sources = field(default_factory=dict)


class Encoder:
    """Turns a run into the data that assets/run.js reads: columns, with numbers for objects."""

    def __init__(self, run: Run) -> None:
        self.run = run
        timeline = self.timeline = run.timeline
        self.numbers: dict[Hashable, int] = {None: -1, Vacancy.IDLE: -1, Vacancy.UNKNOWN: -2}
        links = [*timeline.waits, *timeline.holds, *timeline.claims]
        lists: list[Sequence[Hashable]] = [timeline.threads, timeline.resources, links]
        for objects in lists:
            self.numbers.update((each, number) for number, each in enumerate(objects))
        self.strings: dict[str, int] = {}

    def string(self, text: str) -> int:
        """Most strings come many times, and are stored once."""
        return self.strings.setdefault(text, len(self.strings))

    def history(self, history: History[Value], encode: Callable[[Value], object]) -> object:
        return {"starts": history.starts, "values": [encode(each) for each in history.values]}

    def thread(self, thread: Thread) -> object:
        return {
            "name": printable(thread.name),
            "activity": self.history(
                thread.activity, lambda each: [self.string(each.state.value), self.string(each.on)]
            ),
            "priority": self.history(
                thread.priority, lambda each: [each.level, self.string(each.reason)]
            ),
        }

    def links(self, links: list[Link]) -> object:
        number = self.numbers
        return [
            [number[k.thread], number[k.resource], k.start, k.end, k.units, int(k.shared)]
            for k in links
        ]

    def events(self) -> object:
        timeline, events = self.timeline, self.timeline.events
        return {
            "times": [event.time for event in events],
            "cpus": [event.cpu for event in events],
            "actors": [self.numbers[actor] for actor in timeline.actors],
            "texts": [self.string(describe(event)) for event in events],
            "places": [self.string(event.fields.get("at", "")) for event in events],
            "wakes": [[index, self.numbers[woken]] for index, woken in timeline.wakes.items()],
        }

    def encode(self) -> dict[str, Any]:
        timeline, number = self.timeline, self.numbers
        data = {
            "title": printable(self.run.title),
            "result": timeline.result and printable(timeline.result),
            "reports": {at: list(map(printable, lines)) for at, lines in timeline.reports.items()},
            "notes": timeline.notes,
            "sources": {printable(name): lines for name, lines in self.run.sources.items()},
            "events": self.events(),
            "threads": [self.thread(thread) for thread in timeline.threads],
            "cpus": [self.history(cpu, number.__getitem__) for cpu in timeline.cpus],
            "resources": [
                {
                    "name": printable(each.name),
                    "kind": each.kind,
                    "instances": each.instances,
                    "thread": number[each.thread],
                    "value": self.history(each.value, int),
                }
                for each in timeline.resources
            ],
            "waits": self.links(timeline.waits),
            "holds": self.links(timeline.holds),
            "claims": self.links(timeline.claims),
            "findings": [
                {
                    "kind": each.kind,
                    "start": each.start,
                    "end": each.end,
                    "text": printable(each.text),
                    "threads": [number[thread] for thread in each.threads],
                    "links": [number[link] for link in each.links],
                }
                for each in timeline.findings
            ],
        }
        return {**data, "strings": [printable(text) for text in self.strings]}


def asset(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def render(runs: Sequence[Run], true_time: bool = False) -> str:
    """Several runs get a tab each. `true_time` starts with the time axis to scale."""
    data = {"runs": [Encoder(run).encode() for run in runs], "trueTime": true_time}
    script = "'use strict';\n" + "\n".join(asset(f"{name}.js") for name in SCRIPTS)
    parts = {
        "title": html.escape(printable(", ".join(run.title for run in runs))),
        "style": asset("page.css"),
        "script": script,
        "digest": digest(script),  # the page's policy lets no other script run
        # With no "<" in it, no text can end the element that holds it.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], asset("page.html"))
