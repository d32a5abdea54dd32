"""Writes the model in Chrome's trace-event format, which Perfetto opens."""

from __future__ import annotations

import json
from typing import Any, Iterator

from .model import State, Thread, Timeline, Vacancy
from .text import describe, printable

# The format groups tracks by process, so each group poses as one.
GROUPS = ("Threads", "CPUs", "Holders and sections", "Values", "Priorities", "Findings")
THREADS, CPUS, HOLDS, VALUES, PRIORITIES, FINDINGS = range(1, len(GROUPS) + 1)
CPU_TRACKS = 1_000_000  # a tid must be unique even among processes
HOLD_TRACKS, FINDING_TRACKS = 2 * CPU_TRACKS, 3 * CPU_TRACKS

Record = dict[str, Any]


class Exporter:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline

    def record(self, phase: str, name: str, group: int, track: int, index: int) -> Record:
        time = self.timeline.time(index)
        return {"ph": phase, "name": printable(name), "pid": group, "tid": track, "ts": time}

    def slice(self, name: str, group: int, track: int, start: int, end: int) -> Record:
        record = self.record("X", name, group, track, start)
        # What lasts to the end is given a microsecond more, or a deadlock would have no width.
        stop = self.timeline.time(end) + (end == self.timeline.end)
        return {**record, "dur": stop - record["ts"]}

    def title(self, name: str, group: int, track: int | None = None) -> Record:
        kind = "process_name" if track is None else "thread_name"
        return {**self.record("M", kind, group, track or 0, 0), "args": {"name": printable(name)}}

    def counter(self, name: str, group: int, index: int, value: int) -> Record:
        return {**self.record("C", name, group, 0, index), "args": {"value": value}}

    def thread(self, thread: Thread) -> Iterator[Record]:
        yield self.title(thread.name, THREADS, thread.id)
        for start, end, (state, on, _) in thread.activity.spans(self.timeline.end):
            if state != State.EXITED:
                name = f"blocked on {on}" if on else state.value
                yield self.slice(name, THREADS, thread.id, start, end)
        for start, _, priority in thread.priority.spans(self.timeline.end):
            yield self.counter(thread.name, PRIORITIES, start, priority.level)

    def cpus(self) -> Iterator[Record]:
        for track, cpu in enumerate(self.timeline.cpus, CPU_TRACKS):
            yield self.title(f"cpu{track - CPU_TRACKS}", CPUS, track)
            for start, end, occupant in cpu.spans(self.timeline.end):
                if occupant != Vacancy.IDLE:
                    name = occupant.name if isinstance(occupant, Thread) else occupant.value
                    yield self.slice(name, CPUS, track, start, end)

    def overlapping(
        self, group: int, first_track: int, items: list[tuple[str, str, int, int]]
    ) -> Iterator[Record]:
        """Slices of one track must nest, so each of (title, name, start, end) takes a free one."""
        tracks: dict[str, list[int]] = {}
        ends: list[int] = []
        for title, name, start, end in items:
            track = next((t for t in tracks.setdefault(title, []) if ends[t] <= start), len(ends))
            if track == len(ends):
                tracks[title].append(track)
                ends.append(end)
                yield self.title(title, group, first_track + track)
            ends[track] = end
            yield self.slice(name, group, first_track + track, start, end)

    def events(self) -> Iterator[Record]:
        for index, (event, actor) in enumerate(zip(self.timeline.events, self.timeline.actors)):
            if actor is None:
                continue
            details = {"event": index + 1, "at": printable(event.fields.get("at", ""))}
            instant = self.record("i", describe(event), THREADS, actor.id, index)
            yield {**instant, "s": "t", "args": details}
            if woken := self.timeline.wakes.get(index):
                flow = {"cat": "wake", "id": index + 1, "bp": "e"}
                yield {**self.record("s", "wakes", THREADS, actor.id, index), **flow}
                yield {**self.record("f", "wakes", THREADS, woken.id, index), **flow}

    def records(self) -> Iterator[Record]:
        timeline = self.timeline
        yield from (self.title(name, group) for group, name in enumerate(GROUPS, 1))
        for thread in timeline.threads:
            yield from self.thread(thread)
        yield from self.cpus()
        holds = [(h.resource.name, h.thread.name, h.start, h.end) for h in timeline.holds]
        yield from self.overlapping(HOLDS, HOLD_TRACKS, holds)
        findings = [(each.kind, each.text, each.start, each.end) for each in timeline.findings]
        yield from self.overlapping(FINDINGS, FINDING_TRACKS, findings)
        for resource in timeline.resources:
            for start, _, value in resource.value.spans(timeline.end):
                yield self.counter(resource.name, VALUES, start, value)
        yield from self.events()


def render(timeline: Timeline) -> str:
    records = ",\n".join(map(json.dumps, Exporter(timeline).records()))
    about = {"result": printable(timeline.result or "cut short"), "notes": timeline.notes}
    return f'{{"traceEvents": [\n{records}\n],\n"otherData": {json.dumps(about)}}}\n'
