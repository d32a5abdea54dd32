"""A deadlock is reported with who waits for what and where, and nothing else is called one."""

import re
import unittest

from support import run
from support.places import place

STUCK = "kernel/stuck.c"


class DeadlockReports(unittest.TestCase):
    def outcome(self, how, verdict):
        for cpus in (4, 1):
            result = run(STUCK, "--cpus", cpus, "--check", "--timeout", 30, args=[how])
            self.assertEqual(result.verdict, verdict, result)
        return result.stdout

    def assert_blames(self, report, waiter, wanted, role, mark):
        line = re.escape(place(STUCK, mark))
        self.assertRegex(
            report, rf"  {waiter} waits for {wanted} .*\n(    in .*\n)*    {role}.*{line}"
        )

    def test_a_cycle_is_reported_as_it_closes_while_another_thread_runs(self):
        report = self.outcome("cycle", "deadlock")
        self.assertIn("deadlock: 2 threads wait for each other", report)
        self.assert_blames(report, "left#3", "b", "held by right#4", "right takes b")
        self.assert_blames(report, "right#4", "a", "held by left#3", "left takes a")
        self.assertIn(f"left#3 waits for b at left ({place(STUCK, 'left wants b')})", report)
        self.assertIn(f"right#4 waits for a at right ({place(STUCK, 'right wants a')})", report)

    def test_a_wait_with_a_timeout_is_no_part_of_a_deadlock(self):
        self.assertIn("timed out", self.outcome("timed", "ok"))

    def test_a_cycle_that_a_holder_outside_it_can_break_is_no_deadlock(self):
        self.outcome("spare", "ok")

    def test_it_becomes_one_when_that_holder_ends_without_giving_its_unit_back(self):
        report = self.outcome("spare-abandoned", "deadlock")
        self.assertIn("outsider is done", report)
        self.assertIn("held by outsider#5, which has ended", report)

    def test_a_writer_needs_every_reader_so_another_reader_cannot_save_it(self):
        self.assertNotIn("outsider is done", self.outcome("rwlock", "deadlock"))

    def test_locking_a_default_mutex_twice_is_a_deadlock(self):
        self.assertIn("deadlock: 1 thread waits for itself", self.outcome("itself", "deadlock"))

    def test_a_holder_that_has_ended_is_named(self):
        report = self.outcome("abandoned", "deadlock")
        role = "held by quitter#2, which has ended"
        self.assert_blames(report, "main#1", "a", role, "quitter takes a")

    def test_a_plain_semaphore_is_reported_with_its_last_taker(self):
        report = self.outcome("plain", "deadlock")
        role = "last taken by quitter#2"
        self.assert_blames(report, "main#1", "plain", role, "quitter takes plain")

    def test_a_program_may_exit_while_a_thread_is_stuck(self):
        self.outcome("exit", "ok")
