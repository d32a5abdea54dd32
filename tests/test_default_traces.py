"""A plain run of each classic problem shows what its opening comment says to look for."""

import unittest

from support import run

TWO_SCREENS = 100


class DefaultTraces(unittest.TestCase):
    def blocks_of(self, program, verdict="ok"):
        """Checks the run, and returns it with the semaphore of each wait that blocked."""
        result = run(program)
        self.assertEqual(result.verdict, verdict, result)
        self.assertLessEqual(len(result.stdout.splitlines()), TWO_SCREENS, result)
        blocks = result.trace.of_kind("block")
        return result, [event.fields["on"] for event in blocks if event.thread_name != "main"]

    def test_a_producer_and_a_consumer_both_block(self):
        result, blocks = self.blocks_of("producer-consumer")
        self.assertEqual(set(blocks), {"empty", "full"}, result)

    def test_readers_overlap_while_writers_wait(self):
        result, blocks = self.blocks_of("readers-writers")
        self.assertEqual(blocks, ["rw_mutex", "rw_mutex"], result)
        self.assertIn("the most readers at once: 2", result.trace.said())

    def test_philosophers_wait_for_chopsticks_and_all_eat(self):
        result, blocks = self.blocks_of("philosophers")
        self.assertIn("chopstick[1]", blocks, result)

    def test_naive_philosophers_each_wait_for_a_different_chopstick_for_ever(self):
        result, blocks = self.blocks_of("philosophers-naive", "deadlock")
        self.assertCountEqual(blocks, [f"chopstick[{i}]" for i in range(5)], result)
