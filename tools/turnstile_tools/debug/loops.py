"""Notices a step that goes round and round within one source line, and finds the ways out.

`while (turn != me);` ends only if other threads run, and a million rounds are too many to step.
So the thread is let go at full speed, with a breakpoint at each way out.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import Callable

ROUNDS = 3
INSTRUCTION_SIZE = 6  # the longest of those below

# SDM 2, appendix A.
_BRANCH = re.compile(rb"[\x70-\x7f\xe0-\xe3](.)|\x0f[\x80-\x8f](....)", re.DOTALL)
_REPEATED = re.compile(rb"\x66?[\xf2\xf3]\x66?[\xa4-\xa7\xaa-\xaf]")
_INDIRECT_JUMP = re.compile(rb"\xff[\x20-\x27\x60-\x67\xa0-\xa7\xe0-\xe7]")
_PAUSE = b"\xf3\x90"


class Path:
    """The instructions that one command of gdb's has stepped through."""

    def __init__(self) -> None:
        self.addresses: list[int] = []
        self.visits: Counter[int] = Counter()
        self.is_by_line = False  # `stepi 1000` means just that

    def loop_at(self, address: int) -> set[int]:
        """Notes a visit. Returns the instructions of the loop, once it is clear that it is one."""
        self.addresses.append(address)
        self.visits[address] += 1
        if self.visits[address] < ROUNDS or not self.is_by_line:
            return set()
        self.visits.clear()
        return set(self.addresses[self.addresses.index(address) :])


def ways_out(loop: set[int], read: Callable[[int, int], bytes]) -> set[int]:
    # QEMU takes `pause` and the next instruction as one step.
    loop = loop | {at + len(_PAUSE) for at in loop if read(at, len(_PAUSE)) == _PAUSE}
    successors, unknown = set(), set()
    for address in loop:
        code = read(address, INSTRUCTION_SIZE)
        if branch := _BRANCH.match(code):
            following = address + branch.end()
            distance = int.from_bytes(branch[1] or branch[2], "little", signed=True)
            successors |= {following, following + distance}
        elif repeated := _REPEATED.match(code):
            successors.add(address + repeated.end())
        elif _INDIRECT_JUMP.match(code):
            unknown.add(address)
    return successors - loop | unknown
