"""Build a program, boot the kernel with it, and show what happens."""

import argparse
from dataclasses import replace

from .. import options as shared
from .. import session


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s PROGRAM [OPTIONS] [-- ARGS]"
    shared.add_program_arguments(parser)
    shared.add_machine_arguments(parser)
    parser.add_argument(
        "--supervisor", action="store_true", help="let the program start jobs, and outlive them"
    )


def main(options: argparse.Namespace) -> int:
    boot = shared.prepare_boot(options)
    if options.supervisor:
        boot = replace(boot, settings={**boot.settings, "supervisor": "on"})
    return session.run(boot, shared.limits(options))
