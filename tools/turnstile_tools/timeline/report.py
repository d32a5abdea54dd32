"""Reads the kernel's reports, and from a deadlock's, who waits for what."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

HEADLINE = re.compile(r"[a-z]+: ")
THREAD = r"([^ ]*#[0-9]{1,10})"
WAITER = re.compile(rf" +{THREAD} waits for ([^ ]+)")
HOLDER = re.compile(rf" +(held|last taken) by {THREAD}")


@dataclass
class Stuck:
    thread: str
    on: str
    holders: list[str] = field(default_factory=list)
    last_taker: str | None = None  # of a plain semaphore, which has no holder


def stuck_threads(report: list[str]) -> list[Stuck]:
    stuck: list[Stuck] = []
    if not any(line.lstrip().startswith("deadlock: ") for line in report):
        return stuck
    for line in report:
        if waiter := WAITER.match(line):
            stuck.append(Stuck(waiter[1], waiter[2]))
        elif stuck and (holder := HOLDER.match(line)):
            if holder[1] == "held":
                stuck[-1].holders.append(holder[2])
            else:
                stuck[-1].last_taker = holder[2]
    return stuck
