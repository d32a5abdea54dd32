"""Monitors keep Hoare's rules, speak under their own names, and refuse misuse."""

from support import PROGRAMS, turnstile
from support.cases import CaseTest

STIRRED = [("--cpus", cpus, "--quantum", 2, "--seed", 10 + cpus) for cpus in (1, 2, 4)]


class Monitors(CaseTest):
    program = "monitors.c"

    def test_a_signal_runs_the_oldest_waiter_and_then_the_signaller_before_any_newcomer(self):
        for options in STIRRED:
            self.holds("woken_thread_runs_first_and_oldest_first signals_may_nest", *options)

    def test_the_smallest_number_resumes_first_and_the_oldest_among_equals(self):
        for options in STIRRED:
            self.holds("smallest_number_resumes_first", *options)

    def test_no_schedule_lets_a_newcomer_or_a_later_waiter_go_first(self):
        source = PROGRAMS / "threads" / self.program
        result = turnstile(
            "explore", source, "--schedules", 1000, "--", "two_waiters_and_a_newcomer"
        )
        self.assertEqual(result.verdict, "ok", result)
        self.assertNotIn("data race", result.stdout)

    def test_the_trace_speaks_of_the_monitor_under_its_own_names(self):
        events = self.run_cases("renamed", "--trace", "sync").events
        told = [
            (event.thread, event.kind, event.fields.get("condition"), event.fields.get("resumes"))
            for event in events
            if event.fields.get("monitor") == "shop"
        ]
        self.assertEqual(
            told,
            [
                ("waiter#2", "enter", None, None),
                ("waiter#2", "wait", "chair", None),
                ("main#1", "enter", None, None),
                ("main#1", "signal", "chair", "waiter#2"),
                ("waiter#2", "resume", None, None),
                ("waiter#2", "leave", None, None),
                ("main#1", "resume", None, None),
                ("main#1", "leave", None, None),
            ],
        )
        self.assertEqual({e.fields["sem"] for e in events if "sem" in e.fields}, {"queued"})
        self.assertLessEqual({"chair", "shop.next"}, {e.fields.get("on") for e in events})

    def test_a_signal_with_no_waiter_is_lost(self):
        result = self.run_cases("early_signal")
        self.assertEqual(result.verdict, "deadlock", result)
        self.assertIn("main#1 waits for ready at early_signal", result.stdout)

    def test_a_deadlock_report_names_the_thread_that_was_handed_the_monitor(self):
        result = self.run_cases("nested")
        report = [line for line in result.trace.report if not line.startswith("    in ")]
        door = next(i for i, line in enumerate(report) if "newcomer#3 waits for monitor" in line)
        handed = self.place("where it is handed the monitor")
        self.assertEqual(report[door + 1], f"    last taken by nester#2 at nester ({handed})")
        self.assertIn("nester#2 waits for never", result.stdout)
        self.assertNotIn("no thread has taken", result.stdout)

    def test_each_broken_rule_is_misuse_with_its_reason(self):
        self.misuses(
            enter_twice="it entered monitor, but has not left it",
            leave_outside="it left monitor, but is not inside it",
            wait_outside="it waited on ready, but is not inside monitor",
            signal_from_another_monitor="it signalled ready, but is not inside monitor",
            no_monitor_init="before ts_monitor_init",
            no_condition_init="before ts_condition_init",
            signal_across_processes="on which a thread of another process waits",
        )
