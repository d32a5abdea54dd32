"""Whatever a program does wrong, it gets a report or an error, and the kernel lives."""

import unittest

from support import run, run_source
from support.places import place

FAULTS = "kernel/faults.c"

CAUSES = {
    "null-write": "wrote through a null pointer",
    "null-read": "read through a null pointer",
    "library": "wrote through a null pointer",
    "division": "division by zero",
    "cli": "privileged instruction",
    "hlt": "privileged instruction",
    "port": "privileged instruction",
    "timer-vector": "privileged instruction",
    "invalid": "invalid instruction",
    "kernel-read": "may not read",
    "apic-write": "may not write",
    "code-write": "may not write",
    "no-stack": "may not write",
    "overflow": "stack overflow",
    "big-frame": "stack overflow",
}


def report_of(result, word):
    return result.stdout[result.stdout.index(f"\n{word}: ") :]


class Faults(unittest.TestCase):
    def test_a_fault_is_reported_with_its_thread_cause_and_line(self):
        for how, cause in CAUSES.items():
            with self.subTest(how):
                result = run(FAULTS, args=[how])
                self.assertEqual((result.verdict, result.status), ("fault", 1), result)
                report = report_of(result, "fault")
                self.assertIn("fault: culprit#2 ", report)
                self.assertIn(cause, report)
                self.assertIn(place(FAULTS, how), report)

    def test_a_fault_with_no_line_of_its_own_is_still_a_fault(self):
        for how, cause in {"null-call": "called a null", "single-step": "exception"}.items():
            result = run(FAULTS, "--cpus", 2, "--check", args=[how])
            self.assertEqual(result.verdict, "fault", result)
            self.assertIn(cause, result.stdout)

    def test_the_main_threads_stack_is_guarded_too(self):
        for how in ("overflow", "big-frame"):
            result = run(FAULTS, args=[how, "in main"])
            self.assertIn("fault: main#1 had a stack overflow", result.stdout, result)

    def test_a_report_gives_the_last_events_with_the_trace_off(self):
        result = run(FAULTS, "--trace", "off", args=["division"])
        self.assertRegex(result.stdout, r"last events:\n(  .*\n)*  .*culprit#2 lock mutex=earlier")

    def test_abort_is_an_assertion(self):
        result = run(FAULTS, args=["abort"])
        self.assertEqual((result.verdict, result.status), ("assertion", 1), result)
        self.assertIn(place(FAULTS, "abort"), report_of(result, "assertion"))

    def test_an_endless_loop_times_out(self):
        for how in ("endless", "endless-with-interrupts-off"):
            result = run(FAULTS, "--timeout", 2, args=[how])
            self.assertEqual((result.verdict, result.status), ("timeout", 1), result)

    def test_a_bad_pointer_in_a_system_call_is_an_error(self):
        for options in ([], ["--cpus", 2, "--check", "--debug"]):
            result = run("kernel/pointers.c", *options)
            self.assertEqual((result.output, result.verdict), ("all refused\n", "ok"), result)

    def test_threads_keep_their_own_x87_state_and_errno(self):
        for cpus in (1, 4):
            result = run("kernel/own_state.c", "--cpus", cpus, "--quantum", 3, "--seed", cpus)
            self.assertEqual((result.output, result.verdict), ("kept\n", "ok"), result)

    def test_a_stack_that_cannot_grow_is_a_fault_and_not_a_panic(self):
        result = run_source(
            """
            #include <sys/mman.h>
            static int descend(int n) { return n < 0 ? 0 : descend(n + 1) + 1; }
            int main(void) {
                for (unsigned size = 1 << 26; size >= 4096; size /= 2)
                    while (mmap(0, size, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
                return descend(0);
            }"""
        )
        self.assertEqual(result.verdict, "fault", result)
        self.assertIn("no memory was left", result.stdout)


class Exhaustion(unittest.TestCase):
    def most(self, what, *options):
        """How many there were, which must be the same again once they have been given back."""
        result = run("kernel/exhaust.c", *options, args=[what])
        self.assertEqual(result.verdict, "ok", result)
        first, second = result.output.splitlines()
        self.assertEqual(first, second)
        return int(first.split()[0])

    def test_at_least_2000_threads_can_exist_at_once(self):
        self.assertGreaterEqual(self.most("threads"), 2000)

    def test_the_table_of_threads_fills_without_harm(self):
        self.assertEqual(self.most("small-threads", "--cpus", 2), 4096 - 1)

    def test_memory_runs_out_at_the_call(self):
        self.assertGreater(self.most("memory"), 900)

    def test_a_program_may_have_more_semaphores_than_the_kernel_keeps(self):
        self.assertEqual(self.most("semaphores"), 40000)
