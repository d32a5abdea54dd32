"""The wait-for graph as the events go by: a waiter waits for the holders of what it wants."""

from __future__ import annotations

from collections import defaultdict
from typing import Callable, Iterable, Iterator

from .model import Link, Resource, Thread, Timeline

Step = tuple[Thread, list[Link]]  # a neighbour, and the edges that lead to it


class Edges:
    """The links of one kind that last at the present event."""

    def __init__(self, links: list[Link]) -> None:
        self.by_thread: dict[Thread, list[Link]] = defaultdict(list)
        self.by_resource: dict[Resource, dict[Link, None]] = {}
        self.starting: dict[int, list[Link]] = defaultdict(list)
        self.ending: dict[int, list[Link]] = defaultdict(list)
        for link in links:
            self.starting[link.start].append(link)
            self.ending[link.end].append(link)

    def advance(self, index: int) -> None:
        for link in self.ending.get(index, ()):
            self.by_thread[link.thread].remove(link)
            del self.by_resource[link.resource][link]
            if not self.by_resource[link.resource]:
                del self.by_resource[link.resource]
        for link in self.starting.get(index, ()):
            self.by_thread[link.thread].append(link)
            self.by_resource.setdefault(link.resource, {})[link] = None


class Graph:
    def __init__(self, timeline: Timeline) -> None:
        self.waits = Edges(timeline.waits)
        self.holds = Edges(timeline.holds)
        self.joins = {each.thread: each for each in timeline.resources if each.thread}

    def advance(self, index: int) -> None:
        """Call it for each event in turn."""
        self.waits.advance(index)
        self.holds.advance(index)

    def changes_at(self, index: int) -> bool:
        return any(index in e.starting or index in e.ending for e in (self.waits, self.holds))

    def awaited_by(self, thread: Thread) -> Iterator[Step]:
        for wait in self.waits.by_thread[thread]:
            if wait.resource.thread:
                yield wait.resource.thread, [wait]
            for hold in self.holds.by_resource.get(wait.resource, ()):
                # To ask a pool for more of what one holds is not to wait for oneself.
                if hold.thread is not thread or wait.resource.instances == 1:
                    yield hold.thread, [wait, hold]

    def locked_out_by(self, thread: Thread) -> Iterator[Step]:
        for hold in self.holds.by_thread[thread]:
            for wait in self.waits.by_resource.get(hold.resource, ()):
                yield wait.thread, [wait, hold]

    def is_awaited(self, thread: Thread) -> bool:
        return self.joins.get(thread) in self.waits.by_resource or any(self.locked_out_by(thread))

    def cycles_through(self, thread: Thread) -> list[Link]:
        """Every edge between the threads that both wait for this one and are waited for by it."""
        if not self.is_awaited(thread):
            return []
        ahead = reach(thread, self.awaited_by)
        if thread not in ahead:
            return []
        backwards: dict[Thread, list[Step]] = defaultdict(list)
        for waiter in ahead:
            for holder, links in self.awaited_by(waiter):
                backwards[holder].append((waiter, links))
        members = reach(thread, backwards.__getitem__)
        edges = (link for each in members for _, links in backwards[each] for link in links)
        return list(dict.fromkeys(edges))


def reach(
    start: Thread, steps: Callable[[Thread], Iterable[Step]], limit: int | None = None
) -> dict[Thread, Step]:
    """Each thread that is a step or more away, nearest first, with the way back from it."""
    found: dict[Thread, Step] = {}
    frontier = [start]
    for thread in frontier:
        for neighbour, links in steps(thread):
            if neighbour not in found:
                found[neighbour] = thread, links
                frontier.append(neighbour)
            if len(found) == limit:
                return found
    return found
