"""Reads the `console` blocks of a page, and compares their excerpts with real output.

docs/guide/index.md describes the format.
"""

import re
from dataclasses import dataclass, field

BLOCK = re.compile(r"^```console\n(.*?)^```", re.MULTILINE | re.DOTALL)
TIMESTAMP = re.compile(r"^ *\[ *[0-9]+\]")
STEP_NUMBER = re.compile(r"^ *[0-9]+(?= [> ] (\S+\.[ch]:[0-9]+| {8}))")
RULE = re.compile(r"-{4,}")
NUMBER = r"-?[0-9]+(?:[.,][0-9]+)*"
FIGURE = re.compile("~" + NUMBER)
GAP = "..."


@dataclass
class Step:
    command: str
    excerpt: list = field(default_factory=list)


def steps(page):
    """The commands of a page's text, in order."""
    found = []
    for block in BLOCK.findall(page):
        if not block.startswith("$ "):
            raise ValueError(f"a console block must start with a command: {block}")
        for line in block.splitlines():
            if line.startswith("$ "):
                found.append(Step(line[2:]))
            elif (line == ">" or line.startswith("> ")) and not found[-1].excerpt:
                found[-1].command += "\n" + line[2:]
            else:
                found[-1].excerpt.append(line)
    return found


def _plain(line):
    """Without its time or step number, and without the padding that follows from their width."""
    line = STEP_NUMBER.sub("#", TIMESTAMP.sub("[]", line))
    return " ".join(RULE.sub("----", line).split())


def _fits(quoted, line):
    text = _plain(quoted)
    pieces = FIGURE.split(text.removesuffix(" " + GAP))
    pattern = NUMBER.join(map(re.escape, pieces))
    return re.fullmatch(pattern + ("( .*)?" if text.endswith(GAP) else ""), _plain(line))


def mismatch(excerpt, output):
    """None if the excerpt is one of `output`. Otherwise, what is wrong with it."""
    lines = output.splitlines()
    reached = {0}  # how many lines the excerpt so far may have covered
    for quoted in excerpt:
        if quoted.strip() == GAP:
            reached = set(range(min(reached), len(lines) + 1))
        else:
            reached = {at + 1 for at in reached if at < len(lines) and _fits(quoted, lines[at])}
        if not reached:
            return f"this line is not there, or not in its place: {quoted}"
    return None if len(lines) in reached else f"the output goes on with: {lines[max(reached)]}"
