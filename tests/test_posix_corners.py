"""Corners of POSIX that conformance suites look into."""

import unittest

from support import run


class Corners(unittest.TestCase):
    def test_timeouts_temporary_files_limits_clocks_and_stack_sizes_follow_posix(self):
        result = run("library/corners.c", "--check")
        self.assertEqual((len(result.output.splitlines()), result.verdict), (5, "ok"), result)
