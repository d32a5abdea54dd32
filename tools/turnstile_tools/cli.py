"""Finds the subcommand, runs it, and turns what goes wrong into a line and an exit status."""

from __future__ import annotations

import argparse
import importlib
import os
import signal
import sys
from types import ModuleType

from . import VERSION
from .errors import USAGE_STATUS, ToolError
from .paths import PACKAGE

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Signalled(BaseException):
    """Unwinds the stack, so that every `with` cleans up before the process ends."""


def command_names() -> list[str]:
    return sorted(path.stem for path in (PACKAGE / "commands").glob("[a-z]*.py"))


def load(name: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.commands.{name}")


def overview() -> str:
    lines = [f"  {name:8} {str(load(name).__doc__).splitlines()[0]}" for name in command_names()]
    return "\n".join(
        ["usage: turnstile COMMAND ...", "", *lines, "", "`turnstile COMMAND --help` says more."]
    )


def parser_of(name: str, command: ModuleType) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=f"turnstile {name}", description=command.__doc__, allow_abbrev=False
    )
    command.add_arguments(parser)
    return parser


def completions(words: list[str]) -> list[str]:
    """The ways to finish the last word."""
    from .completion import next_words  # no other command needs it

    *earlier, start = words or [""]
    choices = [] if earlier else [*command_names(), "--help", "--version"]
    if earlier and earlier[0] in command_names():
        choices = next_words(parser_of(earlier[0], load(earlier[0])), earlier[1:], start)
    return [choice for choice in choices if choice.startswith(start)]


def parse(name: str, command: ModuleType, words: list[str]) -> argparse.Namespace:
    parser = parser_of(name, command)
    end = words.index("--") if "--" in words else len(words)
    # As for a compiler, a bare -O is -O1, and does not take the next word.
    options = parser.parse_intermixed_args(["-O1" if w == "-O" else w for w in words[:end]])
    if words[end + 1 :] and "arguments" not in options:
        parser.error("this command takes nothing after --")
    options.arguments = words[end + 1 :]
    return options


def dispatch(words: list[str]) -> int:
    if words[:1] in (["-h"], ["--help"], ["help"]):
        print(overview())
        return 0
    if words == ["--version"]:
        print(f"turnstile {VERSION}")
        return 0
    if words[:1] == ["--complete"]:
        sys.stdout.writelines(f"{word}\n" for word in completions(words[1:]))
        return 0
    if not words or words[0] not in command_names():
        problem = f"there is no command `{words[0]}`" if words else "name a command"
        raise ToolError(f"{problem}\n{overview()}")
    command = load(words[0])
    return int(command.main(parse(words[0], command, words[1:])))


def unwind(number: int, _frame: object) -> None:
    for other in ENDING_SIGNALS:  # a second Ctrl-C must not cut the clean-up short
        signal.signal(other, signal.SIG_IGN)
    raise Signalled(number)


def die_of(number: int) -> int:
    """Ends by the signal itself, which is how a shell knows to stop a loop of commands."""
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
    return 128 + number


def fill_closed_streams() -> None:
    """Keeps a file that is opened later from becoming standard input, output or error."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    sys.stdout = sys.stdout or open(os.devnull, "w")
    sys.stderr = sys.stderr or open(os.devnull, "w")


def main(words: list[str]) -> int:
    fill_closed_streams()
    for number in ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, unwind)
    try:
        status = dispatch(words)
        sys.stdout.flush()
        return status
    except Signalled as signalled:
        return die_of(signalled.args[0])
    except BrokenPipeError:
        return die_of(signal.SIGPIPE)
    except (ToolError, OSError) as error:
        print(f"turnstile: {error}", file=sys.stderr)
        return USAGE_STATUS
