"""Opposite orders of locks draw a warning, and orders that cannot deadlock draw none."""

import re
import unittest

from support import PROGRAMS, run

PROGRAM = "resources/lock_order.c"


class LockOrder(unittest.TestCase):
    def warnings(self, cases, *options):
        """The headlines that each case drew."""
        result = run(PROGRAM, *options, args=cases.split())
        self.assertEqual(result.verdict, "ok", result)
        parts = re.findall(r"(.*?)held: (\w+)\n", result.output, re.DOTALL)
        self.assertEqual([case for _, case in parts], cases.split(), result)
        return {case: re.findall("warning: lock order: (.*), which", text) for text, case in parts}

    def each_warns(self, count, cases, *options):
        found = {case: len(lines) for case, lines in self.warnings(cases, *options).items()}
        self.assertEqual(found, dict.fromkeys(cases.split(), count))

    def test_one_warning_has_the_lines_of_both_orders(self):
        source = (PROGRAMS / PROGRAM).read_text().splitlines()
        line = {text.partition("line: ")[2][:-3]: i for i, text in enumerate(source, 1)}
        result = run(PROGRAM, "--trace", "off", args=["opposite"])
        expected = (
            "warning: lock order: a and b are taken in opposite orders, which can deadlock\n"
            f"  backward#3 asked for a at backward (lock_order.c:{line['backward asks']})\n"
            f"    holding b from backward (lock_order.c:{line['backward holds']})\n"
            f"  forward#2 asked for b at forward (lock_order.c:{line['forward asks']})\n"
            f"    holding a from forward (lock_order.c:{line['forward holds']})\n"
            "held: opposite\n"
        )
        self.assertEqual((result.output, result.verdict, result.status), (expected, "ok", 0))

    def test_each_order_that_can_deadlock_draws_one(self):
        self.each_warns(
            1,
            "circle_of_three different_gates gate_left_out_once gate_only_read outer_lock_tried "
            "past_a_destroyed_lock reader_against_writer condition_takes_it_again",
            "--check",
        )

    def test_a_gate_a_try_or_shared_reading_makes_an_order_safe(self):
        self.each_warns(
            0,
            "same_order common_gate either_gate_against_both gate_on_two_of_three "
            "gate_read_and_written inner_lock_tried_or_timed readers_only recursion",
        )

    def test_only_the_programs_own_living_locks_count(self):
        self.each_warns(
            0, "plain_semaphores library_locks made_anew gate_made_anew copies_after_a_fork"
        )

    def test_a_thousand_locks_draw_one_warning(self):
        self.assertEqual(
            self.warnings("long_circle")["long_circle"], ["1000 locks are taken in a circle"]
        )
        self.each_warns(1, "deep_in_a_nest nest_reversed one_line_many_pairs after_many_in_order")
