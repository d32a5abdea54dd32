"""Makes a function into a `ts` command. Its docstring is the command's help."""

from __future__ import annotations

import inspect
import re
from typing import Callable, Sequence, TypeVar

import gdb

from .connection import files

Action = TypeVar("Action", bound=Callable[..., None])
COMMANDS: dict[str, tuple[Callable[..., None], bool]] = {}


def command(name: str, needs_program: bool = True) -> Callable[[Action], Action]:
    """If the function has a parameter, that gets the rest of the line."""

    def register(action: Action) -> Action:
        COMMANDS[name] = (action, needs_program)
        return action

    return register


class Prefix(gdb.Command):
    """Turnstile's commands. See docs/gdb.md."""

    def __init__(self) -> None:
        super().__init__("ts", gdb.COMMAND_STATUS, gdb.COMPLETE_NONE, True)

    def invoke(self, argument: str, _from_tty: bool) -> None:
        if argument:
            raise gdb.GdbError(f"There is no `ts {argument}`. `help ts` lists the commands.")
        gdb.execute("help ts")


class Subcommand(gdb.Command):
    def __init__(self, name: str, action: Callable[..., None], needs_program: bool) -> None:
        self.__doc__ = inspect.getdoc(action)
        self.name, self.action, self.needs_program = name, action, needs_program
        super().__init__(f"ts {name}", gdb.COMMAND_STATUS, gdb.COMPLETE_NONE)

    def invoke(self, argument: str, _from_tty: bool) -> None:
        arguments = [argument.strip()] if argument.strip() else []
        try:
            inspect.signature(self.action).bind(*arguments)
        except TypeError:
            problem = "takes no argument" if arguments else "needs an argument"
            raise gdb.GdbError(f"`ts {self.name}` {problem}: see `help ts {self.name}`.") from None
        if self.needs_program and files() and gdb.selected_thread() is None:
            raise gdb.GdbError("The program is not being run. `run` starts it again.")
        try:
            self.action(*arguments)
        except gdb.error as error:  # gdb would add a traceback
            raise gdb.GdbError(str(error)) from None


def add_commands() -> None:
    Prefix()
    for name, (action, needs_program) in COMMANDS.items():
        Subcommand(name, action, needs_program)


def whole_number(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,8}", text):
        raise gdb.GdbError(f"`{text}` is no whole number above 0.")
    return int(text)


def print_table(rows: Sequence[Sequence[object]]) -> None:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows)]
    for row in rows:
        print("  ".join(str(cell).ljust(width) for cell, width in zip(row, widths)).rstrip())
