"""Writes the resource-allocation graph at one event, for Graphviz.

As in a textbook, a thread is round, and a resource is a box with a dot for each instance. A request
points from a thread to a resource, an assignment points back, and a claim is dashed.
"""

from __future__ import annotations

from .model import Link, Resource, Thread, Timeline, lasting
from .text import printable

DOTS_MAX = 12
IN_CYCLE = 'penwidth=3, color="#c2410c"'
LINE_LENGTH_MAX = 500  # Graphviz refuses a very long string


def quoted(*lines: str) -> str:
    """Graphviz reads backslashes and HTML entities in a label."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    texts = (printable(line)[:LINE_LENGTH_MAX].translate(escapes) for line in lines if line)
    return '"' + "\\n".join(texts) + '"'


def instances(resource: Resource) -> str:
    count = resource.instances or 0
    return " ".join("●" * count) if count <= DOTS_MAX else f"{count} instances"


class Drawing:
    def __init__(self, timeline: Timeline, index: int) -> None:
        self.timeline = timeline
        self.index = index
        self.findings = [
            each
            for each in timeline.findings
            if each.kind in ("deadlock", "cycle") and each.start <= index < each.end
        ]
        self.cycle = {link for finding in self.findings for link in finding.links}
        self.nodes: dict[Thread | Resource, str] = {}

    def node(self, subject: Thread | Resource) -> str:
        if isinstance(subject, Resource) and subject.thread:
            subject = subject.thread
        return self.nodes.setdefault(subject, f"n{len(self.nodes) + 1}")

    def edge(self, link: Link, role: str) -> str:
        ends = [self.node(link.thread), self.node(link.resource)]
        label = "joins" if link.resource.thread else "shared" if link.shared else ""
        if role == "assignment":
            ends.reverse()
            label = "took" if link.resource.kind == "sem" else label
        label = f"{label} {link.units}".strip() if link.units > 1 else label
        attributes = [f"class={role}"]
        attributes += [f"label={quoted(label)}"] if label else []
        attributes += ["style=dashed"] if role == "claim" else []
        attributes += [IN_CYCLE] if link in self.cycle else []
        return f"{ends[0]} -> {ends[1]} [{', '.join(attributes)}]"

    def edges(self) -> list[str]:
        timeline, index = self.timeline, self.index
        waits, holds = lasting(timeline.waits, index), lasting(timeline.holds, index)
        # A claim turns into a request and then an assignment, and comes back at the release.
        used: dict[tuple[Thread, Resource], int] = {}
        for link in waits + holds:
            used[link.thread, link.resource] = (
                used.get((link.thread, link.resource), 0) + link.units
            )
        claims = [
            Link(claim.thread, claim.resource, claim.start, claim.end, left)
            for claim in lasting(timeline.claims, index)
            if (left := claim.units - used.get((claim.thread, claim.resource), 0)) > 0
        ]
        roles = {"request": waits, "assignment": holds, "claim": claims}
        return [self.edge(link, role) for role, links in roles.items() for link in links]

    def declaration(self, subject: Thread | Resource) -> str:
        if isinstance(subject, Resource):
            label = quoted(subject.name, instances(subject))
            return f"{self.node(subject)} [shape=box, label={label}]"
        stuck = any(each.kind == "deadlock" and subject in each.threads for each in self.findings)
        rings = ", peripheries=2" if stuck else ""
        return f"{self.node(subject)} [shape=ellipse, label={quoted(subject.name)}{rings}]"

    def render(self) -> str:
        timeline, index = self.timeline, self.index
        edges = self.edges()
        for resource in timeline.resources:
            if resource.kind == "instances" and resource.value.at(index) is not None:
                self.node(resource)
        caption = [f"after event {index + 1} of {timeline.end}, at {timeline.time(index)} µs"]
        caption += sorted({finding.kind for finding in self.findings})
        caption += [] if timeline.complete else ["the start of the run is not in the trace"]
        statements = [f"label={quoted(*caption)}", *map(self.declaration, self.nodes), *edges]
        return "digraph allocation {\n" + "".join(f"    {s};\n" for s in statements) + "}\n"


def render(timeline: Timeline, index: int) -> str:
    return Drawing(timeline, index).render()
