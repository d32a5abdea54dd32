"""Writes an outcome as the trace that it would have left, for the timeline page to draw."""

from __future__ import annotations

import re

from .measure import Job, Outcome, Plan, kernel_priorities
from .workload import MICROSECOND

IDLE, MAIN = "idle#0", "main#1"

# Events of one instant come in this order.
SETTING_UP, WAKING, RUNNING = range(3)


class Recorder:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.names = {
            task: f"{re.sub('[ =#:,]', '_', task.name)}#{number}"
            for number, task in enumerate(plan.workload.tasks, 2)
        }
        self.events: list[tuple[int, int, str]] = []
        self.running, self.state = MAIN, "exited"

    def add(self, time: int, phase: int, thread: str, text: str) -> None:
        self.events.append((time, phase, f"{thread} {text}"))

    def switch(self, time: int, phase: int, thread: str) -> None:
        if thread != self.running:
            self.add(time, phase, self.running, f"switch to={thread} state={self.state}")
        self.running, self.state = thread, "ready"

    def sleep(self, time: int, phase: int, until: int) -> None:
        self.add(time, phase, self.running, f"sleep us={(until - time) // MICROSECOND}")
        self.add(until, WAKING, self.running, "awake")
        self.state = "blocked"

    def set_up(self, policy: str) -> None:
        for name, priority in zip(self.names.values(), kernel_priorities(self.plan, policy)):
            self.add(0, SETTING_UP, MAIN, f"create thread={name} priority={priority}")
        self.add(0, SETTING_UP, MAIN, "exit")
        for task, name in self.names.items():
            self.switch(0, SETTING_UP, name)
            self.sleep(0, SETTING_UP, task.arrival)
        self.switch(0, SETTING_UP, IDLE)

    def finish(self, time: int, job: Job) -> None:
        if job.missed:
            self.add(job.deadline, WAKING, self.running, f"miss job={job.number}")
        if job.task.deadline:
            self.add(time, RUNNING, self.running, f"finish job={job.number}")
        if job.number == len(job.task.releases(self.plan.until)):
            self.add(time, RUNNING, self.running, "exit")
            self.state = "exited"
        elif job.release + job.task.period > time:
            self.sleep(time, RUNNING, job.release + job.task.period)
        else:
            return
        self.switch(time, RUNNING, IDLE)


def as_trace(plan: Plan, outcome: Outcome) -> str:
    recorder = Recorder(plan)
    recorder.set_up(outcome.policy)
    next_starts = [run.start for run in outcome.runs[1:]] + [outcome.end]
    for run, next_start in zip(outcome.runs, next_starts):
        recorder.switch(run.start, RUNNING, recorder.names[run.job.task])
        if run is run.job.runs[-1]:
            recorder.finish(min(run.end, next_start), run.job)
    events = sorted(recorder.events, key=lambda event: event[:2])
    lines = [f"[{time // MICROSECOND:10}] cpu0 {text}\n" for time, _, text in events]
    return "".join(lines) + "result: ok\n"
