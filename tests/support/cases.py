"""For the programs under tests/programs/threads, whose arguments name the cases to run."""

import unittest

from . import run


class CaseTest(unittest.TestCase):
    program = ""

    def run_cases(self, cases, *options):
        return run(f"threads/{self.program}", "--check", *options, args=cases.split())

    def holds(self, cases, *options):
        result = self.run_cases(cases, *options)
        expected = "".join(f"held: {case}\n" for case in cases.split())
        self.assertEqual((result.output, result.verdict), (expected, "ok"), result)
