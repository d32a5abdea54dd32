"""The commands that run the program, and what is shown when it stops."""

from __future__ import annotations

import re

import gdb

from . import threads, values
from .command import command
from .connection import ask, files, is_connected, quietly, setting
from .show_threads import show_own_frame, use_symbols_of


def explain_stop(_event: object) -> None:
    """After a failure or Ctrl-C, the innermost frame is seldom the one of interest."""
    if not is_connected() or gdb.selected_thread() is None:
        return
    cause, detail = ask("why")
    thread = threads.selected() if cause in ("failure", "interrupt") else None
    if thread:
        use_symbols_of(thread)
    if cause == "failure":
        print(f"Stopped at the failure ({detail}), before anything is torn down.")
    elif detail and cause in ("interrupt", "left"):
        print(detail)
    if detail == "panic":
        select_panicking_frame()
    elif thread and threads.own_frame() not in (None, gdb.newest_frame()):
        show_own_frame()


def select_panicking_frame() -> None:
    """The caller of `panic`, or the code that has caused an exception."""
    chosen = frame = gdb.newest_frame()
    is_machinery = True
    while older := frame.older():
        symtab = frame.find_sal().symtab
        file = symtab.filename.rpartition("/")[2] if symtab else ""
        if file in ("panic.c", "report.c") and is_machinery:
            chosen = older
        elif frame.type() == gdb.SIGTRAMP_FRAME and is_machinery:
            chosen = older if older.pc() < files().own_code.start else chosen
            break
        elif file != "trap.c":
            is_machinery = False
        frame = older
    chosen.select()
    gdb.execute("frame")


def run_until(goal: str) -> bool:
    """Passes breakpoints on the way. Returns whether it got there."""
    ask(f"until {goal}")
    try:
        with setting("suppress-cli-notifications", True):
            gdb.execute("continue")
    finally:
        ask("until breakpoint")
    return gdb.selected_thread() is not None and ask("why")[0] == "goal"


@command("failure")
def run_to_failure() -> None:
    """Run to the failure, past any breakpoint, and stop before anything is torn down."""
    if ask("why")[0] == "failure":
        raise gdb.GdbError("This is the failure. `continue` goes on from it.")
    run_until("failure")
    if gdb.selected_thread() is None:
        print("The program has ended.")


@command("switch")
def run_to_switch() -> None:
    """Run to the next context switch on any CPU, past any breakpoint.

    It stops at switch_stacks, with the CPU still on the stack of the thread that is leaving.
    From there `step` goes through the switch, and on in the thread that arrives."""
    if not run_until("switch"):
        return
    cpu, leaving, arriving = ask("switch")
    old = threads.Thread(values.structure("thread", leaving))
    state = old.state if old.queue is None else f"waits for {values.text(old.queue['name'])}"
    new = threads.name_of(values.structure("thread", arriving))
    print(f"cpu{cpu} switches from {old.name}{f' ({state})' if old.id else ''} to {new}")
    gdb.execute("frame")


def present_row() -> tuple[int, bool]:
    """Its number, and whether its step has yet to begin. Past the end, there is none."""
    if not files().is_replay:
        raise gdb.GdbError("Rows are those of a schedule: give --schedule a token from `explore`.")
    if gdb.selected_thread() is None:
        raise gdb.GdbError("The program is not being run. `ts goto N` starts it again.")
    number, is_ahead = ask("row")
    return number, is_ahead


def whole_number(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,8}", text):
        raise gdb.GdbError(f"`{text}` is no whole number above 0.")
    return int(text)


def go_to(row: int) -> None:
    has_ended = files().is_replay and gdb.selected_thread() is None
    if has_ended or (row, True) != present_row() and row <= present_row()[0]:
        with setting("suppress-cli-notifications", True):
            quietly("starti")
    if (row, True) == present_row() or run_until(str(row)):
        thread = threads.selected()
        print(f"Before step {present_row()[0]}, which is {thread.name if thread else 'idle'}'s:")
        show_own_frame()
    elif gdb.selected_thread() is None:
        print(f"The schedule has ended before step {row}.")


@command("step")
def step(count: str = "1") -> None:
    """Under --schedule, go to the next row of the explorer's table.

    Usage: ts step [N]
    It stops just before the step of that row, in the thread that takes it."""
    go_to(present_row()[0] + whole_number(count))


@command("goto", needs_program=False)
def goto(row: str) -> None:
    """Under --schedule, go to just before a row of the explorer's table.

    Usage: ts goto N
    An earlier row is reached by replaying, so what you have changed in memory is lost."""
    go_to(whole_number(row))


@command("back")
def back(count: str = "1") -> None:
    """Under --schedule, go to the previous row of the explorer's table, by replaying.

    Usage: ts back [N]
    From inside a step, as at a failure, the first row back is the start of that step."""
    number, is_ahead = present_row()
    row = number - whole_number(count) + (0 if is_ahead else 1)
    if row < 1:
        raise gdb.GdbError("That is before the first row.")
    go_to(row)
