"""Works out the model of a trace."""

from __future__ import annotations

from bisect import bisect_right

from .director import without_director
from .findings import Finder
from .lives import Lives
from .model import DamagedEvent, Timeline
from .processors import place_threads
from .reading import Recording
from .resources import Resources


def replay(recording: Recording, policy: str | None = None, cpus: int = 1) -> Timeline:
    """A trace names neither the scheduler's policy nor a silent CPU: give them if known."""
    recording = without_director(recording)
    trace = recording.trace
    reports = {
        max(bisect_right(recording.line_numbers, number) - 1, 0): report
        for number, report in recording.reports.items()
    }
    if trace.report:
        reports[len(trace.events) - 1] = trace.report
    result = f"{trace.result} {trace.details}".strip() if trace.result else None
    notes = list(recording.notes)
    timeline = Timeline(trace.events, result, reports, not recording.is_recap, notes)
    try:
        Lives(timeline).follow()
        place_threads(timeline, policy, cpus)
        Resources(timeline).follow()
    except DamagedEvent as damaged:
        number = recording.line_numbers[damaged.args[0]]
        raise recording.error(number, "a key of this event is missing or wrong") from damaged
    for links in (timeline.waits, timeline.holds, timeline.claims):
        links[:] = [link for link in links if link.start < link.end]
    if not timeline.complete and not recording.is_recap:
        notes.append("Part of the run is not in the trace, so some holders may be missing.")
    Finder(timeline).find()
    return timeline
