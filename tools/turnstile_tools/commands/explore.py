"""Try a program's interleavings, and show the simplest that breaks it."""

from __future__ import annotations

import argparse
import shlex
import sys
from dataclasses import replace
from functools import partial

from .. import options as shared
from .. import trace
from ..console import coloured, wants_colour, write_output
from ..errors import ToolError
from ..explore import boots, findings
from ..explore.answer import Answer, Shown
from ..explore.records import Records
from ..explore.rows import rows_of
from ..explore.search import search
from ..explore.token import Model, Token, identify
from ..machine import Boot, Limits
from ..program import Program
from ..session import exit_status
from ..timeline import schedule
from ..timeline.capture import Capture

BUDGET = 30
STEPS = 100_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s PROGRAM [OPTIONS] [-- ARGS]"
    shared.add_program_arguments(parser)
    add = parser.add_argument_group("the search").add_argument
    count = shared.whole_number(1, 10**9)
    add("--budget", type=shared.positive_number, metavar="S", help="host seconds; default 30")
    add("--schedules", type=count, metavar="N", help="stop after N instead: that repeats exactly")
    add("--preemptions", type=shared.whole_number(0, 200), metavar="N", help="try no more than N")
    add("--steps", type=count, default=STEPS, metavar="N", help="cut each schedule after N steps")
    add("--memory", choices=["sc", "tso"], help="tso gives threads x86's store buffers; default sc")
    add("--races", choices=["warn", "fail"], help="what a data race is; default warn")
    add("--outcomes", action="store_true", help="list every distinct output, each with a token")
    add("--strategy", choices=boots.STRATEGIES, help="use only this one; default all, in turns")
    add("--json", action="store_true", help="print one JSON object")
    shared.add_schedule_argument(parser)
    shared.add_view_argument(parser)
    shared.add_machine_arguments(parser)


def replay_command(options: argparse.Namespace, token: Token) -> str:
    words = [sys.argv[0], "run", *options.program]
    words += [f"-I{folder}" for folder in options.include]
    words += [f"-D{definition}" for definition in options.define]
    words += [f"-O{options.optimize}"] * (options.optimize != "0")
    words += ["--schedule", str(token)]
    return shlex.join(words + ["--"] * bool(options.arguments) + options.arguments)


class Listener:
    """Sorts what a replay prints."""

    def __init__(self) -> None:
        self.output = bytearray()
        self.events: list[str] = []
        self.report: list[str] = []
        self.result = ""

    def watch(self, lines: list[str]) -> list[str]:
        for line in lines:
            if line.startswith("result: "):
                self.result = line
                return [line]
            if line.startswith("["):
                self.events.append(line)
            elif line != "last events:" and not trace.parse_line(line.strip()):
                self.report.append(line)
        return []

    def write(self, data: bytes) -> None:
        if not self.result:
            self.output += data


def show(boot: Boot, limits: Limits, token: Token, steps: int) -> tuple[str, Shown, Records]:
    """The table comes from a replay in a boot of its own, which also proves the token."""
    heard = Listener()
    boot = boots.replaying(boot, token, steps)
    verdict, records, _ = boots.replay(boot, limits, heard.write, heard.watch)
    rows = rows_of(records, findings.namer_of(boot))
    size = (records.step_count, records.preemptions)
    result = heard.result or f"result: {verdict}"
    shown = Shown(token, *size, rows, heard.events, heard.report, bytes(heard.output), result)
    return verdict, shown, records


def with_known_input(boot: Boot, data: bytes | None) -> Boot:
    return boot if data is None else boot.reading("module", data)


def answer_for_token(options: argparse.Namespace, program: Program) -> Answer:
    token = boots.checked_token(options, program)
    boot, limits = boots.build(options, program), shared.limits(options)
    _, first, data = boots.replay(boots.replaying(boot, token), limits, len)
    boot = with_known_input(boot, data)
    verdict, shown, records = show(boot, limits, token, first.step_count or 1)
    return Answer(boot, verdict, records, partial(replay_command, options), 0, False, shown)


def answer_by_search(options: argparse.Namespace, program: Program) -> Answer:
    model = Model(options.cpus or 1, options.memory == "tso", options.races == "fail")
    preemptions = boots.NO_LIMIT if options.preemptions is None else options.preemptions
    schedules = options.schedules or boots.NO_LIMIT
    strategies = (options.strategy,) if options.strategy else boots.STRATEGIES
    seed = options.seed or 0
    wanted = boots.Search(options.outcomes, schedules, preemptions, options.steps, seed, strategies)
    budget = options.budget or (None if options.schedules else BUDGET)
    identity = identify(program, options.arguments)
    boot, limits = boots.build(options, program), shared.limits(options)

    with_budget = replace(limits, seconds=limits.seconds + (budget or BUDGET))
    found = search(boots.searching(boot, model, wanted), with_budget, budget, options.outcomes)
    records, boot = found.records, with_known_input(boot, found.input)
    answer = Answer(boot, "ok", records, partial(replay_command, options), found.seconds)
    if options.outcomes:
        ordered = sorted(records.outcomes, key=lambda outcome: (outcome.output, outcome.verdict))
        answer.outcomes = [(each, Token(identity, model, each.segments)) for each in ordered]
    if found.trouble:
        answer.verdict, answer.trouble = found.trouble, found.report.splitlines()
    elif failure := records.failure:
        token = Token(identity, model, failure.segments)
        answer.verdict, answer.shown, _ = show(boot, limits, token, failure.steps)
        if answer.verdict not in (failure.verdict, "timeout", "panic"):
            raise ToolError(
                f"a schedule ended in `{failure.verdict}`, but in `{answer.verdict}` when it was "
                "replayed: does the program read rdtsc, or a variable that it has not set?"
            )
    return answer


def main(options: argparse.Namespace) -> int:
    options.trace = options.trace or "off"
    program = boots.instrumented_program(options)
    capture = Capture(options) if options.view else None
    answer = (answer_by_search if options.schedule is None else answer_for_token)(options, program)
    lines = [answer.as_json()] if options.json else answer.lines()
    if wants_colour() and not options.json:
        lines = list(map(coloured, lines))
    write_output("".join(line + "\n" for line in lines).encode("utf-8", "surrogateescape"))
    if capture:
        schedule.save(capture, answer)
    return exit_status(answer.verdict)
