"""The critical-section markers catch every breach under a plain run, and nothing else."""

from support.cases import CaseTest


class Sections(CaseTest):
    program = "sections.c"

    def test_right_locks_raise_no_alarm_under_short_slices(self):
        cases = "a_fifo_semaphore_keeps_its_bound sharers_may_overlap"
        for seed in (1, 2):
            self.holds(f"disabled_interrupts_are_a_lock {cases}", "--quantum", 3, "--seed", seed)
        self.holds(cases, "--cpus", 3, "--quantum", 3, "--seed", 3)

    def test_markers_exclude_each_other_on_parallel_cpus(self):
        self.holds("sharers_may_overlap " * 5, "--cpus", 2, "--parallel")

    def test_overtakes_are_counted_exactly(self):
        self.holds("overtakes_are_counted_exactly")

    def test_a_thread_that_has_ended_is_neither_inside_nor_waiting(self):
        self.holds("threads_that_have_ended_do_not_count a_killed_process_does_not_count")
        self.holds("a_killed_process_does_not_count", "--cpus", 2)

    def test_a_breach_of_exclusion_names_both_threads_and_their_lines(self):
        result = self.run_cases("two_inside")
        self.assertEqual((result.verdict, result.status), ("exclusion", 1), result)
        self.assertIn(
            "exclusion: two threads are inside section at once\n"
            f"  main#1 entered at two_inside ({self.place('the first entry')})\n"
            f"  intruder#2 entered at intruder ({self.place('the second entry')})\n",
            result.stdout,
        )

    def test_sharing_excuses_only_two_sharers(self):
        for case in ("sharer_joins_writer", "writer_joins_sharer"):
            result = self.run_cases(case)
            self.assertEqual(result.verdict, "exclusion", result)

    def test_a_section_in_shared_memory_sees_both_processes(self):
        result = self.run_cases("two_processes_inside", "--cpus", 2)
        self.assertEqual(result.verdict, "exclusion", result)
        self.assertRegex(result.stdout, r"#1 entered at two_processes_inside .*\n.*#2 entered at")

    def test_starvation_comes_with_the_first_overtake_beyond_the_bound(self):
        result = self.run_cases("one_overtake_too_many")
        self.assertEqual((result.verdict, result.status), ("starvation", 1), result)
        self.assertIn(
            "starvation: requester#2 was overtaken 4 times on its way into section, "
            "and the bound is 3\n  requester#2 requested at requester (",
            result.stdout,
        )

    def test_markers_out_of_order_are_misuse(self):
        self.misuses(
            enter_twice="it entered section, but has not left it",
            request_inside="it requested section, but has not left it",
            leave_outside="it left section, but is not inside it",
            withdraw_unrequested="it withdrew from section, but has no request there",
            crowd="can follow only 256 threads at once",
        )

    def test_the_trace_shows_the_markers_and_not_their_machinery(self):
        events = self.run_cases("one_overtake_too_many", "--trace", "sync").events
        marked = [event.kind for event in events if event.fields.get("section") == "section"]
        self.assertEqual(marked, ["request", *["enter", "leave"] * 3, "enter"])
        self.assertNotIn("interrupts", [event.kind for event in events])
