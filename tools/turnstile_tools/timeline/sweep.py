"""Walks through the threads' histories together, one event at a time."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterator

from .model import Activity, State, Thread, Timeline

CAN_RUN = (State.RUNNING, State.READY, State.RUNNABLE)


class Sweep:
    """As it yields an index, its members describe the moment after that event."""

    def __init__(self, timeline: Timeline) -> None:
        self.end = timeline.end
        self.runnable: dict[Thread, Activity] = {}
        self.levels: dict[Thread, int] = defaultdict(int)
        self.changes: dict[int, list[tuple[Thread, Activity]]] = defaultdict(list)
        self.new_levels: dict[int, list[tuple[Thread, int]]] = defaultdict(list)
        for thread in timeline.threads:
            for index, activity in zip(thread.activity.starts, thread.activity.values):
                self.changes[index].append((thread, activity))
            for index, priority in zip(thread.priority.starts, thread.priority.values):
                self.new_levels[index].append((thread, priority.level))

    def __iter__(self) -> Iterator[int]:
        self.runnable.clear()
        self.levels.clear()
        for index in range(self.end):
            for thread, activity in self.changes.get(index, ()):
                if activity.state in CAN_RUN:
                    self.runnable[thread] = activity
                else:
                    self.runnable.pop(thread, None)
            self.levels.update(self.new_levels.get(index, ()))
            yield index
