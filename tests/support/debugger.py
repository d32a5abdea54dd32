"""Drives real gdb in batch mode, and tells what each command printed."""

import re
import subprocess

from . import COMMAND, PATIENCE, PROGRAMS

MARK = "@@ next command @@"


class Transcript:
    """`start` is what came before the first command, and `said` has each command's output."""

    def __init__(self, commands, status, text):
        self.commands, self.status, self.text = commands, status, text
        self.start, *self.said = text.split(MARK + "\n")

    def __getitem__(self, command):
        """The output of the first command with this text."""
        return self.said[self.commands.index(command)]

    def all(self, command):
        return [said for each, said in zip(self.commands, self.said) if each == command]

    def table(self, command):
        """Its rows, split where there are two spaces."""
        return [re.split(r"  +", line.strip(" *")) for line in self[command].splitlines()]

    def __str__(self):
        pairs = (f"(gdb) {command}\n{said}" for command, said in zip(self.commands, self.said))
        return f"\nstatus {self.status}\n{self.start}{''.join(pairs)}"[-8000:]


def debug(program, *options, commands=(), args=(), **how):
    if str(program).endswith(".c"):
        program = PROGRAMS / program
    words = [word for each in commands for word in ("-ex", f"echo {MARK}\\n", "-ex", each)]
    done = subprocess.run(
        [*COMMAND, "gdb", program, *map(str, options), "--batch", *words, "--", *args],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=PATIENCE,
        **how,
    )
    transcript = Transcript(list(commands), done.returncode, done.stdout.decode(errors="replace"))
    assert len(transcript.said) == len(commands), transcript
    assert not re.search("Traceback|Python Exception|internal-error", transcript.text), transcript
    return transcript


def functions(backtrace):
    """Innermost first."""
    return re.findall(r"^#\d+ +(?:0x\w+ in )?(<.*>|\S+)", backtrace, re.MULTILINE)


def value(said):
    return re.search(r"^\$\d+ = (.*)", said, re.MULTILINE)[1]
