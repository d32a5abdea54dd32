"""The priority scheduler's rules, and the programs that demonstrate priorities."""

import re
import unittest

from support import run
from support.cases import CaseTest


class Rules(CaseTest):
    program = "scheduling.c"

    def test_fifo_threads_run_to_their_end_and_the_others_take_turns(self):
        self.holds("fifo_is_never_sliced equals_take_turns")

    def test_a_thread_joins_the_end_of_its_queue_that_posix_names(self):
        self.holds(
            "yield_goes_behind_equals_only preempted_stays_first_and_woken_goes_last "
            "priority_changes_place_a_thread"
        )

    def test_a_preempted_round_robin_thread_gets_only_the_rest_of_its_slice(self):
        self.holds("preemption_does_not_renew_a_slice")

    def test_with_n_cpus_the_n_most_urgent_threads_run(self):
        for cpus in 1, 2, 4, 8:
            self.holds("the_most_urgent_run", "--cpus", cpus)

    def test_scheduling_parameters_are_checked_and_inherited(self):
        self.holds("parameters_are_checked_and_inherited")


class Programs(unittest.TestCase):
    def figure(self, pattern, program, args, *options):
        result = run(program, *options, args=args)
        self.assertEqual(result.verdict, "ok", result)
        return int(re.search(pattern, result.stdout)[1])

    def waits(self, protocol):
        return [self.figure(r"waited (\d+) us", "inversion", [protocol, work]) for work in (2, 20)]

    def lost(self, guard, *options):
        return self.figure(r"lost: (-?\d+)", "kernel-race", [guard], *options)

    def test_without_a_protocol_high_waits_for_all_of_mediums_work(self):
        short, long = self.waits("none")
        self.assertAlmostEqual(long - short, 18_000, delta=200)

    def test_under_inheritance_or_a_ceiling_high_waits_for_lows_section_only(self):
        for protocol in "inherit", "ceiling":
            short, long = self.waits(protocol)
            self.assertAlmostEqual(long, short, delta=20)
            self.assertAlmostEqual(long, 1100, delta=150)

    def test_a_priority_passes_down_the_chain_and_comes_back(self):
        result = run("inversion-chain")
        self.assertEqual(result.verdict, "ok", result)
        changes = [(e.thread, e.fields["to"]) for e in result.trace.of_kind("priority")]
        first, second = "holder#2", "holder#3"
        self.assertEqual(
            changes, [(first, "20"), (second, "30"), (first, "30"), (first, "10"), (second, "20")]
        )

    def test_an_unguarded_kernel_counter_is_safe_only_without_preemption_on_one_cpu(self):
        self.assertGreater(self.lost("none"), 0)
        self.assertEqual(self.lost("none", "--preempt", "off"), 0)
        self.assertGreater(self.lost("none", "--preempt", "off", "--cpus", 2), 0)

    def test_disabling_interrupts_guards_the_kernel_counter_on_one_cpu_only(self):
        self.assertEqual(self.lost("irq"), 0)
        self.assertGreater(self.lost("irq", "--cpus", 2), 0)

    def test_spinlocks_and_a_semaphore_guard_the_kernel_counter_on_any_cpus(self):
        for guard in "xchg", "cmpxchg", "semaphore":
            for cpus in 1, 2:
                self.assertEqual(self.lost(guard, "--cpus", cpus), 0, (guard, cpus))

    def test_a_bad_argument_is_named_with_what_would_do(self):
        for args, message in (
            (["inh"], 'protocol must be one of none|inherit|ceiling, not "inh"'),
            (["none", "5ms"], 'milliseconds must be a number from 0 to 10000, not "5ms"'),
            (["none", "5", "6"], 'too many arguments, from "6" on'),
        ):
            result = run("inversion", "--trace", "off", args=args)
            self.assertEqual(result.verdict, "exit", result)
            self.assertIn(message, result.output)
            self.assertIn("usage: inversion [none|inherit|ceiling] [milliseconds]", result.output)
