"""The commands that move by the rows of the explorer's table, under --schedule."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

import gdb

from . import threads
from .command import command, whole_number
from .connection import ask, files
from .moves import run_until
from .show_threads import show_own_frame


def require_schedule() -> None:
    if not files().is_replay:
        raise gdb.GdbError("Rows are those of a schedule: give --schedule a token from `explore`.")


def present_step() -> tuple[int, bool]:
    """Its number, and whether it has yet to begin."""
    require_schedule()
    number, is_ahead = ask("row")
    return number, is_ahead


def has_begun(step: int) -> bool:
    number, is_ahead = present_step()
    return number > step or (number == step and not is_ahead)


def go_to(step: int) -> None:
    is_past = gdb.selected_thread() is None or has_begun(step)
    is_there = not is_past and present_step()[0] == step
    if is_there or run_until(str(step), "run" if is_past else "continue"):
        step, thread = present_step()[0], threads.selected()
        text = files().rows.get(step, "(not in the table)")
        print(f"Before step {step}: {thread.name + ' ' if thread else ''}{text}")
        show_own_frame()


@command("step")
def step(count: str = "1") -> None:
    """Under --schedule, go to the next row of the explorer's table.

    Usage: ts step [N]
    It stops just before the row happens, in its thread. After the last, it runs to the failure."""
    number, steps = present_step()[0], list(files().rows)
    index = bisect_right(steps, number) + whole_number(count) - 1
    if index < len(steps):
        go_to(steps[index])
    else:
        gdb.execute("ts failure")


@command("goto", needs_program=False)
def goto(step: str) -> None:
    """Under --schedule, go to just before the step that has this number in the explorer's table.

    Usage: ts goto N
    An earlier step is reached by replaying, so what you have changed in memory is lost."""
    require_schedule()
    last = max(files().rows, default=1)
    if whole_number(step) > last:
        raise gdb.GdbError(f"The table ends at step {last}.")
    go_to(int(step))


@command("back")
def back(count: str = "1") -> None:
    """Under --schedule, go to the previous row of the explorer's table, by replaying.

    Usage: ts back [N]
    From inside a step, as at a failure, the first row back is the start of that step."""
    (number, is_ahead), steps = present_step(), list(files().rows)
    index = (bisect_left if is_ahead else bisect_right)(steps, number) - whole_number(count)
    if index < 0:
        raise gdb.GdbError("That is before the first row.")
    go_to(steps[index])
