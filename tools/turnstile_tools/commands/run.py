"""Build a program, boot the kernel with it, and show what happens."""

import argparse

from .. import options as shared
from .. import session


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s PROGRAM [OPTIONS] [-- ARGS]"
    shared.add_program_arguments(parser)
    shared.add_machine_arguments(parser)


def main(options: argparse.Namespace) -> int:
    return session.run(shared.prepare_boot(options), shared.limits(options))
