"""What is to be run. All times are whole nanoseconds."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from pathlib import Path

MICROSECOND = 1000
MILLISECOND = 1000 * MICROSECOND
SECOND = 1000 * MILLISECOND

TASKS_MAX = 99  # each may need a priority of its own
TICKETS_DEFAULT = 100
TICKETS_MAX = 10000
SHORTEST_TIME = 100 * MICROSECOND  # of a burst, period or deadline: a switch is then about 1% of it
LONGEST_DEFAULT_RELEASES = 2 * SECOND


@dataclass(frozen=True)
class Task:
    name: str
    burst: int
    arrival: int = 0
    priority: int | None = None
    tickets: int = TICKETS_DEFAULT
    period: int = 0
    deadline: int = 0  # after each release; 0 for none

    def releases(self, until: int) -> range:
        if not self.period:
            return range(self.arrival, self.arrival + 1)
        return range(self.arrival, max(until, self.arrival + 1), self.period)


@dataclass
class Workload:
    tasks: list[Task]
    notes: list[str] = field(default_factory=list)  # how the table was read, where it may surprise

    @property
    def is_periodic(self) -> bool:
        return any(task.period for task in self.tasks)

    @property
    def has_deadlines(self) -> bool:
        return any(task.deadline for task in self.tasks)

    def full_cycle(self) -> int:
        """By then the periodic tasks have been through every phase, and the others have arrived."""
        periodic = [task for task in self.tasks if task.period]
        single = [task for task in self.tasks if not task.period]
        cycle = math.lcm(*(task.period for task in periodic))
        start = max((task.arrival for task in periodic), default=0)
        busy = max((task.arrival for task in single), default=0) + sum(t.burst for t in single)
        return start + cycle * max(1, -((start - busy) // cycle))


def built_in() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).with_name("workloads").glob("*.txt"))}


def milliseconds(time: float) -> str:
    """With no needless zeros."""
    return f"{time / MILLISECOND:.3f}".rstrip("0").rstrip(".")
