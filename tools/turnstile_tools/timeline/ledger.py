"""Keeps one kind of edge of the resource-allocation graph as the events go by."""

from __future__ import annotations

from collections import defaultdict

from .model import Link, Resource, State, Thread


class Ledger:
    """A thread has at most one open link to a resource. A change of units starts a new one."""

    def __init__(self, links: list[Link], end: int) -> None:
        self.links = links
        self.end = end
        self.by_thread: dict[Thread, dict[Resource, Link]] = defaultdict(dict)
        self.by_resource: dict[Resource, dict[Thread, Link]] = defaultdict(dict)

    def of(self, thread: Thread) -> dict[Resource, Link]:
        return self.by_thread[thread]

    def units(self, thread: Thread, resource: Resource) -> int:
        link = self.of(thread).get(resource)
        return link.units if link else 0

    def set(
        self, index: int, thread: Thread, resource: Resource, units: int, shared: bool = False
    ) -> None:
        if units == self.units(thread, resource):
            return
        if link := self.of(thread).pop(resource, None):
            del self.by_resource[resource][thread]
            link.end, shared = index, link.shared
        if units > 0:
            link = Link(thread, resource, index, self.end, units, shared)
            self.of(thread)[resource] = self.by_resource[resource][thread] = link
            self.links.append(link)

    def add(
        self, index: int, thread: Thread, resource: Resource, units: int = 1, shared: bool = False
    ) -> None:
        self.set(index, thread, resource, self.units(thread, resource) + units, shared)

    def remove(self, index: int, thread: Thread, resource: Resource, units: int = 1) -> bool:
        """Returns whether the thread had any."""
        had = self.units(thread, resource)
        self.set(index, thread, resource, max(had - units, 0))
        return had > 0

    def annul(self, thread: Thread, resource: Resource) -> None:
        """Leaves the link with no length."""
        if link := self.of(thread).get(resource):
            self.set(link.start, thread, resource, 0)

    def close_all(self, index: int, thread: Thread) -> list[Link]:
        links = list(self.of(thread).values())
        for link in links:
            self.set(index, thread, link.resource, 0)
        return links

    def close_ended(self, index: int, resource: Resource) -> None:
        for thread in list(self.by_resource[resource]):
            activity = thread.activity.at(index)
            if activity and activity.state == State.EXITED:
                self.set(index, thread, resource, 0)
