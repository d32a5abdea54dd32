"""Saved and made-up traces, for the tests of the timeline."""

import tempfile
import unittest
from pathlib import Path

from . import ROOT

from turnstile_tools.timeline import reading
from turnstile_tools.timeline.model import lasting
from turnstile_tools.timeline.replay import replay

TRACES = ROOT / "tests/traces"


def saved(name):
    return (TRACES / f"{name}.txt").read_bytes()


def made_up(*lines, step=5, ending="result: ok"):
    """Lines such as "main#1 exit", `step` microseconds apart. A number between them is a pause."""
    time, text = 0, ""
    for line in lines:
        time += line if isinstance(line, int) else step
        text += "" if isinstance(line, int) else f"[{time:10}] cpu0 {line}\n"
    return f"{text}{ending}\n".encode()


def long_trace(events):
    """Two threads that hand a mutex back and forth, with 7 events before that."""
    start = ["main#1 create thread=ping#2 priority=0", "main#1 create thread=pong#3 priority=0"]
    start += ["main#1 join thread=ping#2", "main#1 block on=ping#2"]
    start += ["ping#2 say one", "ping#2 say two", "ping#2 lock mutex=ball value=0"]
    lines = []
    while len(start) + len(lines) < events:
        for holder, waiter in (("ping#2", "pong#3"), ("pong#3", "ping#2")):
            lines += [f"{waiter} say line {len(lines)}", f"{waiter} lock mutex=ball value=-1"]
            lines += [
                f"{waiter} block on=ball",
                f"{holder} unlock mutex=ball value=0 wakes={waiter}",
            ]
    return made_up(*(start + lines)[:events])


def model(data, **known):
    return replay(reading.read(data, "trace"), **known)


def index_of(timeline, thread, kind, **fields):
    return next(
        index
        for index, event in enumerate(timeline.events)
        if (event.thread, event.kind) == (thread, kind) and fields.items() <= event.fields.items()
    )


def states(timeline, index):
    now = {thread.name: thread.activity.at(index) for thread in timeline.threads}
    return {name: activity.state.value for name, activity in now.items() if activity}


def pairs(links, index):
    return sorted((link.thread.name, link.resource.name) for link in lasting(links, index))


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
